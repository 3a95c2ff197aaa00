from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from sildata.core.api.base import ReadViewSet
from sildata.core.models import Change, ChangeSet, User
from sildata.core.models.log import LONGEST_LISTED
from sildata.core.views.log import ChangeFilter, visible_changes


class ChangeSetSerializer(serializers.ModelSerializer):
    who = serializers.CharField()
    reason = serializers.CharField(
        source="short_reason",
        allow_blank=True,
        required=False,
        help_text=f"Past {LONGEST_LISTED:,} characters it is cut. `changes/{{id}}/` gives it whole.",
    )

    class Meta:
        model = ChangeSet
        fields = ("id", "at", "who", "via", "reason")


class ChangeSerializer(serializers.ModelSerializer):
    change_set = ChangeSetSerializer()
    lines = serializers.ListField(
        source="short_lines",
        child=serializers.ListField(child=serializers.CharField()),
        help_text="As the page words it, each as [label, before, after]. For a record, with its rates.",
    )

    class Meta:
        model = Change
        fields = ("id", "change_set", "kind", "object_id", "label", "created", "values", "lines")


class WholeChangeSetSerializer(ChangeSetSerializer):
    reason = serializers.CharField(allow_blank=True, required=False)


class WholeChangeSerializer(ChangeSerializer):
    change_set = WholeChangeSetSerializer()


class ChangeViewSet(ReadViewSet):
    """The change log. `values` gives each field that changed as [before, after]."""

    queryset = Change.objects.none()
    serializer_class = ChangeSerializer
    filterset_class = ChangeFilter
    ordering_fields = ("id",)

    def get_serializer_class(self) -> type[ChangeSerializer]:
        return WholeChangeSerializer if self.action == "retrieve" else ChangeSerializer

    def paginate_queryset(self, queryset: Any) -> Any:
        page = super().paginate_queryset(queryset)
        Change.prefetch_lines(list(page or ()))
        return page

    def rows_for(self, user: User) -> QuerySet:
        return visible_changes(user)


ROUTES = {"changes": ChangeViewSet}
