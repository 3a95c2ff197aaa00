"""Which plants, and which day, a follow-up is for."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property, partial

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.http import urlencode

from sildata.core.models import User
from sildata.operations.experience import Experience, experiences, weigh
from sildata.operations.history import History, read_histories
from sildata.operations.models.tallies import NextTest, Tally
from sildata.operations.tallied import DueTests, Today, tallied_cohorts
from sildata.operations.times import FIRST_YEAR
from sildata.plant.models import EquipmentGroup, Plant, Tag
from sildata.plant.time_zones import today_in


@dataclass
class Scope:
    """One plant, or all that the user sees. `user` is None on the command line."""

    user: User | None
    plant: Plant | None = None
    as_of: date | None = None

    def __post_init__(self) -> None:
        if self.as_of and self.as_of > self._latest_today():
            raise ValidationError(
                {"as_of": f"{self.day} lies in the future. Hours to come are no experience."}
            )
        if self.day.year < FIRST_YEAR:
            raise ValidationError({"as_of": f"{self.day} lies before {FIRST_YEAR}. Check the year."})

    @cached_property
    def day(self) -> date:
        """For a heading. With no `as_of`, the figures run to today in each plant's own zone."""
        return self.as_of or (self.plant.today() if self.plant else timezone.localdate())

    @cached_property
    def today(self) -> Today:
        if self.plant:
            return Today(self.plant.today())
        return Today.of(dict(Plant.objects.values_list("pk", "time_zone")))

    def _latest_today(self) -> date:
        if self.plant:
            return self.plant.today()
        zones = self.narrow(Plant.objects.all()).values_list("time_zone", flat=True)
        return max(map(today_in, {"", *zones}))

    @property
    def query(self) -> str:
        """For links that keep the scope."""
        return urlencode({k: str(v) for k, v in (("plant", self.plant), ("as_of", self.as_of)) if v})

    def narrow(self, rows: QuerySet) -> QuerySet:
        rows = self.user.visible(rows) if self.user else rows
        return rows.filter(**{rows.model.plant_path: self.plant.pk}) if self.plant else rows

    @property
    def tags(self) -> QuerySet[Tag]:
        return self.narrow(Tag.objects.all())

    @cached_property
    def histories(self) -> dict[int, History]:
        return read_histories(self.tags, self.as_of)

    def groups(self) -> list[Experience]:
        return experiences(self.histories.values(), self._partly_hidden())

    def group_totals(self) -> list[Experience]:
        """The same as `groups`, and much quicker for a caller that reads none of their tags."""
        if self.as_of:
            return self.groups()
        cohorts = tallied_cohorts(self.narrow(Tally.objects.all()))
        names = EquipmentGroup.objects.values_list("name", "pk")
        groups = {
            (name, pk): (cohorts[pk], partial(self._tags_of, pk)) for name, pk in names if pk in cohorts
        }
        return weigh(groups, self._partly_hidden())

    def group(self, pk: int) -> Experience | None:
        return next(iter(experiences(self._tags_of(pk), self._partly_hidden())), None)

    def due_tests(self, state: str | None = None) -> DueTests:
        """Today's. For an earlier day, give `histories` to `next_tests`."""
        return DueTests(self.narrow(NextTest.objects.all()), self.today, state)

    def _tags_of(self, group_id: int) -> list[History]:
        return list(read_histories(self.tags.filter(equipment_group=group_id), self.as_of).values())

    def _partly_hidden(self) -> list[int]:
        if self.plant or not self.user or self.user.role:
            return []
        unseen = Tag.objects.exclude(plant__in=self.user.roles_by_plant).exclude(equipment_group=None)
        return list(unseen.order_by().values_list("equipment_group", flat=True).distinct())
