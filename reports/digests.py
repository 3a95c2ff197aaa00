"""Digests that are stored with a report. They rest on values alone, never on names in the code."""

import json
from datetime import UTC, date, datetime

from reports.attachments import sha256


def digest(content: object) -> str:
    """Of lists, text, numbers and dates."""
    text = json.dumps(content, default=_iso_text, sort_keys=True, separators=(",", ":"))
    return sha256(text.encode())


def _iso_text(value: object) -> str:
    if not isinstance(value, date):
        raise TypeError(f"A digest takes no {type(value).__name__}.")
    return (value.astimezone(UTC) if isinstance(value, datetime) else value).isoformat()
