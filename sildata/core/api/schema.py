from functools import cache
from typing import Any

from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.openapi import AutoSchema

REFUSAL = {
    "description": "Nothing was changed. A 400 gives the causes by field, and the others a `detail`.",
    "content": {
        "application/json": {
            "schema": {
                "type": "object",
                "properties": {"detail": {"description": "The cause, in words."}},
                "additionalProperties": True,
            }
        }
    },
}


class WithRefusals(AutoSchema):
    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        if operation := super().get_operation(*args, **kwargs):
            operation["responses"]["4XX"] = REFUSAL
        return operation


class MadeOnce(SchemaGenerator):
    """The schema is the same for everyone, and takes a second to make."""

    def get_schema(self, request: Any = None, public: bool = False) -> Any:
        return _schema()


@cache
def _schema() -> Any:
    return SchemaGenerator().get_schema(public=True)
