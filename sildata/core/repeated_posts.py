"""A form that is sent twice, by a double click or a retry, is acted on once and answered alike."""

import hashlib
import time
from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any

from django.contrib import messages
from django.contrib.sessions.backends.db import SessionStore
from django.contrib.sessions.models import Session
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.deprecation import MiddlewareMixin

from sildata.core import page_tokens
from sildata.core.models import ChangeSet

REMEMBERED = timedelta(hours=1)
# After this, the server that took the first request is taken to have died.
UNANSWERED = timedelta(minutes=2)
WAIT_S, POLL_S = 30, 0.1
REDIRECTS = ("Location", "HX-Redirect")
STILL_BUSY = "You sent this twice, and the first is still being saved. Reload the page to see how it went."


def handles_repeats(view: Any) -> Any:
    """For a view whose answer must not be stored, and which itself acts on a form only once."""
    view.handles_repeats = True
    return view


class RepeatedPosts(MiddlewareMixin):
    """Remembers answers in the session table: all web servers share it, and no backup holds it."""

    def process_view(self, request: Any, view: Callable[..., Any], *args: Any) -> HttpResponse | None:
        # A preview is posted at every keystroke, and stores nothing.
        if "X-Preview" in request.headers or page_tokens.author_of(request) is None:
            return None
        if getattr(view, "handles_repeats", False):
            return None
        key, deadline = _key(request), time.monotonic() + WAIT_S
        while time.monotonic() < deadline:
            Session.objects.filter(expire_date__lt=timezone.now()).delete()
            row, first = Session.objects.get_or_create(pk=key, defaults=_row({}, UNANSWERED))
            if first:
                request.submission = key, timezone.now()
                return None
            if answer := row.get_decoded():
                return _replay(request, answer)
            time.sleep(POLL_S)
        return _replay(request, _back_to_page(request, (messages.WARNING, STILL_BUSY)))

    def process_response(self, request: Any, response: HttpResponse) -> HttpResponse:
        if hasattr(request, "submission"):
            key, began = request.submission
            if answer := _answer_to_repeat(request, response, began):
                Session.objects.filter(pk=key).update(**_row(answer, REMEMBERED))
            else:
                # Nothing was stored, so trying again must be possible.
                Session.objects.filter(pk=key).delete()
        return response


def _answer_to_repeat(request: Any, response: HttpResponse, began: datetime) -> dict[str, Any] | None:
    if headers := {name: response[name] for name in REDIRECTS if name in response}:
        said = _waiting_messages(request)
        refused = any(level >= messages.ERROR for level, _ in said)
        return None if refused else {"headers": headers, "said": said}
    if response.status_code == 200 and ChangeSet.objects.filter(user=request.user.pk, at__gte=began).exists():
        # It was answered with a part of the page, which may be out of date by the second request.
        return _back_to_page(request)
    return None


def _back_to_page(request: HttpRequest, *said: tuple[int, str]) -> dict[str, Any]:
    header = "HX-Redirect" if "HX-Request" in request.headers else "Location"
    return {"headers": {header: page_tokens.page_of(request)}, "said": said}


def _key(request: HttpRequest) -> str:
    posted = sorted(pair for pair in request.POST.lists() if pair[0] != "csrfmiddlewaretoken")
    digest = hashlib.sha256(ascii((request.get_full_path(), posted)).encode())
    for _, files in request.FILES.lists():
        for file in files:
            for chunk in file.chunks():
                digest.update(chunk)
            file.seek(0)
    return salted_hmac("sildata.core.repeated_posts", digest.digest(), algorithm="sha256").hexdigest()[:40]


def _row(answer: dict[str, Any], lifetime: timedelta) -> dict[str, Any]:
    return {"session_data": SessionStore().encode(answer), "expire_date": timezone.now() + lifetime}


def _waiting_messages(request: HttpRequest) -> list[tuple[int, str]]:
    storage: Any = messages.get_messages(request)
    said = [(message.level, str(message)) for message in storage]
    # Reading them counts as showing them.
    storage.used = False
    return said


def _replay(request: HttpRequest, answer: dict[str, Any]) -> HttpResponse:
    """The browser has most likely dropped the first answer, and with it the cookie with the messages."""
    waiting = _waiting_messages(request)
    for level, text in answer["said"]:
        if (level, text) not in waiting:
            messages.add_message(request, level, text)
    headers = answer["headers"]
    return (
        HttpResponseRedirect(headers["Location"]) if "Location" in headers else HttpResponse(headers=headers)
    )
