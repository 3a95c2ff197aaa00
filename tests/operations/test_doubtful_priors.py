"""A vendor's rate that is far below experience stays in doubt when a company record begins on it."""

import pytest
from django.urls import reverse

from sildata.library.models import Record
from sildata.operations.models import Evidence
from tests import builders
from tests.library.helpers import flag_kinds
from tests.operations.events import ago, failure, valves
from tests.operations.test_company_records import adopt, propose
from tests.pages import text

pytestmark = pytest.mark.django_db
DOUBT = "rests on a prior of 1000 FIT from record REC"


def fleet(failures, kind="vendor"):
    """87,600 h on 1,000 FIT, worth one failure in 1E+06 h. The generic rate sets a floor of 2,000 FIT."""
    for code, source, fit in (("GENERIC", "generic", 10_000), ("REC", kind, 1000)):
        source = builders.make_source(source, kind=source)
        builders.make_record(code, source=source, equipment="damper", lambda_du=fit)
    tags = valves(2, in_service=ago(1825))
    for tag in tags[:failures]:
        failure(tag, ago(100))
    return tags


def test_the_group_the_approver_and_the_run_are_told(client):
    client.force_login(builders.make_user("ann", "approver"))
    tags = fleet(1)
    sif = builders.make_sif("S", builders.group("G", "1oo1", "XV-1"))
    group_page = reverse("equipment-group", args=[tags[0].equipment_group_id])
    assert "REC: The vendor's λDU of 1000 FIT is far below" in text(client.get(group_page))
    [draft] = propose()
    assert draft.du_per_h == pytest.approx(2 / 1_087_600, rel=1e-3)
    assert DOUBT in text(client.get(reverse("approval"), {"revision": draft.pk}))
    adopt()
    builders.settle()
    for page in (group_page, sif.get_absolute_url()):
        assert DOUBT in text(client.get(page))


@pytest.mark.parametrize(("failures", "kind"), [(2, "vendor"), (1, "company")])
def test_no_flag_once_failures_have_raised_the_rate_nor_on_another_kind_of_prior(failures, kind):
    fleet(failures, kind)
    [draft] = adopt()
    assert flag_kinds(draft.record.code) == []


def test_the_flag_follows_the_prior_and_not_what_becomes_of_the_vendors_record():
    fleet(1)
    code = adopt()[0].record.code
    builders.make_record(lambda_du=9000)
    assert (flag_kinds("REC"), flag_kinds(code)) == ([], ["optimistic"])
    builders.save(Record.objects.get(code="REC"), code="RENAMED")
    assert flag_kinds(code) == ["optimistic"]
    builders.save(Evidence.objects.get(), prior_rate_per_h=9e-6)
    assert flag_kinds(code) == []
