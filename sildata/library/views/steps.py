"""The steps of a revision that move no figure in any SIF. `calculations` has those that do."""

from collections.abc import Callable

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from sildata.core.access import user_of, visible_or_404
from sildata.core.editing import Editor, editing
from sildata.core.models import Role, Via
from sildata.library import forms, services
from sildata.library.models import Revision


def _discard(editor: Editor, revision: Revision) -> None:
    revision.refresh_from_db()
    if not revision.open:
        # It was approved while the page was open, and withdrawing it now would stop its SIFs unseen.
        raise ValidationError(f"{revision} is no longer a draft.")
    services.withdraw(editor, revision)


STEPS: dict[str, tuple[Callable[[Editor, Revision], object], str]] = {
    "submit": (services.submit, "Sent {} for review."),
    "send-back": (services.send_back, "Sent {} back to its author."),
    "discard": (_discard, "Discarded {}."),
    "countersign": (services.countersign, "Countersigned {}. Its figures are in force as a new revision."),
}


@require_POST
def take(request: HttpRequest, pk: int, step: str) -> HttpResponse:
    revision = visible_or_404(request, Revision, pk=pk)
    service, done = STEPS[step]
    attempt(request, lambda editor: service(editor, revision), done.format(revision))
    return redirect(revision.record)


def attempt(request: HttpRequest, change: Callable[[Editor], object], done: str) -> bool:
    """Make a change with the posted reason, and leave a message that says how it went."""
    user, form = user_of(request), forms.ReasonForm(request.POST)
    user.require(Role.ENGINEER, None)
    try:
        if not form.is_valid():
            raise ValidationError("The reason holds a character that cannot be stored.")
        with editing(user, Via.PAGE, form.cleaned_data["reason"]) as editor:
            change(editor)
    except ValidationError as error:
        messages.error(request, f"Nothing was changed. {' '.join(error.messages)}")
        return False
    messages.success(request, done)
    return True
