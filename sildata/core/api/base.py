"""Serializers and view sets that show what the user may see, and write through an `Editor`."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from typing import Any, cast

from django.db.models import Model, QuerySet
from django.utils.http import parse_etags
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import exceptions, mixins, serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from sildata.core.access import user_of, visible
from sildata.core.editing import Editor, editing
from sildata.core.models import User, Via

IF_MATCH = OpenApiParameter(
    "If-Match",
    str,
    "header",
    description="The ETag that you read. The answer is 412 if it has changed since.",
)


class Overtaken(exceptions.APIException):
    status_code = 412
    default_detail = "Someone has changed this since you read it. Read it again, and use its new ETag."


class Conflict(exceptions.APIException):
    status_code = 409


class Strict(serializers.Serializer):
    """Refuses a key that it does not know: a misspelt field must not be dropped in silence."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := set(data) - set(self.fields)):
            raise serializers.ValidationError({name: ["No such field."] for name in sorted(unknown)})
        return super().to_internal_value(data)


class ReasonSerializer(Strict):
    reason = serializers.CharField(required=False, allow_blank=True, help_text="For the change log.")


def valid(serializer: type[serializers.Serializer], request: Request, data: Any) -> Any:
    given = serializer(data=data, context={"request": request})
    given.is_valid(raise_exception=True)
    return given.validated_data


def reason_of(request: Request) -> str:
    return str(valid(ReasonSerializer, request, request.data).get("reason", ""))


class ByName(serializers.SlugRelatedField):
    """Something that the user may see, by its code or name."""

    def get_queryset(self) -> QuerySet:
        return visible(self.context["request"], cast(QuerySet, super().get_queryset()))

    def to_internal_value(self, data: Any) -> Any:
        return super().to_internal_value(serializers.CharField().run_validation(data))


class EditSerializer(Strict, serializers.ModelSerializer):
    reason = serializers.CharField(
        write_only=True, required=False, allow_blank=True, help_text="For the change log."
    )
    # What the object belongs to cannot change once it exists.
    fixed: tuple[str, ...] = ()

    def get_validators(self) -> list[Any]:
        # The editor checks uniqueness, inside the transaction.
        return []

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        for name in self.fixed if self.instance else ():
            if name in attrs and attrs[name] != getattr(self.instance, name):
                raise serializers.ValidationError({name: ["Cannot be changed."]})
        return attrs

    def write(self, editor: Editor, instance: Any, values: dict[str, Any]) -> None:
        editor.save(instance, values)


class ReadViewSet(viewsets.ReadOnlyModelViewSet):
    lookup_value_regex = r"\d+"

    def get_queryset(self) -> QuerySet:
        if getattr(self, "swagger_fake_view", False):
            return super().get_queryset()
        return self.rows_for(user_of(self.request))

    def rows_for(self, user: User) -> QuerySet:
        return user.visible(super().get_queryset())

    def editing(self, reason: str = "") -> AbstractContextManager[Editor]:
        return editing(user_of(self.request), Via.API, reason)


class EditViewSet(mixins.CreateModelMixin, mixins.UpdateModelMixin, ReadViewSet):
    etag = ""

    def get_object(self) -> Any:
        instance = super().get_object()
        self.etag = etag_of(instance)
        return instance

    @extend_schema(parameters=[IF_MATCH])
    def update(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        return super().update(request, *args, **kwargs)

    @extend_schema(parameters=[IF_MATCH])
    def partial_update(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        return super().partial_update(request, *args, **kwargs)

    def perform_create(self, serializer: Any) -> None:
        self._write(serializer, self.get_queryset().model())

    def perform_update(self, serializer: Any) -> None:
        self._write(serializer, serializer.instance)

    def finalize_response(self, request: Request, response: Response, *args: Any, **kwargs: Any) -> Response:
        if self.etag and self.action in ("retrieve", "create", "update", "partial_update"):
            response["ETag"] = self.etag
        return super().finalize_response(request, response, *args, **kwargs)

    def _write(self, serializer: EditSerializer, instance: Model) -> None:
        values = dict(serializer.validated_data)
        with self.editing(values.pop("reason", "")) as editor:
            if instance.pk:
                check_etag(self.request, instance)
            serializer.write(editor, instance, values)
        # Read again, so that the answer shows what the change made stale.
        serializer.instance = self.get_queryset().get(pk=instance.pk)
        self.etag = etag_of(serializer.instance)


def check_etag(request: Request, instance: Model) -> None:
    """Call it inside the transaction that writes."""
    if "If-Match" in request.headers:
        if instance.pk:
            instance.refresh_from_db()
        if not {"*", etag_of(instance)} & set(parse_etags(request.headers["If-Match"])):
            raise Overtaken


def etag_of(instance: Any) -> str:
    return f'"{instance.version}"'
