import time
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.views.decorators.http import require_POST
from django.views.generic import TemplateView

from sildata.core.access import user_of
from sildata.core.models import Role, Via
from sildata.core.views.live import Live
from sildata.site.status import services

RENEWED_S = 3


class StatusPage(Live, TemplateView):
    template_name = "status/status.html"

    def stamp(self) -> str:
        """The ages change all the time."""
        return str(int(time.time() // RENEWED_S))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        user = user_of(self.request)
        return super().get_context_data(**kwargs) | {
            "status": services.status_for(user),
            "admin": user.holds_everywhere(Role.ADMIN),
            "now": timezone.now(),
        }


@require_POST
def retry(request: HttpRequest, kind: str, pk: int) -> HttpResponse:
    try:
        subject = services.retry(user_of(request), kind, pk, Via.PAGE)
    except Http404 as error:
        # A colleague may have been quicker.
        messages.info(request, str(error))
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    else:
        if kind == "imports":
            return redirect("upload", pk)
        messages.success(request, f"Trying again: {subject}.")
    return redirect("status")
