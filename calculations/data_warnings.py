"""Warnings about where a run's inputs came from, which the engine cannot know. Reads only the snapshot."""

from collections import defaultdict
from collections.abc import Iterator

from calculations.documents import Json, elements, named_groups, nodes
from calculations.engine import parse_vote
from calculations.mismatches import mismatches
from calculations.snapshots import Snapshot
from sildata.core.display import duration, percent, sci
from sildata.library.models import Revision, Source
from sildata.plant.risk.requirements import requirement_warnings

# A β under this is more likely a slip (0.05 typed for 5%) than a finding.
LOW_BETA = 0.005
# By role: the parts of a whole function.
PARTS = {"sensor": "sensor", "logic": "logic solver", "final": "final element"}

# Each is (a sentence with {} where the names go, one name). Names that share a sentence are listed in it.
Findings = Iterator[tuple[str, str]]

APPROVALS = {
    Revision.Approval.SELF: "The rates of {} were approved by their author, under the single-user setting.",
    Revision.Approval.UNCHECKED: "The rates of {} were approved by command: no named person checked them.",
}


def data_warnings(snapshot: Snapshot) -> list[str]:
    document, records = snapshot.document, dict(sorted(snapshot.provenance["records"].items()))
    findings = [*_doubts(records)]
    for tag, element in elements(document).items():
        record, entered = records[element["record"]], snapshot.provenance["tags"][tag]
        findings += _coverage(element, record, entered)
        findings += _partial_test(element, record, entered)
        findings += _useful_life(element, record, document["mission_time_h"])
    findings += _betas(document, records)
    findings += _notes(records)
    names: dict[str, list[str]] = defaultdict(list)
    for sentence, name in findings:
        names[sentence].append(name)
    # Not `format`: a sentence may quote users' text, which always comes after the place for the names.
    return [sentence.replace("{}", ", ".join(listed), 1) for sentence, listed in names.items()]


def target_warnings(snapshot: Snapshot) -> list[str]:
    """These go first: they can void a verdict whatever its figures."""
    frozen = snapshot.provenance
    return [
        *_missing_parts(snapshot.document),
        *mismatches(snapshot),
        *requirement_warnings(frozen.get("requirements", {})),
        *frozen.get("target", {}).get("warnings", []),
    ]


def _missing_parts(document: Json) -> Iterator[str]:
    # A subsystem with no role may be any of them.
    if not all(any(node.get("role") for node in nodes([each])) for each in document["subsystems"]):
        return
    roles = {node.get("role") for node in nodes(document["subsystems"])}
    if lacking := [part for role, part in PARTS.items() if role not in roles]:
        yield (
            f"No group has the role of {' or '.join(lacking)}. If that part of the function is left out, "
            "its failures are not counted and the result is too good."
        )


def _doubts(records: dict[str, Json]) -> Findings:
    for code, record in records.items():
        if record["source"]["kind"] == Source.Kind.ILLUSTRATIVE:
            yield "Illustrative rates, not for use in a real verification: {}.", code
    for code, record in records.items():
        for flag in record["flags"]:
            yield "{}: " + flag["text"], code
    for code, record in records.items():
        if why := record.get("uncompared"):
            yield "{}: " + why, code


def _notes(records: dict[str, Json]) -> Findings:
    for code, record in records.items():
        if caveat := record["source"]["caveat"]:
            yield "{}: " + caveat, code
        if fixed := record["pfd_fixed"]:
            yield (
                f"{{}} adds a fixed PFD of {sci(fixed)} for failures that its source counts per demand.",
                code,
            )
    for code, record in records.items():
        if record["approval"] in APPROVALS:
            yield APPROVALS[record["approval"]], code


def _coverage(element: Json, record: Json, entered: Json) -> Findings:
    tag, claimed, stated = element["tag"], element.get("test_coverage"), record["test_coverage"]
    if claimed is None:
        yield "No proof-test coverage is stated for {}. The assumed 100% is optimistic.", tag
    elif entered.get("coverage_from_record"):
        yield f"The proof-test coverage of {{}} is the {percent(stated)} of record {element['record']}.", tag
    elif stated is not None and claimed > stated:
        yield (
            f"The proof-test coverage of {percent(claimed)} claimed for {{}} is more than the "
            f"{percent(stated)} that record {element['record']} gives.",
            tag,
        )


def _partial_test(element: Json, record: Json, entered: Json) -> Findings:
    if not record["includes_partial_test"]:
        return
    tag, code, interval_h = element["tag"], element["record"], entered.get("partial_interval_in_rates_h")
    if interval_h is None:
        yield (
            f"No partial test is stated for {{}}, but the rates of {code} hold only with partial-stroke "
            "testing. The result is optimistic: state the test, or use the record without it.",
            tag,
        )
        return
    yield (
        f"The partial test of {{}} gets no second credit: {code} books what it finds as DD.",
        tag,
    )
    if element.get("mttr_h", 0) < interval_h / 2:
        yield (
            f"A failure that the partial test of {{}} finds waits {duration(interval_h / 2)} on average, "
            "which its MTTR leaves out. That is optimistic: use the record without partial-stroke testing.",
            tag,
        )


def _useful_life(element: Json, record: Json, mission_time_h: float) -> Findings:
    in_use_h, limit_h = min(element.get("life_h", mission_time_h), mission_time_h), record["useful_life_h"]
    if limit_h and in_use_h > limit_h:
        yield (
            f"The time without overhaul of {{}}, {duration(in_use_h)}, is past the useful life of "
            f"{duration(limit_h)} for which the rates of {element['record']} hold.",
            element["tag"],
        )


def _betas(document: Json, records: dict[str, Json]) -> Findings:
    for name, group in named_groups(document).items():
        vote, beta = parse_vote(group["vote"]), group.get("beta")
        if beta is None or vote.m == vote.n:
            continue
        if beta < LOW_BETA:
            yield f"β of {{}} is {percent(beta)}, which is unusually low. Check that it is meant.", name
        # A record's β is between like devices, so it counts where two channels hold that record.
        channels = [{e["record"] for e in elements({"subsystems": [m]}).values()} for m in group["members"]]
        for code, record in records.items():
            if (record["beta"] or 0) > beta and sum(code in channel for channel in channels) > 1:
                yield (
                    f"β of {{}} is {percent(beta)}, less than the {percent(record['beta'])} that record "
                    f"{code} gives.",
                    name,
                )
