import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from sildata.core.editing import editing
from sildata.core.models import Change, Via
from sildata.plant.risk.in_force import rebuild_targets
from sildata.plant.risk.models import Assessment, TargetInForce
from tests import builders
from tests.builders import save
from tests.pages import text
from tests.plant.risk.assessing import graph, lopa, make_sif, matrix, settled

pytestmark = pytest.mark.django_db
SIL_1, SIL_3, TOO_MUCH = "CB FB PA W2", "CC FB PB W2", "CD FB PB W3"


def warnings(sif):
    return " ".join(settled(sif).run.result["warnings"])


def test_a_stricter_assessment_changes_the_verdict_of_its_own_sif_only(login):
    sif, other = make_sif(), make_sif("S2")
    assert settled(sif).run.verdict == "meets"
    graph(sif, SIL_3)
    assert builders.stale_names() == {"S1"}
    listed = text(login("viewer").get("/sifs/?target_sil=3"))
    assert "SIL 3 From “Graph”" in listed
    assert other.name not in listed
    run = settled(sif).run
    assert (run.document["target"], run.verdict, sif.target_sil) == ({"sil": 3}, "misses", 2)


def test_a_milder_assessment_never_loosens_the_entered_target():
    sif = make_sif()
    graph(sif, SIL_1)
    lopa(sif, 5e-3, Loop=0.1)
    run = settled(sif).run
    assert run.document["target"] == {"sil": 2}
    assert run.provenance["target"]["origin"] == "Entered; no assessment asks for more"


def test_lowering_the_entered_target_never_loosens_an_assessment():
    sif = make_sif()
    lopa(sif, 4e-4, Loop=0.1)
    save(sif, target_sil=1)
    assert settled(sif).run.document["target"] == {"sil": 2, "pfd": 0.004}
    assert settled(sif).run.verdict == "misses"


def test_an_override_is_logged_and_warned_of_in_every_run():
    sif = make_sif()
    graph(sif, SIL_3)
    save(sif, target_override="A second trip takes one SIL")
    assert Change.of(sif)[0].values == {"target_override": [None, "A second trip takes one SIL"]}
    run = settled(sif).run
    assert (run.document["target"], run.verdict) == ({"sil": 2}, "meets")
    assert "which give: SIL 3. The reason given: A second trip" in run.result["warnings"][0]
    with pytest.raises(ValidationError, match="target that is to hold instead"):
        save(sif, target_sil=None)


def test_retiring_an_assessment_gives_the_target_back_and_old_runs_keep_theirs(login):
    sif = make_sif()
    assessment = graph(sif, SIL_3)
    old = settled(sif).run
    save(assessment, retired=True, consequence="CA")
    assert settled(sif).run.document["target"] == {"sil": 2}
    assert "CC: Several deaths" in text(login("viewer").get(old.get_absolute_url()))


def test_no_sil_needed_is_no_pass(login):
    sif = make_sif(target_sil=None)
    graph(sif, "CA FB PB W3")
    assert settled(sif).run.verdict == "no_target"
    assert "No SIL needed, by assessment" in text(login("viewer").get(sif.get_absolute_url()))


@pytest.mark.parametrize("assess", [lambda sif: graph(sif, TOO_MUCH), lambda sif: lopa(sif, 1e-7, Loop=0.1)])
def test_where_one_sis_is_not_enough_there_is_no_verdict(assess):
    sif = make_sif()
    assess(sif)
    state = settled(sif)
    assert (state.status, state.shown_run) == ("incomplete", None)
    assert "one SIS is not enough" in state.problems[0]


def test_a_lopa_without_a_cause_is_no_licence():
    sif = make_sif()
    lopa(sif, 1e-5)
    assert "has no cause yet" in settled(sif).problems[0]


def test_causes_add_up_across_worksheets_and_give_the_demand_rate():
    sif = make_sif(target_sil=None, demand_rate_per_y=0.1)
    lopa(sif, 0.01, "One", Loop=0.6)
    lopa(sif, 0.01, "Two", Seal=0.65, loop=0.6)
    lopa(sif, 0.5, "Small leak", Hose=0.25)
    document = settled(sif).run.document
    assert (document["target"], document["demand_rate_per_y"]) == ({"sil": 2, "pfd": 0.008}, 1.5)
    assert "more than the 0.1 entered" in warnings(sif)
    assert "is in more than one worksheet, and counts once" in warnings(sif)
    assert "above the one per year" in warnings(sif)


def test_a_change_to_the_companys_matrix_reaches_the_sifs_that_use_it():
    sif, _ = make_sif(target_sil=None), make_sif("S2")
    values = {"kind": "risk_matrix", "matrix": matrix(), "severity": "Major", "likelihood": "Rare"}
    save(Assessment(), sif=sif, name="A", **values)
    assert settled(sif).run.document["target"] == {"sil": 1}
    with pytest.raises(PermissionDenied), editing(builders.make_user("e", P2="engineer"), Via.PAGE) as editor:
        editor.save(values["matrix"], {"table": "S;Rare\nMajor;a"})
    matrix("S;Rare\nMajor;3")
    assert builders.stale_names() == {"S1"}
    assert settled(sif).run.verdict == "misses"
    matrix("S;Seldom\nMajor;1")
    assert "has no likelihood “Rare”" in settled(sif).problems[0]


def test_a_performance_level_limits_pfh_and_says_what_is_not_assessed(login):
    sif = make_sif(target_sil=None, mode="high_demand")
    classes = {"pl_severity": "S2", "pl_frequency": "F2", "pl_possibility": "P2"}
    assessment = save(Assessment(), sif=sif, name="Guard", kind="iso_13849", **classes)
    assert (settled(sif).run.document["target"], settled(sif).run.verdict) == (
        {"sil": 3, "pfh": 1e-7},
        "misses",
    )
    page = text(login("viewer").get(assessment.get_absolute_url()))
    assert "in the band of PL d, and PL e is required. Category and MTTFd are not assessed" in page


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"response_time_s": 16.0, "process_safety_time_s": 30.0}, "more than half"),
        ({"process_safety_time_s": 30.0}, "No response time is stated"),
        ({"trip_action": "energise"}, "loss of power"),
    ],
)
def test_the_safety_requirements_are_checked_first_among_the_warnings(values, words):
    assert words in settled(make_sif(**values)).run.result["warnings"][0]


@pytest.mark.parametrize("target_sil", [2, None])
def test_a_sif_that_is_too_slow_misses_wherever_its_verdict_is_shown(login, target_sil):
    sif = make_sif(target_sil=target_sil, response_time_s=30.0, process_safety_time_s=30.0)
    assert settled(sif).run.result["meets_target"] is False
    client = login("viewer")
    assert "Too slow, whatever its SIL: it responds in 30 s" in text(client.get(sif.get_absolute_url()))
    assert "S1" in text(client.get("/sifs/?condition=misses"))
    save(sif, response_time_s=29.0)
    assert settled(sif).run.verdict == ("meets" if target_sil else "no_target")


def test_the_api_sorts_by_the_target_in_force(api):
    graph(make_sif(target_sil=1), SIL_3)
    make_sif("S2")
    for ordering, names in (("target_sil", ["S2", "S1"]), ("-target_sil", ["S1", "S2"])):
        listed = api("viewer").get(f"/api/v1/sifs/?ordering={ordering}").json()["results"]
        assert [sif["name"] for sif in listed] == names


def test_a_fast_sif_gets_no_such_warning():
    assert "safety time" not in warnings(make_sif(response_time_s=15.0, process_safety_time_s=30.0))


def test_stored_targets_are_rebuilt_in_a_few_queries(django_assert_max_num_queries):
    for name in "ABC":
        graph(make_sif(name), SIL_3)
    save(Assessment.objects.get(sif__name="C"), retired=True)
    TargetInForce.objects.filter(sif__name="A").update(sil=1, target={"sil": 1})
    TargetInForce.objects.filter(sif__name="B").delete()
    TargetInForce.objects.create(sif=Assessment.objects.get(retired=True).sif, sil=3, target={}, origin="")
    entries = Change.objects.count()
    for _ in range(2):
        with django_assert_max_num_queries(10):
            rebuild_targets()
        stored = TargetInForce.objects.values_list("sif__name", "sil", "target").order_by("sif__name")
        assert list(stored) == [("A", 3, {"sil": 3}), ("B", 3, {"sil": 3})]
    assert Change.objects.count() == entries
