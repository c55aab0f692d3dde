"""What following the plan's firm advice really saves, on invented plants whose truth is known; and a large export."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd

from benchmarks.measuring import ROOT, report
from tests.core.plant.invented import invented_plant, score

# Seeds that no threshold was tuned on.
PLANTS, QUIET = range(1000, 1048), range(2000, 2016)
TARGETS = {
    "captured": ("Share captured of the saving with perfect knowledge", {"at_least": 75}),
    "losing": ("Firm rows that lose money", {"at_most": 3}),
    "promised": ("Promised saving, as a share of the real one", {"at_least": 80, "at_most": 120}),
    "held": ("The interval holds the real saving", {"at_least": 80}),
    "found": ("Bad machines found", {"at_least": 90}),
    "blamed": ("Sound machines blamed", {"at_most": 4}),
    "worsening found": ("Worsening machines found", {}),
    "worsening blamed": ("Steady machines said to worsen", {}),
}
PEAK = """
import resource, sys
from wearout.cli import main
try:
    main(sys.argv[1:])
finally:
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
"""


def large_export(rows=200_000):
    """Many sites' plants in one file, each with its own machines and its own names for parts."""
    sites, count = [], 0
    while count < rows:
        site = len(sites)
        orders = invented_plant(site).orders
        label = "".join("bcdfghjklm"[int(digit)] + "a" for digit in f"{site:02}") + "rex"
        text = orders["Description"].str.replace(
            r"(?i)\b(seal|belt|filter|valve|switch|motor|pump|plate)", rf"{label} \1", regex=True
        )
        sites.append(
            orders.assign(Order=orders["Order"] + count, Equipment=f"S{site}" + orders["Equipment"], Description=text)
        )
        count += len(orders)
    return pd.concat(sites).head(rows)


def main():
    found = score([invented_plant(seed) for seed in PLANTS])
    for key, (work, target) in TARGETS.items():
        report(work, 100 * found[key], f"{len(PLANTS)} plants, {found['rows']} firm rows", unit=" %", **target)
    acting = sum(invented_plant(seed, wears=False).plan().saving > 0 for seed in QUIET)
    report("Plants where nothing wears that get firm advice", acting, f"of {len(QUIET)}", at_most=3, unit="")
    with tempfile.TemporaryDirectory() as folder:
        large_export().to_csv(path := Path(folder, "orders.csv"), index=False)
        start = time.perf_counter()
        done = subprocess.run(
            [sys.executable, "-c", PEAK, "overview", path, "--json"], capture_output=True, check=True, cwd=ROOT
        )
        seconds, (answer, peak) = time.perf_counter() - start, done.stdout.splitlines()
    plan = json.loads(answer)
    assert plan["rows_read"] == 200_000
    assert plan["saving"] > 0
    detail = f"{len(plan['parts'])} parts, {len(plan['machines'])} machines"
    report("`wearout overview` on 200,000 raw orders", seconds, detail, at_most=20, unit=" s")
    report("Its peak memory", float(peak), at_most=1000, unit=" MB")
