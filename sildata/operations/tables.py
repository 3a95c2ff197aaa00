from typing import Any

import django_tables2 as tables
from django.utils.html import format_html

from sildata.core.tables import Table
from sildata.operations.models import Event

KEY = {"td": {"class": "key-cell"}}


def pill(tone: str, text: str) -> str:
    return format_html('<span class="pill tone-{}">{}</span>', tone, text)


def _when(label: str, order_by: tuple[str, ...] = ("date", "time")) -> tables.Column:
    return tables.Column(
        label,
        accessor="when_text",
        order_by=order_by,
        linkify=lambda record: record.get_absolute_url(),
        attrs=KEY,
    )


def _words(label: str) -> tables.Column:
    return tables.TemplateColumn("{{ value|truncatechars:90 }}", verbose_name=label, orderable=False)


def _struck_out(record: Event) -> str:
    return "void" * record.void


class EventTable(Table):
    date = _when("Date")
    tag = tables.Column("Tag", linkify=True, order_by="tag__name", attrs={"td": {"class": "text-nowrap"}})
    plant = tables.Column("Plant", accessor="tag__plant", order_by="tag__plant__code")

    class Meta(Table.Meta):
        order_by = "-date"
        row_attrs = {"class": _struck_out}


class TestTable(EventTable):
    kind = tables.Column()
    result = tables.Column()
    evidence = _words("Evidence")

    class Meta(EventTable.Meta):
        pass

    def render_result(self, record: Any) -> str:
        return pill("good" if record.result == "pass" else "bad", record.get_result_display())


class FailureTable(EventTable):
    reference = tables.Column()
    failure_mode = tables.Column("Mode")
    detection = tables.Column("Found by")
    failure_class = tables.Column("Class", empty_values=())
    cause = tables.Column()
    restored = tables.Column(attrs={"td": {"class": "text-nowrap"}})

    class Meta(EventTable.Meta):
        pass

    def render_failure_class(self, record: Any) -> str:
        tone = {"": "warn", "DU": "bad"}.get(record.failure_class, "plain")
        return pill(tone, record.failure_class or "Not classified")


class QueueTable(EventTable):
    reference = tables.TemplateColumn(
        template_name="operations/queue_cell.html", verbose_name="What happened"
    )
    suggestion = tables.TemplateColumn(
        template_name="operations/suggestion_cell.html", verbose_name="Suggested class", orderable=False
    )
    review = tables.TemplateColumn(
        template_name="operations/confirm_cell.html", verbose_name="", orderable=False
    )

    class Meta(EventTable.Meta):
        order_by = "date"


class BypassTable(EventTable):
    start = _when("From", ("start",))
    end = tables.Column("Until", empty_values=())
    reason = _words("Reason")

    class Meta(EventTable.Meta):
        exclude, sequence, order_by = ("date",), ("start", "..."), "-start"

    def render_end(self, record: Any) -> Any:
        return record.end_text or pill("bad", "Open")


class DeviceChangeTable(EventTable):
    kind = tables.Column("What was done")
    returned = tables.Column("Back in service")
    note = _words("Note")

    class Meta(EventTable.Meta):
        pass


class DeferralTable(EventTable):
    date = _when("Asked on")
    kind = tables.Column("Test")
    until = tables.Column("Deferred until")
    justification = _words("Justification")
    approved_by = tables.Column("Approved by", empty_values=())

    class Meta(EventTable.Meta):
        pass

    def render_approved_by(self, value: str) -> str:
        return value or pill("warn", "Waits for approval")


class DemandTable(EventTable):
    sif = tables.Column("SIF", linkify=True, order_by="sif__name")
    plant = tables.Column("Plant", accessor="sif__plant", order_by="sif__plant__code")
    kind = tables.Column()
    outcome = tables.Column()
    description = _words("Description")

    class Meta(EventTable.Meta):
        exclude, sequence = ("tag",), ("date", "sif", "...")

    def render_outcome(self, record: Any, value: str) -> str:
        return pill("bad", value) if record.outcome == "failure" else value
