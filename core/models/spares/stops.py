"""Planned stops as two clocks: from the calendar to open time, which leaves the stops out, and back.

Both are piecewise linear and repeat once every stop has begun, so one period serves any horizon.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from wearout.core.base.arrays import IntArray
from wearout.core.base.errors import InputError
from wearout.core.models.spares.layout import MOST_TICKS

MOST_STOPS = 1_000_000
_BUCKETS_A_KNOT = 32
_MOST_BUCKETS = 1 << 21
# First, every (0 for once) and duration, in ticks.
Stop = tuple[int, int, int]


@dataclass(frozen=True)
class Clocks:
    """`knots[i]` is the calendar time and the open time at which the i-th open window begins.

    `guide[side, time >> shift]` is a knot at or just before `time`.
    """

    knots: IntArray
    guide: Any
    to_open: tuple[int, ...]
    to_calendar: tuple[int, ...]
    open_horizon: int


def clocks(stops: Sequence[Stop], horizon: int) -> Clocks:
    stops = [stop for stop in stops if stop[0] < horizon and stop[2]]
    if not stops:
        return Clocks(np.zeros((1, 2), np.int64), np.zeros((2, 1), np.int32), (0,) * 5, (0,) * 5, horizon)
    lead = max(first if every else first + duration for first, every, duration in stops)
    period = math.lcm(*(every or 1 for _, every, _ in stops))
    if lead + period > horizon:
        lead, period = horizon, 1
    begins, before = _windows(stops, lead + period)

    def opened(time: int) -> int:
        window = np.searchsorted(begins[:-1], time, "right") - 1
        return int(min(before[window] + time - begins[window], before[window + 1]))

    gain = opened(lead + period) - opened(lead)
    periods, rest = divmod(horizon - lead, period)
    buckets = min(_BUCKETS_A_KNOT * len(begins), _MOST_BUCKETS)
    shifts = [(int(times[-1]) // buckets).bit_length() for times in (begins, before)]
    guide = [
        np.searchsorted(times[:-1], np.arange(buckets) << shift, "right") - 1
        for times, shift in zip((begins, before), shifts, strict=True)
    ]
    begins[-1] = MOST_TICKS
    return Clocks(
        np.column_stack([begins, before]),
        np.array(guide, np.int32),
        (lead, period, gain, shifts[0], 0),
        (opened(lead), max(gain, 1), period, shifts[1], 1),
        opened(lead + rest) + periods * gain,
    )


def _windows(stops: Sequence[Stop], span: int) -> tuple[IntArray, IntArray]:
    """When each open window before `span` begins, and the open time before it; then the same for `span` itself."""
    if sum((span - first) // every for first, every, _ in stops if every) > MOST_STOPS:
        raise InputError(
            f"planned_stops: there are more than the limit of {MOST_STOPS:,} stops before the pattern repeats. "
            "Make their intervals multiples of one another, or shorten the horizon.",
            "planned_stops",
        )
    each = [np.arange(first, span, every or span) for first, every, _ in stops]
    starts = np.concatenate([*each, [span]])
    ends = np.concatenate([*(times + stop[2] for times, stop in zip(each, stops, strict=True)), [span]])
    order = np.argsort(starts, kind="stable")
    begins = np.concatenate([[0], np.maximum.accumulate(ends[order])[:-1]])
    lengths = starts[order] - begins
    # The first window stays even when it is empty, so that every time has a knot at or before it.
    kept = (lengths > 0) | (np.arange(len(lengths)) == 0)
    return np.append(begins[kept], span), np.concatenate([[0], np.cumsum(lengths[kept])])
