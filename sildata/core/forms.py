"""Forms that look alike, and write through an `Editor`."""

from collections.abc import Iterable, Iterator
from typing import Any

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import models
from django.forms.renderers import TemplatesSetting

from sildata.core.editing import Editor
from sildata.core.fields import label_of
from sildata.core.form_state import RowTable, keep_untouched, plain_line_breaks
from sildata.core.models import User
from sildata.core.text_rules import has_line_break

# An option's value cannot carry a line break, which a name from an earlier release may hold.
# These stand for LF and CR there, and in sildata.js: Unicode keeps them free for such use.
_HIDE_BREAKS, _SHOW_BREAKS = str.maketrans("\n\r", "\ufdd0\ufdd1"), str.maketrans("\ufdd0\ufdd1", "\n\r")


class StyledField(forms.BoundField):
    @property
    def data(self) -> Any:
        data = super().data
        if not (isinstance(data, str) and has_line_break(data)):
            return data
        text = plain_line_breaks(data)
        if isinstance(self.field, forms.ChoiceField):
            # A stored text may be offered as a choice. It must stay chosen when the form is shown again.
            choices: Any = self.field.choices
            return next((key for key, _ in choices if plain_line_breaks(str(key)) == text), data)
        return text if isinstance(self.field, forms.CharField) else data

    def as_widget(self, widget: Any = None, attrs: Any = None, only_initial: bool = False) -> Any:
        if widget is None and isinstance(self.field.widget, forms.TextInput):
            # A one-line box would join the words on either side of a line break.
            text = self.value()
            widget = (
                forms.Textarea(self.field.widget.attrs)
                if isinstance(text, str) and has_line_break(text)
                else None
            )
        return super().as_widget(widget, attrs, only_initial)

    def build_widget_attrs(self, attrs: Any, widget: forms.Widget | None = None) -> Any:
        attrs = super().build_widget_attrs(attrs, widget)
        widget = widget or self.field.widget
        if isinstance(widget, forms.Textarea):
            attrs["rows"] = 2
        if not (widget.is_hidden or isinstance(widget, forms.MultiWidget)):
            styles = {"checkbox": "form-check-input", "select": "form-select"}
            attrs["class"] = styles.get(getattr(widget, "input_type", ""), "form-control")
        if hasattr(self.field, "their_value"):
            attrs["data-conflict"] = True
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

    def format_value(self, value: Any) -> list[str]:
        return [name.translate(_HIDE_BREAKS) for name in super().format_value(value)]

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        posted = super().value_from_datadict(data, files, name)
        if isinstance(posted, list):
            return [each.translate(_SHOW_BREAKS) for each in posted]
        return posted.translate(_SHOW_BREAKS) if isinstance(posted, str) else posted

    def optgroups(self, name: str, value: list[str], attrs: Any = None) -> Any:
        self.choices = [("", ""), *((each, each.translate(_SHOW_BREAKS)) for each in value if each)]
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

    def row_tables(self) -> list[RowTable]:
        """The forms inside this one, so that two people's changes to them can be merged."""
        return []

    def with_rows(self) -> dict[str | None, forms.BaseForm]:
        """This form and those inside it, by prefix."""
        return {None: self, **{row.prefix: row for table in self.row_tables() for row in table.rows}}

    def keep_untouched(self, stored: "EditForm") -> None:
        """`stored` is this form as it opens. Call it before validating."""
        shown = stored.with_rows()
        for prefix, form in self.with_rows().items():
            if prefix in shown:
                keep_untouched(form, shown[prefix])

    def values(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if name not in ("version", "reason")}

    def write(self, editor: Editor) -> Any:
        return editor.save(self.instance, self.values())
