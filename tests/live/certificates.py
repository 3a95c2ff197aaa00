"""A private certificate authority, and the certificate that it has signed for localhost."""

import ssl
import subprocess
from pathlib import Path
from typing import NamedTuple


class Certificates(NamedTuple):
    authority: Path
    certificate: Path
    key: Path

    def server_context(self):
        context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        context.load_cert_chain(self.certificate, self.key)
        return context


def make_certificates(folder):
    """It names `localhost` only, so the same server at 127.0.0.1 has the wrong name."""
    for options in (
        "-subj /CN=Authority -addext keyUsage=keyCertSign -keyout ca-key.pem -out ca.pem",
        "-subj /CN=localhost -addext subjectAltName=DNS:localhost -addext basicConstraints=CA:FALSE "
        "-CA ca.pem -CAkey ca-key.pem -keyout privkey.pem -out fullchain.pem",
    ):
        command = f"openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes {options}"
        subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    return Certificates(folder / "ca.pem", folder / "fullchain.pem", folder / "privkey.pem")
