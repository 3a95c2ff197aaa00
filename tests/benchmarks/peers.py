"""The benchmark SIF, and the same SIF as RePyability takes it. Its rates are illustrative."""

from repyability import BetaFactor, CCFGroup, RepairableRBD
from surpyval import Exponential

from tests.calculations.engine.documents import YEAR, sif, voted

MISSION_H = 20 * YEAR


def benchmark_sif(number=0):
    """2oo3 transmitters, a logic solver and 1oo2 valves. Each number gives other rates."""
    scale, repair = 1 + number / 1000, {"mttr_h": 8, "mrt_h": 0}
    return sif(
        voted("2oo3", 0.05, "PT", lambda_du=2e-7 * scale, lambda_dd=1.8e-6, test_coverage=0.9, **repair),
        voted("1oo1", 0, "PLC", lambda_du=1e-8 * scale, lambda_dd=1e-6, test_coverage=0.99, **repair),
        voted("1oo2", 0.1, "XV", lambda_du=2e-6 * scale, test_coverage=0.7, **repair),
        name=f"SIF-{number}",
        mission_time_h=MISSION_H,
    )


def _hidden(rate, interval_h, **inspection):
    return {
        "reliability": Exponential.from_params([rate]),
        "repairability": "instant",
        "inspection": {"interval": interval_h, **inspection},
    }


def _causes(device, share, share_d):
    """Covered, uncovered and detected failures, each a block of its own."""
    rate, coverage = device["lambda_du"] * share, device["test_coverage"]
    yield _hidden(rate * coverage, device["test_interval_h"])
    yield _hidden(rate * (1 - coverage), MISSION_H)
    if "lambda_dd" in device:
        yield {
            "reliability": Exponential.from_params([device["lambda_dd"] * share_d]),
            "repairability": Exponential.from_params([1 / device["mttr_h"]]),
        }


def same_model(document):
    """Our model block for block, so that RePyability's figure must equal ours."""
    edges, blocks, votes = [], {}, {}

    def chain(before, causes, needed=1):
        for cause in causes:
            name = f"block{len(blocks)}"
            blocks[name] = cause
            edges.extend((source, name) for source in before)
            if needed > 1:
                votes[name] = needed
            before, needed = [name], 1
        return before

    ends = ["start"]
    for group in document["subsystems"]:
        beta, members = group["beta"], group["members"]
        ends = [end for member in members for end in chain(ends, _causes(member, 1 - beta, 1 - beta / 2))]
        if beta:
            ends = chain(ends, _causes(members[0], beta, beta / 2), needed=int(group["vote"][0]))
    return RepairableRBD([*edges, *((end, "end") for end in ends)], blocks, k=votes)


def own_model(document):
    """As RePyability's users would enter it: one block a device, with its own coverage and β-factor models.

    A block has one kind of failure, so λDD is left out; and while failed it cannot fail in a second way.
    """
    stages = [[member["tag"] for member in group["members"]] for group in document["subsystems"]]
    blocks = {
        each["tag"]: _hidden(each["lambda_du"], YEAR, coverage=each["test_coverage"], full_test=MISSION_H)
        for group in document["subsystems"]
        for each in group["members"]
    }
    links = zip([["start"], *stages], [*stages, ["end"]], strict=True)
    return RepairableRBD(
        [(source, target) for sources, targets in links for source in sources for target in targets],
        blocks,
        k={"PLC0": 2},
        ccf_groups=[
            CCFGroup(tags, BetaFactor(group["beta"]))
            for tags, group in zip(stages, document["subsystems"], strict=True)
            if group["beta"]
        ],
    )
