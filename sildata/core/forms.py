"""Forms that look alike, and write through an `Editor`."""

from collections.abc import Iterable, Iterator
from typing import Any

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import models
from django.forms.renderers import TemplatesSetting

from sildata.core.editing import Editor
from sildata.core.fields import label_of
from sildata.core.models import User


class StyledField(forms.BoundField):
    def build_widget_attrs(self, attrs: Any, widget: forms.Widget | None = None) -> Any:
        attrs = super().build_widget_attrs(attrs, widget)
        widget = widget or self.field.widget
        if isinstance(widget, forms.Textarea):
            attrs["rows"] = 2
        if not (widget.is_hidden or isinstance(widget, forms.MultiWidget)):
            styles = {"checkbox": "form-check-input", "select": "form-select"}
            attrs["class"] = styles.get(getattr(widget, "input_type", ""), "form-control")
        return attrs


class Renderer(TemplatesSetting):
    field_template_name = "core/field.html"
    bound_field_class = StyledField


class NameInput(forms.TextInput):
    """Free text that suggests the names already in use."""

    template_name = "core/widgets/name.html"

    def __init__(self, names: Iterable[str]) -> None:
        super().__init__({"autocomplete": "off"})
        self.names = names

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        return super().get_context(name, value, {**(attrs or {}), "list": f"{name}-names"}) | {
            "names": self.names
        }


class Lookup(forms.Select):
    """A choice among more rows than a page should carry: it searches an API list as the user types."""

    def __init__(self, url: str, key: str, details: str) -> None:
        super().__init__({"data-lookup": url, "data-key": key, "data-details": details})

    def optgroups(self, name: str, value: list[str], attrs: Any = None) -> Any:
        self.choices = [("", ""), *((chosen, chosen) for chosen in value if chosen)]
        return super().optgroups(name, value, attrs)


def searchable() -> forms.Select:
    return forms.Select({"data-search": True})


def _form_field(field: models.Field, **kwargs: Any) -> forms.Field | None:
    if isinstance(field, models.DateField):
        kwargs.setdefault("widget", forms.DateInput({"type": "date"}))
    return field.formfield(label=label_of(field), **kwargs)


class FieldsForm(forms.ModelForm):
    """Reads a model's fields from a page. The model's own rules are left to the service."""

    class Meta:
        formfield_callback = _form_field

    def _post_clean(self) -> None:
        pass

    def show_refusal(self, error: ValidationError) -> None:
        for name, messages in error.update_error_dict({}).items():
            self.add_error(name if name in self.fields else NON_FIELD_ERRORS, ValidationError(messages))


class EditForm(FieldsForm):
    # Heading → field names. Without it, the fields stand in one block.
    sections: dict[str, tuple[str, ...]] = {}
    # What the object belongs to cannot change once it exists.
    fixed: tuple[str, ...] = ()

    version = forms.IntegerField(widget=forms.HiddenInput, required=False)
    reason = forms.CharField(label="Reason for the change", required=False)

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.user = user
        for field in self.fields.values():
            if isinstance(field, forms.ModelChoiceField) and field.queryset is not None:
                field.queryset = user.visible(field.queryset)
        self.initial["version"] = self.instance.version
        for name in self.fixed if self.instance.pk else ():
            self.fields[name].disabled = True

    def blocks(self) -> Iterator[tuple[str, list[forms.BoundField]]]:
        for heading, names in (self.sections or {"": tuple(self._meta.fields or ())}).items():
            yield heading, [self[name] for name in names]

    def values(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if name not in ("version", "reason")}

    def write(self, editor: Editor) -> Any:
        return editor.save(self.instance, self.values())
