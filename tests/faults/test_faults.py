"""Each test ends with `rig.check()`: no edit is lost or doubled, and every result equals a fresh calculation.

They are in one file so that they share one site, also when the suite is spread over processes.
"""

import json
import os
import signal
import socket
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from uuid import uuid4

import psutil
import pytest
from requests import HTTPError

from sildata.exchange.services import AT_ONCE_BYTES
from sildata.site.status.parts import SILENT_S
from tests.faults.inside import SIFS
from tests.faults.servers import FULL_BYTES, full_disk
from tests.live.site import alive, wait_for

# The promises to a user whose broker is down. A silent one costs a time-out of 1 s for each message.
SAVE_S, RETURN_S = 3, 30


def test_a_site_on_the_systems_redis_hears_every_part_and_makes_a_plan(rig):
    assert not (rig.site.home / "broker.sock").exists()
    assert rig.broker.client().info("server").get("server_name") != "valkey"
    wait_for(lambda: rig.api("GET", "status")["working"], what="every heartbeat")
    rig.reaches(f"test-plans/{rig.api('POST', 'test-plans', json={'plant': 'P1'})['id']}", "ready")
    rig.check()


def test_the_batch_of_a_killed_worker_is_calculated_once_its_lease_ends(rig):
    before = rig.count("runs")
    with rig.traps.holding("SIF-10", rig.edit) as pid:
        rig.kill(pid)
    assert (rig.count("held"), rig.count("runs")) == (SIFS, before)
    rig.skip_the_wait()
    rig.check()
    assert rig.count("runs") == before + SIFS


def test_an_edit_during_the_calculation_voids_the_older_result(rig):
    before = rig.count("runs")
    with rig.traps.holding("SIF-10", rig.edit):
        rig.edit("XV-0")
        wait_for(lambda: rig.count("runs") == before + 1, what="the newer result")
    rig.check()
    assert rig.count("runs") == before + SIFS


def test_a_sif_that_raises_or_kills_its_process_fails_alone_and_shows_why(rig):
    with rig.traps.laid("SIF-5", "raise"), rig.traps.laid("SIF-10", "die"):
        rig.edit()
        # First with its batch, then twice alone.
        for deaths, left in ((1, SIFS), (2, 1), (3, 1)):
            wait_for(
                lambda n=deaths, left=left: (
                    (len(rig.traps.visitors("SIF-10")), rig.inside("waiting")) == (n, left)
                ),
                what=f"death {deaths}",
            )
            rig.skip_the_wait()
        rig.settle()
    failed = {job["subject"]: job for job in rig.api("GET", "status")["failures"]}
    assert set(failed) == {"P1 SIF-5", "P1 SIF-10"}
    assert "ArithmeticError('Trapped')" in failed["P1 SIF-5"]["reason"]
    assert "The worker stopped 3 times" in failed["P1 SIF-10"]["reason"]
    for job in failed.values():
        rig.api("POST", f"status/calculations/{job['id']}/retry")
    rig.check()


def test_a_worker_killed_in_an_import_leaves_no_row_and_the_next_imports_it_once(rig):
    new, interval_h = 400, 3333
    rows = [f"P1,NEW-{n},REC,{'x' * (AT_ONCE_BYTES // new)},1 y" for n in range(new)]
    table = "\n".join(
        ["plant,tag,record,description,test_interval", f"P1,XV-2,REC,Valve,{interval_h} h", *rows]
    )
    path = f"imports/{rig.api('POST', 'imports', files={'files': ('tags.csv', table)})['id']}"
    digest, before = rig.reaches(path, "ready")["outcome"]["digest"], rig.count("tags")
    worker = rig.site.part("exchange worker")
    with rig.traps.holding(
        "import", lambda: rig.api("POST", f"{path}/confirm", json={"digest": digest})
    ) as pid:
        # The import holds the write lock meanwhile.
        wait_for(lambda: rig.states()["exchange"] == "busy", what="a heartbeat")
        assert rig.backlog() == {"imports": 1}
        importer = psutil.Process(pid)
        rig.kill(worker.pid)
        wait_for(lambda: not alive(importer), what="the worker's processes to end")
    assert (rig.count("tags"), rig.api("GET", path)["status"]) == (before, "importing")
    rig.skip_the_wait()
    rig.reaches(path, "imported")
    rig.saved["XV-2"].append(interval_h)
    rig.check()
    assert rig.count("tags") == before + new


def test_a_worker_killed_in_a_pdf_leaves_no_file_and_the_next_makes_one(rig):
    before = rig.count("files")
    with rig.traps.holding("layout", rig.ask_for_report) as pid:
        rig.kill(pid)
    assert (rig.api("GET", rig.report)["pdf"], rig.count("files")) == (None, before)
    rig.skip_the_wait()
    rig.check()
    assert (rig.api("GET", rig.report)["status"], rig.count("files")) == ("draft", before + 1)


def test_a_full_disk_leaves_no_half_written_report_and_it_is_made_once_there_is_room(rig):
    before, ended = rig.count("files"), len(rig.traps.visitors("reports.render"))
    with rig.traps.laid("store", "hold"):
        rig.ask_for_report()
        [pid] = wait_for(lambda: rig.traps.visitors("store"), what="the PDF")
        if rig.database:
            writers = rig.inside("sql", "SELECT pid FROM pg_stat_activity WHERE datname = 'postgres'")
        else:
            # The PDF will be written from the log's start, and be cut off at the limit.
            wait_for(lambda: rig.inside("sql", "PRAGMA wal_checkpoint(TRUNCATE)") == [[0, 0, 0]])
            writers = [[pid]]
        room = full_disk([writer for [writer] in writers], rig.database and rig.database.user)
    try:
        wait_for(lambda: len(rig.traps.visitors("reports.render")) > ended, what="the attempt to end")
    finally:
        room()
    wait_for(lambda: not rig.database or rig.database.answers(), what="the database")
    report = rig.api("GET", rig.report)
    assert (report["status"], report["pdf"], rig.count("files")) == ("waiting", None, before)
    rig.skip_the_wait()
    rig.check()
    assert (rig.api("GET", rig.report)["status"], rig.count("files")) == ("draft", before + 1)


def test_a_full_disk_leaves_the_commands_earlier_file_as_it_was(rig, tmp_path):
    (output := tmp_path / "report.pdf").write_text("The earlier report")
    command = [
        "prlimit",
        f"--fsize={FULL_BYTES}",
        rig.site.program,
        "report",
        "--plant",
        "P1",
        "--sif",
        "SIF-0",
    ]
    done = subprocess.run([*command, "-o", output], env=rig.site.env, capture_output=True, text=True)
    assert done.returncode == 1 and "Traceback" not in done.stderr
    assert f"Cannot write {output}: File too large." in done.stderr
    assert [(file, file.read_text()) for file in tmp_path.iterdir()] == [(output, "The earlier report")]
    rig.check()


@pytest.mark.skipif("DATABASE_URL" not in os.environ, reason="SQLite has no server to restart.")
def test_jobs_under_way_when_the_database_restarts_are_done_afterwards(rig):
    runs, files = rig.count("runs"), rig.count("files")
    parts = (rig.site.home / "processes.json").read_text()
    with rig.traps.holding("store", rig.ask_for_report), rig.traps.holding("SIF-10", rig.edit):
        rig.database.kill()
        try:
            with pytest.raises(HTTPError, match=r"^5"):
                rig.edit("XV-3")
            with pytest.raises(OSError, match="503"):
                rig.site.get("/health/")
        finally:
            rig.database.start()
    rig.edit("XV-4")
    rig.skip_the_wait()
    rig.check()
    assert (rig.count("runs"), rig.count("files")) == (runs + SIFS, files + 1)
    assert (rig.site.home / "processes.json").read_text() == parts, "A part had to be started again"


def test_a_stuck_worker_shows_as_silent_and_a_message_delivered_several_times_makes_one_run(rig):
    before, worker, broker = rig.count("runs"), rig.site.part("calculations worker"), rig.broker.client()
    worker.suspend()
    try:
        # The worker's last request for a message lapses, so that this one stays in the queue.
        broker.client_kill_filter(_type="normal", skipme=True)
        rig.edit("XV-5")
        queued = map(json.loads, broker.lrange("calculations", 0, -1))
        message = next(each for each in queued if each["headers"]["task"] == "calculations.recalculate")
        for _ in range(3):
            message["properties"]["delivery_tag"] = str(uuid4())
            broker.lpush("calculations", json.dumps(message))
        rig.broker.age_heartbeat(f"calculations@{socket.gethostname()}", SILENT_S + 1)
        assert (rig.states()["calculations"], rig.backlog()) == (
            "silent",
            {"calculations": 1, "as-operated": 1},
        )
    finally:
        worker.resume()
    wait_for(lambda: not broker.llen("calculations"), what="the copies to be taken")
    rig.check()
    assert rig.count("runs") == before + 1


def edit_without_broker(rig, tag):
    assert rig.edit(tag) < SAVE_S
    assert [sif["name"] for sif in rig.api("GET", "sifs", params={"condition": "stale"})["results"]] == [
        tag.replace("XV", "SIF")
    ]
    states = rig.states()
    assert (states.pop("broker"), set(states.values())) == ("silent", {"unknown"})


def catch_up_by_itself(rig):
    returned = time.monotonic()
    rig.settle()
    assert time.monotonic() - returned < RETURN_S
    rig.check()


def test_edits_save_while_redis_is_silent_and_are_calculated_when_it_answers(rig):
    rig.broker.process.send_signal(signal.SIGSTOP)
    try:
        edit_without_broker(rig, "XV-6")
    finally:
        rig.broker.process.send_signal(signal.SIGCONT)
    catch_up_by_itself(rig)


def test_edits_save_while_redis_is_dead_and_are_calculated_when_it_returns_empty(rig):
    logged = len(rig.site.output)
    rig.broker.kill()
    try:
        edit_without_broker(rig, "XV-7")
    finally:
        rig.broker.start()
    catch_up_by_itself(rig)
    wait_for(lambda: rig.api("GET", "status")["working"], what="every heartbeat")
    assert "Connection to broker lost" in rig.site.output[logged:]
    assert "Traceback" not in rig.site.output[logged:]


def test_twenty_concurrent_editors_lose_nothing(rig):
    def keep_editing(n):
        for tag in (f"XV-{n}", "PLC", f"PT-{n}A"):
            rig.edit(tag)

    with ThreadPoolExecutor(SIFS) as editors:
        list(editors.map(keep_editing, range(SIFS)))
    rig.check()
