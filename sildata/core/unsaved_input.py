"""Keeps what was typed into a form whose session ended, and gives it back after the next login.

It is never saved by itself: it goes back into the form, for the same user to check and send.
"""

from dataclasses import dataclass
from typing import Any
from urllib.parse import unquote

from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.urls import reverse
from django.views import csrf

from sildata.core import page_tokens

KEY = "unsaved_input"
MAX_PAGES = 5
TOKENS = ("csrfmiddlewaretoken", page_tokens.FIELD)


@dataclass(frozen=True)
class UnsavedInput:
    action: str
    values: dict[str, list[str]]
    # It held a file or a password, which are not kept.
    partial: bool

    def data(self) -> QueryDict:
        data = QueryDict(mutable=True)
        for name, texts in self.values.items():
            data.setlist(name, texts)
        return data


def turn_back(request: HttpRequest) -> HttpResponse:
    """The answer to a form that was sent without its author's session."""
    if "HX-Request" in request.headers:
        # The page stays as it is, and asks for a new login.
        return HttpResponse(status=204, headers={"X-Session-Ended": "true"})
    if request.path == reverse("logout"):
        return redirect("home")
    page = page_tokens.page_of(request)
    _keep(request, page)
    return redirect(page) if request.user.is_authenticated else redirect_to_login(page)


def take(request: Any) -> UnsavedInput | None:
    """What this user had typed on this page, once."""
    # A request under a wrong host name is refused before it has a user.
    logged_in = hasattr(request, "user") and request.user.is_authenticated
    if request.method != "GET" or "HX-Request" in request.headers or not logged_in:
        return None
    if kept := request.session.get(KEY):
        own = {page: entry for page, entry in kept.items() if entry["user"] == request.user.pk}
        entry = own.pop(unquote(request.get_full_path()), None)
        if own != kept:
            request.session[KEY] = own
        if entry:
            return UnsavedInput(entry["action"], entry["values"], entry["partial"])
    return None


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    """A login in another tab makes the token of every open form invalid."""
    author = page_tokens.author_of(request)
    if author is not None and request.user.pk in (None, author):
        return turn_back(request)
    if request.path == reverse("login") and request.user.is_authenticated:
        return redirect("home")
    return csrf.csrf_failure(request, reason)


def _keep(request: HttpRequest, page: str) -> None:
    posted = {name: texts for name, texts in request.POST.lists() if name not in TOKENS}
    values = {name: texts for name, texts in posted.items() if "password" not in name}
    entry = {
        "user": page_tokens.author_of(request),
        "action": request.get_full_path(),
        "values": values,
        "partial": bool(request.FILES) or any(any(posted[name]) for name in posted.keys() - values.keys()),
    }
    kept = request.session.get(KEY, {}) | {unquote(page): entry}
    request.session[KEY] = dict(list(kept.items())[-MAX_PAGES:])
