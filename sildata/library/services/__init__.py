"""Writes to the library. A source, an equipment type or the policy is saved by `Editor.save` alone."""

from sildata.library.services.attachments import attach, restore_attachment, retire_attachment
from sildata.library.services.governance import approve, countersign, send_back, submit, withdraw
from sildata.library.services.records import equipment_type_named, save_record
from sildata.library.services.revisions import revise

__all__ = [
    "approve",
    "attach",
    "countersign",
    "equipment_type_named",
    "restore_attachment",
    "retire_attachment",
    "revise",
    "save_record",
    "send_back",
    "submit",
    "withdraw",
]
