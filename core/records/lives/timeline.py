"""The lives that were made from a log, as a chart and a table by which to check them."""

import numpy as np
import pandas as pd

from wearout.core.base.presentation import MOST_POINTS, Axis, Chart, Series
from wearout.core.base.text import number, with_unit
from wearout.core.records.lives.logs import LogLives
from wearout.core.tables.dates import date_text

MACHINES_AT_ONCE = 20


def timeline(log: LogLives, first_machine: int = 0) -> Chart:
    """One line for each of a run of machines, with a mark wherever a life ends."""
    codes, machines = pd.factorize(log.lives["machine"])
    shown = (codes >= first_machine) & (codes < first_machine + MACHINES_AT_ONCE)
    lives, lanes = log.lives[shown][:MOST_POINTS], -codes[shown][:MOST_POINTS].astype(np.float64)
    start, end, failed, running = (lives[name].to_numpy() for name in ("start", "end", "failed", "running"))
    place = number if log.is_metered else date_text
    labels = np.array(
        [
            f"{place(began)} to {place(ended)}: {number(age)} {log.time_unit}, from row {row}"
            for began, ended, age, row in zip(start, end, lives["age"], lives.index, strict=True)
        ]
    )
    if not log.is_metered:
        start, end = _as_years(start), _as_years(end)
    gaps, planned = np.full(len(lives), np.nan), ~failed & ~running
    series = [
        Series("", np.column_stack([start, end, gaps]).ravel(), np.repeat(lanes, 3), colour="quiet"),
        Series("Failed", end[failed], lanes[failed], "crosses", "bad", labels=labels[failed].tolist()),
        Series("Changed unfailed", end[planned], lanes[planned], "points", labels=labels[planned].tolist()),
        Series("Still running", end[running], lanes[running], "points", "good", labels=labels[running].tolist()),
    ]
    across = Axis(with_unit("Meter reading", log.time_unit)) if log.is_metered else _calendar(lives)
    names = {float(lane): str(machines[-int(lane)])[:30] for lane in np.unique(lanes)}
    cut = f" (the first {MOST_POINTS:,} lives)" if shown.sum() > MOST_POINTS else ""
    down = Axis("Machine", (lanes.min() - 0.6, lanes.max() + 0.6), ticks=names)
    return Chart(f"The lives on each machine{cut}", across, down, [each for each in series if len(each.x)])


def _as_years(days: np.ndarray) -> np.ndarray:
    return 1970 + days / 365.2425


def _calendar(lives: pd.DataFrame) -> Axis:
    first, last = lives["start"].min(), lives["end"].max()
    days = np.linspace(first, last, 6)
    days = days.round() if last - first > 10 else days
    return Axis("Date", ticks=dict(zip(_as_years(days).tolist(), map(date_text, days), strict=True)))


def lives_frame(log: LogLives) -> pd.DataFrame:
    """For download. Read again, it gives the same lives."""
    lives = log.lives
    ends = {
        heading: lives[name] if log.is_metered else pd.to_datetime(lives[name], unit="D").dt.round("s")
        for heading, name in (("Fitted at", "start"), ("Ended at", "end"))
    }
    ages = {with_unit("Age", log.time_unit): lives["age"], "Failed": lives["failed"], "Reason": lives["reason"]}
    return pd.DataFrame({"Machine": lives["machine"], **ends, **ages, "Row in the log": lives.index})
