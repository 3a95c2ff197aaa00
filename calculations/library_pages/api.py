from collections.abc import Iterator
from typing import Any

from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from calculations.impact import preview
from calculations.impact_api import PreviewedSerializer, PreviewSerializer, make
from calculations.library_pages import changes
from calculations.library_pages.reach import MOST_NAMED, tags_outside_sifs
from calculations.review import Change
from sildata.core.access import user_of
from sildata.core.api.base import ByName, Strict, valid
from sildata.library.api import records
from sildata.library.api.records import revision_ids
from sildata.library.api.serializers import RevisionSerializer
from sildata.library.experience import Experience
from sildata.library.flags import flags_of, why_uncompared
from sildata.library.models import Record, Revision


class ApprovalQuerySerializer(Strict):
    revision = revision_ids(many=True, allow_empty=False)


class WithdrawalQuerySerializer(Strict):
    revision = revision_ids()


class ApprovalsSerializer(PreviewedSerializer):
    revisions = revision_ids(many=True, allow_empty=False)


class ReplacementSerializer(PreviewedSerializer):
    record = ByName("code", queryset=Record.objects.all())
    by = ByName("code", queryset=Record.objects.all())
    tags = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=2**62),
        allow_empty=False,
        help_text="Their ids.",
    )


class TagsOutsideSifsSerializer(serializers.Serializer):
    count = serializers.IntegerField()
    hidden = serializers.IntegerField(help_text="Of these, in plants that you cannot see.")
    names = serializers.ListField(
        source="named", child=serializers.CharField(), help_text=f"The first {MOST_NAMED}."
    )


class DecisionPreviewSerializer(PreviewSerializer):
    tags_outside_sifs = TagsOutsideSifsSerializer(help_text="Tags on these records that no SIF uses.")
    doubts = serializers.ListField(
        child=serializers.CharField(),
        help_text="The flags of what would be approved, and each rate that could not be compared.",
    )


class ImpactViewSet(viewsets.ViewSet):
    """What a change to the library would do to the SIFs. Nothing is changed."""

    @extend_schema(parameters=[ApprovalQuerySerializer], responses=DecisionPreviewSerializer)
    @action(detail=False)
    def approval(self, request: Request) -> Response:
        revisions = valid(ApprovalQuerySerializer, request, request.query_params)["revision"]
        return _decision(request, changes.approval(revisions), revisions, list(_doubts(revisions)))

    @extend_schema(parameters=[WithdrawalQuerySerializer], responses=DecisionPreviewSerializer)
    @action(detail=False)
    def withdrawal(self, request: Request) -> Response:
        revision = valid(WithdrawalQuerySerializer, request, request.query_params)["revision"]
        return _decision(request, changes.withdrawal(revision), [] if revision.open else [revision], [])

    @extend_schema(request=ReplacementSerializer, responses=PreviewSerializer)
    @action(detail=False, methods=["post"])
    def replacement(self, request: Request) -> Response:
        change = _replacement(request, valid(ReplacementSerializer, request, request.data))
        return Response(PreviewSerializer(preview(user_of(request), change)).data)


class ReplacementViewSet(viewsets.ViewSet):
    @extend_schema(request=ReplacementSerializer, responses={204: None})
    def create(self, request: Request) -> Response:
        """Give chosen tags another record, all or none. `impact/replacement/` takes the same body."""
        asked = valid(ReplacementSerializer, request, request.data)
        make(request, _replacement(request, asked), asked, [asked["by"]])
        return Response(status=204)


class RevisionViewSet(records.RevisionViewSet):
    @extend_schema(request=PreviewedSerializer)
    @action(detail=True, methods=["post"])
    def approve(self, request: Request, pk: str) -> Response:
        """Put a revision into force, which recalculates its SIFs. `impact/approval/` shows them first."""
        _approve(request, [self.get_object()], valid(PreviewedSerializer, request, request.data))
        return self.retrieve(request)

    @extend_schema(request=ApprovalsSerializer, responses=RevisionSerializer(many=True))
    @action(detail=False, methods=["post"], url_path="approve-all", pagination_class=None, filter_backends=[])
    def approve_all(self, request: Request) -> Response:
        """Approve several revisions, all or none."""
        given = valid(ApprovalsSerializer, request, request.data)
        _approve(request, given["revisions"], given)
        ids = [revision.pk for revision in given["revisions"]]
        return Response(self.get_serializer(map(self.get_queryset().in_bulk(ids).get, ids), many=True).data)

    @extend_schema(request=PreviewedSerializer)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: str) -> Response:
        """Take a revision out of force. Needs a reason. `impact/withdrawal/` shows its SIFs first."""
        change = changes.withdrawal(self.get_object())
        make(request, change, valid(PreviewedSerializer, request, request.data))
        return self.retrieve(request)


def _approve(request: Request, revisions: list[Revision], given: Any) -> None:
    make(request, changes.approval(revisions), given, [revision.source for revision in revisions])


def _replacement(request: Request, asked: Any) -> Change:
    return changes.replacement(user_of(request), asked["record"], asked["by"], asked["tags"])


def _decision(request: Request, change: Change, revisions: list[Revision], doubts: list[str]) -> Response:
    user = user_of(request)
    outside = TagsOutsideSifsSerializer(tags_outside_sifs(user, revisions)).data
    return Response(
        {**PreviewSerializer(preview(user, change)).data, "tags_outside_sifs": outside, "doubts": doubts}
    )


def _doubts(revisions: list[Revision]) -> Iterator[str]:
    experience, today = Experience(), timezone.localdate()
    for revision in revisions:
        texts = [flag["text"] for flag in flags_of(revision, experience, today)]
        for text in filter(None, [*texts, why_uncompared(revision, experience)]):
            yield f"{revision}: {text}"


ROUTES = {"revisions": RevisionViewSet, "impact": ImpactViewSet, "replacements": ReplacementViewSet}
