import math

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from calculations.models import Run
from sildata.core.editing import editing
from sildata.core.models import Via
from sildata.library import services as library
from sildata.operations import findings, services
from sildata.operations.models import Evidence
from sildata.operations.scope import Scope
from sildata.plant.models import Tag
from tests import builders
from tests.operations.events import ago, experience, failure, valves, yearly_tests
from tests.pages import inputs, submit, text

pytestmark = pytest.mark.django_db
HOURS = 10 * 24 * 3650


@pytest.fixture
def tags():
    """Nine DU failures where the design expects 0.876."""
    tags = valves(10, in_service=ago(3650))
    for tag in tags[:9]:
        failure(tag, ago(100))
    return tags


def propose():
    with editing(None, Via.PAGE, "Experience") as editor:
        return services.propose_records(editor, Scope(None, builders.make_plant()), experience().pk)


def adopt():
    drafts = propose()
    with editing(None, Via.PAGE) as editor:
        for draft in drafts:
            library.approve(editor, draft)
    return drafts


def test_the_draft_cites_its_evidence_and_changes_no_result(tags):
    builders.make_sif("S", builders.group("G", "1oo1", "XV-1"))
    builders.settle()
    [draft] = propose()
    assert draft.du_per_h == pytest.approx(10 / (1e6 + HOURS), rel=1e-4)
    assert (draft.status, draft.source.kind, draft.gamma_shape) == ("in_review", "company", 10)
    assert (draft.observed_from, draft.observed_to) == (ago(3650), ago(0))
    assert "9 DU failures in 876,000 h" in draft.note and "mean 1.000E-06" in draft.note
    assert (draft.rates_per_h()["lambda_su"], draft.type, draft.systematic_capability) == (5e-7, "A", 3)
    assert builders.stale_names() == set()
    with pytest.raises(ValidationError, match="no approved revision"), editing(None, Via.PAGE) as editor:
        services.use_record(editor, Evidence.objects.get())


def test_a_later_update_does_not_count_the_same_failures_again(tags):
    [first] = adopt()
    group = experience()
    assert (group.lambda_design, group.lambda_prior) == (first.du_per_h, 1e-6)
    assert group.update.mean == pytest.approx(10 / (1e6 + HOURS))
    assert (group.advice, group.worse) == ("keep", False)
    with pytest.raises(ValidationError, match="already agrees"):
        propose()
    # Reported late, for the period that the record already covers.
    failure(tags[9], ago(200))
    [second] = adopt()
    assert (second.record, second.number) == (first.record, 2)
    assert second.du_per_h == pytest.approx(11 / (1e6 + HOURS), rel=1e-4)


def test_only_the_groups_tags_in_that_plant_move(tags):
    valves(1, "P2")
    valves(1, group="Others", prefix="PT")
    with editing(None, Via.PAGE) as editor:
        [draft] = services.propose_records(editor, Scope(None, tags[0].plant), tags[0].equipment_group_id)
        library.approve(editor, draft)
    assert set(Tag.objects.filter(record__code="REC").values_list("plant__code", "name")) == {
        ("P2", "XV-1"),
        ("P1", "PT-1"),
    }


def test_unlike_records_keep_their_proportions_so_that_none_gains_from_bad_news(tags):
    builders.save(tags[0], record=builders.make_record("WORSE", lambda_du=11_000))
    # The group's rate is 2E-06, worth one failure in 500,000 h.
    factor = 10 / (5e5 + HOURS) / 2e-6
    assert [draft.du_per_h for draft in propose()] == pytest.approx([1e-6 * factor, 11e-6 * factor], rel=2e-4)


def test_a_probability_per_demand_is_carried_over(tags):
    modes = [
        {"mode": "Stuck", "unit": "FIT", "mean": 1000, "counts_as": "DU"},
        {"mode": "Leak", "unit": "per demand", "mean": 1e-3, "counts_as": "DU"},
    ]
    builders.make_record(style="oreda", modes=modes)
    [draft] = propose()
    assert (draft.figures.pfd_fixed, draft.du_per_h) == pytest.approx((1e-3, 10 / (1e6 + HOURS)), rel=1e-4)


def test_an_illustrative_prior_stays_visible(tags):
    builders.make_record(source=builders.make_source("EXAMPLES", kind="illustrative"))
    assert "illustrative" in propose()[0].source.caveat


def test_a_lower_rate_is_refused_on_little_evidence_and_else_taken_at_its_bound():
    yearly_tests(valves(10, in_service=ago(3650)), ago(0))
    with pytest.raises(ValidationError, match=r"these expect 0\.88"):
        propose()
    yearly_tests(valves(10, prefix="PT", in_service=ago(3650)), ago(0))
    assert propose()[0].du_per_h == pytest.approx(-math.log(0.3) / (1e6 + 2 * HOURS), rel=2e-4)


def test_a_company_record_of_another_origin_is_suspected_of_holding_the_same_failures(tags):
    builders.make_record(observed_from=ago(3000), observed_to=ago(50))
    assert "weigh twice" in " ".join(findings.warnings(experience()))


def test_the_pages_show_the_impact_before_approval_and_keep_to_the_roles(tags, login):
    sif = builders.make_sif("S", builders.group("G", "1oo1", "XV-1"))
    engineer, viewer = login(P1="engineer"), login("viewer")
    url = f"/follow-up/groups/{experience().pk}/propose/?plant=P1"
    assert viewer.post(url).status_code == 403
    page = engineer.post(url, follow=True)
    assert "PFDavg 4.4E-03 Meets target PFDavg 2.3E-02 Misses target" in text(page)
    record = Evidence.objects.get().record
    assert (record.approved, Tag.objects.filter(record=record).count()) == (None, 0)
    approval, outsider = f"/records/review/impact/?revision={record.latest_id}", login(P2="approver")
    assert "approver role on every plant whose tags" in text(outsider.get(approval))
    assert outsider.post(approval).status_code == 403
    approver = login(P1="approver")
    shown = text(approver.get(approval))
    assert "gives it to 10 tags" in shown and "PFDavg 2.3E-02 Misses target" in shown
    submit(approver, approval)
    builders.settle()
    assert builders.state_of(sif).run.verdict == "misses"


def test_only_the_rate_that_the_page_showed_is_proposed(tags, login):
    engineer, url = login(P1="engineer"), f"/follow-up/groups/{experience().pk}/"
    opened = inputs(engineer.get(f"{url}?plant=P1"))
    valves(5, prefix="MORE", in_service=ago(3650))
    page = engineer.post(f"{url}propose/?plant=P1", opened, follow=True)
    assert "the figures have changed" in text(page) and not Evidence.objects.exists()
    engineer.post(f"{url}propose/?plant=P1", inputs(page))
    assert Evidence.objects.exists()


def test_a_tag_that_joins_later_takes_the_record_only_as_previewed(tags, login):
    [draft] = adopt()
    [late] = valves(1, prefix="NEW")
    builders.make_sif("S", builders.group("G", "1oo1", "NEW-1"))
    engineer, url = login(P1="engineer"), f"/follow-up/records/{draft.record_id}/"
    digest = engineer.get(url).context["impact"].digest
    builders.save(late, test_interval_h=4380.0)
    assert "Look at it again" in text(engineer.post(url, {"digest": digest}))
    digest = engineer.get(url).context["impact"].digest
    [in_no_sif] = valves(1, prefix="LATER")
    assert "Review them again" in text(engineer.post(url, {"digest": digest}))
    builders.save(in_no_sif, retired=True)
    assert login(P2="engineer").post(url).status_code == 404
    submit(engineer, url)
    assert draft.record.tags.count() == 11


def test_one_quiet_plant_cannot_undo_the_bad_experience_of_all_plants(tags):
    yearly_tests(valves(10, "P2", in_service=ago(3650)), ago(0))
    with editing(None, Via.PAGE) as editor:
        [draft] = services.propose_records(editor, Scope(None), tags[0].equipment_group_id)
        library.approve(editor, draft)
    quiet = experience(plant="P2")
    assert (quiet.lambda_proposed, quiet.advice) == (draft.du_per_h, "keep")
    assert "other plants" in " ".join(findings.warnings(quiet))
    assert experience(plant=None).doubts == []


def test_the_approver_is_told_of_failures_since_the_draft(tags, login):
    [draft] = propose()
    client, url = login("approver"), f"{reverse('approval')}?revision={draft.pk}"
    assert "lower than the experience" not in text(client.get(url))
    failure(tags[9], ago(0))
    # (1 + 10) failures in (1E+06 + 876,000) h.
    assert "Valves gives 5.864E-06 per hour" in text(client.get(url))


def test_a_company_record_keeps_the_expired_certificate_behind_its_systematic_capability(tags):
    builders.make_record(certificate="C-1", certificate_expiry=ago(10))
    builders.make_sif("S", builders.group("G", "1oo1", "XV-1"))
    adopt()
    builders.settle()
    [run] = Run.objects.all()
    assert f"REC-P1: Certificate C-1 expired on {ago(10)}." in run.result["warnings"]
