"""As-operated results for a batch of SIFs, read in a fixed number of queries."""

import logging
from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import date

from calculations.documents import Json, nodes
from calculations.engine import DocumentError, MethodNotApplicable, parse_sif
from calculations.operated.demands import Demanded
from calculations.operated.evaluation import CannotFollow, Evaluation, rated_with_partial_tests
from calculations.problems import explain
from calculations.snapshots import Incomplete, Snapshot, take_snapshots
from sildata.operations.history import History, read_histories
from sildata.operations.models import Demand
from sildata.operations.scope import Scope
from sildata.plant.models import Member, Plant, Tag

logger = logging.getLogger(__name__)
Rate = Callable[[History], float | None]


class Inputs:
    """The SIFs as they are designed today, with their events up to `day`, or up to their plant's today."""

    def __init__(self, sif_ids: Sequence[int], day: date | None = None) -> None:
        self.snapshots = take_snapshots(sif_ids)
        used = Member.objects.filter(group__sif__in=sif_ids).values("tag")
        self.histories = read_histories(Tag.objects.filter(pk__in=used), day)
        self.demands: dict[int, list[Demanded]] = defaultdict(list)
        demands = Demand.objects.filter(sif__in=sif_ids, void=False)
        for sif_id, when, kind, outcome in demands.values_list("sif", "date", "kind", "outcome"):
            self.demands[sif_id].append((when, kind, outcome))

    def evaluation(
        self, sif_id: int, recent_from: date | None = None, rate: Rate | None = None
    ) -> Evaluation:
        """`rate` gives a tag another λDU. Raises CannotFollow."""
        snapshot: Snapshot | Incomplete = self.snapshots[sif_id]
        if isinstance(snapshot, Incomplete):
            raise CannotFollow(" ".join(snapshot.problems))
        ids = {name: tag["id"] for name, tag in snapshot.provenance["tags"].items()}
        if not set(ids.values()) <= self.histories.keys():
            raise CannotFollow("It was changed while it was being read.")
        tags = {name: self.histories[pk] for name, pk in ids.items()}
        for node in nodes(snapshot.document["subsystems"]) if rate else ():
            if rate and "tag" in node and (other := rate(tags[node["tag"]])):
                node["lambda_du"] = other
        try:
            sif = parse_sif(snapshot.document)
        except DocumentError as error:
            raise CannotFollow(explain(error, snapshot.document)) from error
        day = next(iter(tags.values())).day
        demands = [demand for demand in self.demands[sif_id] if demand[0] <= day]
        partly = rated_with_partial_tests(snapshot.document, snapshot.provenance)
        return Evaluation(sif, tags, demands, day, recent_from, partly)

    def result(self, sif_id: int, recent_from: date | None = None, rate: Rate | None = None) -> Json:
        try:
            return self.evaluation(sif_id, recent_from, rate).result()
        except (CannotFollow, DocumentError, MethodNotApplicable) as error:
            return unknown(str(error))
        except Exception as error:
            logger.exception("Following SIF %s failed", sif_id)
            return unknown(f"The calculation broke off with an internal error: {error!r}")


def unknown(problem: str) -> Json:
    return {"standing": "unknown", "problem": problem}


def updated_rates(plant: Plant, day: date | None = None) -> Rate:
    """What the plant's experience proposes for each tag: never a lower rate without the evidence."""
    groups = {group.pk: group for group in Scope(None, plant, day).group_totals()}
    return lambda tag: groups[tag.group_id].proposed_for_tag(tag) if tag.group_id in groups else None
