"""What each tag's history comes to, in terms that hold on any later day. `tallying` keeps it up."""

from django.db import models

from sildata.plant.models import Plant, Tag


class Derived(models.Model):
    plant_path = "plant"

    plant = models.ForeignKey(Plant, models.CASCADE, related_name="+", db_index=False)

    class Meta:
        abstract = True


class Tally(Derived):
    """A tag's part in its cohort."""

    tag = models.OneToOneField(Tag, models.CASCADE, primary_key=True, related_name="tally")
    version = models.PositiveSmallIntegerField()
    group_key = models.BigIntegerField(null=True)
    record_key = models.BigIntegerField(null=True)
    retired = models.BooleanField()
    since = models.DateField(null=True)
    past_days = models.PositiveIntegerField(help_text="In the periods of service that have ended.")
    serving_from = models.PositiveIntegerField(help_text="When the period that goes on began, as an ordinal.")
    tested_hours = models.FloatField()
    du_failures = models.PositiveIntegerField()
    unclassified = models.PositiveIntegerField()
    undated = models.PositiveSmallIntegerField()
    left_unrecorded = models.PositiveSmallIntegerField()

    def __str__(self) -> str:
        return f"tally of {self.tag}"


class NextTest(Derived):
    """A tag's `Deadline` for one kind of test."""

    tag = models.ForeignKey(Tag, models.CASCADE, related_name="next_tests")
    kind = models.CharField(max_length=20)
    in_service = models.DateField()
    due = models.DateField(null=True, db_index=True)
    grace_until = models.DateField()
    deferred_until = models.DateField()
    asked_until = models.DateField()

    def __str__(self) -> str:
        return f"next {self.kind} test of {self.tag}"
