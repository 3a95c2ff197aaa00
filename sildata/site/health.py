from collections.abc import Callable

from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError, connection
from django.http import HttpRequest, HttpResponse, JsonResponse


@login_not_required
def health(request: HttpRequest) -> JsonResponse:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1")
    except DatabaseError:
        return JsonResponse({"status": "The database does not answer."}, status=503)
    return JsonResponse({"status": "ok"})


def under_any_host(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    """Compose and load balancers ask by an address, which need not be among the allowed host names."""

    def middleware(request: HttpRequest) -> HttpResponse:
        is_check = request.path == "/health/" and request.method in ("GET", "HEAD")
        return health(request) if is_check else get_response(request)

    return middleware
