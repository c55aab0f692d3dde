"""Meter readings that cannot be right: resets, slips of the pen, and a first or last one far off the rate of use."""

import numpy as np
import pandas as pd

from wearout.core.base.arrays import BoolArray, FloatArray, IntArray

# A meter that falls by less is a slip of the pen; by more, it was reset or replaced.
_SLIP = 0.05
FASTEST_USE = 3.0
_DEVIATIONS, _LEAST_DAYS = 5, 20


def resets_by(reading: FloatArray) -> IntArray:
    """How often the readings, in order, have fallen back by each of them."""
    return np.cumsum(np.append(False, reading[1:] < (1 - _SLIP) * reading[:-1]))


def stray_ends(machine: IntArray, days: FloatArray, reading: FloatArray) -> BoolArray:
    """Among rows in order of machine and date. A slip in the middle makes the meter go back; one at an end does not.

    An end is a slip if the pace to its neighbour is at least 1.5 times the machine's usual pace, or under a third of
    it, and is further off than the other steps ever are.
    """
    is_stray = np.zeros(len(machine), dtype=bool)
    is_step = machine[1:] == machine[:-1]
    gaps, rises = np.maximum(np.diff(days), 1), np.diff(reading)
    pace = pd.Series(np.where(is_step & (rises > 0), rises / gaps, np.nan))
    if pace.count() < 4:
        return is_stray
    own = pace.groupby(machine[1:])
    usual = own.transform("median").where(own.transform("count") >= 3, pace.median()).to_numpy()
    off = np.log(pace.to_numpy() / usual)
    scatter = np.nanquantile(np.abs(off), 0.7)
    # So few steps say little of the scatter, so only a gross slip is called one.
    least = np.log(1.5 if pace.count() >= 12 else FASTEST_USE)
    is_far = (np.abs(off) > _DEVIATIONS * scatter) | (off > np.log(2 * FASTEST_USE))
    is_off = is_far & ((off > least) | (off < -np.log(FASTEST_USE))) & (np.abs(rises / usual - gaps) > _LEAST_DAYS)
    is_first, is_last = is_step & ~np.append(False, is_step[:-1]), is_step & ~np.append(is_step[1:], False)
    # Where the next step goes back, the fault is the neighbour's.
    is_stray[:-1] |= is_off & is_first & ~is_last & (np.append(rises[1:], 0) >= 0)
    is_stray[1:] |= is_off & is_last & (is_first | (np.append(0, rises[:-1]) >= 0))
    return is_stray
