from typing import Any

from django.db import migrations
from django.db.models import F


def point_past_discarded_drafts(apps: Any, schema_editor: Any) -> None:
    records = apps.get_model("library", "Record").objects
    for record in list(records.filter(latest__status="withdrawn", latest__approval="")):
        if in_force := record.revisions.exclude(approval="").order_by("-number").first():
            records.filter(pk=record.pk).update(latest=in_force)


def mark_countersignatures(apps: Any, schema_editor: Any) -> None:
    """Only countersigning ever made a revision in the name of someone other than the acting user."""
    revisions = apps.get_model("library", "Revision").objects
    creations = apps.get_model("core", "Change").objects.filter(kind="library.revision", created=True)
    made_by = dict(creations.values_list("object_id", "change_set__user"))
    checked = revisions.filter(approval="checked", number__gt=1).exclude(created_by=F("approved_by"))
    for pk, record, number, approver in list(checked.values_list("pk", "record", "number", "approved_by")):
        if made_by.get(pk) == approver:
            earlier = revisions.filter(record=record, number__lt=number).exclude(approval="")
            repeated = earlier.order_by("-number").values_list("number", flat=True).first()
            revisions.filter(pk=pk).update(countersigns=repeated)


class Migration(migrations.Migration):
    dependencies = [("core", "0001_initial"), ("library", "0002_countersignatures_and_uncompared_rates")]

    operations = [
        migrations.RunPython(point_past_discarded_drafts, migrations.RunPython.noop),
        migrations.RunPython(mark_countersignatures, migrations.RunPython.noop),
    ]
