"""Filters and tags that every template has."""

from typing import Any

from django import template
from django.db.models import Model
from django.template.defaulttags import CsrfTokenNode
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from sildata.core import display, page_tokens, panels, unsaved_input
from sildata.core.fields import label_of, show_value
from sildata.core.models import Change, Role, User

register = template.Library()

for formatter in (display.number, display.sci, display.rounded, display.percent, display.portion):
    register.filter(formatter)
register.filter(display.duration)
register.filter(display.sil)


@register.filter
def edits(user: User, plant_id: int) -> bool:
    return user.holds(Role.ENGINEER, plant_id)


@register.filter
def approves(user: User, plant_id: int) -> bool:
    return user.holds(Role.APPROVER, plant_id)


@register.inclusion_tag("core/facts.html")
def facts(instance: Model, names: str) -> dict[str, Any]:
    """The named fields as rows of a description list, linked where they refer to something with a page."""
    rows = []
    for name in names.split():
        field, value = instance._meta.get_field(name), getattr(instance, name)
        url = value.get_absolute_url() if hasattr(value, "get_absolute_url") else None
        rows.append((label_of(field), show_value(field, value), url))  # type: ignore[arg-type]
    return {"rows": rows}


@register.inclusion_tag("core/history.html")
def history(instance: Model) -> dict[str, Any]:
    return {"changes": Change.of(instance)[:5], "kind": instance._meta.label_lower, "object_id": instance.pk}


@register.simple_tag(takes_context=True)
def slot(context: template.RequestContext, name: str, instance: Any = None) -> SafeString:
    return mark_safe("".join(panels.render(name, context.request, instance)))


@register.simple_tag(takes_context=True)
def nav_link(context: template.RequestContext, url_name: str, label: str) -> SafeString:
    url = reverse(url_name)
    current = "page" if context.request.path.startswith(url) else "false"
    return format_html('<a href="{}" aria-current="{}">{}</a>', url, current, label)


@register.simple_tag(takes_context=True)
def csrf_token(context: template.RequestContext) -> str:
    """Django's tag with the page token added, so that no form can forget it."""
    html, user = CsrfTokenNode().render(context), getattr(getattr(context, "request", None), "user", None)
    if not (user and user.is_authenticated):
        return html
    token = page_tokens.new_token(user.pk)
    return format_html('{}<input type="hidden" name="{}" value="{}">', html, page_tokens.FIELD, token)


@register.inclusion_tag("core/unsaved_input.html", takes_context=True, name="unsaved_input")
def unsaved_input_notice(context: template.RequestContext) -> dict[str, Any]:
    """An edit page has put it back into its form itself. On any other, a script does."""
    if restored := context.get("restored"):
        return {"unsaved": restored}
    unsaved = unsaved_input.take(context.request) if hasattr(context, "request") else None
    return {"unsaved": unsaved, "fill_in": unsaved and {"action": unsaved.action, "values": unsaved.values}}
