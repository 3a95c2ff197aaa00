"""Times a whole site, on PostgreSQL with a real broker and two calculation workers, beside the engine alone.

    scripts/with-postgresql python -m tests.benchmarks.scale [SIFS ...]

The plants come from ../shared/tools/make_plant.py. Each is kept as the database `scale_SIFS` on the server
of DATABASE_URL, so a server that lasts spares the next run the import.
"""

import json
import math
import os
import random
import re
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path
from statistics import mean, median
from urllib.request import ProxyHandler, Request, build_opener

import psycopg

from tests.benchmarks import scale_pages
from tests.live.browser import chromium
from tests.live.site import ROOT, Site, wait_for

MAKE_PLANT = ROOT.parent / "shared" / "tools" / "make_plant.py"
WORKERS = 2
# For each of the two users.
REQUESTS = 10
WAITING = {
    "as designed": "SELECT 1 FROM calculations_sifstate WHERE status = 'stale' LIMIT 1",
    "and as operated": "SELECT 1 FROM operated_operated WHERE waits LIMIT 1",
}


def sql(url, statement):
    with psycopg.connect(url, autocommit=True) as connection:
        cursor = connection.execute(statement)
        return cursor.fetchall() if cursor.description else None


@contextmanager
def site_with(count):
    server, kept = os.environ["DATABASE_URL"], f"scale_{count}"
    with tempfile.TemporaryDirectory(dir="/tmp") as folder, closing(Site(Path(folder))) as site:
        url = site.env["DATABASE_URL"]
        [(own,)] = sql(url, "SELECT current_database()")
        if sql(server, f"SELECT 1 FROM pg_database WHERE datname = '{kept}'"):
            sql(server, f"DROP DATABASE {own}")
            sql(server, f"CREATE DATABASE {own} TEMPLATE {kept}")
        else:
            subprocess.run([sys.executable, MAKE_PLANT, f"{folder}/plant", "--sifs", str(count)], check=True)
            site.run("import", "plant", "--approve")
            site.run("recalculate")
            sql(url, "VACUUM ANALYZE")
            sql(server, f"CREATE DATABASE {kept} TEMPLATE {own}")
        yield site


def inside(site, function):
    printed = site.python(f"from tests.benchmarks import scale_inside; scale_inside.{function}()")
    return printed and json.loads(printed)


def wait_until_done(site, query):
    with psycopg.connect(site.env["DATABASE_URL"], autocommit=True) as connection:
        wait_for(lambda: not connection.execute(query).fetchone(), 3600, "the workers")


def send(site, path, headers, **options):
    start = time.perf_counter()
    with build_opener(ProxyHandler({})).open(Request(site.url + path, headers=headers, **options)) as answer:
        body = answer.read().decode()
    assert answer.url == site.url + path, f"{path} led to {answer.url}"
    return time.perf_counter() - start, body


def p95(seconds):
    return sorted(seconds)[math.ceil(0.95 * len(seconds)) - 1]


def show(label, seconds):
    figures = (1000 * each for each in (median(seconds), p95(seconds), max(seconds)))
    print("  {:72} median {:5.0f}  95% {:5.0f}  worst {:5.0f} ms".format(label, *figures), flush=True)


def time_pages(site, known):
    users = [{"Cookie": f"sessionid={key}"} for key in known["sessions"].values()]
    for url in (*scale_pages.LIVE, *scale_pages.LISTS, *scale_pages.PAGES, *scale_pages.API):
        path, pages, polls = url.format(**known["names"]), [], []
        for user in users:
            _, body = send(site, path, user)
            pages += [send(site, path, user)[0] for _ in range(REQUESTS)]
            if url in scale_pages.LIVE:
                stamp = {"X-Stamp": re.search(r'"X-Stamp": "(.*?)"', body)[1]}
                polls += [send(site, path, user | stamp)[0] for _ in range(REQUESTS)]
        show(url, pages)
        if polls:
            show("  its poll", polls)
    for url in scale_pages.HEAVY:
        show(url, [send(site, url.format(**known["names"]), users[1])[0]])


def time_edits(site, known, page, label):
    """From sending an edit of a tag until the open page of its SIF shows the new run."""
    headers, seconds = {"Authorization": f"Token {known['token']}", "Content-Type": "application/json"}, []
    for sif, tag in known["edits"]:
        page.goto(f"{site.url}/sifs/{sif}/")
        page.wait_for_timeout(random.uniform(300, 800))
        reason, start = f"Edit {time.time()}", time.perf_counter()
        edit = json.dumps({"test_interval_h": random.uniform(8000, 9000), "reason": reason}).encode()
        send(site, f"/api/v1/tags/{tag}/", headers, data=edit, method="PATCH")
        page.evaluate(SHOWS, reason)
        seconds.append(time.perf_counter() - start)
    show(f"One edit, {label}", seconds)


SHOWS = """reason => new Promise(done => setInterval(() => {
    if (document.querySelector("#history").textContent.includes(reason)) done();
}, 10))"""


def time_the_engine(site):
    """In as many processes at once as there are workers, since virtual cores slow each other down."""
    with ThreadPoolExecutor(WORKERS) as pool:
        return list(pool.map(lambda _: inside(site, "time_the_engine"), range(WORKERS)))


def time_recalculation(site, count):
    url, engine_s, spent = site.env["DATABASE_URL"], 0, {}
    [(runs,)] = sql(url, "SELECT count(*) FROM calculations_run")
    engine = time_the_engine(site)
    start, saved = inside(site, "change_every_sif")
    print(f"  Approving a rate that every SIF uses: {saved - start:.1f} s")
    for label, query in WAITING.items():
        wait_until_done(site, query)
        spent[label] = time.time() - start
    # Before and after, since the speed of a shared machine drifts.
    engine += time_the_engine(site)
    for (label, seconds), per_sif_s in zip(spent.items(), zip(*engine, strict=True), strict=True):
        engine_s += mean(per_sif_s) * count / WORKERS
        ratio = seconds / engine_s
        print(f"  Every SIF {label}: {seconds:.1f} s, {ratio:.2f} times the engine's {engine_s:.1f} s")
    assert sql(url, "SELECT count(*) FROM calculations_run") == [(runs + count,)], "Not every run is new"
    return seconds


def show_memory(site, part):
    status = (Path(f"/proc/{child.pid}/status").read_text() for child in site.part(part).children())
    peak = max(int(re.search(r"VmHWM:\s+(\d+)", text)[1]) for text in status)
    print(f"  Peak memory of a {part}: {peak / 1024:.0f} MB", flush=True)


def measure(count):
    print(f"{count:,} SIFs", flush=True)
    with site_with(count) as site:
        url, known = site.env["DATABASE_URL"], inside(site, "prepare")
        # For a plant that was built on another day, or by another version.
        site.run("recalculate")
        site.start()
        assert len(wait_for(site.part("calculations worker").children)) <= WORKERS, "Use two cores"
        time_pages(site, known)
        seconds = time_recalculation(site, count)
        show_memory(site, "calculations worker")
        with chromium() as browser:
            page = browser.new_page()
            page.context.add_cookies(
                [{"name": "sessionid", "value": known["sessions"]["local"], "url": site.url}]
            )
            time_edits(site, known, page, "on an idle site")

            inside(site, "ask_for_a_long_report")
            time_edits(site, known, page, "during the plant's report")
            assert sql(url, "SELECT status FROM reports_report") == [("waiting",)], "The report ended early"
            show_memory(site, "reports worker")
            sql(url, "UPDATE reports_report SET status = 'failed'")
            for process in site.part("reports worker").children():
                process.kill()

            inside(site, "change_every_sif")
            time_edits(site, known, page, "during a mass recalculation")
            assert sql(url, WAITING["and as operated"]), "The recalculation ended early"
    return seconds


if __name__ == "__main__":
    if "DATABASE_URL" not in os.environ:
        sys.exit(__doc__)
    counts = [int(count) for count in sys.argv[1:]] or [2000, 20000]
    first, *others = map(measure, counts)
    for count, seconds in zip(counts[1:], others, strict=True):
        print(f"{count / counts[0]:g} times the plant takes {seconds / first:.1f} times as long")
