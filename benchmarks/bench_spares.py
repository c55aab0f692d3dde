"""The spares simulation: against RePyability, on two threads, its recommendation, its growth and its compilation."""

import math
import os
import subprocess
import sys
import tempfile
import tracemalloc
from contextlib import contextmanager

from benchmarks.measuring import ask_peers, duration, report, timed
from wearout import load_study, solve
from wearout.core.models.spares import MODEL, pool
from wearout.core.solving import example

DRAGLINE = example("spares").to_dict()
FIRST_ANSWER = """
import time
from wearout.core.solving import example, solve
study = example("spares")
start = time.perf_counter()
solve(study)
print(time.perf_counter() - start)
"""


@contextmanager
def threads(count):
    usual, pool.threads = pool.threads, count
    try:
        yield
    finally:
        pool.threads = usual


def timed_solve(seconds=2.0, **changes):
    study = load_study(DRAGLINE | changes)
    return timed(lambda: solve(study), seconds)


def failures(result):
    return sum(part.failures for part in result.parts)


def against_the_peer():
    """One public call each, for the same plant and runs. With no stock, `solve` simulates each run once."""
    bare = [{key: part[key] for key in ("name", "life", "repair")} for part in DRAGLINE["parts"]]
    alike = {"runs": 10_000, "ageing": "calendar", "planned_stops": [], "parts": bare}
    peer = ask_peers("spares", DRAGLINE | alike)
    with threads(1):
        seconds, result = timed_solve(**alike)
    error = math.hypot(result.actual.standard_error, peer["standard_error"])
    assert abs(result.actual.availability - peer["availability"]) < 4 * error
    assert len(result.actual.by_run) == peer["runs"] == alike["runs"]
    detail = f"{duration(seconds)} against {duration(peer['seconds'])}"
    report("The same 30 parts and runs, against RePyability", peer["seconds"] / seconds, detail, at_least=2)


def on_two_threads():
    with threads(1):
        one, alone = timed_solve(runs=20_000)
    with threads(2):
        two, together = timed_solve(runs=20_000)
    assert alone == together
    report("Two threads against one", one / two, f"{duration(two)} against {duration(one)}", at_least=1.7)


def recommendation():
    evaluation, _ = timed_solve()
    for optimise in ({"goal": "cost"}, {"goal": "availability", "target": 0.8}):
        seconds, result = timed_solve(optimise=optimise)
        assert result.recommended.availability > result.actual.availability + 0.05
        work = f"Recommendation for {optimise['goal']}, in evaluations of 1,000 runs"
        report(work, seconds / evaluation, f"{duration(seconds)} against {duration(evaluation)}", at_most=200)
    deciding = MODEL.deciding(example("spares"))
    seconds, result = timed(lambda: solve(deciding))
    assert result.recommended.saving > 0
    report("One what-if scenario", seconds, unit=" s")


def growth():
    # On the calendar clock more parts do not slow each other's wear, so the failures really grow tenfold.
    usual = {"ageing": "calendar", "runs": 3000}
    parts = [
        part | {"name": f"{part['name']} {copy}", "life": part["life"] | {"scale": part["life"]["scale"] + copy}}
        for copy in range(10)
        for part in DRAGLINE["parts"]
    ]
    base, small = timed_solve(**usual)
    for key, value in {"runs": 30_000, "horizon": 10 * DRAGLINE["horizon"], "parts": parts}.items():
        seconds, large = timed_solve(**usual | {key: value})
        assert 9 < failures(large) * len(large.actual.by_run) / (failures(small) * usual["runs"]) < 11.5
        report(f"Ten times the {key}", seconds / base, f"{duration(seconds)} against {duration(base)}", at_most=13)
    short, long = (peak_memory(horizon) for horizon in (DRAGLINE["horizon"], 100 * DRAGLINE["horizon"]))
    report("Memory, with 100 times the horizon", long / short, f"{long:,} against {short:,} bytes", at_most=1.1)


def peak_memory(horizon):
    """The kernel allocates nothing, so Python sees it all."""
    study = load_study(DRAGLINE | {"horizon": horizon, "runs": 200})
    tracemalloc.start()
    solve(study)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def compilation():
    with tempfile.TemporaryDirectory() as folder:
        command, environment = [sys.executable, "-c", FIRST_ANSWER], os.environ | {"NUMBA_CACHE_DIR": folder}
        first, second = (float(subprocess.check_output(command, env=environment)) for _ in range(2))
    report("The first answer ever, with the compilation", first, at_most=10, unit=" s")
    report("The first answer of a later start", second, unit=" s")


def main():
    solve(example("spares"))
    for benchmark in (against_the_peer, on_two_threads, recommendation, growth, compilation):
        benchmark()
