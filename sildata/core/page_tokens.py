"""Every form that posts says for whom its page was made. That is still known when the session has ended."""

import secrets
from urllib.parse import urlsplit, urlunsplit

from django.core import signing
from django.http import HttpRequest
from django.utils.http import url_has_allowed_host_and_scheme

FIELD = "page_token"
_signer = signing.Signer(salt="sildata.core.page_tokens")


def new_token(user_id: int) -> str:
    """Different each time, so that a form sent twice can be told from two forms filled in alike."""
    return _signer.sign(f"{user_id}.{secrets.token_urlsafe(9)}")


def author_of(request: HttpRequest) -> int | None:
    """The user to whom the posted form was shown."""
    if request.method != "POST" or request.path.startswith("/api/"):
        return None
    try:
        return int(_signer.unsign(request.POST.get(FIELD, "")).partition(".")[0])
    except signing.BadSignature:
        return None


def page_of(request: HttpRequest) -> str:
    """The address of the page that holds the posted form."""
    referrer = urlsplit(request.headers.get("Referer", ""))
    page = urlunsplit(("", "", referrer.path, referrer.query, ""))
    own = referrer.netloc == request.get_host() and url_has_allowed_host_and_scheme(page, None)
    return page if own else request.get_full_path()
