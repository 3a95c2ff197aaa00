"""The what-if panel, for programs."""

from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from rest_framework import serializers
from rest_framework.request import Request

from calculations.impact import preview
from calculations.impact_api import PreviewedSerializer, PreviewSerializer, make
from calculations.what_if_rows import GROUP_INPUTS, TAG_INPUTS
from sildata.core.access import user_of
from sildata.core.api.base import ByName, Strict
from sildata.core.editing import Editor
from sildata.core.models import Role
from sildata.library.models import Record
from sildata.plant.models import Group, Sif, Tag
from sildata.plant.services import set_structures
from sildata.plant.structure import structures


class TagTrialSerializer(Strict, serializers.ModelSerializer):
    record = ByName("code", queryset=Record.objects.all(), required=False)

    class Meta:
        model = Tag
        fields = ("name", *TAG_INPUTS)
        extra_kwargs = {"test_interval_h": {"required": False}}


class GroupTrialSerializer(Strict, serializers.ModelSerializer):
    class Meta:
        model = Group
        fields = ("name", *GROUP_INPUTS)
        extra_kwargs = {"vote": {"required": False}}


class WhatIfSerializer(PreviewedSerializer):
    tags = TagTrialSerializer(many=True, default=list, help_text="Tags of this SIF, with the values to try.")
    groups = GroupTrialSerializer(many=True, default=list, help_text="Its groups, likewise.")
    apply = serializers.BooleanField(default=False, help_text="Also save the change.")

    def answer(self, request: Request, sif: Sif) -> dict[str, Any]:
        given, change = self.validated_data, partial(self.write, sif=sif)
        shown = preview(user_of(request), change)
        if given["apply"]:
            user_of(request).require(Role.ENGINEER, sif.plant_id)
            make(request, change, given)
        return dict(PreviewSerializer(shown).data)

    def write(self, editor: Editor, sif: Sif) -> None:
        tags = {tag.name: tag for tag in Tag.objects.filter(memberships__group__sif=sif)}
        for values in self.validated_data["tags"]:
            editor.save(_named(tags, values["name"], "tags"), values)
        groups = {group.name: group for group in structures([sif.pk])[sif.pk]}
        for values in self.validated_data["groups"]:
            groups[values["name"]] = _named(groups, values["name"], "groups").changed(**values)
        set_structures(editor, {Sif.objects.get(pk=sif.pk): list(groups.values())})


def _named(known: dict[str, Any], name: str, field: str) -> Any:
    if name not in known:
        raise ValidationError({field: f"This SIF has no “{name}”."})
    return known[name]
