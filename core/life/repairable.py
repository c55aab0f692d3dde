"""A machine is repaired, not renewed: the power law, the trend test and the mean cumulative function."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from wearout.core.base.arrays import FloatArray, IntArray
from wearout.core.base.presentation import thinned
from wearout.core.life.weibull import NoEstimate

_SHAPES = (1e-3, 1e3)
_EXACT_BOUNDS = 300


@dataclass(frozen=True)
class Failures:
    """Machine i is watched from `start[i]` to `end[i]`. Each failure has its `machine` and `age`, sorted by both.

    Where `ends_on_failure`, the watching stopped at that machine's last failure.
    """

    machine: IntArray
    age: FloatArray
    start: FloatArray
    end: FloatArray
    ends_on_failure: np.ndarray


def mtbf_bounds(time: FloatArray, failures: IntArray, confidence: float) -> tuple[FloatArray, FloatArray]:
    """Garwood's exact bounds on a Poisson count. With no failure there is no upper one."""
    tail = (1 - confidence) / 2
    fewest = np.nan_to_num(special.gammaincinv(failures, tail))
    with np.errstate(divide="ignore", invalid="ignore"):
        return time / special.gammainccinv(failures + 1, tail), time / fewest


@dataclass(frozen=True)
class PowerLaw:
    """Crow (1974). Ages are taken over the greatest, `unit`, so that nothing overflows."""

    failures: Failures

    @property
    def unit(self) -> float:
        return float(self.failures.end.max())

    def _exposure(self, shape: float) -> float:
        return float(((self.failures.end / self.unit) ** shape - (self.failures.start / self.unit) ** shape).sum())

    def log_rate(self, shape: float) -> float:
        """The most likely ln(rate) for this shape."""
        return math.log(len(self.failures.age) / self._exposure(shape)) - shape * math.log(self.unit)

    def profile(self, shape: float) -> float:
        logs = float(np.log(self.failures.age / self.unit).sum())
        return len(self.failures.age) * math.log(shape / self._exposure(shape)) + (shape - 1) * logs

    def shape(self) -> float:
        found, mean = self.failures, float(np.log(self.failures.age / self.unit).mean())

        def slope(shape: float) -> float:
            ends, starts = found.end / self.unit, found.start / self.unit
            moment = (special.xlogy(ends**shape, ends) - special.xlogy(starts**shape, starts)).sum()
            return 1 / shape + mean - float(moment) / self._exposure(shape)

        if not slope(_SHAPES[0]) > 0 > slope(_SHAPES[1]):
            raise NoEstimate("No power law fits these failures: they lie too close to one end of the time watched.")
        return optimize.brentq(slope, *_SHAPES, xtol=1e-14)

    def shape_bounds(self, shape: float, deviations: float) -> tuple[float, float]:
        """By likelihood ratio. A side that the records leave open is 0 or infinite."""
        floor = self.profile(shape) - deviations**2 / 2
        low, high = (
            optimize.brentq(lambda at: self.profile(at) - floor, shape, end) if self.profile(end) < floor else limit
            for end, limit in zip(_SHAPES, (0.0, math.inf), strict=True)
        )
        return low, high


def laplace(found: Failures) -> tuple[float, float]:
    """Laplace's statistic, and how many times too large bursts make it (Lewis and Robinson, 1974). NaN with no test.

    A failure that ended the watching is not counted. The gaps' scatter comes from successive differences, which a
    trend does not inflate.
    """
    is_last = np.append(found.machine[1:] != found.machine[:-1], True)
    counted = ~(is_last & found.ends_on_failure[found.machine])
    start, end = found.start[found.machine], found.end[found.machine]
    variance = float(((end - start)[counted] ** 2).sum()) / 12
    if not variance:
        return math.nan, 1.0
    gaps = np.diff(found.age) * np.bincount(found.machine)[found.machine[1:]] / np.maximum(end - start, 1e-300)[1:]
    steps = np.diff(np.where(is_last[:-1], np.nan, gaps))
    steps = steps[~np.isnan(steps)]
    bursts = math.sqrt(float(np.mean(steps**2)) / 2) if len(steps) >= 5 else 1.0
    return float((found.age - (start + end) / 2)[counted].sum()) / math.sqrt(variance), max(bursts, 1.0)


def mean_cumulative(found: Failures, amounts: FloatArray) -> tuple[FloatArray, IntArray, FloatArray, FloatArray]:
    """Each age with a failure, the machines watched then, the mean amount so far (Nelson, 1995), and its error.

    The error is Lawless and Nadeau's (1995), which assumes no model. With under ten machines that has too little to go
    on, so it is at least a Poisson process's. It is exact at 300 ages, and interpolated between them.
    """
    ages, step = np.unique(found.age, return_inverse=True)
    first, last = np.searchsorted(ages, found.start), np.searchsorted(ages, found.end, "right")
    watched = (np.bincount(first, minlength=len(ages) + 1) - np.bincount(last, minlength=len(ages) + 1)).cumsum()[:-1]
    rises = np.bincount(step, amounts) / watched
    shared = np.append(0, np.cumsum(rises / watched))
    exact, own, order = thinned(len(ages), _EXACT_BOUNDS), np.zeros(len(found.end)), np.argsort(step, kind="stable")
    variances = []
    for upto, piece in zip(exact, np.split(order, np.searchsorted(step[order], exact, "right")), strict=False):
        np.add.at(own, found.machine[piece], amounts[piece] / watched[step[piece]])
        variances.append(
            np.square(own - shared[np.minimum(last, upto + 1)] + shared[np.minimum(first, upto + 1)]).sum()
        )
    variance = np.interp(np.arange(len(ages)), exact, variances)
    if len(found.end) < 10:
        variance = np.maximum(variance, np.cumsum(np.bincount(step, amounts**2) / watched**2))
    return ages, watched, rises.cumsum(), np.sqrt(variance)


def overhaul_age(shape: float, log_rate: float, overhaul: float, repair: float) -> float:
    """The age that minimises (overhaul + repair · rate · t^shape) / t. Infinite if the machine does not worsen."""
    if shape <= 1:
        return math.inf
    return math.exp(min((math.log(overhaul / ((shape - 1) * repair)) - log_rate) / shape, 700))
