from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.utils import timezone

from sildata.library.models import EquipmentType, Record
from sildata.library.services import withdraw
from tests.builders import group, make_sif, make_source, save, settle, stale_names, state_of
from tests.library.helpers import FIXTURES, enter, flag_kinds, step
from tests.pages import text

pytestmark = pytest.mark.django_db


def rate(code, kind, fit, equipment="level switch", **values):
    source = make_source(kind, kind=kind)
    return enter(code, source=source, unit="FIT", lambda_du=fit, equipment=equipment, **values)


@pytest.mark.parametrize("more", [[], ["library-failure-modes"]])
def test_of_the_starter_library_the_valve_and_the_actuator_are_flagged(more):
    for folder in ["library", *more]:
        call_command("import", FIXTURES / folder, "--approve")
    assert {record.code for record in Record.objects.all() if record.flags} == {"METSO-4000", "ELOMATIC-F"}


@pytest.mark.parametrize(
    ("fit", "capability", "flags"),
    [(79, None, ["optimistic"]), (80, None, []), (79, 3, []), (19, 3, ["optimistic"])],
)
def test_a_vendor_rate_under_the_published_range_is_flagged(fit, capability, flags):
    rate("V", "vendor", fit, "Pressure Transmitters", systematic_capability=capability)
    assert flag_kinds("V") == flags


@pytest.mark.parametrize(
    ("kind", "flags"), [("company", 1), ("generic", 1), ("vendor", 0), ("illustrative", 0)]
)
def test_a_fifth_of_a_company_or_generic_rate_is_flagged(kind, flags):
    rate("V", "vendor", 100), rate("OTHER", kind, 501)
    assert len(flag_kinds("V")) == flags


def test_several_records_count_by_their_geometric_mean():
    rate("A", "generic", 100), rate("B", "generic", 10_000)
    rate("LOW", "vendor", 199), rate("FAIR", "vendor", 201)
    assert (flag_kinds("LOW"), flag_kinds("FAIR"), flag_kinds("A")) == (["optimistic"], [], [])


def test_the_flag_comes_with_an_approval_and_goes_with_a_withdrawal():
    rate("V", "vendor", 100), rate("OWN", "company", 1000, approved=False)
    assert flag_kinds("V") == []
    own = rate("OWN", "company", 1000)
    assert "1000 FIT (company record OWN)" in Record.objects.get(code="V").flags[0]["text"]
    step(withdraw, own)
    assert flag_kinds("V") == []


def test_a_type_is_judged_by_the_experience_of_the_type_above_it():
    fork, switch = rate("V", "vendor", 100, "fork").equipment, rate("OWN", "company", 1000).equipment
    assert flag_kinds("V") == []
    save(fork, parent=switch)
    assert flag_kinds("V") == ["optimistic"]


def test_equipment_types_cannot_contain_each_other():
    valve = save(EquipmentType(), name="valve")
    ball = save(EquipmentType(), name="ball valve", parent=valve)
    for parent in (valve, ball):
        with pytest.raises(ValidationError, match="kind of itself"):
            save(valve, parent=parent)


@pytest.mark.parametrize(
    ("printed", "words"), [(0.66, None), (0.67, None), (0.667, None), (0.68, "66.6%"), (0.9, "no-effect")]
)
def test_a_printed_sff_is_flagged_when_it_differs_by_more_than_rounding(printed, words):
    rate("R", "company", 100, lambda_su=200, lambda_no_effect=700, printed_sff=printed)
    texts = [flag["text"] for flag in Record.objects.get().flags]
    assert [words in text for text in texts] == ([True] if words else [])


def test_a_certificate_holds_through_its_last_day():
    today = timezone.localdate()
    rate("LAST", "company", 100, certificate_expiry=today, review_due=today)
    rate("PAST", "company", 100, certificate_expiry=today - timedelta(1), review_due=today - timedelta(1))
    assert (flag_kinds("LAST"), flag_kinds("PAST")) == ([], ["expired", "review"])


@pytest.mark.parametrize("maker", ["Det-Tronics", "A newcomer"])
def test_a_rate_far_below_the_other_vendors_is_flagged_and_they_are_not(maker):
    call_command("import", FIXTURES / "library", "--approve")
    rate("LOW", "vendor", 1.23, "IR point gas detector", maker=maker)
    flagged = {record.code for record in Record.objects.all() if record.flags}
    assert flagged == {"LOW", "METSO-4000", "ELOMATIC-F"}


def test_a_vendors_own_variants_can_put_a_rate_in_doubt_but_not_confirm_it():
    rate("A", "vendor", 100, maker="Acme"), rate("B", "vendor", 9, maker="ACME")
    assert (flag_kinds("A"), flag_kinds("B")) == ([], ["optimistic"])
    assert all(record.uncompared for record in Record.objects.all())


@pytest.mark.parametrize("equipment", ["limit switch", "safety PLC", "contactor", "ESDV", ""])
@pytest.mark.parametrize("kind", ["vendor", "company"])
def test_a_rate_under_the_general_floor_is_flagged_whatever_its_type(kind, equipment):
    rate("V", kind, 0.01, equipment, lambda_su=500)
    [flag] = Record.objects.get().flags
    assert "under sildata's own floor of 0.05 FIT" in flag["text"]


def test_rates_that_are_all_a_thousand_times_too_low_are_flagged():
    rate("V", "vendor", 0.123, "", lambda_dd=0.5)
    assert "All the rates together, 0.623 FIT" in Record.objects.get().flags[0]["text"]


def test_the_approver_and_the_run_are_told_until_there_is_something_to_compare_with(login, api):
    draft, words = rate("REC", "vendor", 100, approved=False), "could not be compared with anything"
    assert words in text(login("approver").get(f"/records/review/impact/?revision={draft.pk}"))
    assert words in api("approver").get(f"/api/v1/impact/approval/?revision={draft.pk}").json()["doubts"][0]
    rate("REC", "vendor", 100)
    sif = make_sif("S", group("G", "1oo1", "LS-1"))
    settle()
    assert f"REC: The vendor's λDU {words}" in " ".join(state_of(sif).run.result["warnings"])
    rate("OTHER", "vendor", 150, maker="Another maker")
    assert stale_names() == {"S"}
    settle()
    assert words not in " ".join(state_of(sif).run.result["warnings"])
