"""A small OpenID Connect provider on loopback, which signs real ID tokens with the given claims."""

import json
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread
from urllib.parse import parse_qsl, urlsplit

from joserfc import jws
from joserfc.jwk import RSAKey

KEY = RSAKey.generate_key(2048, {"kid": "one"})


class Endpoints(BaseHTTPRequestHandler):
    def do_GET(self):
        self.rfile.read(int(self.headers.get("Content-Length", 0)))
        server, url = self.server, self.server.url
        answer = {
            "/.well-known/openid-configuration": {
                "issuer": url,
                "authorization_endpoint": f"{url}/login",
                "token_endpoint": f"{url}/token",
                "userinfo_endpoint": f"{url}/userinfo",
                "jwks_uri": f"{url}/keys",
            },
            "/keys": {"keys": [KEY.as_dict(private=False)]},
            "/token": {"access_token": "a", "token_type": "Bearer", "id_token": server.id_token},
            "/userinfo": server.userinfo if self.headers["Authorization"] == "Bearer a" else None,
        }[self.path]
        self.send_response(503 if answer is None else 200)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(answer).encode())

    do_POST = do_GET

    def log_message(self, *arguments):
        pass


class Provider(HTTPServer):
    url, id_token, userinfo = "", "", None

    def sign_on(self, client, key=KEY, userinfo=None, **claims):
        """Returns the page that the person ends on. With no `userinfo`, that endpoint is out of order."""
        started = client.get("/login/oidc/?next=/tokens/")
        if not (asked := dict(parse_qsl(urlsplit(started.url).query))):
            return client.get(started.url)
        now = int(time.time())
        usual = {"iss": self.url, "aud": "sildata", "sub": "id-1", "iat": now, "exp": now + 60}
        claims = usual | {"nonce": asked["nonce"]} | claims
        # As ASCII, since a claim may hold half a surrogate pair.
        self.id_token = jws.serialize_compact({"alg": "RS256", "kid": "one"}, json.dumps(claims), key)
        self.userinfo = userinfo
        return client.get("/login/oidc/callback/", {"code": "c", "state": asked["state"]}, follow=True)


@contextmanager
def provider_for(settings, certificates=None, host="localhost"):
    with Provider(("127.0.0.1", 0), Endpoints) as server:
        if certificates:
            server.socket = certificates.server_context().wrap_socket(server.socket, server_side=True)
        server.url = f"{'https' if certificates else 'http'}://{host}:{server.server_port}"
        settings.OIDC_ISSUER, settings.OIDC_CLIENT_ID = server.url, "sildata"
        settings.OIDC_CLIENT_SECRET = "secret"
        Thread(target=server.serve_forever, kwargs={"poll_interval": 0.01}, daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
