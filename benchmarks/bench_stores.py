"""The stores review through its command: its promise on real and invented demand, and a large store.

WEAROUT_CAR_PARTS names a CSV of the `carparts` data (Hyndman and others, the R package expsmooth): a row for each
part, its name first, then its 51 months. Without it, that replay is left out.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from benchmarks.measuring import report
from benchmarks.stores_demand import against_the_textbook, lumpy

ITEMS, MOVEMENTS = 50_000, 1_000_000


def reviewed(*frames):
    """The command's answer, its seconds and its peak memory in bytes."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as output:
        paths = [Path(folder, f"{place}.csv") for place in range(len(frames))]
        for frame, path in zip(frames, paths, strict=True):
            frame.to_csv(path, index=False)
        command, start, peak = [sys.executable, "-m", "wearout", "stores", *paths, "--json"], time.perf_counter(), 0
        process = psutil.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, process.memory_info().rss)
            time.sleep(0.01)
        seconds = time.perf_counter() - start
        output.seek(0)
        return json.load(output), seconds, peak


def promise(name, demand, price, lead, months, most_money):
    """Levels for 95 % from the first `months`, replayed on the rest."""
    listed = pd.DataFrame({"Part": [f"P{at}" for at in range(len(demand))], "Price": price, "Lead time (months)": lead})
    headers = (np.datetime64("2010-01") + np.arange(months)).astype(str)
    items = reviewed(listed.join(pd.DataFrame(demand[:, :months], columns=headers)))[0]["items"]
    assert [row["issued"] for row in items] == demand[:, :months].sum(axis=1).tolist()
    point, top = (np.array([row[key] for row in items]) for key in ("reorder_point", "up_to"))
    for late, when in ((True, "late"), (False, "early")):
        past, coming = demand[:, :months], demand[:, months:]
        fill, at_max, on_shelf, theirs = against_the_textbook(past, coming, price, lead, point, top, late)
        work = f"{name}, deliveries {when}"
        # Early deliveries take a month off every wait, so they are only checked for filling enough.
        most = 98.5 if late else None
        report(f"{work}: fill", 100 * fill, f"the textbook's {theirs:.1%}", at_least=92.5, at_most=most, unit=" %")
        report(f"{work}: money", at_max, f"{on_shelf:.2f} on the shelf", at_most=most_money)


def car_parts():
    """The data has no prices or lead times, so they are invented."""
    if not (path := os.environ.get("WEAROUT_CAR_PARTS")):
        return print("WEAROUT_CAR_PARTS is not set, so the car parts are left out.")
    demand, random = pd.read_csv(path, index_col=0).dropna().to_numpy(int), np.random.default_rng(7)
    for name, parts in (
        ("Car parts, even rows", demand[1::2]),
        ("Car parts, all", demand),
        ("Car parts, odd rows", demand[::2]),
    ):
        price, lead = random.lognormal(3.5, 1.2, len(parts)).round(2), random.integers(1, 4, len(parts))
        promise(name, parts, price, lead, 39, 0.8)
    return None


def lumpy_stores():
    for seed in range(101, 106):
        promise(f"Invented lumpy store {seed - 100}", *lumpy(seed, items=5000), 72, 0.5)


def a_large_store():
    random = np.random.default_rng(1)
    names = (10_000_000 + np.arange(ITEMS)).astype(str)
    listed = pd.DataFrame({"Material": names, "Description": np.char.add("BEARING ", names)})
    listed["Price"], listed["Lead time (days)"] = (
        random.lognormal(4, 1.6, ITEMS).round(2),
        random.integers(0, 200, ITEMS),
    )
    listed["On hand"], listed["Min"] = random.integers(0, 9, (2, ITEMS))
    listed["Max"] = listed["Min"] + random.integers(1, 9, ITEMS)
    busy = random.lognormal(0, 1.4, ITEMS)
    item = random.choice(ITEMS, MOVEMENTS, p=busy / busy.sum())
    kind = random.choice([261, 201, 262, 101], MOVEMENTS, p=[0.75, 0.13, 0.02, 0.1])
    units, is_issue = random.geometric(random.uniform(0.1, 1, ITEMS)[item]), np.isin(kind, (261, 201))
    moves = pd.DataFrame({"Posting Date": np.datetime64("2020-01-01") + np.sort(random.integers(0, 1826, MOVEMENTS))})
    moves["Material"], moves["Movement Type"] = np.char.zfill(names, 18)[item], kind
    moves["Quantity"] = np.char.add(units.astype(str), np.where(is_issue, "-", ""))
    answer, seconds, peak = reviewed(listed, moves)
    assert sum(row["issued"] for row in answer["items"]) == units[is_issue].sum() - units[kind == 262].sum()
    assert len(answer["items"]) == ITEMS
    assert abs(answer["back_test"]["fill_rate"] - 0.95) < 0.02
    report("50,000 items and a million movements, with the back-test", seconds, at_most=20, unit=" s")
    report("Its memory", peak / 2**20, at_most=1024, unit=" MB")


def main():
    for benchmark in (car_parts, lumpy_stores, a_large_store):
        benchmark()
