"""What an https address turns on, and what a deployed site refuses to start with."""

import fcntl
import secrets

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from sildata.site import environment, tls
from sildata.site.serving import parts
from tests import builders
from tests.live.site import PASSWORD

URL = "https://sildata.example.com"


@pytest.fixture
def deployed(settings, monkeypatch, db):
    monkeypatch.setenv("SILDATA_SECRET_KEY", secrets.token_hex(32))
    for name, value in tls.settings_for(URL).items():
        setattr(settings, name, value)
    settings.MIDDLEWARE = ["sildata.site.tls.client_address", *settings.MIDDLEWARE]
    settings.BEHIND_TLS, settings.REDIS_URL = True, "redis+socket:///unused"


def test_the_deployment_check_is_clean_with_nothing_silenced(new_site):
    site = new_site(start=False, SILDATA_URL=URL, SILDATA_SECRET_KEY=secrets.token_hex(32))
    assert "no issues (0 silenced)" in site.run("check", "--deploy", "--fail-level", "DEBUG").stdout


@pytest.mark.parametrize(
    ("given", "named"),
    [
        ({}, "SILDATA_SECRET_KEY"),
        ({"SILDATA_DEBUG": "true", "SILDATA_SECRET_KEY": secrets.token_hex(32)}, "SILDATA_DEBUG"),
    ],
)
def test_a_deployed_site_refuses_to_start_unsafely(new_site, given, named):
    done = new_site(start=False, SILDATA_URL=URL, **given).run("run-part", "beat", check=False)
    assert done.returncode == 1 and named in done.stderr and "Traceback" not in done.stderr


@pytest.mark.parametrize("key", ["change-me", "abcdef" * 20, "django-insecure-" + "0123456789" * 5])
def test_a_weak_key_is_refused_without_being_repeated(monkeypatch, key):
    monkeypatch.setenv("SILDATA_SECRET_KEY", key)
    with pytest.raises(ImproperlyConfigured, match="SILDATA_SECRET_KEY") as refusal:
        tls.settings_for(URL)
    assert key not in str(refusal.value)


@pytest.mark.parametrize("url", ["sildata.example.com", f"{URL}/sil", "https://", "https://a:b@example.com"])
def test_an_address_that_the_site_cannot_have_is_refused(monkeypatch, url):
    monkeypatch.setenv("SILDATA_URL", url)
    with pytest.raises(ImproperlyConfigured, match="SILDATA_URL"):
        environment.site_url()


def test_only_the_health_check_is_answered_over_plain_http(deployed, client):
    assert client.get("/health/").status_code == 200
    assert client.get("/login/")["Location"] == f"{URL}/login/"


def test_only_the_health_check_is_answered_under_any_host_name(deployed, client, settings, monkeypatch):
    monkeypatch.setenv("SILDATA_ALLOWED_HOSTS", "a.example.com, b.example.com")
    settings.ALLOWED_HOSTS = environment.allowed_hosts()

    def status(path, host):
        return client.get(path, headers={"Host": host, "X-Forwarded-Proto": "https"}).status_code

    assert client.get("/health/", headers={"Host": "127.0.0.1:8000"}).status_code == 200
    assert (status("/health/", "127.0.0.1"), status("/login/", "127.0.0.1")) == (200, 400)
    assert status("/login/", "b.example.com") == 200


def test_wrong_passwords_lock_out_the_address_that_the_proxy_saw(deployed, client, settings):
    builders.make_user("kari", "engineer")

    def log_in(password, forwarded):
        headers = {"X-Forwarded-Proto": "https", "X-Forwarded-For": forwarded}
        return client.post("/login/", {"username": "kari", "password": password}, headers=headers).status_code

    for claimed in range(settings.AXES_FAILURE_LIMIT):
        log_in("wrong", f"192.0.2.{claimed}, 192.0.2.100")
    assert log_in(PASSWORD, "192.0.2.100") == 429
    assert log_in(PASSWORD, "192.0.2.101") == 302


def test_pages_allow_no_inline_code_and_no_other_host(client, db):
    rules = client.get("/login/")["Content-Security-Policy"].split("; ")
    policy = {name: set(sources) for name, *sources in map(str.split, rules)}
    assert policy.pop("img-src") == {"'self'", "data:"}
    assert set().union(*policy.values()) == {"'self'", "'none'"}
    assert {"default-src", "base-uri", "form-action", "frame-ancestors"} <= set(policy)


def test_a_part_is_refused_on_a_site_that_is_not_deployed():
    with pytest.raises(CommandError, match=r"SILDATA_URL.*REDIS_URL"):
        call_command("run_part", "beat")


def test_parts_share_a_home_with_each_other_alone(deployed, settings):
    with parts.sharing_home(), parts.sharing_home(), pytest.raises(CommandError, match="Stop it first"):
        call_command("serve", "--port", "0")
    with (settings.SILDATA_HOME / "serve.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        with pytest.raises(CommandError, match="is using"):
            call_command("run_part", "beat")


def test_a_part_waits_for_the_migration(deployed):
    MigrationRecorder(connection).migration_qs.filter(app="sessions").delete()
    with pytest.raises(CommandError, match="run `sildata migrate` once"):
        call_command("run_part", "worker")


def test_a_part_of_an_earlier_version_keeps_off_an_upgraded_database(deployed):
    MigrationRecorder(connection).record_applied("core", "9999_of_a_later_version")
    with pytest.raises(CommandError, match="A later version"):
        call_command("run_part", "worker")
