"""The proxy as Compose starts it, in the real nginx, with a name server of our own in place of Docker's."""

import socket
import subprocess
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from socketserver import BaseRequestHandler, UDPServer
from threading import Thread

import requests
import yaml

from tests.live.certificates import make_certificates
from tests.live.deployed import DEPLOY, nginx_command
from tests.live.servers import free_ports, running
from tests.live.site import wait_for

COMPOSE = yaml.safe_load((DEPLOY / "compose.yaml").read_text())


class NameServer(BaseRequestHandler):
    def handle(self):
        """One A record (RFC 1035, section 4.1), which may be kept for ten minutes, as Docker's may."""
        query, connection = self.request
        header = query[:2] + bytes.fromhex("8180 0001 0001 0000 0000")
        record = bytes.fromhex("c00c 0001 0001 00000258 0004") + socket.inet_aton(self.server.web)
        if query[12:].startswith(b"\x03web\0"):
            connection.sendto(header + query[12:] + record, self.client_address)


class Echo(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200)
        self.end_headers()
        self.wfile.write(f"{self.server.server_address[0]} {self.path}".encode())

    def log_message(self, *arguments):
        pass


@contextmanager
def serving(server):
    Thread(target=server.serve_forever, kwargs={"poll_interval": 0.01}, daemon=True).start()
    with server:
        try:
            yield server
        finally:
            server.shutdown()


def test_the_proxy_explains_an_outage_and_follows_the_web_server_to_a_new_address(tmp_path):
    http_port, https_port, web_port = free_ports(3)
    authority = make_certificates(tmp_path).authority
    session = requests.Session()
    session.trust_env, session.verify = False, str(authority)

    def get(path, **options):
        return session.get(f"https://localhost:{https_port}{path}", **options)

    *shell, script = COMPOSE["services"]["proxy"]["command"]
    script = script.replace("/sildata.conf", "sample.conf").replace("/etc/nginx/conf.d/", "")
    (tmp_path / "sample.conf").write_text((DEPLOY / "nginx.conf").read_text())
    prepare, _, start = script.partition(" && ")
    assert start.startswith("exec nginx")
    subprocess.run([*shell, prepare], cwd=tmp_path, check=True)
    with serving(UDPServer(("127.0.0.1", 0), NameServer)) as names:
        sample = (tmp_path / "default.conf").read_text().replace("web:8000", f"web:{web_port}")
        sample = sample.replace("127.0.0.11", f"127.0.0.1:{names.server_address[1]}")
        with running(nginx_command(sample, tmp_path, http_port, https_port), https_port):
            names.web = "127.0.0.2"
            with serving(HTTPServer((names.web, web_port), Echo)):
                for path in ("/tags/a%2Fb%20c/?q=%C3%B8%26", "/static/a.css", "/api/v1/?a=b"):
                    assert get(path).text == f"127.0.0.2 {path}"
            page, api = get("/a.html"), get("/api/v1/tags/")
            assert (page.status_code, page.headers["Content-Type"]) == (502, "text/plain")
            assert api.status_code == 502 and "not running" in api.json()["detail"] in page.text
            large = get("/api/v1/imports/", headers={"Content-Length": "300000000"})
            assert large.status_code == 413 and "200 MB" in large.json()["detail"]
            names.web = "127.0.0.3"
            with serving(HTTPServer((names.web, web_port), Echo)):
                wait_for(lambda: get("/").text == "127.0.0.3 /", what="nginx to ask again")
