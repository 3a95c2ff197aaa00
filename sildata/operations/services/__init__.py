"""Writes to operations. Pages, API and import all come through here."""

from sildata.operations.services import priors, record_copies  # noqa: F401  (they listen for signals)
from sildata.operations.services.company_records import adoptions, propose_records, use_record
from sildata.operations.services.events import approve_deferral, record_tests, save_deferral, save_event
from sildata.operations.services.failed_tests import account_for_failed_tests

__all__ = [
    "account_for_failed_tests",
    "adoptions",
    "approve_deferral",
    "propose_records",
    "record_tests",
    "save_deferral",
    "save_event",
    "use_record",
]
