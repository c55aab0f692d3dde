"""Reading a file against `pandas.read_csv` told the right options, and what a file at a limit costs."""

import io
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import xlwt

from benchmarks.measuring import ROOT, duration, report, timed
from wearout.core.records.lives.reading import read_lives
from wearout.core.tables.choices import Choices

ROWS = 1_000_000
# The child's own peak. The figure from getrusage would include this process's, which a child inherits on Linux.
CHILD = """
import json, sys, threading, time, psutil
from wearout import InputError
from wearout.core.records.lives.reading import read_lives
process, peak = psutil.Process(), [0]
def watch():
    while True:
        peak[0] = max(peak[0], process.memory_info().rss)
        time.sleep(0.002)
threading.Thread(target=watch, daemon=True).start()
start = time.thread_time()
try:
    outcome = str(read_lives(open(sys.argv[1], "rb").read(), "lives").counts)
except InputError as error:
    outcome = str(error)
print(json.dumps([time.thread_time() - start, max(peak[0], process.memory_info().rss), outcome]))
"""


def in_a_process(content):
    """The seconds of processor time that reading takes, the process's peak bytes, and what came of it."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "lives")).write_bytes(content)
        done = subprocess.run([sys.executable, "-c", CHILD, path], capture_output=True, check=True, cwd=ROOT)
    return json.loads(done.stdout)


def at_limits():
    """Each as its name, its bytes, and words that its outcome must have."""
    cells, read = ["Hours", 120, 340, 515], "4 rows read: 3 used and 1 set aside"
    new, old = openpyxl.Workbook(), xlwt.Workbook()
    sheet = old.add_sheet("Lives")
    for row, cell in enumerate(cells):
        new.active.append([cell])
        sheet.write(row, 0, cell)
    new.active["Z1000000"] = "x"
    sheet.write(65_535, 255, "x")
    for name, book in (("A stray cell at Z1000000 in .xlsx", new), ("A stray cell at IV65536 in .xls", old)):
        book.save(content := io.BytesIO())
        yield name, content.getvalue(), read
    page = b"<html><table>" + b"<tr><td>1234.5</td><td>Failed</td></tr>\n" * 1_200_000
    yield "A web page of 1,200,000 rows", page, "limit of 1,000,000"
    yield "A web archive of as many", b"MIME-Version: 1.0\nContent-Type: text/html\n\n" + page, "limit of 1,000,000"


def lists():
    """Each as its name, its bytes, the options that pandas needs, and its column of ages."""
    random = np.random.default_rng(1)
    ages, failed = (1000 * random.weibull(2.5, ROWS)).round(2), random.random(ROWS) < 0.7
    plain = pd.DataFrame({"hours": ages, "state": np.where(failed, "F", "S")})
    yield "plain", plain.to_csv(index=False).encode(), {}, "hours"
    turkish = pd.DataFrame({"No": np.arange(ROWS) + 1, "Makine": random.integers(100, 999, ROWS)})
    turkish["Süre (saat)"] = [f"{age:,.2f}".translate(str.maketrans(",.", ".,")) for age in ages]
    turkish["Durum"] = np.where(failed, "Arıza", "Çalışıyor")
    options = {"sep": ";", "decimal": ",", "thousands": ".", "encoding": "cp1254", "skiprows": 2}
    yield (
        "Turkish Excel",
        ("Keçeler\n\n" + turkish.to_csv(sep=";", index=False)).encode("cp1254"),
        options,
        "Süre (saat)",
    )


def log(orders, parts, machines):
    random, each = np.random.default_rng(2), orders // (parts * machines)
    shapes = random.uniform(0.7, 4, (parts, 1, 1))
    days = (1 + 100 * random.weibull(shapes, (parts, machines, each))).astype(int).cumsum(axis=2).ravel()
    part, machine, _ = np.indices((parts, machines, each)).reshape(3, -1)
    failed = random.random(orders) < 0.8
    columns = {
        "Date": pd.date_range("2015-01-01", periods=days.max() + 1).strftime("%d/%m/%Y")[days],
        "Asset": np.char.add("M-", machine.astype(str)),
        "Part": np.char.add("Part ", part.astype(str)),
        "Type": np.where(failed, "Breakdown", "Preventive"),
        "Cost": (np.where(failed, 900, 200) * random.uniform(0.5, 1.5, orders)).round(2),
    }
    return pd.DataFrame(columns).iloc[np.argsort(days)].to_csv(index=False).encode()


def read_log(content):
    return pd.read_csv(io.BytesIO(content), parse_dates=["Date"], date_format="%d/%m/%Y")


def compare(work, ours, theirs, at_most):
    (own_time, own), (peer_time, peer) = timed(ours, 3), timed(theirs, 3)
    report(work, own_time / peer_time, f"{duration(own_time)} against {duration(peer_time)}", at_most=at_most)
    return own, peer


def main():
    for name, content, options, ages in lists():
        reading, frame = compare(
            f"Read 1,000,000 lives, {name}: time over pandas.read_csv's",
            lambda content=content: read_lives(content, "lives.csv"),
            lambda content=content, options=options: pd.read_csv(io.BytesIO(content), **options),
            3,
        )
        np.testing.assert_allclose(reading.records.numbers("age"), frame[ages], rtol=1e-12)
        assert reading.records.numbers("failed").sum() == frame.iloc[:, -1].isin(["F", "Arıza"]).sum()
    _, peak, outcome = in_a_process(content)
    assert outcome == "1,000,000 rows read: all used", outcome
    report("Read 1,000,000 lives: the process's peak memory", peak / 2**30, at_most=1.5, unit=" GB")

    for name, content, words in at_limits():
        seconds, peak, outcome = in_a_process(content)
        assert words in outcome, outcome
        report(f"{name}: time", seconds, at_most=2, unit=" s")
        report(f"{name}: the process's peak memory", peak / 2**20, at_most=300, unit=" MB")

    long = log(ROWS, 1000, 50)
    reading, frame = compare(
        "Lives of one part from 1,000,000 orders: time over read_csv's",
        lambda: read_lives(long, "log.csv", Choices(where={"Part": "Part 7"})),
        lambda: read_log(long),
        3,
    )
    gaps = frame[frame["Part"] == "Part 7"].groupby("Asset")["Date"].diff().dt.days
    assert reading.log.lives.query("not running")["age"].sum() == gaps.sum()
