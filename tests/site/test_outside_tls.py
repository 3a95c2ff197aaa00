"""Redis, a mail server and a sign-on provider, each running with a certificate from a private authority."""

import re
from contextlib import contextmanager

import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from django.core.exceptions import ImproperlyConfigured
from django.core.mail import send_mail
from django.core.management import CommandError, call_command
from redis import Redis

from sildata.core.jobs import wake_one
from sildata.site import environment
from sildata.site.serving import broker
from sildata.site.status import heartbeats
from tests.live.certificates import make_certificates
from tests.live.provider import provider_for
from tests.live.servers import free_ports, redis_with_tls

REFUSED = r"CERTIFICATE_VERIFY_FAILED.*SILDATA_CA_FILE"
# The variable that names the authority, the host that is asked for, and whether to trust the answer.
# OpenSSL finds the machine's own authorities by SSL_CERT_FILE.
CASES = [
    ("SILDATA_CA_FILE", "localhost", True),
    ("SSL_CERT_FILE", "localhost", True),
    ("", "localhost", False),
    ("SILDATA_CA_FILE", "127.0.0.1", False),
]


@pytest.fixture(scope="module")
def certificates(tmp_path_factory):
    return make_certificates(tmp_path_factory.mktemp("certificates"))


@pytest.fixture
def name_authority(certificates, settings, monkeypatch):
    def name_in(variable):
        if variable:
            monkeypatch.setenv(variable, str(certificates.authority))
        settings.SILDATA_CA_FILE = environment.ca_file()

    return name_in


@pytest.fixture(scope="module")
def redis_url(certificates):
    with redis_with_tls(certificates) as url:
        yield url


@pytest.fixture
def use_broker(monkeypatch, settings):
    def use(url):
        monkeypatch.setenv("REDIS_URL", url)
        monkeypatch.setenv("CELERY_BROKER_URL", environment.redis_url(settings.SILDATA_CA_FILE))

    return use


@pytest.mark.parametrize(("variable", "host", "trusted"), CASES)
def test_redis_is_used_only_with_a_good_certificate(
    redis_url, certificates, name_authority, use_broker, db, django_capture_on_commit_callbacks,
    variable, host, trusted,
):  # fmt: skip
    name_authority(variable)
    use_broker(redis_url.replace("localhost", host))
    with Redis.from_url(redis_url, ssl_ca_certs=str(certificates.authority)) as server:
        server.flushall()
        with django_capture_on_commit_callbacks(execute=True):
            wake_one("calculations.sweep")
        heartbeats.send(beat := heartbeats.Heartbeat("beat", "here"))
        assert (server.llen("calculations"), bool(server.keys())) == (int(trusted), trusted)
    if trusted:
        assert not broker.warning() and heartbeats.listen().ages_s[0][0] == beat
    else:
        assert re.search(REFUSED, broker.warning())
        with pytest.raises(heartbeats.NoBroker, match=REFUSED):
            heartbeats.listen()


def test_tls_options_in_the_redis_url_hold_and_a_misspelt_one_is_refused(redis_url, certificates, use_broker):
    for query in (f"ssl_ca_certs={certificates.authority}", "ssl_cert_reqs=CERT_NONE"):
        use_broker(f"{redis_url}?{query}")
        assert not broker.fault()
    use_broker(f"{redis_url}?ssl_cert_reqs=REQUIRED")
    assert re.search(REFUSED, broker.fault())
    with pytest.raises(ImproperlyConfigured, match="ssl_cert_reqs"):
        use_broker(f"{redis_url}?ssl_cert_reqs=require")


class Mailbox:
    def __init__(self):
        self.logins, self.recipients = [], []

    def authenticate(self, server, session, envelope, mechanism, login):
        encrypted = server.transport.get_extra_info("ssl_object") is not None
        self.logins.append((login.login, login.password, encrypted))
        return AuthResult(success=True)

    async def handle_DATA(self, server, session, envelope):
        self.recipients += envelope.rcpt_tos
        return "250 OK"


@pytest.fixture
def mail_server(certificates, settings, monkeypatch):
    @contextmanager
    def serve(scheme, tls, host="localhost"):
        [port], mailbox, context = free_ports(1), Mailbox(), certificates.server_context()
        options = {"implicit": {"ssl_context": context}, "starttls": {"tls_context": context}, "none": {}}
        server = Controller(
            mailbox, "127.0.0.1", port, server_hostname="localhost", ready_timeout=60,
            authenticator=mailbox.authenticate, auth_require_tls=False, **options[tls],
        )  # fmt: skip
        monkeypatch.setenv("SILDATA_EMAIL_URL", f"{scheme}://kari%40example.com:p%40ss+1@{host}:{port}")
        for name, value in environment.mail_server().items():
            setattr(settings, name, value)
        server.start()
        try:
            yield mailbox
        finally:
            server.stop()

    return serve


def send():
    send_mail("Subject", "Text", None, ["ola@example.com"])


@pytest.mark.filterwarnings("ignore:Session.login_data")
@pytest.mark.parametrize(("variable", "host", "trusted"), CASES)
@pytest.mark.parametrize(
    ("scheme", "tls"),
    [("smtps", "implicit"), ("smtp+ssl", "implicit"), ("smtp+tls", "starttls"), ("smtps", "starttls")],
)
def test_mail_and_its_password_go_only_to_a_server_with_a_good_certificate(
    mail_server, name_authority, scheme, tls, variable, host, trusted
):
    name_authority(variable)
    with mail_server(scheme, tls, host) as mailbox:
        if trusted:
            send()
        else:
            with pytest.raises(OSError, match=REFUSED):
                send()
    assert mailbox.logins == ([(b"kari@example.com", b"p@ss+1", True)] if trusted else [])
    assert mailbox.recipients == (["ola@example.com"] if trusted else [])


@pytest.mark.parametrize("scheme", ["smtps", "smtp+tls"])
def test_mail_never_falls_back_to_plain_text(mail_server, scheme):
    with mail_server(scheme, "none") as mailbox, pytest.raises(OSError, match="STARTTLS"):
        send()
    assert not mailbox.logins


@pytest.mark.filterwarnings("ignore:Session.login_data")
def test_the_trial_mail_says_in_one_line_what_happened(mail_server, name_authority, settings, capsys):
    settings.EMAIL_HOST = ""
    with pytest.raises(CommandError, match="SILDATA_EMAIL_URL"):
        call_command("sendtestemail", "ola@example.com")
    with mail_server("smtps", "implicit") as mailbox:
        with pytest.raises(CommandError, match=f"localhost:.*{REFUSED}"):
            call_command("sendtestemail", "ola@example.com")
        name_authority("SILDATA_CA_FILE")
        call_command("sendtestemail", "ola@example.com")
    assert mailbox.recipients == ["ola@example.com"] and "took the message" in capsys.readouterr().out


@pytest.mark.parametrize(("variable", "host", "trusted"), [*CASES, ("REQUESTS_CA_BUNDLE", "localhost", True)])
def test_the_sign_on_provider_needs_a_good_certificate(
    client, db, settings, certificates, name_authority, monkeypatch, caplog, variable, host, trusted
):
    monkeypatch.setenv("NO_PROXY", host)
    name_authority(variable)
    with provider_for(settings, certificates, host) as provider:
        user = provider.sign_on(client, userinfo={"sub": "id-1", "given_name": "Kari"}).context["user"]
    assert user.first_name == "Kari" if trusted else re.search(REFUSED, caplog.text) and user.is_anonymous


@pytest.mark.parametrize(("name", "why"), [("missing.pem", "cannot be read"), ("privkey.pem", "holds no")])
def test_a_file_that_names_no_authority_is_refused(certificates, monkeypatch, name, why):
    monkeypatch.setenv("SILDATA_CA_FILE", str(certificates.key.with_name(name)))
    with pytest.raises(ImproperlyConfigured, match=f"SILDATA_CA_FILE.*{why}"):
        environment.ca_file()
