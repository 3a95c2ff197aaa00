"""What a plant's events say of a period, as plain data for the follow-up report."""

from collections import Counter
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from django.db.models import QuerySet

from calculations.corrections import hash_for_reports
from calculations.documents import Json
from calculations.models import SifState
from reports.digests import digest
from reports.sections import period_version_1
from sildata.operations import findings
from sildata.operations.due import Due, next_tests
from sildata.operations.experience import Experience
from sildata.operations.history import PROOF
from sildata.operations.models import Demand, Failure
from sildata.operations.scope import Scope
from sildata.operations.times import as_text, end_of, start_of
from sildata.plant.models import Plant
from sildata.plant.time_zones import zone_named

# Raise it with any change to what a digest covers, and keep the earlier form for the reports that have it.
BASIS_VERSION = 2
# What each digest of a basis covers. Version 1 has `history` for all but the design.
DIGESTS = {
    "history": "The tags' data, or the events up to the period's end",
    "tags": "The tags' data, or the follow-up settings",
    "tests": "Tests",
    "failures": "Failures",
    "bypasses": "Bypasses",
    "replacements": "Replacements and removals",
    "deferrals": "Deferrals",
    "demands": "Demands and spurious trips",
    "design": "A SIF's design",
}
INDICATORS = {
    "hours": "Hours in service, of all tags",
    "proof_tests": "Proof tests, and shutdowns counted as one",
    "partial_tests": "Partial tests",
    "failed_tests": "Tests that failed",
    "overdue": "Tests overdue at the end",
    "deferred": "Tests deferred at the end",
    "failures": "Failures of any class",
    "du_failures": "DU failures",
    "du_expected": "DU failures expected by design",
    "unclassified": "Failures not classified",
    "bypasses": "Bypasses",
    "bypass_hours": "Hours bypassed",
    "open_bypasses": "Bypasses open at the end",
    "real": "Real demands",
    "failed_demands": "Real demands on which the SIF failed",
    "spurious": "Spurious trips",
}


@dataclass
class Period:
    """Both days belong to it."""

    plant: Plant
    since: date
    until: date

    @cached_property
    def scope(self) -> Scope:
        return Scope(None, self.plant, self.until)

    @cached_property
    def groups(self) -> list[Experience]:
        return self.scope.groups()

    @cached_property
    def dues(self) -> list[Due]:
        return next_tests(self.scope.histories.values())

    @property
    def demands(self) -> QuerySet[Demand]:
        return Demand.objects.filter(sif__plant=self.plant, void=False, date__lte=self.until).order_by(
            "date", "time", "pk"
        )

    @cached_property
    def bypasses(self) -> list[Json]:
        """With their hours inside the period."""
        zone = self.plant.zone
        first, last = start_of(self.since, zone), end_of(self.until, zone)
        found = [(b, tag.name) for tag in self.scope.histories.values() for b in tag.bypasses]
        return [
            {
                "tag": name,
                "start": as_text(b.start, zone),
                "end": b.end and as_text(b.end, zone),
                "hours": ((b.end or last).timestamp() - max(b.start, first).timestamp()) / 3600,
                "reason": b.reason,
            }
            for b, name in sorted(found, key=lambda pair: pair[0].start)
            if (b.end or last) >= first
        ]

    def basis(self, version: int = BASIS_VERSION) -> Json:
        """Cheap enough to work out whenever someone asks if a report still holds."""
        # Only where it matters, so that a report from before plants had zones still compares equal.
        own_zone = {"time_zone": self.plant.time_zone} if self.plant.zone != zone_named("") else {}
        return own_zone | {
            "since": str(self.since),
            "until": str(self.until),
            "indicators": self._indicators(),
            "groups": [
                findings.as_dict(group)
                | {
                    "noteworthy": bool(
                        group.update and group.hours and (group.worse or group.advice != "keep")
                    )
                }
                for group in self.groups
            ],
            **self._digests(version),
        }

    def _digests(self, version: int) -> Json:
        states = SifState.objects.filter(sif__plant=self.plant, sif__retired=False).order_by("pk")
        results = list(states.values_list("pk", "status", hash_for_reports()))
        if version == 1:
            return period_version_1.digests(self.plant, self.since, self.until, results)
        return {"version": version, **self._part_digests(), "design": digest(results)}

    def _part_digests(self) -> Json:
        """Listed one by one, so that a new or renamed attribute outdates no report."""
        tags = self.scope.histories.values()
        parts: dict[str, object] = {
            "tags": [
                [
                    t.pk,
                    t.name,
                    t.group,
                    t.record_id,
                    t.lambda_du,
                    t.in_service,
                    t.retired,
                    t.test_interval_h,
                    t.first_test_h,
                    t.partial_interval_h,
                    t.grace,
                    t.records_from,
                ]
                for t in tags
            ],
            "tests": [[t.pk, each.date, each.at, each.kind, each.result] for t in tags for each in t.tests],
            "failures": [
                [
                    [t.pk, f.pk, f.date, f.at, f.restored, f.failure_class, f.common_cause]
                    for t in tags
                    for f in t.failures
                ],
                list(self.failures().values_list("pk", "reference", "failure_mode", "cause", "description")),
            ],
            "bypasses": [[t.pk, b.pk, b.start, b.end, b.reason] for t in tags for b in t.bypasses],
            "replacements": [[t.pk, t.replaced, t.absences] for t in tags if t.replaced or t.absences],
            "deferrals": [[t.pk, t.deferrals] for t in tags if t.deferrals],
            "demands": list(
                self.demands.values_list("sif", "date", "time", "kind", "outcome", "description")
            ),
        }
        return {name: digest(content) for name, content in parts.items()}

    def failures(self) -> QuerySet[Failure]:
        within = Failure.objects.filter(plant=self.plant, void=False, date__range=(self.since, self.until))
        return within.order_by("date", "time", "pk")

    def _indicators(self) -> Json:
        tags = self.scope.histories.values()
        hours = [(tag.hours(self.since), tag.lambda_du or 0) for tag in tags]
        tests = [test for tag in tags for test in tag.tests if test.date >= self.since]
        classes = Counter(f.failure_class for tag in tags for f in tag.failures if f.date >= self.since)
        states = Counter(due.state for due in self.dues)
        demands = list(self.demands.filter(date__gte=self.since).values_list("kind", "outcome"))
        return {
            "hours": round(sum(each for each, _ in hours)),
            "proof_tests": sum(test.kind in PROOF for test in tests),
            "partial_tests": sum(test.kind == "partial" for test in tests),
            "failed_tests": sum(test.result == "fail" for test in tests),
            "overdue": states["overdue"],
            "deferred": states["deferred"],
            "failures": classes.total(),
            "du_failures": classes["DU"],
            "du_expected": round(sum(each * rate for each, rate in hours), 2),
            "unclassified": classes[""],
            "bypasses": len(self.bypasses),
            "bypass_hours": round(sum(bypass["hours"] for bypass in self.bypasses), 1),
            "open_bypasses": sum(not bypass["end"] for bypass in self.bypasses),
            "real": sum(kind == "real" for kind, _ in demands),
            "failed_demands": demands.count(("real", "failure")),
            "spurious": sum(kind == "spurious" for kind, _ in demands),
        }
