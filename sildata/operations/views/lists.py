from typing import Any

from django.db.models import Exists, OuterRef, QuerySet

from sildata.core.views.lists import ObjectList
from sildata.operations import filters, tables
from sildata.operations.classification import suggestion_for
from sildata.operations.models import Bypass, Deferral, Demand, DeviceChange, Failure, Test
from sildata.operations.models.failures import SAME_FAILURE


class EventList(ObjectList):
    template_name = "operations/list.html"
    default_filters = {"void": "false"}
    about = ""

    def get_queryset(self) -> QuerySet:
        return super().get_queryset().select_related(self.model.plant_path)


class TestList(EventList):
    model, filterset_class, table_class = Test, filters.TestFilter, tables.TestTable
    title, add_url, add_label = "Tests", "test-new", "Record tests"
    when_empty = "No test is recorded yet. Record those of a whole SIF at once, or import your test log."
    importable = True


class FailureList(EventList):
    model, filterset_class, table_class = Failure, filters.FailureFilter, tables.FailureTable
    title, add_url, add_label = "Failures", "failure-new", "Record a failure"
    when_empty = "No failure is recorded yet. Record one, or import a list from your maintenance system."
    importable = True


class Queue(FailureList):
    filterset_class, table_class = filters.QueueFilter, tables.QueueTable
    title = "Failures to classify"
    about = "Until it is classified, a failure keeps its group from a longer interval and from a lower rate."
    when_empty = "Nothing waits to be classified. Failures that you import without a class appear here."
    importable = False

    def get_queryset(self) -> QuerySet:
        near = Failure.objects.filter(
            tag=OuterRef("tag"),
            void=False,
            date__gte=OuterRef("date") - SAME_FAILURE,
            date__lte=OuterRef("date") + SAME_FAILURE,
        ).exclude(pk=OuterRef("pk"))
        waiting = super().get_queryset().filter(failure_class="", void=False)
        return waiting.select_related("tag__record__approved").annotate(has_twin=Exists(near))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        for row in context["table"].page.object_list:
            row.record.suggested = suggestion_for(row.record)
        return context


class DemandList(EventList):
    model, filterset_class, table_class = Demand, filters.DemandFilter, tables.DemandTable
    title, add_url, add_label = "Demands and spurious trips", "demand-new", "Record a demand or trip"
    when_empty = "None is recorded yet. Record each time that a SIF acted, or should have; or import them."
    importable = True


class BypassList(EventList):
    model, filterset_class, table_class = Bypass, filters.BypassFilter, tables.BypassTable
    title, add_url, add_label = "Bypasses", "bypass-new", "Record a bypass"
    when_empty = "None is recorded yet. Record a bypass when it is set, and close it when it is lifted."


class DeviceChangeList(EventList):
    model, filterset_class, table_class = DeviceChange, filters.DeviceChangeFilter, tables.DeviceChangeTable
    title, add_url, add_label = "Replacements and removals", "devicechange-new", "Record one"
    when_empty = (
        "None yet. Record a replacement to make a tag as good as new, or a removal to stop its hours."
    )


class DeferralList(EventList):
    model, filterset_class, table_class = Deferral, filters.DeferralFilter, tables.DeferralTable
    title, add_url, add_label = "Deferrals", "deferral-new", "Ask for a deferral"
    about = "An approved deferral keeps a late test from counting as overdue. The PFD rises all the same."
    when_empty = "None has been asked for. If a test cannot be done in time, ask for a deferral."
