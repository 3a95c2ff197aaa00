"""The systemd unit's command behind the nginx sample, with their paths and ports moved to a test's own."""

import json
import re
import secrets
import shlex
import subprocess
from contextlib import ExitStack, suppress

import psutil
import requests

from tests.live.certificates import make_certificates
from tests.live.servers import free_ports, pgbouncer, program, redis_with_tls
from tests.live.site import ROOT, SILDATA, wait_for

DEPLOY = ROOT / "deploy"
# Another loopback address than the proxy's, to tell the two apart.
CLIENT = "127.0.0.2"


class FromClient(requests.adapters.HTTPAdapter):
    def init_poolmanager(self, *args, **options):
        super().init_poolmanager(*args, **options, source_address=(CLIENT, 0))


class Deployment:
    def __init__(self, site):
        self.site, self.folder, self.processes = site, site.folder, {}
        self.http_port, self.https_port, self.web_port = free_ports(3)
        self.certificates, self._servers = make_certificates(self.folder), ExitStack()
        example = (DEPLOY / "systemd/sildata.env.example").read_text()
        site.url = f"https://localhost:{self.https_port}"
        site.env = {
            **dict(re.findall(r"^(\w+)='(.*)'$", example, re.M)),
            **site.env,
            "SILDATA_URL": site.url,
            "SILDATA_SECRET_KEY": secrets.token_hex(32),
            "SILDATA_CA_FILE": str(self.certificates.authority),
        }

    def start_servers(self):
        """Redis with TLS, and PgBouncer before a PostgreSQL."""
        env = self.site.env
        env["REDIS_URL"] = self._servers.enter_context(redis_with_tls(self.certificates))
        if env["DATABASE_URL"]:
            env["DATABASE_URL"] = self._servers.enter_context(pgbouncer(env["DATABASE_URL"]))
        else:
            # A worker with another home must still find the database.
            env["DATABASE_URL"] = f"sqlite:///{self.folder}/database"

    def start(self, part, name=None, **environment):
        unit = (DEPLOY / "systemd/sildata@.service").read_text()
        line = re.search(r"^ExecStart=(.*)", unit, re.M)[1]
        command = shlex.split(line.replace("/opt/sildata/bin/sildata", str(SILDATA)).replace("%i", part))
        self._spawn(name or part, command + ["--port", str(self.web_port)] * (part == "web"), environment)

    def start_proxy(self):
        sample = (DEPLOY / "nginx.conf").read_text().replace("127.0.0.1:8000", f"127.0.0.1:{self.web_port}")
        self._spawn("nginx", nginx_command(sample, self.folder, self.http_port, self.https_port), {})

    def session(self):
        """A client that checks the certificate, once the site answers."""
        session = requests.Session()
        session.trust_env, session.verify = False, str(self.certificates.authority)
        session.mount("https://", FromClient())

        def answers():
            for name, process in self.processes.items():
                assert process.poll() is None, self.output(name)
            with suppress(requests.ConnectionError):
                return session.get(f"{self.site.url}/health/").ok

        wait_for(answers, 180, "the site")
        return session

    def output(self, name):
        return (self.folder / f"{name}.log").read_text()

    def log(self, name):
        """Fails on any whole line that is not JSON."""
        return [json.loads(line) for line in self.output(name).split("\n")[:-1]]

    def stop(self):
        """As systemd does. Returns each part's status, and the processes that they had started."""
        running = [psutil.Process(each.pid) for each in self.processes.values() if each.poll() is None]
        children = [child for process in running for child in process.children(recursive=True)]
        for process in self.processes.values():
            process.terminate()
        try:
            return {name: process.wait(60) for name, process in self.processes.items()}, children
        finally:
            for process in self.processes.values():
                process.kill()
                process.wait()
            self._servers.close()

    def _spawn(self, name, command, environment):
        with (self.folder / f"{name}.log").open("w") as log:
            self.processes[name] = subprocess.Popen(
                command, env=self.site.env | environment, cwd=self.folder, stdout=log, stderr=log
            )


def nginx_command(sample, folder, http_port, https_port):
    """The folder holds the certificate."""
    for theirs, ours in {
        "listen 80": f"listen 127.0.0.1:{http_port}",
        "listen 443": f"listen 127.0.0.1:{https_port}",
        "/etc/sildata/tls": folder,
        "/var/log/nginx": folder,
    }.items():
        sample = sample.replace(theirs, str(ours))
    spools = "".join(
        f"{kind}_temp_path spool;" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    (folder / "nginx.conf").write_text(
        "daemon off; master_process off; pid nginx.pid; error_log stderr; events {}\n"
        f"user root; http {{ access_log off; {spools}\n{sample} }}"
    )
    return [program("nginx"), "-p", folder, "-c", "nginx.conf"]
