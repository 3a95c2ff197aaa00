from collections.abc import Callable
from typing import Any

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.utils.cache import add_never_cache_headers

from sildata.core import page_tokens, unsaved_input
from sildata.core.direction import isolate

POLICY = (
    "default-src 'self'; img-src 'self' data:; object-src 'none'; "
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)


class LoginRequired(LoginRequiredMiddleware):
    def process_view(self, request: HttpRequest, *args: Any) -> Any:
        author = page_tokens.author_of(request)
        if request.user.is_authenticated and author not in (None, request.user.pk):
            # It would be logged under the name of someone who never saw it.
            if "HX-Request" in request.headers:
                return unsaved_input.turn_back(request)
            raise PermissionDenied("This page was opened by another user, so nothing was saved.")
        return super().process_view(request, *args)

    def handle_no_permission(self, request: HttpRequest, view_func: Callable[..., Any]) -> Any:
        if page_tokens.author_of(request) is not None:
            return unsaved_input.turn_back(request)
        if "HX-Request" in request.headers:
            # Otherwise the login page would be swapped into a corner of the page that polled.
            return HttpResponse(headers={"HX-Refresh": "true", "X-Session-Ended": "true"})
        return super().handle_no_permission(request, view_func)


def page_headers(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if response.get("Content-Type", "").startswith("text/html"):
            response.headers.setdefault("Content-Security-Policy", POLICY)
            # The Back button must not bring back a result that has since gone stale.
            add_never_cache_headers(response)
            if not response.streaming:
                response.content = isolate(response.text)
        return response

    return middleware
