"""Each test ends with `rig.check()`: every result is current and equals a fresh calculation."""

import json
import signal
from concurrent.futures import ThreadPoolExecutor
from uuid import uuid4

from tests.faults.inside import SIFS
from tests.live.site import wait_for

# The promise to a user whose broker is down. A silent one costs a time-out of 1 s.
SAVE_S = 3


def test_a_site_with_a_redis_url_starts_no_broker_of_its_own(rig):
    rig.edit()
    rig.check()
    assert not (rig.site.home / "broker.sock").exists()


def test_the_batch_of_a_killed_worker_is_calculated_once_its_lease_ends(rig):
    with rig.worker_frozen_in_calculation() as pool:
        before = rig.runs()
        for process in pool:
            process.kill()
    assert rig.stale() == SIFS
    rig.skip_the_wait()
    rig.check()
    assert rig.runs() == before + SIFS


def test_an_edit_during_the_calculation_voids_the_older_result(rig):
    with rig.worker_frozen_in_calculation():
        before = rig.runs()
        rig.edit("XV-0")
    rig.check()
    assert rig.runs() == before + SIFS


def test_a_message_delivered_several_times_makes_one_run(rig):
    before, worker, broker = rig.runs(), rig.site.part("calculations worker"), rig.broker.client()
    worker.suspend()
    try:
        # The worker's last request for a message lapses, so that this one stays in the queue.
        broker.client_kill_filter(_type="normal", skipme=True)
        rig.edit()
        queued = map(json.loads, broker.lrange("calculations", 0, -1))
        message = next(each for each in queued if each["headers"]["task"] == "calculations.recalculate")
        for _ in range(3):
            message["properties"]["delivery_tag"] = str(uuid4())
            broker.lpush("calculations", json.dumps(message))
    finally:
        worker.resume()
    wait_for(lambda: not broker.llen("calculations"), what="the copies to be taken")
    rig.check()
    assert rig.runs() == before + SIFS


def test_edits_save_while_redis_is_dead_and_are_calculated_when_it_returns_empty(rig):
    logged = len(rig.site.output)
    rig.broker.kill()
    try:
        assert rig.edit() < SAVE_S
        assert {row["status"] for row in rig.site.results("P1").values()} == {"stale"}
    finally:
        rig.broker.start()
    rig.check()
    assert "Connection to broker lost" in rig.site.output[logged:]
    assert "Traceback" not in rig.site.output[logged:]


def test_edits_save_while_redis_is_silent_and_are_calculated_when_it_answers(rig):
    rig.broker.process.send_signal(signal.SIGSTOP)
    try:
        assert rig.edit("XV-1") < SAVE_S
        assert rig.stale() == 1
        rig.skip_the_wait()
    finally:
        rig.broker.process.send_signal(signal.SIGCONT)
    rig.check()


def test_twenty_concurrent_editors_lose_nothing(rig):
    def keep_editing(n):
        for tag in (f"XV-{n}", f"PT-{n}A", f"XV-{n}", *["PLC"] * (n == 0)):
            rig.edit(tag)

    with ThreadPoolExecutor(SIFS) as editors:
        list(editors.map(keep_editing, range(SIFS)))
    rig.check()
