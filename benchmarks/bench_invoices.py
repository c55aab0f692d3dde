"""From a million invoices and a register to a five-year plan, as the command line does it."""

import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measuring import report

INVOICES, VEHICLES, CLASSES = 1_000_000, 5_000, 20
RISE = 900  # a vehicle's cost for each year of its age


def write_fleet(folder):
    """Invented vehicles, all in service from 2015 to 2024, whose invoices grow with their age."""
    random = np.random.default_rng(0)
    first, days = np.datetime64("2015-01-01"), 3653
    bought = first - random.integers(0, 6 * 365, VEHICLES)
    names = np.char.add("V", np.arange(VEHICLES).astype(str))
    register = {"Fleet no": names, "Class": np.char.add("Class ", (np.arange(VEHICLES) % CLASSES).astype(str))}
    pd.DataFrame(register | {"Purchase date": bought, "Price": 40_000}).to_csv(folder / "register.csv", index=False)
    owner, dates = random.integers(VEHICLES, size=INVOICES), first + random.integers(days, size=INVOICES)
    ages = (dates - bought[owner]).astype(float) / 365.25 + 0.5
    costs = RISE * ages * random.gamma(2, 0.5, INVOICES) / (INVOICES / VEHICLES / 10)
    invoices = {"Fleet no": names[owner], "Invoice date": dates, "Amount": costs.round(2), "Category": "Repair"}
    pd.DataFrame(invoices).to_csv(folder / "invoices.csv", index=False)
    study = {"format": 1, "model": "fleet-replacement", "invoices": "invoices.csv", "register": "register.csv"}
    money = {"retained": 0.8, "inflation": 0, "discount_rate": 0.08, "tax_rate": 0.25, "down_hour_cost": 0}
    (folder / "study.json").write_text(json.dumps(study | money | {"budget": 30_000_000}))


def run(study):
    """In a process of its own, whose one child is the command, so that the peak of memory is the command's."""
    start = time.perf_counter()
    done = subprocess.run([sys.executable, "-m", "wearout", "run", study, "--json"], capture_output=True, check=True)
    seconds, usage = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
    answer = json.loads(done.stdout)
    assert abs(answer["maintenance"]["slope"] / RISE - 1) < 0.02, answer["maintenance"]
    assert (len(answer["vehicles"]), len(answer["classes"])) == (VEHICLES, CLASSES)
    assert [row["vehicles"] for row in answer["capital"]] == [750] * 5
    peak = usage.ru_maxrss / (2**30 if sys.platform == "darwin" else 2**20)
    print(json.dumps([seconds, usage.ru_utime + usage.ru_stime, peak]))


def main():
    with tempfile.TemporaryDirectory() as folder:
        write_fleet(Path(folder))
        command = [sys.executable, "-m", "benchmarks.bench_invoices", str(Path(folder, "study.json"))]
        seconds, busy, peak = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    work = f"{INVOICES:,} invoices of {VEHICLES:,} vehicles"
    report(f"{work}, files to plan", seconds, f"{busy:.1f} s of processor time", at_most=15, unit=" s")
    report(f"{work}, peak memory", peak, at_most=1, unit=" GB")


if __name__ == "__main__":
    run(sys.argv[1])
