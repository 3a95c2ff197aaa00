"""The engine beside SCRAM and RePyability: `python -m tests.benchmarks.engine`.

Needs `scram` on the path and the `benchmark` extra. Exits with 1 if a peer disagrees or a target is missed.
"""

import json
import math
import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from importlib.metadata import version
from pathlib import Path

from calculations.engine import calculate, open_psa
from tests.benchmarks.peers import MISSION_H, benchmark_sif, own_model, same_model
from tests.calculations.engine import scram
from tests.calculations.engine.documents import YEAR

SIFS = 1000
SAMPLES = 1024
TIME_STEP_H = 24
PROCESS_ROUNDS = 3
ROUNDS = 40
CALLS_IN_A_ROW = 5


def whole_processes(folder):
    """The least CPU seconds of `sildata calc` and of SCRAM, each one process for all the SIFs."""
    documents = [benchmark_sif(number) for number in range(SIFS)]
    (folder / "sifs.json").write_text(json.dumps(documents))
    models = [folder / f"{document['name']}.xml" for document in documents]
    for model, document in zip(models, documents, strict=True):
        model.write_text(open_psa(document), encoding="utf-8")
    commands = (
        [Path(sys.executable).with_name("sildata"), "calc", folder / "sifs.json", "--json"],
        scram.command(models, folder / "report.xml", MISSION_H, TIME_STEP_H),
    )
    rounds = []
    for _ in range(PROCESS_ROUNDS):
        (ours_s, output), (theirs_s, _) = (cpu_seconds(command, folder) for command in commands)
        if not rounds:
            theirs = scram.pfd_avgs(folder / "report.xml")
            gaps = [abs(theirs[each["name"]] / each["pfd_avg"] - 1) for each in json.loads(output)]
            # Trapezoids overstate each tooth of the curve by at most one step in a test interval.
            agree(f"SCRAM, the worst of {len(gaps):,} SIFs", max(gaps), TIME_STEP_H / YEAR)
        rounds.append((ours_s, theirs_s))
    return tuple(map(min, zip(*rounds, strict=True)))


def cpu_seconds(command, folder):
    def spent():
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before, environment = spent(), os.environ | {"SILDATA_HOME": str(folder)}
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE, env=environment).stdout
    return spent() - before, output


def best_seconds(calls):
    """The quickest call of each, taken in turns so that other load on the machine falls on all alike."""
    best = dict.fromkeys(calls, math.inf)
    for _ in range(ROUNDS):
        for name, call in calls.items():
            for _ in range(CALLS_IN_A_ROW):
                start = time.perf_counter()
                call()
                best[name] = min(best[name], time.perf_counter() - start)
    return best


def agree(peer, gap, tolerance):
    print(f"{peer}: PFDavg differs by {gap:.1E} (allowed: {tolerance:.1E})")
    if not gap <= tolerance:
        sys.exit("The peer computes another figure, so the times cannot be compared.")


def main():
    if not shutil.which("scram"):
        sys.exit("Install SCRAM first: it is Debian's package scram.")
    document = benchmark_sif()
    pfd_avg, built = calculate(document).pfd_avg, same_model(document)
    agree(f"RePyability {version('repyability')}", abs(built.mean_unavailability() / pfd_avg - 1), 1e-9)
    print(f"RePyability's own model gives {own_model(document).mean_unavailability():.4E} for {pfd_avg:.4E}")
    with tempfile.TemporaryDirectory() as folder:
        ours_s, scram_s = whole_processes(Path(folder))
    best = best_seconds(
        {
            "sildata, one evaluation": lambda: calculate(document),
            "sildata, with samples": lambda: calculate(document, samples=SAMPLES),
            "sildata, with samples and detail": lambda: calculate(document, detail=True, samples=SAMPLES),
            "RePyability, one evaluation": lambda: same_model(document).mean_unavailability(),
            "RePyability, its own model": lambda: own_model(document).mean_unavailability(),
            "RePyability, diagram already built": built.mean_unavailability,
        }
    )
    print(f"\nBest of {ROUNDS * CALLS_IN_A_ROW} calls, elapsed")
    for name, seconds in best.items():
        print(f"  {name:<36}{seconds * 1000:7.2f} ms")
    print(f"Best of {PROCESS_ROUNDS} processes for {SIFS:,} SIFs, CPU time")
    print(f"  {'sildata calc':<36}{ours_s:7.2f} s\n  {'scram':<36}{scram_s:7.2f} s\n")
    peer_s = best["RePyability, one evaluation"]
    targets = [
        (f"{SIFS:,} SIFs against SCRAM", scram_s / ours_s, 5),
        ("One evaluation against RePyability", peer_s / best["sildata, one evaluation"], 10),
        (f"{SAMPLES:,} samples against three evaluations", 3 * peer_s / best["sildata, with samples"], 1),
    ]
    for name, ratio, target in targets:
        print(f"{name}: {ratio:.1f} times as fast; target {target}: {'met' if ratio >= target else 'MISSED'}")
    return 0 if all(ratio >= target for _, ratio, target in targets) else 1


if __name__ == "__main__":
    sys.exit(main())
