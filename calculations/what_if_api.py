"""The what-if panel, for programs."""

from dataclasses import replace
from typing import Any

from django.core.exceptions import ValidationError
from rest_framework import serializers

from calculations.impact_api import PreviewedSerializer
from calculations.what_if import TAG_INPUTS
from sildata.core.api.base import ByName, Strict
from sildata.core.editing import Editor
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
        fields = ("name", "vote", "beta")
        extra_kwargs = {"vote": {"required": False}}


class WhatIfSerializer(PreviewedSerializer):
    tags = TagTrialSerializer(many=True, default=list, help_text="Tags of this SIF, with the values to try.")
    groups = GroupTrialSerializer(many=True, default=list, help_text="Its groups, likewise.")
    apply = serializers.BooleanField(default=False, help_text="Also save the change.")

    def write(self, editor: Editor, sif: Sif) -> None:
        tags = {tag.name: tag for tag in Tag.objects.filter(memberships__group__sif=sif)}
        for values in self.validated_data["tags"]:
            editor.save(_named(tags, values["name"], "tags"), values)
        groups = {group.name: group for group in structures([sif.pk])[sif.pk]}
        for values in self.validated_data["groups"]:
            groups[values["name"]] = replace(_named(groups, values["name"], "groups"), **values)
        set_structures(editor, {Sif.objects.get(pk=sif.pk): list(groups.values())})


def _named(known: dict[str, Any], name: str, field: str) -> Any:
    if name not in known:
        raise ValidationError({field: f"This SIF has no “{name}”."})
    return known[name]
