from django import forms

from sildata.core.forms import EditForm, FieldsForm, searchable
from sildata.library.forms.records import RecordForm
from sildata.library.models import EquipmentType, Policy, Source

__all__ = ["AttachmentForm", "EquipmentTypeForm", "PolicyForm", "ReasonForm", "RecordForm", "SourceForm"]


class SourceForm(EditForm):
    class Meta(FieldsForm.Meta):
        model = Source
        fields = ("code", "title", "kind", "publisher", "edition", "url", "caveat")


class EquipmentTypeForm(EditForm):
    class Meta(FieldsForm.Meta):
        model = EquipmentType
        fields = ("name", "parent")
        widgets = {"parent": searchable()}


class PolicyForm(EditForm):
    class Meta(FieldsForm.Meta):
        model = Policy
        fields = ("single_user",)


class AttachmentForm(forms.Form):
    file = forms.FileField(error_messages={"required": "Choose a file."})


class ReasonForm(forms.Form):
    reason = forms.CharField(required=False)
