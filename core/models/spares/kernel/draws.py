"""Random times. Each is a function of a counter alone, so no policy and no thread can disturb another's draws."""

from typing import Any

import numpy as np

from wearout.core.models.spares.kernel.compiling import inlined
from wearout.core.models.spares.layout import CELL_BITS, OCTAVES, SIDE

STEP = np.uint64(0x9E3779B97F4A7C15)
_FRACTION_BITS = 52 - CELL_BITS
_FRACTION_MASK = (1 << _FRACTION_BITS) - 1
_FRACTION = 0.5**_FRACTION_BITS
_FARTHEST = 1 << (53 - OCTAVES)
_FIRST_CELL = (1023 + 53 - OCTAVES) << CELL_BITS


@inlined
def mixed(bits: Any) -> Any:
    """SplitMix64's output function (Steele, Lea and Flood, 2014)."""
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inlined
def above_least(quantiles: Any, time: Any, counter: Any) -> Any:
    """Ticks, by inverse transform. One bit picks a tail; the distance from it, read as a float, indexes the table."""
    bits = mixed(counter)
    distance: Any = np.int64(bits >> np.uint64(11))
    pattern = np.float64(distance if distance > _FARTHEST else _FARTHEST).view(np.int64)
    cell = time.table + np.int64(bits & np.uint64(1)) * SIDE + (pattern >> _FRACTION_BITS) - _FIRST_CELL
    start, end = np.float64(quantiles[np.uint64(cell)]), np.float64(quantiles[np.uint64(cell + 1)])
    return (start + (end - start) * ((pattern & _FRACTION_MASK) * _FRACTION)) * time.scale


@inlined
def whole(ticks: Any, horizon: int) -> Any:
    return np.int64(ticks + 0.5 if ticks < horizon else np.float64(horizon))


@inlined
def draw(quantiles: Any, time: Any, counter: Any, horizon: int) -> Any:
    return time.least + whole(above_least(quantiles, time, counter), horizon)


@inlined
def uniform(counter: Any) -> Any:
    return np.float64(mixed(counter) >> np.uint64(11)) * 0.5**53
