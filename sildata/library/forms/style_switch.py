"""Keeps what was typed into a record's form when the user chooses another style.

The form of one style has no place for some fields of the others. Their text waits in one hidden field.
"""

import json
from typing import Any

from django.http import QueryDict

from sildata.library.forms.records import BELOW_THE_TABLE, COLUMNS, RecordForm
from sildata.library.models import Revision

# Posted with the style that the user is leaving, in place of a save.
LEAVING = "leaving_style"
KEPT = "other_styles"
# Those that some style's form lacks.
STYLE_FIELDS = set(Revision.FITTED).union(*COLUMNS.values(), *BELOW_THE_TABLE.values())


def switched(posted: QueryDict, blank: RecordForm) -> QueryDict:
    """The data for the form of the new style. `blank` is that form, as it would be opened."""
    kept, data = _kept(posted), QueryDict(mutable=True)
    for name, values in posted.lists():
        if name.startswith("rows-"):
            # Both tables have this prefix.
            kept[f"{posted[LEAVING]}:{name}"] = values
        elif name not in (LEAVING, KEPT):
            data.setlist(name, values)
    for name in STYLE_FIELDS & (set(data) - set(blank.fields)):
        kept[name] = data.pop(name)
    for name in list(kept):
        if name.startswith(f"{blank.style}:") or name in blank.fields:
            data.setlist(name.removeprefix(f"{blank.style}:"), kept.pop(name))
    untouched = [blank[name] for name in blank.fields if name in STYLE_FIELDS]
    if blank.rows is not None and "rows-TOTAL_FORMS" not in data:
        untouched += [*blank.rows.management_form, *(field for row in blank.rows for field in row)]
    for field in untouched:
        if field.html_name not in data and field.value() is not None:
            data[field.html_name] = str(field.value())
    data[KEPT] = json.dumps(kept)
    return data


def _kept(posted: QueryDict) -> dict[str, Any]:
    try:
        kept = json.loads(str(posted[KEPT]))
        return {name: [str(value) for value in values] for name, values in kept.items()}
    except (KeyError, ValueError, AttributeError, TypeError, RecursionError):
        return {}
