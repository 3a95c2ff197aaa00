"""The first release's issued reports hold until what they rest on changes, and no longer."""

from datetime import UTC, date, datetime, timedelta, timezone
from hashlib import sha256

import pytest
from django.db.models import QuerySet

from calculations.models import SifState
from reports.digests import digest
from reports.kinds import KINDS
from reports.models import Report
from reports.standing import overtaken
from sildata.core.models import User
from sildata.operations import models
from sildata.plant.models import Sif
from tests import builders
from tests.pages import text
from tests.releases.released import FIRST, restored

pytestmark = pytest.mark.django_db


@pytest.fixture(scope="module", autouse=True)
def site(django_db_setup, django_db_blocker, tmp_path_factory):
    with restored(FIRST / "backup.zip", django_db_blocker, tmp_path_factory.mktemp("files")):
        yield


def history_holds():
    report = Report.objects.get(kind="follow_up")
    return KINDS["follow_up"].freeze([report])[0]["history"] == report.basis["history"]


def test_the_dossier_still_holds():
    assert not overtaken(Report.objects.filter(kind="dossier"))


@pytest.mark.parametrize("model", ["Test", "Failure", "Demand", "Bypass", "DeviceChange", "Deferral"])
def test_the_follow_up_report_notices_each_kind_of_event(model):
    model = getattr(models, model)
    events = model.objects.filter(pk=model.objects.filter(void=False).earliest("pk").pk)
    events.update(void=True)
    assert not history_holds()
    events.update(void=False)
    assert history_holds()


def test_a_digest_rests_on_values_alone():
    noon = datetime(2025, 6, 3, 12, tzinfo=UTC)
    spelled = b'[["PT-1",1e-06,null],"2025-06-03","2025-06-03T12:00:00+00:00"]'
    for moment in (noon, noon.astimezone(timezone(timedelta(hours=2)))):
        assert digest([("PT-1", 1e-6, None), date(2025, 6, 3), moment]) == sha256(spelled).hexdigest()
    with pytest.raises(TypeError, match="takes no Report"):
        digest([Report()])


def test_with_the_results_of_its_own_engine_the_follow_up_report_would_still_hold():
    """No other change of a later release may outdate it."""
    SifState.objects.stale().update(status="current")
    assert not overtaken(Report.objects.filter(kind="follow_up"))


def test_a_follow_up_report_that_passed_a_sif_after_a_failed_demand_is_overtaken(client):
    """With no failure on record to explain the demand, the first release printed "Within its limit"."""
    like = Sif.objects.get(name="LIKE")
    builders.save(models.Demand(), sif=like, date=date(2025, 12, 1), kind="real", outcome="failure")
    builders.settle()
    reports = QuerySet(Report).filter(kind="follow_up")
    # As if the report had been made with this demand, and no design had been corrected.
    reports.update(basis=KINDS["follow_up"].freeze(reports)[0])
    report = reports.get()
    assert overtaken([report])
    client.force_login(User.objects.get(username="engineer"))
    shown = text(client.get(report.get_absolute_url()))
    assert "LIKE As operated, corrected by an upgrade Within its limit Defeated at the end" in shown
