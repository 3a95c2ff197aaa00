"""Answers to requests that fail outside a view: JSON under /api/, and otherwise a page of the site."""

from collections.abc import Callable

from django.conf import settings
from django.core import exceptions
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.http.multipartparser import MultiPartParserError
from django.shortcuts import render
from django.views import defaults


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    cause = _cause(request, exception)
    if _is_api(request):
        return JsonResponse({"detail": cause}, status=400)
    return render(request, "400.html", {"cause": cause}, status=400)


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    if _is_api(request):
        return JsonResponse({"detail": str(exception) or "Your role does not allow this."}, status=403)
    return defaults.permission_denied(request, exception)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if _is_api(request):
        return JsonResponse(
            {"detail": "The API has no such route. Its routes are under /api/v1/."}, status=404
        )
    return defaults.page_not_found(request, exception)


def server_error(request: HttpRequest) -> HttpResponse:
    if _is_api(request):
        return JsonResponse(
            {"detail": "The request failed on the server. The server's log has the cause."}, status=500
        )
    return defaults.server_error(request)


def explain_wrong_method(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    """Django's 405 is a blank page. People reach it when they press a button and have to log in first."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if response.status_code != 405 or response.content:
            return response
        page = render(request, "405.html", status=405)
        page["Allow"] = response.get("Allow", "")
        return page

    return middleware


def _is_api(request: HttpRequest) -> bool:
    return f"{request.path_info}/".startswith("/api/")


def _cause(request: HttpRequest, exception: Exception) -> str:
    match exception:
        case exceptions.TooManyFilesSent():
            return (
                f"At most {settings.DATA_UPLOAD_MAX_NUMBER_FILES:,} files can be sent at once. "
                "Send them in several parts."
            )
        case exceptions.TooManyFieldsSent():
            return (
                f"At most {settings.DATA_UPLOAD_MAX_NUMBER_FIELDS:,} fields can be sent at once. "
                "Send them in several parts."
            )
        case exceptions.RequestDataTooBig():
            return (
                f"At most {settings.DATA_UPLOAD_MAX_MEMORY_SIZE / 2**20:g} MB can be sent at once, "
                "not counting files. Send it in several parts, or import it as a file."
            )
        case exceptions.DisallowedHost():
            return (
                f"This site does not answer to the name “{request.headers.get('Host', '')}”. Use its usual "
                "address, or ask whoever runs sildata to add this name to SILDATA_ALLOWED_HOSTS."
            )
        case MultiPartParserError():
            return "The upload is incomplete, or is not valid multipart/form-data. Send it again."
    return "The server could not read the request. The server's log has the cause."
