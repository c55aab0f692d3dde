"""Weibull maximum likelihood for exact, suspended and late-entry records.

With x = ln(age / largest age), r failures and S(b) = Σ count · (e^(b·x) − the same at the entry age), the best
scale for a shape b is largest · (S(b) / r)^(1/b). That leaves one rising equation in the shape (Cohen, 1965):

    S′(b) / S(b) − 1/b − mean x of the failures = 0

No x is above zero, so nothing overflows, whatever the shape or the unit of age.
"""

import math

import numpy as np

from wearout.core.base.arrays import BoolArray, FloatArray
from wearout.core.base.errors import InputError
from wearout.core.life.distributions import Weibull, at_the_limits
from wearout.core.life.lives import Lives

_FLATTEST, _SHARPEST = 1e-3, 1e9
# Halley's method triples the digits, so a step this small leaves an error near 1e-12.
_LAST_STEP = 1e-4
# Pieces of this length stay in the processor's cache, and below the size at which BLAS starts threads.
_PIECE = 8192


class NoEstimate(InputError):
    """The records do not settle the distribution's parameters."""


def no_maximum(kind: str) -> NoEstimate:
    return NoEstimate(
        f"No {kind} fit exists for these records: the likelihood has no maximum, because the failures do not show how "
        "lives are spread. Add failures at other ages, or give an assumed shape (assumed_shape) for a Weibull."
    )


def fit_weibull(lives: Lives) -> Weibull:
    """Needs at least one failure. Inspections are read as failures at their ages."""
    largest = float(lives.age.max())
    log_age = np.divide(lives.age, largest)
    np.log(log_age, out=log_age)
    failing = lives.failed if lives.count is None else lives.failed * lives.count
    failures = lives.failures
    mean_failure = float(np.einsum("i,i", log_age, failing)) / failures
    if mean_failure == 0:
        raise NoEstimate(
            "No shape can be estimated, because every failure is at the largest age. "
            "Add records, or give an assumed shape (assumed_shape)."
        )
    exposed, weights = _with_entries(lives, log_age, largest)
    shape, log_sum = _solve(exposed, weights, mean_failure, _first_guess(log_age, lives, mean_failure))
    return _weibull(shape, math.log(largest) + (log_sum - math.log(failures)) / shape)


def fit_weibull_scale(lives: Lives, shape: float) -> Weibull:
    """Weibayes (Nelson, 1985). With no failure, the scale is a 63 % lower bound."""
    largest = float(lives.age.max())
    total = _moments(*_with_entries(lives, np.log(lives.age / largest), largest), shape)[0]
    if total <= 0:
        raise NoEstimate("No part was seen running: every entry_age equals its age.")
    return _weibull(shape, math.log(largest) + math.log(total / max(lives.failures, 1)) / shape)


def _weibull(shape: float, log_scale: float) -> Weibull:
    if abs(log_scale) > 600:
        raise no_maximum("Weibull")
    return Weibull(shape=shape, scale=math.exp(log_scale))


def _with_entries(lives: Lives, log_age: FloatArray, largest: float) -> tuple[FloatArray, FloatArray | None]:
    """An entry age takes back the exposure that was not seen, so it is a record with a negative count."""
    if lives.entry_age is None:
        return log_age, lives.count
    late, weights = lives.entry_age > 0, lives.weights
    return np.concatenate([log_age, np.log(lives.entry_age[late] / largest)]), np.concatenate([weights, -weights[late]])


def _first_guess(log_age: FloatArray, lives: Lives, mean_failure: float) -> float:
    """For a long table, the fit to a sample of it, which saves passes over the whole."""
    if len(log_age) > 4 * _PIECE:
        sample = slice(None, None, len(log_age) // _PIECE | 1)
        some, failed = log_age[sample].copy(), lives.failed[sample]
        if np.count_nonzero(failed) > 50:
            try:
                return _solve(some - some.max(), None, float(some[failed].mean() - some.max()), 1.0)[0]
            except NoEstimate:
                pass
    return min(max(-2 / mean_failure, 0.1), _SHARPEST / 2)


def _moments(log_age: FloatArray, weights: FloatArray | None, shape: float) -> tuple[float, float, float, float]:
    """S and its first three derivatives."""
    total = first = second = third = 0.0
    for start in range(0, len(log_age), _PIECE):
        piece = log_age[start : start + _PIECE]
        term = np.exp(shape * piece)
        if weights is not None:
            term *= weights[start : start + _PIECE]
        total += np.add.reduce(term)
        first += term.dot(piece)
        term *= piece
        second += term.dot(piece)
        term *= piece
        third += term.dot(piece)
    return float(total), float(first), float(second), float(third)


def _solve(log_age: FloatArray, weights: FloatArray | None, mean_failure: float, shape: float) -> tuple[float, float]:
    """The shape and ln S there, by Halley's method inside a bracket."""
    low, high = _FLATTEST, _SHARPEST
    while high > low * (1 + 1e-9):
        total, first, second, third = _moments(log_age, weights, shape)
        if total <= 0:
            high, shape = shape, math.sqrt(low * shape)
            continue
        mean = first / total
        variance = second / total - mean * mean
        skew = third / total - mean * (3 * variance + mean * mean)
        excess, slope = mean - 1 / shape - mean_failure, variance + shape**-2
        divisor = slope - excess * (skew / 2 - shape**-3) / slope if slope > 0 else 0.0
        step = -excess / divisor if divisor > 0 else math.inf
        if abs(step) < _LAST_STEP * shape and abs(excess) < 2 * _LAST_STEP * shape * slope:
            return shape + step, math.log(total) + step * (mean + step * (variance / 2 + step * skew / 6))
        low, high = (low, shape) if excess > 0 else (shape, high)
        shape = shape + step if low < shape + step < high else math.sqrt(low * min(high, 100 * low))
    raise no_maximum("Weibull")


@at_the_limits
def fit_many(
    log_age: FloatArray, failed: BoolArray, log_entry: FloatArray | None, shape: float, is_assumed: bool = False
) -> FloatArray:
    """Fit each row of a matrix of resamples, starting from `shape`; give each record's cumulative hazard under it.

    A row with no estimate comes back as NaN. `log_entry` is minus infinity for a part seen from new.
    """
    largest = log_age.max(axis=1, keepdims=True)
    signed, signs = log_age - largest, 1.0
    failures = np.count_nonzero(failed, axis=1)
    mean_failure = np.einsum("ij,ij->i", signed, failed) / failures
    if log_entry is not None:
        is_late = np.isfinite(log_entry)
        signed = np.hstack([signed, np.where(is_late, log_entry - largest, 0)])
        signs = np.concatenate([np.ones(len(log_entry)), -1.0 * is_late])  # type: ignore[assignment]
    shapes, step = np.full(len(log_age), shape), np.zeros(len(log_age))
    for _ in range(40):
        shapes *= np.exp(step)
        term = np.exp(shapes[:, None] * signed) * signs
        total = term.sum(axis=1)
        if is_assumed:
            break
        weighted = term * signed
        mean = weighted.sum(axis=1) / total
        variance = np.einsum("ij,ij->i", weighted, signed) / total - mean * mean
        step = np.clip((mean_failure + 1 / shapes - mean) / (shapes * variance + 1 / shapes), -1, 1)
        if not (np.abs(step) > _LAST_STEP).any():
            break
    hazard = term.reshape(len(log_age), -1, log_age.shape[1]).sum(axis=1) * (failures / total)[:, None]
    hazard[~(np.abs(step) <= _LAST_STEP) | (failures == 0)] = np.nan
    return hazard
