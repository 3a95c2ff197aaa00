"""A copy of a company record must not count its failures again. Rates are illustrative."""

import pytest

from sildata.core.commands import started
from sildata.library import services as library
from sildata.library.models import Record
from sildata.operations.models import Evidence
from sildata.operations.services.company_records import tags_to_move
from sildata.plant.models import Tag
from tests import builders
from tests.exchange.sheets import counts, load
from tests.library.helpers import step
from tests.operations.events import ago, experience, failure, valves
from tests.operations.test_company_records import HOURS, adopt
from tests.pages import submit

pytestmark = pytest.mark.django_db


@pytest.fixture
def original():
    """Nine DU failures on a prior of mean 1E-06 and shape 1."""
    for tag in valves(10, in_service=ago(3650))[:9]:
        failure(tag, ago(100))
    return adopt()[0]


@pytest.mark.parametrize("way", ["page", "page, with another rate", "api", "import"])
def test_a_copy_keeps_its_origin(original, way, login, api, tmp_path):
    source, rate = original.source.code, original.lambda_du
    if way.startswith("page"):
        changed = {} if way == "page" else {"lambda_du": "2E-05", "locator": "Severe service"}
        submit(login(P2="engineer"), f"/records/new/?copy={original.record_id}", code="COPY", **changed)
    elif way == "api":
        body = {"code": "COPY", "source": source, "unit": "FIT", "lambda_du": rate * 1e9}
        assert api("engineer").post("/api/v1/records/", body, format="json").status_code == 201
    else:
        (tmp_path / "rates.csv").write_text(f"record,source,unit,lambda_du\nCOPY,{source},1/h,{rate}\n")
        assert counts(load(tmp_path))["rates"] == (1, 0, 0)
    copy = Record.objects.get(code="COPY")
    step(library.approve, copy.draft)
    assert not copy.tags.exists()
    for tag in Tag.objects.all()[:5]:
        builders.save(tag, record=copy)
    group = experience()
    assert group.lambda_prior == pytest.approx(1e-6)
    assert group.update.mean == pytest.approx(10 / (1e6 + HOURS))
    assert not tags_to_move(original.record.evidence).exists()


def test_a_copy_that_an_earlier_release_stored_gets_its_origin_at_the_next_start(original):
    builders.make_record(
        "COPY", source=original.source, unit="1/h", lambda_du=original.lambda_du, lambda_su=None
    )
    Evidence.objects.filter(record__code="COPY").delete()
    started.send(None)
    assert Evidence.objects.get(record__code="COPY").prior_rate_per_h == 1e-6


def test_another_record_of_the_same_source_is_no_copy(original):
    builders.make_record("OTHER", source=original.source, locator=original.locator)
    assert Evidence.objects.count() == 1
