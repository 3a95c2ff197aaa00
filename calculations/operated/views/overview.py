from functools import cached_property
from typing import Any

from django.conf import settings
from django.db.models import Max, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.views.generic import TemplateView

from calculations.operated.digest import digest_for
from calculations.operated.models import Operated, Subscription
from calculations.operated.overview import MOST_ROWS, Overview
from calculations.operated.tables import OperatedFilter, OperatedTable
from sildata.core.access import user_of, visible
from sildata.core.forms import EditForm, FieldsForm
from sildata.core.models import ChangeSet
from sildata.core.views.edits import ObjectEdit
from sildata.core.views.live import Live
from sildata.operations.views.lists import EventList
from sildata.operations.views.scoped import scope_of


class LiveFollowUp(Live):
    def stamp(self) -> str:
        """Not the count of those that wait: a large plant's page would be read again every second."""
        sifs: Any = visible(self.request, Operated.objects.listed())
        waits = sifs.filter(standing="stale").exists()
        # A day can begin in some plant at any quarter of an hour.
        quarter = int(timezone.now().timestamp() // 900)
        return f"{ChangeSet.objects.aggregate(last=Max('pk'))['last']}-{waits}-{quarter}"


class Dashboard(LiveFollowUp, TemplateView):
    template_name = "operated/dashboard.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        scope, context = scope_of(self.request, dated=False)
        overview = Overview(scope)
        lost = OperatedTable(
            overview.lost, orderable=False, order_by=(), exclude=("plant",) * bool(scope.plant)
        )
        return (
            super().get_context_data(**kwargs)
            | context
            | {
                "overview": overview,
                "lost_table": lost,
                "rows": [(group, 0) for group in overview.worse_groups[:MOST_ROWS]],
            }
        )


class OperatedList(LiveFollowUp, EventList):
    model, filterset_class, table_class = Operated, OperatedFilter, OperatedTable
    title = "SIFs as operated"
    about = (
        "With the tests that were recorded, bypasses and known outages, at the design rates. This judges "
        "PFDavg or PFH alone; the SIF's page judges the rest of its target."
    )
    when_empty = "There is no SIF yet. Import or build one, and give its tags their in-service dates."
    default_filters = {}

    def get_queryset(self) -> QuerySet:
        return visible(self.request, Operated.objects.listed())


class SubscriptionForm(EditForm):
    class Meta(FieldsForm.Meta):
        model = Subscription
        fields = ("every_days",)


class DigestEdit(ObjectEdit):
    model, form_class, list_url = Subscription, SubscriptionForm, "follow-up"
    template_name = "operated/digest.html"
    original = None
    has_defaults = True

    @cached_property
    def instance(self) -> Subscription:
        user = user_of(self.request)
        return Subscription.objects.filter(user=user).first() or Subscription(user=user)

    def next_url(self) -> str:
        return reverse("follow-up")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**kwargs) | {
            "title": "E-mail digest",
            "can_send": bool(settings.EMAIL_HOST),
            "sample": digest_for(user_of(self.request)),
        }
