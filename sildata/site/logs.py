"""The log on standard error: warnings as text, or JSON lines that also record each request and job."""

import json
import logging
import re
from datetime import UTC, datetime
from typing import Any

# Nothing else of a record is written: Django and Celery attach whole requests and arguments to theirs.
FIELDS = ("method", "path", "status", "user", "client", "task", "state", "duration_ms")
PASSWORD_IN_URL = re.compile(r"(://[^\s/:]*:)[^\s/]*@")
QUERY_STRING = re.compile(r"(?<=[\w/])\?[\w.%\[\]-]+=[^\s'\"]*")


def configuration(style: str) -> dict[str, Any]:
    # Celery gives these two a handler in a format of its own, unless they have one.
    apart = {
        name: {"handlers": ["stderr"], "propagate": False} for name in ("celery.task", "multiprocessing")
    }
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {
            "text": {"()": TextLines, "fmt": "%(asctime)s %(levelname)s %(name)s: %(message)s"},
            "json": {"()": JsonLines},
        },
        "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": style}},
        "root": {"handlers": ["stderr"], "level": "WARNING"},
        "loggers": {
            "django": {"handlers": [], "level": "ERROR"},
            "django.security": {"level": "WARNING" if style == "json" else "ERROR"},
            "sildata.activity": {"level": "INFO" if style == "json" else "CRITICAL"},
            **apart,
        },
    }


class TextLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return _without_secrets(super().format(record))


class JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": _without_secrets(record.getMessage()),
            "pid": record.process,
            **{name: getattr(record, name) for name in FIELDS if hasattr(record, name)},
        }
        if record.exc_info:
            line["traceback"] = _without_secrets(self.formatException(record.exc_info))
        return json.dumps(line, default=str)


def _without_secrets(text: str) -> str:
    """Libraries quote addresses in their errors, and single sign-on has its code in a query string."""
    return QUERY_STRING.sub("?***", PASSWORD_IN_URL.sub(r"\1***@", text))
