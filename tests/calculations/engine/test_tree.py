"""The picture, the cut sets and the importance measures of a SIF's fault tree."""

import json
import math

from calculations.engine import calculate, fault_tree
from tests.calculations.engine.documents import YEAR, close, element, group, series, sif, single, voted

# λ·T is about 1E-06, so the first term of each series is right to five digits.
TINY = 1e-10
X = TINY * YEAR


def cut_sets(document):
    return calculate(document, detail=True).as_dict()["cut_sets"]


def importance(document):
    return {each["name"]: each for each in calculate(document, detail=True).as_dict()["importance"]}


def names(cut):
    return [event["name"] for event in cut["events"]]


def fixed(tag, pfd):
    return element(tag, 0, pfd_fixed=pfd)


def outline(node):
    return node["name"] if "event" in node else (node["gate"], node["k"], *map(outline, node["inputs"]))


def test_the_picture_follows_the_votes_and_names_each_common_cause():
    sensors = voted("2oo3", 0.1, "PT") | {"name": "Sensors"}
    tree = json.loads(json.dumps(fault_tree(sif(sensors, voted("1oo1", 0, "PLC"), voted("1oo2", 0, "XV")))))
    assert outline(tree) == (
        "or",
        1,
        ("or", 1, "Sensors", ("atleast", 2, "PT0", "PT1", "PT2")),
        ("or", 1, "PLC0"),
        ("and", 2, "XV0", "XV1"),
    )
    common_cause, independent = tree["inputs"][0]["inputs"]
    assert (tree["name"], independent["name"]) == ("SIF-1", "Sensors, independent failures")
    assert (common_cause["event"], independent["inputs"][0]["event"]) == ("common_cause", "tag")


def test_a_gate_carries_its_own_mean_and_not_the_product_of_the_means_below():
    (pair,) = fault_tree(sif(voted("1oo2", lambda_du=TINY)))["inputs"]
    assert pair["inputs"][0]["probability"] == close(X / 2, 1e-5)
    assert pair["probability"] == close(X**2 / 3, 1e-5)


def test_a_common_cause_is_drawn_wherever_its_channel_is_used():
    a, b, c = (element(tag) for tag in "ABC")
    document = sif(group("1oo2", group("1oo2", a, b, beta=0.1, name="AB"), series(a, c), beta=0))
    tree = fault_tree(document)
    assert outline(tree["inputs"][0]["inputs"][1]) == ("or", 1, ("or", 1, "AB", "A"), "C")
    assert tree["probability"] == close(calculate(document).pfd_avg)


def test_cut_sets_come_with_their_mean_probability_and_share_largest_first():
    found = cut_sets(sif(voted("2oo3", 0.1, lambda_du=TINY) | {"name": "Sensors"}))
    common, pair = 0.1 * X / 2, (0.9 * X) ** 2 / 3
    assert (found["count"], found["complete"]) == (4, True)
    assert [names(cut) for cut in found["top"]] == [["Sensors"], ["E0", "E1"], ["E0", "E2"], ["E1", "E2"]]
    assert [cut["probability"] for cut in found["top"]] == close([common, pair, pair, pair], 1e-5)
    assert found["top"][1]["share"] == close(pair / (common + 3 * pair), 1e-5)


def test_a_tag_shared_by_both_channels_is_a_cut_set_alone():
    a, b, c = (element(tag) for tag in "ABC")
    found = cut_sets(sif(group("1oo2", series(a, b), series(a, c), beta=0)))
    assert [names(cut) for cut in found["top"]] == [["A"], ["B", "C"]]


def test_the_cut_sets_of_16oo32_are_all_counted_and_the_list_says_it_is_cut_short():
    found = cut_sets(sif(voted("16oo32", lambda_du=TINY)))
    assert (found["count"], found["complete"], len(found["top"])) == (math.comb(32, 17), False, 20)
    assert len({tuple(names(cut)) for cut in found["top"]}) == 20
    assert found["top"][0]["probability"] == close(X**17 / 18, 1e-4)
    assert found["top"][0]["share"] == close(1 / math.comb(32, 17), 1e-5)


def test_the_worst_channels_of_a_large_vote_lead_the_list():
    members = [element(f"E{number}", (number + 1) * 1e-7) for number in range(32)]
    first, second, *_ = cut_sets(sif(group("16oo32", *members, beta=0)))["top"]
    assert names(first) == [f"E{number}" for number in range(15, 32)]
    assert names(second) == ["E14", *names(first)[1:]]


def test_channels_bypassed_together_lead_the_list_although_each_is_seldom_down():
    bypassed = voted("1oo2", 0, "B", lambda_du=TINY, test_bypass_h=2)
    channels = (series(*(element(f"{side}{number}", 3e-7) for number in range(30))) for side in "LR")
    found = cut_sets(sif(group("1oo2", *channels, beta=0), bypassed))
    assert (found["count"], names(found["top"][0])) == (901, ["B0", "B1"])
    assert found["top"][0]["probability"] == close(2 / YEAR, 1e-5)


def test_importance_measures_match_a_hand_calculation():
    # Q = 1 − (1 − A)(1 − B·C) = 0.154. Without B it is 0.1, and with B failed 1 − 0.9·0.7 = 0.37.
    found = importance(sif(series(fixed("A", 0.1)), group("1oo2", fixed("B", 0.2), fixed("C", 0.3), beta=0)))
    measures = ("probability", "birnbaum", "fussell_vesely", "raw", "rrw")
    assert list(found) == ["A", "B", "C"]
    assert [found["A"][key] for key in measures] == close(
        [0.1, 0.94, 0.094 / 0.154, 1 / 0.154, 0.154 / 0.06], 1e-5
    )
    assert [found["B"][key] for key in measures] == close(
        [0.2, 0.27, 0.054 / 0.154, 0.37 / 0.154, 1.54], 1e-5
    )


def test_importance_is_averaged_over_the_mission():
    found = importance(sif(voted("1oo2", lambda_du=TINY)))["E0"]
    assert found["birnbaum"] == close(X / 2, 1e-5)
    assert found["raw"] == close((X / 2) / (X**2 / 3), 1e-5)
    assert (found["fussell_vesely"], found["rrw"]) == (close(1), None)


def test_the_risk_reduction_worth_of_a_dominant_event_keeps_its_digits():
    found = importance(sif(series(fixed("A", 0.1), fixed("B", 1e-20))))
    assert found["A"]["rrw"] == close(1e19)


def test_a_sif_that_cannot_fail_has_no_ratios():
    found = importance(single(lambda_du=0))["E0"]
    assert (found["fussell_vesely"], found["birnbaum"], found["raw"], found["rrw"]) == (
        None,
        close(1),
        None,
        None,
    )
    assert cut_sets(single(lambda_du=0))["top"][0]["share"] == 0


def test_a_1oo2d_group_is_a_pair_whose_common_cause_holds_the_failed_switch_over():
    document = sif(voted("1oo2D", lambda_du=TINY, lambda_dd=1e-7, mttr_h=10) | {"name": "Logic"})
    first, second = cut_sets(document)["top"]
    assert (names(first), names(second)) == (["Logic"], ["E0", "E1"])
    # 2·(1 − K)·λDD·MTTR, with K = 0.98.
    assert first["probability"] == close(4e-8, 1e-5)
    assert list(importance(document)) == ["Logic", "E0", "E1"]
    assert fault_tree(document)["probability"] == close(calculate(document).pfd_avg, 1e-3)
