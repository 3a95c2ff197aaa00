from datetime import timedelta

import pytest
from django.utils import timezone

from calculations.engine import METHODS, calculate
from calculations.impact import preview
from calculations.models import SifState
from sildata.plant.models import Tag
from tests.builders import group, make_record, make_sif, save, settle, state_of
from tests.pages import text


@pytest.fixture
def sif(db):
    sif = make_sif("S", group("Valve", "1oo1", "A"))
    settle()
    return sif


def lengthen():
    save(Tag.objects.get(), test_interval_h=43800.0)


def test_the_page_gives_the_verdict_and_links_each_rate_to_its_source(login, sif):
    response = login("viewer").get(f"/sifs/{sif.pk}/")
    revision = Tag.objects.get().record.approved
    assert "Meets its target of SIL 2" in text(response)
    assert "PFDavg 4.4E-03" in text(response)
    for linked in (revision, revision.source):
        assert f'href="{linked.get_absolute_url()}"' in response.content.decode()


def test_a_stale_result_never_looks_current(login, sif):
    lengthen()
    client = login("viewer")
    assert "Out of date: Meets its target" in text(client.get(f"/sifs/{sif.pk}/"))
    for url in ("/sifs/", f"/plants/{sif.plant_id}/", f"/tags/{Tag.objects.get().pk}/"):
        assert 'class="outdated' in client.get(url).content.decode()
        assert 'tone-good">Meets target' not in client.get(url).content.decode()


def test_a_poll_is_answered_only_once_something_has_changed(login, sif):
    client = login("viewer")
    for url in (f"/sifs/{sif.pk}/", "/sifs/", f"/plants/{sif.plant_id}/"):
        for change in (lambda: save(Tag.objects.get(), mttr_h=Tag.objects.get().mttr_h + 1), settle):
            poll = {"X-Stamp": client.get(url).context["stamp"]}
            assert client.get(url, headers=poll).status_code == 204
            change()
            assert client.get(url, headers=poll).status_code == 200


def test_the_history_says_what_changed_and_an_earlier_run_keeps_its_rate(login, sif):
    first = state_of(sif).run
    lengthen(), make_record(lambda_du=2000)
    settle()
    client = login("viewer")
    page = text(client.get(f"/sifs/{sif.pk}/"))
    assert "Misses its target" in page
    assert "Tag A · Proof-test interval: 12 months → 5 years" in page
    assert "Record REC · λDU: 1000 → 2000" in page
    earlier = text(client.get(first.get_absolute_url()))
    assert "An earlier result" in earlier
    assert "REC rev. 1 1000" in earlier


def test_an_incomplete_sif_says_what_is_missing_and_gives_no_figure(login, sif):
    save(Tag.objects.get(), record=None)
    settle()
    response = login("viewer").get(f"/sifs/{sif.pk}/")
    assert "Tag A has no failure-rate record" in text(response)
    assert "summary" not in response.context


def test_a_long_wait_points_to_the_missing_worker(login):
    sif = make_sif("S", group("G", "1oo1", "A"))
    client = login("viewer")
    assert "No worker" not in text(client.get(f"/sifs/{sif.pk}/"))
    SifState.objects.update(stale_since=timezone.now() - timedelta(minutes=2))
    assert "No worker seems to be running" in text(client.get(f"/sifs/{sif.pk}/"))


def test_the_downloaded_document_gives_the_stored_figure(login, sif):
    run = state_of(sif).run
    document = login("viewer").get(f"/sifs/runs/{run.pk}/document.json").json()
    assert calculate(document).pfd_avg == run.pfd_avg


def test_lists_take_no_more_queries_for_more_sifs(login, sif, django_assert_max_num_queries):
    for number in range(12):
        make_sif(f"S{number}", group("G", "1oo1", f"T{number}"))
    settle()
    client = login("viewer")
    for url in ("/sifs/", "/tags/", "/api/v1/sifs/", "/api/v1/tags/", "/api/v1/runs/"):
        with django_assert_max_num_queries(16):
            assert client.get(url).status_code == 200


def test_every_stored_run_has_the_methods_the_uncertainty_and_the_fault_tree(login, sif):
    client, run = login("viewer"), state_of(sif).run
    page = text(client.get(f"/sifs/{sif.pk}/"))
    assert all(label in page for label in METHODS.values())
    # A lognormal of error factor 3 has σ = 0.668. The limit is 2.30 times the mean rate: Φ(1.58) = 94%.
    assert "The chance of meeting the limit is 94%" in page
    assert "REC error factor 3 (assumed)" in page
    for plot in ("curve", "distribution", "tornado"):
        assert b"<svg" in client.get(f"/sifs/runs/{run.pk}/{plot}.svg").content
    assert "Download as Open-PSA XML" in text(client.get(f"/sifs/runs/{run.pk}/fault-tree/"))
    assert b"<opsa-mef" in client.get(f"/sifs/runs/{run.pk}/fault-tree.xml").content


@pytest.mark.parametrize(("months", "verdict"), [(12, "meets"), (20, "misses")])
def test_route_2h_is_judged_alike_in_the_run_and_in_a_trial(login, sif, months, verdict):
    """At 20 months the point value meets the limit, but only with a chance of Φ(0.82) = 79%."""
    save(sif, architecture_route="2h"), save(Tag.objects.get(), test_interval_h=months * 730.0)
    settle()
    (move,) = preview(login("viewer").user, lambda editor: None, only=sif).moves
    assert state_of(sif).run.verdict == move.after.summary.verdict == verdict


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("mode", ["low_demand", "continuous"])
def test_the_page_opens_for_every_method_and_mode(login, method, mode):
    sif = make_sif("S", group("Pair", "1oo2D", "A, B", beta=0.1), method=method, mode=mode)
    settle()
    client, state = login("viewer"), state_of(sif)
    page = text(client.get(f"/sifs/{sif.pk}/"))
    assert (state.problems[0] if state.problems else "its target of SIL 2") in page
    assert "internal error" not in page
    if state.run:
        assert client.get(f"/sifs/runs/{state.run.pk}/fault-tree/").status_code == 200


def test_no_figure_on_the_page_is_rounded_onto_its_limit(login, db):
    make_record(lambda_su=2040)
    sif = make_sif("S", group("Valve", "1oo1", "A"), target_pfd=4.37e-3, target_spurious_trip_rate=2e-6)
    settle()
    client = login("viewer")
    page = text(client.get(f"/sifs/{sif.pk}/"))
    assert "Spurious trips per hour 2.04E-06" in page and "Mean 4.36E-03" in page
    assert "2.04E-06" in text(client.get("/sifs/"))
