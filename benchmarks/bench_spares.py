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
from wearout.core.base.study import no_progress
from wearout.core.models.spares import MODEL, pool
from wearout.core.models.spares.plant import Plant
from wearout.core.models.spares.simulation import Simulator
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


def failures(study):
    """In the ideal runs and in the actual ones, both of which `solve` makes."""
    plant = Plant(study)
    simulator = Simulator(plant, no_progress)
    batches = (simulator.run(parts, range(study.runs), lambda done: None) for parts in (plant.ideal(), plant.parts))
    return [batch.totals["failures"].sum() for batch in batches]


def against_the_peer():
    bare = [{key: part[key] for key in ("name", "life", "repair")} for part in DRAGLINE["parts"]]
    alike = {"runs": 10_000, "ageing": "calendar", "planned_stops": [], "parts": bare}
    peer = ask_peers("spares", DRAGLINE | alike)
    # The same plant has the same failures, to a few parts in 10,000.
    theirs = peer["seconds"] / failures(load_study(DRAGLINE | alike))[0]
    cases = {"the same 30 parts": alike, "with stock and planned stops too": {"runs": 10_000}}
    for name, changes in cases.items():
        with threads(1):
            seconds, result = timed_solve(**changes)
        if changes is alike:
            error = math.hypot(result.ideal.standard_error, peer["standard_error"])
            assert abs(result.ideal.availability - peer["availability"]) < 4 * error
        ours = seconds / sum(failures(load_study(DRAGLINE | changes)))
        detail = f"{duration(ours)} against {duration(theirs)}"
        report(f"A failure, against RePyability: {name}", theirs / ours, detail, at_least=2)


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
        seconds, _ = timed_solve(optimise=optimise)
        work = f"Recommendation for {optimise['goal']}, in evaluations of 1,000 runs"
        report(work, seconds / evaluation, f"{duration(seconds)} against {duration(evaluation)}", at_most=200)
    deciding = MODEL.deciding(example("spares"))
    report("One what-if scenario", timed(lambda: solve(deciding))[0], unit=" s")


def growth():
    # On the calendar clock more parts do not slow each other's wear, so the failures really grow tenfold.
    usual = {"ageing": "calendar", "runs": 3000}
    parts = [
        part | {"name": f"{part['name']} {copy}", "life": part["life"] | {"scale": part["life"]["scale"] + copy}}
        for copy in range(10)
        for part in DRAGLINE["parts"]
    ]
    base, _ = timed_solve(**usual)
    for key, value in {"runs": 30_000, "horizon": 10 * DRAGLINE["horizon"], "parts": parts}.items():
        seconds, _ = timed_solve(**usual | {key: value})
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
