from typing import Any

from django import forms

from sildata.core.editing import Editor
from sildata.core.forms import EditForm, FieldsForm, NameInput, searchable
from sildata.library import services
from sildata.library.models import EquipmentType, Record, Revision, Source


class SourceForm(EditForm):
    class Meta(FieldsForm.Meta):
        model = Source
        fields = ("code", "title", "kind", "publisher", "edition", "url", "caveat")


class RevisionFields(FieldsForm):
    class Meta(FieldsForm.Meta):
        model = Revision
        fields = Revision.CONTENT
        widgets = {"source": searchable()}


class RecordForm(EditForm):
    """A record's name, with the figures of its next revision."""

    sections = {
        "Device": ("code", "equipment", "maker", "model"),
        "Where the figures come from": ("source", "locator"),
        "Failure rates": ("unit", *Revision.RATES),
        "Integrity and uncertainty": ("type", "systematic_capability", "error_factor", "gamma_shape", "note"),
    }

    class Meta(FieldsForm.Meta):
        model = Record
        fields = ("code",)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        latest = self.instance.latest
        revision = RevisionFields(instance=latest)
        self.fields |= revision.fields
        names = NameInput(EquipmentType.objects.values_list("name", flat=True))
        self.fields["equipment"] = forms.CharField(
            label="Equipment type", required=False, max_length=200, widget=names
        )
        if latest:
            self.initial |= revision.initial | {"equipment": str(latest.equipment or "")}

    def write(self, editor: Editor) -> Record:
        services.save_record(editor, self.instance, self.values(), approved="approve" in self.data)
        return self.instance
