"""Lets an app add a panel to a page of an app below it, which need not know of it.

A page offers a place with `{% slot "tag" tag %}`; an app's `panels` module fills it.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

from django.http import HttpRequest
from django.template.loader import render_to_string

# From the request and the page's object to the panel's template context, or None to leave the panel out.
Panel = Callable[[HttpRequest, Any], dict[str, Any] | None]

_slots: dict[str, list[tuple[int, str, Panel]]] = defaultdict(list)


def panel(slot: str, template: str, order: int = 50) -> Callable[[Panel], Panel]:
    def register(context: Panel) -> Panel:
        _slots[slot].append((order, template, context))
        return context

    return register


def render(slot: str, request: HttpRequest, instance: Any) -> Iterator[str]:
    for _, template, fill in sorted(_slots[slot], key=lambda entry: entry[:2]):
        if (context := fill(request, instance)) is not None:
            yield render_to_string(template, context, request)
