import signal
import socket
import stat
from pathlib import Path

import psutil
import pytest
from playwright.sync_api import expect

from sildata.site.home import broker_socket
from sildata.site.serving.supervisor import MAX_DEATHS
from tests.live.site import Account, alive, wait_for

ADD_A_SIF = "builders.make_sif('SIF-1', builders.group('Valve', '1oo1', 'XV-1'))"


def family(site):
    return psutil.Process(site.process.pid).children(recursive=True)


def assert_nothing_is_left(site, processes):
    wait_for(lambda: not any(map(alive, processes)), 20, "all processes to end")
    assert not broker_socket(site.home).exists()
    assert not (site.home / "processes.json").exists()
    socket.create_server(("127.0.0.1", int(site.url.rpartition(":")[2]))).close()


def kill_and_await_successor(site, name):
    old = site.part(name)
    old.kill()

    def replaced():
        try:
            return site.part(name) != old
        except (psutil.NoSuchProcess, FileNotFoundError):
            return site.process.poll() is not None

    wait_for(replaced, what=f"a new {name}")


def test_the_demo_is_calculated_and_says_that_it_is_invented(site, page):
    page.log_in().goto("/plants/")
    expect(page.locator("body")).to_contain_text("Invented plant")
    assert site.settled()["SIF-00001"]["status"] == "current"


def test_only_the_web_server_opens_a_port_and_only_on_this_computer(site):
    listening = {
        f"http://{each.laddr.ip}:{each.laddr.port}"
        for process in family(site)
        for each in process.net_connections()
        if each.status == psutil.CONN_LISTEN
    }
    assert listening == {site.url}
    assert site.url.startswith("http://127.0.0.1:")
    assert stat.S_IMODE(broker_socket(site.home).stat().st_mode) == 0o600


def test_a_second_server_on_the_same_home_is_refused_and_harms_nothing(site):
    refused = site.run("serve", "--port", "0", check=False)
    assert refused.returncode == 1
    assert "already serving" in refused.stderr and "Traceback" not in refused.stderr
    assert broker_socket(site.home).exists()
    assert b"ok" in site.get("/health/")


def test_a_port_in_use_is_refused_before_a_database_is_made(new_site):
    site = new_site(start=False)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        refused = site.run("serve", "--port", port, check=False)
    assert refused.returncode == 1
    assert f"Port {port} is in use" in refused.stderr and "Traceback" not in refused.stderr
    assert not (site.home / "sildata.sqlite3").exists()


def test_the_password_is_printed_once_and_a_lost_one_can_be_replaced(new_site, new_page):
    site = new_site(demo=False)
    first = site.admin
    site.stop()
    site.start()
    assert "with the password" not in site.output
    page = new_page(site).log_in(first)
    # A page that polls would reload itself once logged out.
    page.goto("about:blank")

    second = site.run("password", "admin").stdout.strip()
    page.goto("/")
    expect(page.locator("[name=password]")).to_be_visible()
    page.log_in(Account("admin", second))
    assert second != first.password


def test_every_way_of_stopping_is_quiet_and_leaves_nothing(new_site):
    site = new_site(start=False)
    for number, status in ((signal.SIGKILL, -9), (signal.SIGINT, 0), (signal.SIGTERM, 0)):
        site.start()
        wait_for(lambda: site.part("exchange worker").children(), what="the last worker")
        processes = family(site)
        site.process.send_signal(number)
        assert site.process.wait(30) == status
        assert_nothing_is_left(site, processes)
        assert site.output.endswith("Press Ctrl-C to stop it.\n")


def test_parts_that_die_are_restarted_but_not_for_ever(new_site):
    site = new_site(demo=False)
    processes = family(site)
    for name in ("broker", "web server", "calculations worker"):
        kill_and_await_successor(site, name)
        assert f"The {name} was ended by signal 9; starting it again." in site.output
    assert b"ok" in site.get("/health/")
    site.python(ADD_A_SIF)
    assert site.settled("P1")["SIF-1"]["status"] == "current"

    processes += family(site)
    for _ in range(MAX_DEATHS):
        kill_and_await_successor(site, "beat")
    assert site.process.wait(30) == 1
    assert f"The beat stopped {MAX_DEATHS} times within a minute" in site.output
    assert_nothing_is_left(site, processes)


def test_commands_reach_the_workers_from_a_long_home_while_other_queues_are_held_up(new_site, tmp_path):
    site = new_site(demo=False, SILDATA_HOME=tmp_path / ("Anlegg på Mongstad #2? " * 6).strip())
    # With beat held up too, only the command's own message can wake the worker.
    held_up = [site.part(name) for name in ("reports worker", "exchange worker", "beat")]
    for process in held_up:
        process.suspend()
    site.env["TMPDIR"] = str(tmp_path)
    site.python(ADD_A_SIF)
    assert site.settled("P1")["SIF-1"]["status"] == "current"
    for process in held_up:
        process.resume()
    site.stop()
    assert not broker_socket(site.home).parent.exists()


@pytest.mark.parametrize("home", ["/srv/" + "x" * 100, "/srv/a#b", "/srv/100%25", "/srv/" + "å" * 50])
def test_a_home_unfit_for_a_socket_gets_a_short_one_of_its_own(home):
    path = broker_socket(Path(home))
    assert len(bytes(path)) < 100 and path.parent.parent == Path("/tmp")
    assert path != broker_socket(Path(home + "2"))
