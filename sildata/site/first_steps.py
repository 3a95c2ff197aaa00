"""The way from an empty site to a first result."""

from typing import NamedTuple

from django.urls import reverse

from sildata.core.models import Role, User
from sildata.library.models import Record, Source
from sildata.plant.models import Plant


class Step(NamedTuple):
    title: str
    about: str
    url: str
    done: bool


def first_steps(user: User, plant: Plant | None) -> list[Step]:
    records = user.visible(Record.objects.all())
    in_plant = f"?plant={plant.pk}" if plant else ""
    return [
        Step(
            "Add a plant",
            "The site or unit that your tags and SIFs belong to.",
            reverse("plant-new" if user.can_add_plants else "plants"),
            plant is not None,
        ),
        Step(
            "Add a source",
            "The manual, certificate or handbook that gives a failure rate.",
            reverse("source-new"),
            user.visible(Source.objects.all()).exists(),
        ),
        Step(
            "Enter a failure rate",
            "A record holds the rates of one kind of device, as its source prints them.",
            reverse("record-new"),
            records.exists(),
        ),
        Step(
            "Have it approved",
            f"{_who_approves(user)} Only approved rates reach a result.",
            reverse("review"),
            records.filter(approved__isnull=False).exists(),
        ),
        Step(
            "Add the tags",
            "One for each device, with its record and its proof-test interval.",
            reverse("tag-new") + in_plant,
            plant is not None and plant.tags.filter(retired=False).exists(),
        ),
        Step(
            "Build a SIF",
            "Join the tags in voting groups. The SIF is calculated when you save it.",
            reverse("sif-new") + in_plant,
            False,
        ),
    ]


def _who_approves(user: User) -> str:
    if user.holds_everywhere(Role.ADMIN):
        return "By a second person, or by you if you work alone."
    return "By someone with the approver role."
