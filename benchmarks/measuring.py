"""Timing and reporting for every benchmark. It imports nothing of Wearout, so the peers' scripts can use it too."""

import json
import os
import subprocess
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PEERS = os.environ.get("WEAROUT_PEERS") or ROOT / ".venv-peers" / ("Scripts" if os.name == "nt" else "bin") / "python"
missed = []


def timed(work, seconds=1.0, most=2000):
    """The least time of one call, and its answer. A call that takes longer than `seconds` is made twice at most."""
    best, began = float("inf"), time.perf_counter()
    for repeat in range(most):
        start = time.perf_counter()
        answer = work()
        best = min(best, time.perf_counter() - start)
        if time.perf_counter() - began > (seconds if repeat else 10 * seconds):
            break
    return best, answer


def ask_peers(script, question):
    """Run benchmarks/peers/SCRIPT.py in the peers' environment. It reads JSON, and its last line is JSON."""
    command = [PEERS, "-m", f"benchmarks.peers.{script}"]
    environment = os.environ | {"MPLBACKEND": "Agg"}
    done = subprocess.run(
        command, input=json.dumps(question), capture_output=True, text=True, cwd=ROOT, env=environment
    )
    if done.returncode:
        raise RuntimeError(done.stderr)
    return json.loads(done.stdout.splitlines()[-1])


def duration(seconds):
    size, unit = next(
        (size, unit) for size, unit in ((1, "s"), (1e-3, "ms"), (1e-6, "µs"), (0, "ns")) if seconds >= size
    )
    return f"{seconds / (size or 1e-9):.3g} {unit}"


def report(work, figure, detail="", *, at_least=None, at_most=None, unit="×"):
    """One line of the results, with its target if it has one."""
    is_met = (at_least is None or figure >= at_least) and (at_most is None or figure <= at_most)
    target = " and ".join(f"{sign} {end:g}" for sign, end in (("≥", at_least), ("≤", at_most)) if end is not None)
    verdict = f"[{'met' if is_met else 'MISSED'}: {target}]" if target else ""
    print(f"{work:<64} {figure:>9,.2f}{unit:<3} {verdict:<18} {detail}", flush=True)
    if not is_met:
        missed.append(work)
