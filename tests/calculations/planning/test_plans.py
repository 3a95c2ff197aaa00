"""Plans on a site: the job, the command, the API and the pages."""

import json
from datetime import date, timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.management import CommandError
from django.utils import timezone

from calculations.planning import services
from calculations.planning.models import IntervalPlan, PlanOptions
from sildata.core.models import ChangeSet, Via
from sildata.operations.models import Failure
from sildata.plant.models import EquipmentGroup, Tag
from sildata.site.celery import app
from tests import builders
from tests.builders import group, make_sif, make_tag, save
from tests.exchange.sheets import command, load_demo
from tests.library.helpers import enter, mode
from tests.pages import inputs, submit, text

pytestmark = pytest.mark.django_db


@pytest.fixture
def sif():
    """4.4E-03 now; 8.7E-03 at 24 months, which still meets SIL 2."""
    return make_sif("S1", group("Valve", "1oo1", "XV"))


@pytest.fixture
def engineer():
    return builders.make_user("eng", P1="engineer")


def made(user, **options):
    plan = services.request_plan(user, services.options_of(builders.make_plant(), options))
    services.make(plan.pk)
    return IntervalPlan.objects.get(pk=plan.pk)


def planned(plan):
    return {tag["tag"]: tag["test_interval_h"] / 730 for tag in plan.result["tags"]}


def months(name):
    return Tag.objects.get(name=name).test_interval_h / 730


def test_the_command_prints_the_fixed_format_and_changes_nothing(sif, capsys):
    make_sif("S2", group("Valve", "1oo1", "XV2"), target_sil=3)
    logged = ChangeSet.objects.count()
    assert json.loads(command(capsys, "plan_tests", "--plant", "P1", "--json")) == {
        "tags": [{"tag": "XV", "test_interval_h": 17520}, {"tag": "XV2", "test_interval_h": 8760}],
        "unreachable": ["S2"],
    }
    assert (ChangeSet.objects.count(), months("XV")) == (logged, 12)
    assert "XV: 12 months → 18 months" in command(capsys, "plan_tests", "--plant", "P1", "--allowed", "6,18")


@pytest.mark.parametrize(
    ("option", "value", "words"),
    [
        ("--fixed", "XW", "no tag or equipment group “XW”"),
        ("--fixed", "XV: 12", "not an interval with its unit"),
        ("--hours", "XV: 0", "above zero"),
        ("--allowed", "6, a year", "not a number of months"),
        ("--margin", "nan", "finite"),
        ("--margin", "0.5", "from 1 to 1000"),
        ("--confidence", "90", "more than 100%"),
    ],
)
def test_the_command_refuses_a_bad_option_by_name(sif, capsys, option, value, words):
    with pytest.raises(CommandError, match=words):
        command(capsys, "plan_tests", "--plant", "P1", option, value)


def test_the_demos_applied_plan_gives_the_results_that_it_promised():
    load_demo()
    user = builders.make_user("eng", "engineer")
    plan = services.request_plan(user, services.options_of(builders.make_plant("DEMO")))
    services.make(plan.pk)
    plan.refresh_from_db()
    logged = ChangeSet.objects.count()
    services.apply(user, plan, Via.PAGE, "Fewer tests")
    assert ChangeSet.objects.count() == logged + 1
    builders.settle()
    assert plan.result["unreachable"] == ["SIF-00006", "SIF-00012"]
    assert plan.result["effort_after_h_per_y"] < plan.result["effort_before_h_per_y"]
    for row in plan.result["sifs"]:
        run = builders.state_of(row["id"]).run
        assert run.pfd_avg == pytest.approx(row["after"]["value"], rel=1e-12)
        assert run.verdict == "meets" or run.pfd_avg <= row["before"]["value"]


@pytest.mark.parametrize(
    "change",
    [
        lambda sif: save(sif, target_pfd=0.005),
        lambda sif: builders.make_record(lambda_du=1500),
        lambda sif: save(Tag.objects.get(), test_interval_h=4380.0),
        lambda sif: make_sif("New", group("Valve", "1oo1", "XV"), target_sil=None),
    ],
)
def test_a_plan_whose_inputs_have_changed_is_not_applied(sif, engineer, change, client):
    plan = made(engineer)
    change(sif)
    with pytest.raises(ValidationError, match="changed since"):
        services.apply(engineer, plan, Via.PAGE)
    client.force_login(engineer)
    assert "Out of date" in text(page := client.get(plan.get_absolute_url()))
    assert "reason" not in inputs(page)
    assert months("XV") <= 12


def test_a_change_that_no_result_rests_on_leaves_the_plan_good_for_one_use(sif, engineer):
    plan = made(engineer)
    save(sif, description="Reworded")
    assert (services.apply(engineer, plan, Via.PAGE), months("XV")) == (1, 24)
    with pytest.raises(ValidationError, match="already applied"):
        services.apply(engineer, plan, Via.PAGE)


def test_tags_of_no_sif_and_of_a_sif_without_a_result_are_not_put_off(sif, engineer):
    make_tag("Spare")
    make_tag("Unrated", record=None)
    make_sif("S2", group("Valve", "1oo1", "XV + Unrated"))
    plan = made(engineer)
    assert planned(plan) == {"Spare": 12, "Unrated": 12, "XV": 12}
    assert [row["status"] for row in plan.result["sifs"]] == ["meets", "no_result"]


def test_options_may_name_an_equipment_group_and_a_tags_own_line_wins(sif, engineer):
    valves = save(EquipmentGroup(), name="Valves")
    for name in "AB":
        make_sif(f"S{name}", group("Valve", "1oo1", make_tag(name, equipment_group=valves).name))
    plan = made(engineer, fixed="B: 6 mo\nValves", special_hours="Valves\t2,5")
    assert planned(plan) == {"A": 12, "B": 6, "XV": 24}
    assert plan.result["effort_after_h_per_y"] == 2.5 + 5 + 0.5


def test_updated_rates_shorten_the_interval_and_a_new_failure_voids_the_plan(sif, engineer):
    tag = save(
        Tag.objects.get(), equipment_group=save(EquipmentGroup(), name="V"), in_service=date(2020, 1, 1)
    )

    def fail(number):
        values = {"reference": f"N{number}", "date": date(2021, 1, number), "failure_class": "DU"}
        save(Failure(), plant=tag.plant, tag=tag, **values)

    fail(1)  # (1 + 1) / (1E+06 h + some 60,000 h) is 1.9E-06
    plan = made(engineer, rates="updated")
    assert (planned(plan), planned(made(engineer))) == ({"XV": 12}, {"XV": 24})
    assert "fail more often here than designed" in made(engineer).result["notes"][0]
    assert services.still_holds(plan)
    fail(2)
    assert not services.still_holds(plan)


def test_a_lost_job_is_given_up_after_three_workers_and_a_newer_request_replaces_an_older(sif, engineer):
    older, newer = (services.request_plan(engineer, services.options_of(sif.plant)) for _ in range(2))
    IntervalPlan.objects.update(attempts=3, queued_at=timezone.now() - timedelta(minutes=1))
    services.republish_lost()
    problems = dict(IntervalPlan.objects.values_list("pk", "problem"))
    assert "newer plan" in problems[older.pk]
    assert "stopped 3 times" in problems[newer.pk]


def test_planning_is_kept_off_the_queue_that_recalculates():
    assert app.amqp.router.route({}, "planning.make")["queue"].name == "reports"


def test_the_job_acts_with_the_rights_of_its_user(sif, engineer):
    plan = services.request_plan(engineer, services.options_of(sif.plant))
    engineer.plant_roles.update(role="viewer")
    services.make(plan.pk)
    assert "no longer has the engineer role" in IntervalPlan.objects.get().problem


def test_roles_hold_on_every_page_and_route(sif, engineer, login, api):
    plan, url = made(engineer), f"/plants/{sif.plant_id}/test-plans/new/"
    builders.settle()
    reading = [plan.get_absolute_url(), f"/sifs/{sif.pk}/intervals/", f"/api/v1/test-plans/{plan.pk}/"]
    viewer, stranger = login(P1="viewer", P2="engineer"), login(P2="engineer")
    for path in [*reading, f"/api/v1/sifs/{sif.pk}/intervals/"]:
        assert (viewer.get(path).status_code, stranger.get(path).status_code) == (200, 404)
    for path in (url, f"{plan.get_absolute_url()}apply/", f"/api/v1/test-plans/{plan.pk}/apply/"):
        statuses = [client.post(path, {}, "application/json").status_code for client in (viewer, stranger)]
        assert statuses == [403, 404]
    assert api(P1="viewer", P2="engineer").post("/api/v1/test-plans/", {"plant": "P1"}).status_code == 403
    with pytest.raises(PermissionDenied):
        services.apply(viewer.user, plan, Via.PAGE)


def test_the_api_plans_and_applies(sif, api):
    client = api("engineer")
    assert "margin" in client.post("/api/v1/test-plans/", {"plant": "P1", "margin": 0.1}).json()
    asked = client.post("/api/v1/test-plans/", {"plant": "P1", "margin": 1.5})
    assert (asked.status_code, asked.json()["status"]) == (202, "waiting")
    url = f"/api/v1/test-plans/{asked.json()['id']}/"
    assert client.post(f"{url}apply/").status_code == 400
    services.make(asked.json()["id"])
    assert client.get(url).json()["result"]["tags"][0]["test_interval_h"] == 18 * 730
    assert client.post(f"{url}apply/", {"reason": "Agreed"}).json()["status"] == "applied"
    assert (months("XV"), PlanOptions.objects.count()) == (18, 0)
    assert ChangeSet.objects.last().reason.endswith("applied: Agreed")


def test_the_form_keeps_its_options_and_refuses_an_unknown_tag(sif, login):
    client, url = login("engineer"), f"/plants/{sif.plant_id}/test-plans/new/"
    assert "Did you mean “XV”" in text(submit(client, url, fixed="XV1"))
    assert not IntervalPlan.objects.exists()
    assert "Waiting for a worker" in text(client.get(submit(client, url, margin="2").url))
    assert inputs(client.get(url))["margin"] == ["2"]


def test_a_sifs_page_gives_its_longest_interval_only_from_a_current_result(sif, login):
    client, url = login("viewer"), f"/sifs/{sif.pk}/intervals/"
    assert "needs a current result" in text(client.get(url))
    builders.settle()
    # 27.4 months by λT/2; the last, shorter, interval of the mission allows one more.
    assert "28 months More than double" in text(client.get(url))


def test_a_plan_never_claims_certainty(login, engineer):
    make_sif("S1", group("Valve", "1oo1", "XV"), target_sil=1)
    words = text(login("viewer").get(made(engineer, confidence=0.7).get_absolute_url()))
    assert "over 99% confidence" in words
    assert "100% confidence" not in words


def test_a_plan_says_why_a_device_known_only_by_its_pfd_keeps_its_interval(engineer):
    make_tag("PLC", record=enter(modes=[mode("Jams", 1e-4, unit="per demand")]).record)
    make_sif("S1", group("Logic", "1oo1", "PLC"), group("Valve", "1oo1", "XV"))
    result = made(engineer).result
    assert {tag["tag"]: tag["test_interval_h"] for tag in result["tags"]}["PLC"] == 8760
    assert any("a fixed PFD does not show" in note and "PLC" in note for note in result["notes"])


@pytest.mark.parametrize(("bypass_h", "warned"), [(48.0, True), (4.0, False)])
def test_a_plan_names_a_sif_that_meets_its_target_by_its_own_method_only(sif, engineer, bypass_h, warned):
    """At 24 months, λT/2 is 8.8E-03. The PDS PFD leaves out the bypass, which adds 2.7E-03 or 2.3E-04."""
    save(sif, method="pds")
    save(Tag.objects.get(name="XV"), test_bypass_h=bypass_h)
    plan = made(engineer)
    assert planned(plan) == {"XV": 24}
    assert ("time-dependent method: S1." in " ".join(plan.result["notes"])) == warned
