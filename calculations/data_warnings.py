"""Warnings about where a run's inputs came from, which the engine cannot know."""

from collections import defaultdict

from calculations.documents import elements, named_groups
from calculations.snapshots import Snapshot
from sildata.core.display import percent
from sildata.library.models import Source

# A β under this is more likely a slip (0.05 typed for 5%) than a finding.
LOW_BETA = 0.005


def data_warnings(snapshot: Snapshot) -> list[str]:
    records = dict(sorted(snapshot.provenance["records"].items()))
    warnings = []
    if examples := [code for code, r in records.items() if r["source"]["kind"] == Source.Kind.ILLUSTRATIVE]:
        warnings.append(f"Illustrative rates, not for use in a real verification: {', '.join(examples)}.")
    caveats = defaultdict(list)
    for code, record in records.items():
        if caveat := record["source"]["caveat"]:
            caveats[caveat].append(code)
    warnings += [f"{', '.join(codes)}: {caveat}" for caveat, codes in caveats.items()]
    tags = elements(snapshot.document)
    if perfect := [tag for tag, element in tags.items() if "test_coverage" not in element]:
        warnings.append(
            f"No proof-test coverage is stated for {', '.join(perfect)}. The assumed 100% is optimistic."
        )
    if flawless := [
        tag for tag, element in tags.items() if not (element["lambda_du"] or element.get("pfd_fixed"))
    ]:
        warnings.append(f"λDU is zero for {', '.join(flawless)}, which is optimistic for any real device.")
    for name, group in named_groups(snapshot.document).items():
        if group.get("beta", 1) < LOW_BETA and len(group["members"]) > 1:
            warnings.append(
                f"β of {name} is {percent(group['beta'])}, which is unusually low. Check that it is meant."
            )
    return warnings
