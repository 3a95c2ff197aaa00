from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from rest_framework import exceptions, serializers, views
from rest_framework.response import Response


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    """A service's refusal is the client's error, with the field that it names."""
    if isinstance(error, ValidationError):
        details = serializers.as_serializer_error(error)
        if NON_FIELD_ERRORS in details:
            details["non_field_errors"] = details.pop(NON_FIELD_ERRORS)
        error = exceptions.ValidationError(details)
    elif isinstance(error, RecursionError):
        error = exceptions.ParseError("The request is nested too deeply.")
    return views.exception_handler(error, context)
