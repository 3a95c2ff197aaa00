"""Time, size and memory of reports, beside bare WeasyPrint: python -m tests.benchmarks.reports [SIFS]

The plant is the demo's SIFs, copied under new names. The baseline is WeasyPrint alone on the very HTML that
the report is made of, run after each part so that both meet the same load.
"""

import csv
import logging
import os
import re
import statistics
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

import django

from tests.live.site import ROOT, Site, wait_for

PLANT = "BIG"


def write_plant(folder, count):
    """Every name in the demo holds its SIF's five-digit number."""
    tables = {}
    for name in ("sifs", "groups", "tags"):
        with (ROOT / "fixtures" / "demo-plant" / f"{name}.csv").open(encoding="utf-8") as file:
            tables[name] = list(csv.reader(file))
    models = len(tables["sifs"]) - 1
    for name, (header, *rows) in tables.items():
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file)
            writer.writerow(header)
            for number in range(count):
                old, new = f"-{number % models + 1:05}", f"-{number + 1:05}"
                writer.writerows(
                    [PLANT, *(cell.replace(old, new) for cell in row[1:])] for row in rows if old in row[1]
                )


@contextmanager
def stopwatch(into):
    wall, processor = time.perf_counter(), time.process_time()
    yield
    into.append((time.perf_counter() - wall, time.process_time() - processor))


def sif_reports(plant):
    from tests.reports.making import ask, work

    sifs, times, sizes = list(plant.sifs.all()[:12]), [], []
    work(ask(sif=sifs[0]))
    for sif in sifs:
        report = ask(sif=sif)
        with stopwatch(times):
            report = work(report)
        sizes.append((report.file.size, report.file.pages))
    for name, seconds in zip(("wall", "processor"), zip(*times, strict=True), strict=True):
        print(
            f"SIF report, warm, {name}: median {statistics.median(seconds):.2f} s, worst {max(seconds):.2f} s"
        )
    print(f"SIF report, largest: {max(sizes)[0] / 1000:.0f} KB, {max(sizes)[1]} pages")


def against_bare_weasyprint(plant):
    from reports.pdf import compose, layout
    from tests.reports.making import ask, work

    whole, bare = [], []
    # Written alone, the contents page has links that lead nowhere.
    logging.getLogger("weasyprint").setLevel(logging.CRITICAL)

    def twice(html):
        with stopwatch(bare):
            layout.lay_out(html).write_pdf()
        return layout.lay_out(html)

    report = ask(kind="plant", plant=plant)
    with patch.object(compose, "lay_out", twice), stopwatch(whole):
        report = work(report)
    baseline = sum(processor for _, processor in bare)
    ours = whole[0][1] - baseline
    print(f"Plant report: {report.file.pages} pages, {report.file.size / 1e6:.1f} MB")
    print(f"Processor time: {ours:.0f} s; bare WeasyPrint {baseline:.0f} s; ratio {ours / baseline:.2f}")


def on_real_workers(site, plant):
    from calculations.models import SifState
    from reports.models import Report
    from tests import builders
    from tests.reports.making import ask

    def recalculation_s():
        tag, seconds = plant.tags.first(), []
        for _ in range(7):
            start = time.perf_counter()
            builders.save(tag, test_interval_h=tag.test_interval_h + 1)
            while SifState.objects.stale().exists():
                time.sleep(0.01)
            seconds.append(time.perf_counter() - start)
        return statistics.median(seconds)

    site.start()
    idle = recalculation_s()
    report = Report.objects.filter(pk=ask(kind="plant", plant=plant).pk)
    wait_for(lambda: report.filter(progress__gt=1).exists(), what="the report to start")
    busy = recalculation_s()
    assert report.pending().exists(), "The report was over before the edits were."
    wait_for(lambda: not report.pending().exists(), 3600)
    assert report.get().file
    worker = site.part("reports worker")
    statuses = (Path(f"/proc/{each.pid}/status").read_text() for each in (worker, *worker.children()))
    peak_kb = sum(int(re.search(r"VmHWM:\s+(\d+)", status)[1]) for status in statuses)
    print(f"Peak memory of the reports worker: {peak_kb / 1024:.0f} MB")
    print(f"Edit to new result: {idle:.2f} s when idle, {busy:.2f} s during the plant report")


def main(count):
    with tempfile.TemporaryDirectory() as name:
        site, tables = Site(Path(name)), Path(name) / "tables"
        try:
            tables.mkdir()
            write_plant(tables, count)
            site.run("import", ROOT / "fixtures" / "library", tables, "--approve")
            site.run("recalculate")
            os.environ.update(site.env, DJANGO_SETTINGS_MODULE="sildata.site.settings")
            django.setup()
            from sildata.plant.models import Plant

            plant = Plant.objects.get(code=PLANT)
            print(f"{count} SIFs; {os.cpu_count()} cores; load {os.getloadavg()[0]:.1f}")
            sif_reports(plant)
            against_bare_weasyprint(plant)
            on_real_workers(site, plant)
        finally:
            site.close()


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 500)
