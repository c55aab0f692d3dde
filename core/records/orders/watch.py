"""When a log begins and ends, and how long each machine was in it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wearout.core.base.arrays import FloatArray

YEAR = 365.25
# A machine that is silent for this many of its usual gaps, and for a year, has come or gone.
_SILENT_GAPS = 5
_FAILURES_MISSED = 30


@dataclass(frozen=True, eq=False)
class Watch:
    """Days since 1970. By machine, `machines` has `first`, `last`, and whether it is `active` at the log's end."""

    start: float
    end: float
    machines: pd.DataFrame


def watch_of(jobs: pd.DataFrame, until: float | None = None) -> Watch:
    """From the jobs' `machine`, `date` and `failure`. A machine is watched throughout, unless it is long silent."""
    days = np.sort(jobs["date"].to_numpy())
    start, end = -_dense_end(-days[::-1]), _dense_end(days) if until is None else until
    # Failures may have been recorded only from some later date.
    failures = np.sort(jobs.loc[jobs["failure"], "date"].to_numpy())
    if len(failures) > _FAILURES_MISSED and (failures[0] - start) * len(failures) > _FAILURES_MISSED * (
        end - failures[0]
    ):
        start = min(float(failures[0]), end)
    seen = jobs["date"].clip(start, end).groupby(jobs["machine"], sort=False).agg(["min", "max", "nunique"])
    gap = ((seen["max"] - seen["min"]) / (seen["nunique"] - 1)).fillna(0)
    is_active = end - seen["max"] <= np.maximum(_SILENT_GAPS * gap, YEAR)
    first, last = seen["min"].mask(seen["min"] - start <= _SILENT_GAPS * gap, start), seen["max"].mask(is_active, end)
    return Watch(start, end, pd.DataFrame({"first": first, "last": last, "active": is_active}))


def _dense_end(days: FloatArray) -> float:
    """The last of these rising days, but for a few stragglers long after the rest."""
    tail = days[-1 - len(days) // 100 :]
    rate = np.count_nonzero((days > tail[0] - YEAR) & (days <= tail[0])) / YEAR
    return float(tail[np.append(np.diff(tail) > max(60, 10 / rate), True).argmax()])
