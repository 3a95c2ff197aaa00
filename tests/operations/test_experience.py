import json
import subprocess
import sys

import pytest
from django.core.management import CommandError
from django.db import connection
from django.test.utils import CaptureQueriesContext

from sildata.operations import findings
from sildata.operations.models import GroupSettings, PlantSettings
from sildata.operations.scope import Scope
from tests import builders
from tests.exchange.sheets import SHARED, command
from tests.operations.events import (
    ago,
    change,
    day,
    experience,
    failure,
    proof_test,
    record,
    valves,
    yearly_tests,
)
from tests.pages import text

pytestmark = pytest.mark.django_db


def follow_up(capsys, *options, plant="P1"):
    return json.loads(command(capsys, "follow_up", "--plant", plant, "--json", *options))


def cautions(group):
    return " ".join(findings.warnings(group))


def test_the_command_gives_the_reference_example(capsys):
    tags = valves(35)
    failure(tags[0], day(400))
    failure(tags[1], day(500), "DD")
    failure(tags[2], day(1096))
    [group] = follow_up(capsys, "--as-of", day(3 * 365))
    assert (group["equipment_group"], group["hours"], group["du_failures"]) == ("Valves", 919_800, 1)
    rates = [group[key] for key in ("lambda_design", "lambda_updated", "upper_70", "upper_90")]
    assert rates == pytest.approx([1e-6, 1.042e-6, 1.271e-6, 2.026e-6], rel=4e-4)
    assert group["advice"] == "keep"
    assert "919,800" in command(capsys, "follow_up", "--plant", "P1", "--as-of", day(3 * 365))


def test_the_command_refuses_the_future_and_an_unknown_plant(capsys):
    valves(1)
    with pytest.raises(CommandError, match="future"):
        follow_up(capsys, "--as-of", ago(-1))
    with pytest.raises(CommandError, match="no plant"):
        follow_up(capsys, plant="P2")


@pytest.mark.skipif(not (SHARED / "tools").exists(), reason="needs the plant generator")
def test_valves_that_fail_three_times_as_often_are_advised_half_the_interval(capsys, tmp_path):
    subprocess.run(
        [sys.executable, SHARED / "tools" / "make_plant.py", tmp_path, "--sifs", "120"], check=True
    )
    command(capsys, "import", tmp_path, "--approve")
    groups = follow_up(capsys, "--as-of", "2026-01-01", plant="DEMO")
    assert [group["equipment_group"] for group in groups if group["advice"] == "halve"] == ["Shutdown valves"]
    assert not any(group["unclassified"] for group in groups)


def test_no_failures_in_little_time_buy_neither_a_longer_interval_nor_a_lower_rate():
    yearly_tests(valves(5), day(730))
    group = experience(day(730))
    assert (group.advice, group.lambda_proposed) == ("keep", 1e-6)


def test_an_unclassified_failure_blocks_good_news_until_it_is_judged():
    tags = valves(40)
    yearly_tests(tags, day(3650))
    waiting = failure(tags[0], day(10), "")
    group = experience(day(3650))
    assert (group.advice, group.unclassified, group.lambda_proposed) == ("keep", 1, 1e-6)
    assert "1 failure is not classified" in group.reason
    assert group.if_all_du.mean == pytest.approx(2 / (1e6 + 3_504_000))
    record(waiting, failure_class="NONC")
    group = experience(day(3650))
    assert group.advice == "double"
    assert group.lambda_proposed == pytest.approx(1.204 / (1e6 + 3_504_000), rel=1e-3)


def test_hours_that_no_test_has_looked_at_buy_no_lower_rate():
    valves(40)
    group = experience(day(3650))
    assert group.lambda_proposed == 1e-6
    assert "cover only 0% of the hours" in cautions(group)


def test_hours_stop_while_a_device_is_out_and_run_on_through_a_replacement():
    away, gone, replaced = valves(3)
    change(away, day(10), "removed", returned=day(30))
    change(gone, day(40), "removed")
    change(replaced, day(50), "replaced")
    failure(replaced, day(49))
    valves(1, prefix="LATE", in_service=day(200))
    group = experience(day(100))
    assert (group.hours, group.du_failures) == (24 * (80 + 40 + 100), 1)
    assert experience(day(20)).hours == 24 * (10 + 20 + 20)


def test_a_tag_with_no_date_gives_its_failures_and_no_hours():
    [undated] = valves(1, in_service=None)
    failure(undated, day(5))
    group = experience(day(100))
    assert (group.hours, group.du_failures, group.advice) == (0, 1, "keep")
    assert "No in-service date" in cautions(group)


def test_a_retired_tag_counts_only_up_to_its_last_sign_of_life():
    [tag] = valves(1)
    proof_test(tag, day(365))
    builders.save(tag, retired=True)
    assert experience().hours == 8760


def test_years_before_the_records_began_are_no_experience():
    [tag] = valves(1)
    failure(tag, day(5))
    builders.save(PlantSettings(), plant=tag.plant, records_from=day(90))
    group = experience(day(100))
    assert (group.hours, group.du_failures) == (240, 0)


def test_the_design_rate_is_weighted_by_hours_and_the_conservative_rate_widens_the_prior():
    [tag] = valves(1)
    valves(1, prefix="NEW", in_service=day(75), record=builders.make_record("WORSE", lambda_du=6000))
    builders.save(GroupSettings(), equipment_group=tag.equipment_group, conservative_rate_per_h=6e-6)
    group = experience(day(100))
    assert group.lambda_design == pytest.approx((100 * 1e-6 + 25 * 6e-6) / 125)
    assert group.update.prior.shape == pytest.approx((2 / 4) ** 2)


def test_the_trend_and_the_repeating_tags():
    often, once = valves(2)
    for number in (10, 400, 500):
        failure(often, day(number))
    failure(once, day(20), "")
    record(failure(once, day(30)), void=True)
    group = experience(day(731))
    assert [(y.year, y.hours, y.du_failures, y.unclassified) for y in findings.trend(group)] == [
        (2016, 2 * 8784, 1, 1),
        (2017, 2 * 8760, 2, 0),
        (2018, 0, 0, 0),
    ]
    assert [(each.tag.name, each.du_failures) for each in findings.repeaters(group)] == [("XV-1", 3)]


def test_a_group_that_is_partly_hidden_shows_only_ones_own_part_and_no_good_news(login):
    tags = valves(40)
    yearly_tests(tags, day(3650))
    valves(1, "P2", prefix="OWN")
    [secret] = valves(1, "P3", prefix="SECRET")
    for number in range(20):
        failure(secret, day(number))
    client = login(P1="engineer", P2="engineer")
    group = experience(plant=None, user=client.user)
    assert (group.du_failures, group.advice, group.lambda_proposed) == (0, "keep", 1e-6)
    assert experience(plant=None).du_failures == 20
    url = f"/follow-up/groups/{group.pk}/"
    page = text(client.get(url))
    assert "plants that you cannot see" in page and "SECRET" not in page
    assert client.get(f"{url}?plant=P3").status_code == 404
    assert client.get(f"{url}rate.svg?plant=P3").status_code == 404
    assert client.post(f"{url}propose/").status_code == 403


def test_the_number_of_queries_does_not_grow_with_the_plant():
    def queries():
        scope = Scope(None, builders.make_plant())
        with CaptureQueriesContext(connection) as made:
            assert [findings.as_dict(group) for group in scope.groups()]
        return len(made)

    valves(1)
    few = queries()
    more = valves(10, group="Others", prefix="PT")
    yearly_tests(more, day(1000))
    failure(more[0], day(3))
    assert queries() == few
