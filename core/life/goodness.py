"""Does the fitted distribution fit? The Anderson-Darling test, extended to suspensions and late entry.

Under a right fit, each record's cumulative hazard while it was watched is a unit exponential (Cox and Snell, 1968).
A² is the Anderson-Darling distance between that and their Kaplan-Meier curve, as far as the records reach.
For complete data this is the usual statistic.
"""

import math
from dataclasses import dataclass

import numpy as np

from wearout.core.base.arrays import BoolArray, FloatArray
from wearout.core.life.distributions import Life, Weibull, at_the_limits
from wearout.core.life.empirical import empirical
from wearout.core.life.families import FAMILIES
from wearout.core.life.fitting import fit_life, point_of
from wearout.core.life.likelihood import refit_many
from wearout.core.life.lives import Lives
from wearout.core.life.weibull import NoEstimate, fit_many

RESAMPLES = 499
SEED = 1
# The statistic's distribution settles as samples grow, so a resample needs only this many parts and failures.
_ENOUGH_PARTS, _ENOUGH_FAILURES, _MOST_PARTS = 1_000, 60, 30_000
_CELLS = 16_384


@dataclass(frozen=True)
class FitTest:
    """Both are None for failures found at inspections, or for none. A low p-value speaks against the distribution."""

    statistic: float | None = None
    p_value: float | None = None
    resamples: int = 0


def anderson_darling(lives: Lives, life: Life) -> float | None:
    if lives.last_good_age is not None or not lives.failures:
        return None
    hazard = _watched_hazard(lives, life)
    order = np.lexsort((~lives.failed, hazard))
    return float(_distance(hazard[order], lives.failed[order], lives.weights[order]))


def fit_test(lives: Lives, life: Life, *, is_shape_assumed: bool = False, resamples: int = RESAMPLES) -> FitTest:
    """The p-value is a formula's for a complete Weibull sample (CMH-17), and a parametric bootstrap's otherwise."""
    statistic = anderson_darling(lives, life)
    if statistic is None or lives.failures < 3:
        return FitTest(statistic)
    if isinstance(life, Weibull) and not (lives.suspensions or is_shape_assumed) and lives.entry_age is None:
        adjusted = (1 + 0.2 / math.sqrt(lives.failures)) * statistic
        return FitTest(statistic, 1 / (1 + math.exp(min(-0.1 + 1.24 * math.log(adjusted) + 4.48 * adjusted, 700))))
    others = _resampled_statistics(lives, life, is_shape_assumed, resamples)
    if len(others) < resamples / 2:
        return FitTest(statistic)
    return FitTest(statistic, (1 + int(np.count_nonzero(others >= statistic))) / (1 + len(others)), len(others))


def _watched_hazard(lives: Lives, life: Life) -> FloatArray:
    return (0 if lives.entry_age is None else life.log_survival(lives.entry_age)) - life.log_survival(lives.age)


@at_the_limits
def _distance(hazard: FloatArray, failed: BoolArray, weights: FloatArray) -> FloatArray:
    """n ∫ (K − u)² / (u (1 − u)) du in closed form, for each row of sorted hazards; K is the Kaplan-Meier curve."""
    hazard = np.maximum(hazard, 1e-300)
    at_risk = weights[::-1].cumsum()[::-1]
    surviving = np.cumprod(1 - failed * (weights / at_risk), axis=-1)
    share = -np.expm1(-hazard)
    log_share, steps = np.log(share), surviving[..., :-1]
    area = (np.square(1 - steps) * np.diff(log_share) + np.square(steps) * np.diff(hazard)).sum(axis=-1)
    beyond = np.where(failed[..., -1], -log_share[..., -1] - 1, -share[..., -1])
    return at_risk[0] * (hazard[..., 0] + area + beyond)


@at_the_limits
def _resampled_statistics(lives: Lives, life: Life, is_shape_assumed: bool, resamples: int) -> FloatArray:
    """New lives from the fit, watched as the real ones were (Davison and Hinkley's conditional bootstrap)."""
    random, parts = np.random.default_rng(SEED), lives.failures + lives.suspensions
    size = min(parts, max(_ENOUGH_PARTS, _ENOUGH_FAILURES * parts // lives.failures))
    if size > _MOST_PARTS:
        return np.empty(0)
    order = np.argsort(lives.age, kind="stable")
    rows = order[np.searchsorted(lives.weights[order].cumsum(), (np.arange(size) + 0.5) * parts / size)]
    entry = None if lives.entry_age is None else lives.entry_age[rows]
    hazard_at_entry = 0 if entry is None else -life.log_survival(entry)
    # A part that failed would have been suspended later, at an age that the other suspensions tell.
    stops = empirical(Lives(lives.age, ~lives.failed, lives.count, lives.entry_age))
    stop_ages, stopped = np.append(stops.age, np.inf), np.append(0, stops.failed_by)
    was_failure = lives.failed[rows]
    already = stopped[np.searchsorted(stops.age, lives.age[rows][was_failure])]
    found = []
    for start in range(0, resamples, batch := max(_CELLS // size, 1)):
        shape = (min(batch, resamples - start), size)
        limit = np.broadcast_to(lives.age[rows], shape).copy()
        chance = already + (1 - already) * random.random((shape[0], len(already)))
        limit[:, was_failure] = stop_ages[np.searchsorted(stops.failed_by, chance)]
        drawn = life.quantile(-np.expm1(-hazard_at_entry - random.standard_exponential(shape)))
        age, failed = np.minimum(drawn, limit), drawn <= limit
        hazard = _refitted_hazards(age, failed, entry, life, is_shape_assumed)
        ranks = hazard.argsort(axis=1)
        in_order = np.take_along_axis(hazard, ranks, axis=1), np.take_along_axis(failed, ranks, axis=1)
        found.append(_distance(*in_order, np.ones(size)))
    statistics = np.concatenate(found)
    return statistics[np.isfinite(statistics)]


def _refitted_hazards(
    age: FloatArray, failed: BoolArray, entry: FloatArray | None, life: Life, is_shape_assumed: bool
) -> FloatArray:
    if life.kind in ("weibull", "exponential"):
        shape, is_fixed = life.parameters().get("shape", 1.0), is_shape_assumed or life.kind == "exponential"
        return fit_many(np.log(age), failed, None if entry is None else np.log(entry), shape, is_fixed)
    is_usable = (np.isfinite(age) & (age > 0)).all(axis=1)
    reference = float(life.quantile(min(failed.mean(), 0.5) or 0.5))
    log_entry = None if entry is None else np.log(entry / reference)
    hazard = refit_many(FAMILIES[life.kind], np.log(age / reference), failed, log_entry, point_of(life, reference))
    for row in np.flatnonzero(is_usable & np.isnan(hazard[:, 0])):
        resample = Lives(age[row], failed[row], entry_age=entry)
        try:
            hazard[row] = _watched_hazard(resample, fit_life(resample, life.kind))
        except NoEstimate:
            continue
    return hazard
