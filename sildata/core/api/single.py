"""What there is just one of, for the company or for each plant, SIF or the like."""

from typing import Any

from django.db.models import Model
from drf_spectacular.utils import extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response

from sildata.core.access import user_of, visible_or_404
from sildata.core.api.base import IF_MATCH, check_etag, etag_of
from sildata.core.editing import editing
from sildata.core.models import Via


class Single(generics.GenericAPIView):
    """It has its defaults until it is first written, so it is never created and never missing."""

    filter_backends = []
    pagination_class = None
    # The link to the object whose id is in the address.
    owner = ""

    def find(self) -> Any:
        model = self.get_serializer().Meta.model  # type: ignore[attr-defined]
        owners: type[Model] = model._meta.get_field(self.owner).related_model
        owner = {self.owner: visible_or_404(self.request, owners, pk=self.kwargs["id"])}
        return model.objects.filter(**owner).first() or model(**owner, version=0)

    def get(self, request: Request, **address: Any) -> Response:
        return self._show(self.find())

    @extend_schema(parameters=[IF_MATCH])
    def patch(self, request: Request, **address: Any) -> Response:
        given: Any = self.get_serializer(self.find(), data=request.data, partial=True)
        given.is_valid(raise_exception=True)
        values = dict(given.validated_data)
        with editing(user_of(request), Via.API, values.pop("reason", "")) as editor:
            check_etag(request, instance := self.find())
            instance.version = instance.version or 1
            given.write(editor, instance, values)
        return self._show(instance)

    def _show(self, instance: Model) -> Response:
        return Response(self.get_serializer(instance).data, headers={"ETag": etag_of(instance)})
