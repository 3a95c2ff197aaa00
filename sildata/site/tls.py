"""A site whose address is https://… stands behind a TLS proxy, and trusts what that proxy reports."""

import ipaddress
import os
from collections.abc import Callable
from contextlib import suppress
from typing import Any
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured
from django.http import HttpRequest, HttpResponse

YEAR_S = 365 * 24 * 3600
MIN_KEY_LENGTH, MIN_KEY_VARIETY = 50, 10


def settings_for(url: str) -> dict[str, Any]:
    return {
        "SECRET_KEY": _strong_key(),
        "CSRF_TRUSTED_ORIGINS": [url],
        "CSRF_COOKIE_SECURE": True,
        "SESSION_COOKIE_SECURE": True,
        "SECURE_PROXY_SSL_HEADER": ("HTTP_X_FORWARDED_PROTO", "https"),
        "SECURE_SSL_REDIRECT": True,
        "SECURE_SSL_HOST": urlsplit(url).netloc,
        # Health checks come straight to the web server.
        "SECURE_REDIRECT_EXEMPT": [r"^health/$"],
        "SECURE_HSTS_SECONDS": YEAR_S,
        "SECURE_HSTS_INCLUDE_SUBDOMAINS": True,
        "SECURE_HSTS_PRELOAD": True,
    }


def client_address(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    """Without this, all users would share the proxy's address, and anyone could lock anyone out."""

    def middleware(request: HttpRequest) -> HttpResponse:
        # The proxy writes the last entry. Any before it are the client's own words.
        last = request.headers.get("X-Forwarded-For", "").rpartition(",")[2].strip()
        with suppress(ValueError):
            request.META["REMOTE_ADDR"] = str(ipaddress.ip_address(last))
        return get_response(request)

    return middleware


def _strong_key() -> str:
    key = os.environ.get("SILDATA_SECRET_KEY", "")
    if len(key) < MIN_KEY_LENGTH or len(set(key)) < MIN_KEY_VARIETY or key.startswith("django-insecure-"):
        raise ImproperlyConfigured(
            f"An https site needs SILDATA_SECRET_KEY, of {MIN_KEY_LENGTH} or more random characters. "
            "`openssl rand -hex 32` prints such a key."
        )
    return key
