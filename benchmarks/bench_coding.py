"""`wearout jobs` on an invented export whose texts nearly all differ: its time, its memory, and how both grow."""

import json
import random
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import pandas as pd
import psutil

from benchmarks.measuring import ROOT, report
from wearout.core.tables.vocabulary import phrases

ORDERS = 100_000
IN_ONE_FILE = 250_000  # more would pass the limit on a file's size
FORMS = {
    "replace failed {part} on {place}": "replace",
    "{part} seized at {place}, changed": "replace",
    "c/o {part} u/s - {place}": "replace",
    "scheduled {part} change, see {place}": "replace",
    "check {part} on {place} for wear": "inspect",
    "insp {part} in {place} - no change needed": "inspect",
    "tighten loose {part} near {place}": "repair",
    "clean {part} under {place}": "service",
    "{part} leaking at {place}": "unknown",
}


def export(count):
    """The orders, and each one's true head noun and action. A fifth of the parts are in no word list."""
    chance = random.Random(1)
    heads, before, places = (
        sorted(word for word in phrases("coding", "nouns", name) if " " not in word)
        for name in ("parts", "qualifiers", "structures")
    )
    made_up = ["".join(chance.choice("bdfgklmnprtvz") + chance.choice("aeiou") for _ in range(4)) for _ in range(300)]
    parts = [(chance.choice(before), chance.choice(heads if place % 5 else made_up)) for place in range(1500)]
    days = pd.date_range("2016-01-01", "2024-12-31").strftime("%Y-%m-%d").tolist()
    rows = []
    for number, (first, head) in enumerate(chance.choices(parts, [1 / (20 + at) for at in range(len(parts))], k=count)):
        form, machine = chance.choice(list(FORMS)), f"K-{chance.randrange(100, 900)}"
        side = chance.choice(["", "", "lh ", "r/h ", "upper ", "no 2 "])
        text = form.format(part=f"{side}{first} {head}", place=f"{chance.choice(before)} {chance.choice(places)}")
        if chance.random() < 0.05:
            at = chance.randrange(1, len(text) - 1)
            text = text[:at] + text[at + 1] + text[at] + text[at + 2 :]
        text = f"{machine} {text}".upper() if chance.random() < 0.5 else text
        kind, day = chance.choice(["PM01", "PM02"]), days[number * len(days) // count]
        cost = round(chance.lognormvariate(6, 1), 2)
        rows.append((4_000_000 + number, day, machine, kind, "TECO CNF", text, cost, head, FORMS[form]))
    headers = ["Order", "Date", "Equipment", "Order type", "System status", "Description", "Cost", "head", "action"]
    return pd.DataFrame(rows, columns=headers)


def run(count):
    """The whole command's seconds and peak bytes, from its start to its last byte of JSON."""
    orders = export(count)
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"orders {first}.csv") for first in range(0, count, IN_ONE_FILE)]
        for place, path in enumerate(paths):
            orders.iloc[place * IN_ONE_FILE : (place + 1) * IN_ONE_FILE, :-2].to_csv(path, index=False)
        with (answer := Path(folder, "answer.json")).open("wb") as out:
            start, peak, used = time.perf_counter(), 0, 0.0
            command = [sys.executable, "-m", "wearout", "jobs", *paths, "--json"]
            process = psutil.Popen(command, stdout=out, stderr=subprocess.DEVNULL, cwd=ROOT)
            while process.poll() is None:
                with suppress(psutil.NoSuchProcess):
                    peak, used = max(peak, process.memory_info().rss), sum(process.cpu_times()[:2])
                time.sleep(0.01)
            seconds = time.perf_counter() - start
        jobs = json.loads(answer.read_bytes())["jobs"]
    truths = zip(jobs, orders["head"], orders["action"], strict=True)
    right = sum(job["part"].endswith(head) and job["action"] == action for job, head, action in truths) / count
    assert right > 0.85, right
    distinct = orders["Description"].nunique() / count
    return seconds, peak, f"{used:.1f} s of CPU; {distinct:.0%} of the texts differ; {right:.0%} coded right"


def main():
    seconds, peak, detail = run(ORDERS)
    report("Code 100,000 orders: wearout jobs --json", seconds, detail, at_most=10, unit=" s")
    report("Code 100,000 orders: the process's peak memory", peak / 1e6, at_most=500, unit=" MB")
    longer, higher, detail = run(10 * ORDERS)
    report("Code 1,000,000 orders: time over that of 100,000", longer / seconds, detail, at_most=12)
    report("Code 1,000,000 orders: memory over that of 100,000", higher / peak, at_most=10)
