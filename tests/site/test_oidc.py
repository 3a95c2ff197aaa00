"""Against a small provider of our own on localhost, which signs real ID tokens."""

import json
import time
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread
from urllib.parse import parse_qsl, urlsplit

import pytest
from joserfc import jwt
from joserfc.jwk import RSAKey

from sildata.core.models import User
from tests.builders import make_user, save
from tests.pages import text

KEY, OTHER_KEY = (RSAKey.generate_key(2048, {"kid": "one"}) for _ in range(2))


class Provider(BaseHTTPRequestHandler):
    def do_GET(self):
        self.rfile.read(int(self.headers.get("Content-Length", 0)))
        url = self.server.url
        endpoints = {
            "authorization_endpoint": f"{url}/login",
            "token_endpoint": f"{url}/token",
            "jwks_uri": f"{url}/keys",
        }
        answer = {
            "/.well-known/openid-configuration": {"issuer": url, **endpoints},
            "/keys": {"keys": [KEY.as_dict(private=False)]},
            "/token": {"access_token": "a", "token_type": "Bearer", "id_token": self.server.id_token},
        }[self.path]
        self.send_response(200)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(answer).encode())

    do_POST = do_GET

    def log_message(self, *arguments):
        pass


@pytest.fixture
def sign_on(settings, client, db, monkeypatch):
    server = HTTPServer(("127.0.0.1", 0), Provider)
    server.url, server.id_token = f"http://127.0.0.1:{server.server_port}", ""
    Thread(target=server.serve_forever, kwargs={"poll_interval": 0.01}, daemon=True).start()
    settings.OIDC_ISSUER, settings.OIDC_CLIENT_ID, settings.OIDC_CLIENT_SECRET = (
        server.url,
        "sildata",
        "secret",
    )
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")

    def as_person(key=KEY, **claims):
        asked = dict(parse_qsl(urlsplit(client.get("/login/oidc/?next=/tokens/").url).query))
        now = int(time.time())
        usual = {
            "iss": server.url,
            "aud": "sildata",
            "sub": "id-1",
            "iat": now,
            "exp": now + 60,
            "nonce": asked["nonce"],
        }
        server.id_token = jwt.encode({"alg": "RS256", "kid": "one"}, usual | claims, key)
        page = client.get("/login/oidc/callback/", {"code": "c", "state": asked["state"]}, follow=True)
        user = page.context["user"]
        assert page.request["PATH_INFO"] == ("/tokens/" if user.is_authenticated else "/login/")
        return user if user.is_authenticated else None

    yield as_person
    server.shutdown()
    server.server_close()


def test_a_newcomer_gets_an_account_with_no_role_and_keeps_it(sign_on):
    make_user("admin", "admin")
    user = sign_on(preferred_username="Admin")
    assert (user.username, user.role, user.has_usable_password()) == ("Admin-2", "", False)
    assert sign_on(preferred_username="renamed") == user


def test_only_a_verified_address_joins_a_prepared_account(sign_on):
    prepared = save(make_user("eve", "approver"), email="eve@example.com")
    assert sign_on(sub="other", email="eve@example.com") != prepared
    assert sign_on(email="Eve@example.com", email_verified=True) == prepared
    assert sign_on(sub="third", email="eve@example.com", email_verified=True) != prepared


@pytest.mark.parametrize(
    "fault", [{"key": OTHER_KEY}, {"aud": "another"}, {"iss": "elsewhere"}, {"nonce": "old"}, {"exp": 1}]
)
def test_a_token_that_is_not_for_this_login_is_refused(sign_on, fault):
    assert sign_on(**fault) is None
    assert not User.objects.exists()


def test_a_deactivated_user_stays_out(sign_on):
    save(make_user("eve", "viewer"), oidc_subject="id-1", is_active=False)
    assert sign_on() is None


def test_it_is_off_unless_set_up(client, db):
    assert "company account" not in text(client.get("/login/"))
    assert client.get("/login/oidc/").status_code == 404
