"""Single sign-on against node-oidc-provider, over TLS. docs/running.md says how to install it."""

import json
import os
import re

import pytest
import requests

from tests.builders import make_user, save
from tests.live.certificates import make_certificates
from tests.live.servers import free_ports, running

FOLDER = os.environ.get("OIDC_PROVIDER_FOLDER")
SERVER = """
import { readFileSync } from "node:fs";
import { createServer } from "node:https";
import Provider from "oidc-provider";

const [port, cert, key, client] = process.argv.slice(1);
const provider = new Provider(`https://localhost:${port}`, {
  clients: [JSON.parse(client)],
  pkce: { required: () => true },
  claims: { email: ["email", "email_verified"], profile: ["given_name", "family_name"] },
  findAccount: (_, sub) => ({
    accountId: sub,
    claims: () => ({ sub, email: "kari@example.com", email_verified: sub === "kari", given_name: sub }),
  }),
});
const tls = { cert: readFileSync(cert), key: readFileSync(key) };
createServer(tls, provider.callback()).listen(port, "127.0.0.1");
"""


@pytest.mark.skipif(not FOLDER, reason="OIDC_PROVIDER_FOLDER is not set")
def test_only_the_person_with_the_verified_address_becomes_the_prepared_user(
    client, db, settings, tmp_path, monkeypatch
):
    kari = save(make_user("kari", "approver"), email="kari@example.com")
    certificates, [port] = make_certificates(tmp_path), free_ports(1)
    callback = "http://testserver/login/oidc/callback/"
    registered = {"client_id": "sildata", "client_secret": "a~b_c.d-e", "redirect_uris": [callback]}
    settings.OIDC_ISSUER, settings.SILDATA_CA_FILE = f"https://localhost:{port}", str(certificates.authority)
    settings.OIDC_CLIENT_ID, settings.OIDC_CLIENT_SECRET = "sildata", registered["client_secret"]
    monkeypatch.setenv("NO_PROXY", "localhost")

    def sign_on(login):
        browser = requests.Session()
        browser.trust_env, browser.verify = False, settings.SILDATA_CA_FILE
        client.logout()
        url = client.get("/login/oidc/").url
        while not url.startswith(callback):
            page = browser.get(url, allow_redirects=False)
            # First the login form, and then the consent form.
            if prompt := re.search(r'name="prompt" value="(\w+)"', page.text):
                answers = {"prompt": prompt[1], "login": login, "password": "any"}
                page = browser.post(url, answers, allow_redirects=False)
            url = requests.compat.urljoin(url, page.headers["Location"])
        return client.get(url, follow=True).context["user"]

    command = [
        "node",
        "--input-type=module",
        "--eval",
        SERVER,
        port,
        *certificates[1:],
        json.dumps(registered),
    ]
    with running(command, port, cwd=FOLDER):
        other = sign_on("eve")
        assert (other.first_name, other.role, other.email) == ("eve", "", "")
        assert sign_on("kari") == kari
