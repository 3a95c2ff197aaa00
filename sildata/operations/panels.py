from typing import Any

from django.http import HttpRequest
from django.utils.http import urlencode

from sildata.core.access import visible
from sildata.core.panels import panel
from sildata.operations.due import next_tests
from sildata.operations.history import read_histories
from sildata.operations.models import Evidence
from sildata.operations.services.company_records import higher_rate_now, tags_to_move
from sildata.plant.models import Tag

MOST_EVENTS = 15
MOST_NAMED = 30


@panel("tag", "operations/tag_events.html", order=20)
def events_of_tag(request: HttpRequest, tag: Tag) -> dict[str, Any]:
    history = read_histories(Tag.objects.filter(pk=tag.pk))[tag.pk]
    kinds: list[Any] = [tag.tests, tag.failures, tag.bypasses, tag.device_changes, tag.deferrals]
    events = [
        (event.when_text, event._meta.model_name, event)
        for kind in kinds
        for event in kind.filter(void=False).order_by(f"-{kind.model.begins}")[: MOST_EVENTS + 1]
    ]
    return {
        "tag": tag,
        "history": history,
        "dues": next_tests([history]),
        "events": sorted(events, key=lambda each: each[0], reverse=True)[:MOST_EVENTS],
        "more": len(events) > MOST_EVENTS,
        "query": urlencode({"plant": tag.plant.code, "tag": tag.name}),
    }


@panel("record", "operations/record_origin.html", order=5)
def origin_of_record(request: HttpRequest, record: Any) -> dict[str, Any] | None:
    evidence = visible(request, Evidence).filter(record=record.pk).select_related("equipment_group").first()
    return {"evidence": evidence, "to_move": tags_to_move(evidence).exists()} if evidence else None


@panel("approval", "operations/approval.html")
def tags_that_approval_moves(request: HttpRequest, revision: Any) -> dict[str, Any] | None:
    evidence = visible(request, Evidence).filter(record=revision.record_id).first()
    if evidence is None:
        return None
    tags = visible(request, tags_to_move(evidence)).order_by("plant", "name")
    count = 0 if revision.record.approved_id else tags.count()
    return {
        "evidence": evidence,
        "note": revision.note,
        "count": count,
        "tags": tags[:MOST_NAMED],
        "higher": higher_rate_now(evidence, revision) if revision.open else None,
    }
