"""The files in deploy/, run for real: nginx and Redis with TLS, PgBouncer, and each part as a process."""

import io
import re

import pytest
from pypdf import PdfReader

from sildata.exchange import limits
from sildata.exchange.services import AT_ONCE_BYTES
from sildata.library.services.attachments import MAX_MEGABYTES
from tests.live.deployed import CLIENT, DEPLOY, Deployment
from tests.live.site import PASSWORD, alive, wait_for

SET_UP = """
from django.core.management import call_command
call_command("migrate", verbosity=0, skip_checks=True)
builders.make_user("kari", "engineer")
builders.make_sif("SIF-1", builders.group("Valve", "1oo1", "XV-1"))
"""


@pytest.fixture
def deployment(new_site):
    deployed = Deployment(new_site(start=False))
    yield deployed
    deployed.stop()


def test_a_site_works_over_https_with_a_worker_that_shares_no_folder(deployment):
    site = deployment.site
    deployment.start_servers()
    site.python(SET_UP)
    deployment.start("web")
    deployment.start("worker", "far worker", SILDATA_HOME=str(site.folder / "far"))
    deployment.start("beat")
    deployment.start_proxy()
    client = deployment.session()

    def api(path, method="GET", **options):
        headers = {"X-CSRFToken": client.cookies["csrftoken"], "Origin": site.url}
        answer = client.request(method, f"{site.url}/api/v1/{path}", headers=headers, **options)
        assert answer.ok, answer.text
        return answer

    def once(path, status):
        wait_for(lambda: api(path).json()["status"] in (status, "refused", "failed"), what=path)
        row = api(path).json()
        assert row["status"] == status, row
        return row

    plain = client.get(f"http://localhost:{deployment.http_port}/tags/", allow_redirects=False)
    assert (plain.status_code, plain.headers["Location"]) == (301, "https://localhost/tags/")
    client.get(f"{site.url}/?code=in-a-query")
    login = {"username": "kari", "password": PASSWORD, "csrfmiddlewaretoken": client.cookies["csrftoken"]}
    page = client.post(
        f"{site.url}/login/", login, headers={"Origin": site.url, "X-Forwarded-For": "127.0.0.9"}
    )
    assert "SIF-1" in page.text and "max-age=31536000" in page.headers["Strict-Transport-Security"]
    assert {cookie.name: cookie.secure for cookie in client.cookies} == {"csrftoken": True, "sessionid": True}

    def current():
        return (result := api("sifs/1/").json()["result"])["status"] == "current" and result

    before = wait_for(current)
    api("tags/1/", "PATCH", json={"test_interval_h": 100})
    assert wait_for(current)["pfd_avg"] < before["pfd_avg"]
    report = api("reports/", "POST", json={"plant": "P1", "sif": "SIF-1"}).json()
    pdf = client.get(once(f"reports/{report['id']}/", "draft")["pdf"])
    assert "SIF-1" in PdfReader(io.BytesIO(pdf.content)).pages[0].extract_text()

    # Too large to be imported within its request, so it waits for a worker that can read it.
    rows = [f"P1,PT-{n},REC,1 y,100%,8 h,{'Pressure transmitter ' * 7}" for n in range(AT_ONCE_BYTES // 140)]
    table = "\n".join(["plant,tag,record,test_interval,test_coverage,mttr,description", *rows])
    upload = f"imports/{api('imports/', 'POST', files={'files': ('tags.csv', table)}).json()['id']}/"
    deployment.start("worker")
    api(f"{upload}confirm/", "POST", json={"digest": once(upload, "ready")["outcome"]["digest"]})
    once(upload, "imported")
    assert api("tags/?page_size=1").json()["count"] == len(rows) + 1

    statuses, children = deployment.stop()
    assert set(statuses.values()) == {0}
    wait_for(lambda: not any(map(alive, children)), what="every process to end")
    logs = {name: deployment.log(name) for name in ("web", "worker", "far worker", "beat")}
    for name, lines in logs.items():
        assert lines and all({"time", "level", "logger", "message"} <= set(line) for line in lines)
        for secret in (PASSWORD, "in-a-query", site.env["SILDATA_SECRET_KEY"], *client.cookies.values()):
            assert secret not in deployment.output(name)
    posted = next(line for line in logs["web"] if line.get("method") == "POST")
    assert {"path": "/login/", "status": 302, "user": "kari", "client": CLIENT}.items() <= posted.items()
    far = {line["task"] for line in logs["far worker"] if line.get("duration_ms")}
    assert {"calculations", "reports"} <= {task.split(".")[0] for task in far} and "exchange.work" not in far
    assert "exchange.work" in {line.get("task") for line in logs["worker"]}


def test_the_proxy_lets_through_the_largest_upload_and_little_more():
    megabytes = int(re.search(r"client_max_body_size (\d+)m;", (DEPLOY / "nginx.conf").read_text())[1])
    largest = max(limits.FILE_BYTES, MAX_MEGABYTES * 10**6)
    assert largest < megabytes * 2**20 <= largest + 2**20


@pytest.mark.parametrize("example", [".env.example", "systemd/sildata.env.example"])
def test_no_example_holds_a_password_or_key(example):
    values = re.findall(r"^\w*(?:KEY|PASSWORD|URL)=(.*)", (DEPLOY / example).read_text(), re.M)
    assert len(values) == 4 and set(values) <= {"", "''"}
