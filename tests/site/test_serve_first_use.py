"""What `serve` does to the database before it starts: the demo and the first administrator."""

import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from calculations.models import SifState
from sildata.core.models import Change, User
from sildata.library.models import Record, Source
from sildata.plant.models import Plant, Tag
from sildata.site import demo
from sildata.site.passwords import first_password
from tests import builders

pytestmark = pytest.mark.django_db


def test_the_demo_is_loaded_once_and_later_edits_stay():
    assert demo.load() == ""
    assert list(SifState.objects.values_list("status", flat=True)) == ["current"] * 12
    tag = builders.save(Tag.objects.first(), test_interval_h=1234.0)
    builders.save(Plant.objects.get(), code="MINE")
    changes = Change.objects.count()

    assert demo.load() == ""
    assert Change.objects.count() == changes
    assert Tag.objects.get(pk=tag.pk).test_interval_h == 1234


def test_the_demo_neither_overwrites_nor_approves_the_sites_own_records():
    builders.make_source("RMT-2130", title="Our own copy")
    builders.make_record("EH-FTL62-MAX", approved=False, lambda_du=77)

    notice = demo.load()

    record = Record.objects.get(code="EH-FTL62-MAX")
    assert (record.approved, record.latest.lambda_du, record.revisions.count()) == (None, 77, 1)
    assert Source.objects.get(code="RMT-2130").title == "Our own copy"
    assert "EH-FTL62-MAX" in notice and "RMT-2130" in notice
    assert Plant.objects.get().sifs.count() == 12


def test_the_demo_keeps_out_of_a_plant_that_has_its_name():
    builders.make_plant("DEMO")
    assert "not loaded" in demo.load()
    assert not Tag.objects.exists() and not Record.objects.exists()


def test_the_first_password_is_given_once_and_not_logged():
    password = first_password()
    admin = User.objects.get(username="admin")
    assert admin.role == "admin" and admin.check_password(password)
    assert first_password() is None
    assert password not in str(list(Change.objects.values()))


def test_an_admin_who_only_has_a_token_does_not_prevent_the_first_password():
    call_command("token", "robot", "--role", "admin")
    assert first_password()


@pytest.mark.parametrize("values", [{"role": "viewer"}, {"role": "admin", "is_active": False}])
def test_a_demoted_or_deactivated_admin_is_not_brought_back(values):
    User.objects.create_user("admin", **values)
    assert first_password() is None
    assert not User.objects.get().has_usable_password()


def test_a_password_for_an_unknown_user_needs_a_role(capsys):
    builders.make_user("kari", "viewer")
    with pytest.raises(CommandError, match="Did you mean “kari”"):
        call_command("password", "karl")
    call_command("password", "karl", "--role", "engineer")
    assert User.objects.get(username="karl", role="engineer").check_password(capsys.readouterr().out.strip())


@pytest.mark.skipif(connection.vendor != "postgresql", reason="needs PostgreSQL")
def test_no_site_is_made_in_a_database_that_cannot_hold_every_text(new_site):
    site = new_site(start=False, database_options="TEMPLATE template0 ENCODING 'SQL_ASCII' LOCALE 'C'")
    refused = site.run("serve", "--port", "0", check=False)
    assert refused.returncode == 1
    assert "encoding is SQL_ASCII" in refused.stderr and "Traceback" not in refused.stderr
