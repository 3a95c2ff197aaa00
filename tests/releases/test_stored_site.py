"""A site that a release stored opens whole, from its backup and from its SQLite database."""

import gzip
import json
import re
from contextlib import closing

import pytest
from django.apps import apps

from reports.models import Report
from sildata.core.models import User
from sildata.exchange.models import Upload
from sildata.plant.models import Tag
from tests.live.site import PASSWORD, Site
from tests.releases.released import RELEASES, client_of, lost, name_of, read, restored, run

# Worked out when it is asked for, or anew after an upgrade: such values may change, but not their types.
CALCULATED = re.compile(
    r"""^(as-operated|tests-due|equipment-groups/(\d+/)?\.|typical-events/offered)
    | /(intervals|impact|flags|changes|fault-tree)/
    | ^sifs/.*\.result\b | ^runs/.*\.is_current\b | \.(flags|overtaken)\b | ^(runs|changes)/\.(count|next)""",
    re.VERBOSE,
)
# Corrected since: the 70% bound of the record with no failure in 10⁶ h, and the steps that explain it.
CORRECTED = re.compile(
    r"derived\.(bounds\.1 was 5\.37\d+e-07, and is 1\.2039|steps was \['No failure was seen)"
)


@pytest.fixture(scope="module", params=RELEASES, ids=name_of)
def release(request):
    return request.param


def upgraded_database(release, folder):
    """A backup of it, so that it can be opened on PostgreSQL too."""
    with closing(Site(folder, DATABASE_URL="")) as site:
        site.home.mkdir(mode=0o700)
        (site.home / "sildata.sqlite3").write_bytes(
            gzip.decompress((release / "sildata.sqlite3.gz").read_bytes())
        )
        site.run("migrate", "--skip-checks")
        site.run("backup", folder / "upgraded.zip")
    return folder / "upgraded.zip"


def assert_whole(release):
    run("recalculate")
    engineer, admin = client_of(release, "engineer"), client_of(release, "administrator")
    found = []
    for path, before in read(release, "answers.json.gz").items():
        answer = (admin if path.startswith("users/") else engineer).get(f"/api/v1/{path}")
        assert answer.status_code == 200, path
        # Links name the host that was asked.
        before, after = (
            json.loads(re.sub(r"http://[\w.:]+/api/", "/api/", json.dumps(each)))
            for each in (before, answer.json())
        )
        if path == "changes/":
            before["results"] = []
        found += [each for each in lost(before, after, path) if not CALCULATED.search(each.split(" ")[0])]
        if not re.match(r"tests-due|.*/changes/", path):
            found += lost(before, after, path, values=False)
    assert [each for each in found if not CORRECTED.search(each)] == []
    assert "No damage" in run("check_integrity", "--recalculate")


class TestBackup:
    @pytest.fixture(scope="class", autouse=True)
    @staticmethod
    def site(release, django_db_setup, django_db_blocker, tmp_path_factory):
        with restored(release / "backup.zip", django_db_blocker, tmp_path_factory.mktemp("files")):
            yield

    def test_the_api_gives_all_that_it_gave(self, db, release):
        assert_whole(release)

    def test_passwords_and_tokens_hold_as_they_did(self, db, release, settings):
        settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.PBKDF2PasswordHasher"]
        assert User.objects.get(username="engineer").check_password(PASSWORD)
        assert client_of(release, "leaver").get("/api/v1/plants/").status_code == 401

    def test_every_stored_thing_has_its_page(self, db, release, client):
        run("recalculate")
        client.force_login(User.objects.get(username="administrator"))
        shown = [model for model in apps.get_models() if hasattr(model, "get_absolute_url")]
        pages = {
            row.get_absolute_url() for model in shown if model is not Upload for row in model.objects.all()
        }
        assert len(pages) > 100
        assert [page for page in sorted(pages) if client.get(page, follow=True).status_code != 200] == []

    def test_issued_files_are_served_as_they_were_issued(self, db, release):
        api = client_of(release, "engineer")
        for report in Report.objects.all():
            answer = api.get(f"/api/v1/reports/{report.pk}/pdf/")
            assert answer.getvalue() == (release / f"{report.kind}.pdf").read_bytes()

    def test_commands_print_what_they_printed(self, db, release):
        run("recalculate")
        for command, before in read(release, "printed.json.gz").items():
            name, *arguments = command.format(folder=release).split()
            if name != "calc":
                after = json.loads(run(name.replace("-", "_"), *arguments))
                assert list(lost(before, after, command, values=False)) == []

    @pytest.mark.parametrize("name", ["export.xlsx", "export.zip"])
    def test_its_own_export_changes_nothing(self, db, release, name):
        outcome = json.loads(run("import", release / name, "--dry-run", "--json"))
        assert outcome["problems"] == outcome["questions"] == []
        assert [table["table"] for table in outcome["tables"] if table["created"] or table["changed"]] == []

    def test_a_waiting_upload_can_be_imported(self, db, release):
        api, upload = client_of(release, "engineer"), Upload.objects.latest("pk")
        checked = api.post(f"/api/v1/imports/{upload.pk}/choose/", {"choices": {}}).json()
        done = api.post(f"/api/v1/imports/{upload.pk}/confirm/", {"digest": checked["outcome"]["digest"]})
        assert done.json()["status"] == "imported"
        assert Tag.objects.get(name="XV-10").description == "Waits to be confirmed"


class TestDatabase:
    @pytest.fixture(scope="class", autouse=True)
    @staticmethod
    def site(release, django_db_setup, django_db_blocker, tmp_path_factory):
        folder = tmp_path_factory.mktemp("site")
        with restored(upgraded_database(release, folder), django_db_blocker, folder / "files"):
            yield

    def test_the_api_gives_all_that_it_gave(self, db, release):
        assert_whole(release)
