"""The log-likelihood of any mix of records, and its maximum.

Σ count · [ln f(age) for a failure, ln R(age) for a suspension, ln(R(last good age) − R(age)) for a failure found
at an inspection, each less ln R(entry age)] (Meeker and Escobar, 1998).
"""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from wearout.core.base.arrays import BoolArray, FloatArray
from wearout.core.life.distributions import Life, at_the_limits
from wearout.core.life.families import FAMILIES, Family
from wearout.core.life.lives import Lives
from wearout.core.life.weibull import no_maximum

_CELLS = 16_384  # of one piece of the points-by-records matrix, which then stays in the processor's cache
_STEP = 5e-4
_STENCIL = _STEP * np.array([[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [-1, -1]], dtype=np.float64)
_LAST_STEP = 1e-4
_MANY_RECORDS = 500


@dataclass(frozen=True)
class Likelihood:
    """A point is (level, ln shape): see `families`. Each term holds its records' log ages, then their counts.

    Values leave out Σ ln(age) of the exact failures, which no parameter changes.
    """

    kind: str
    log_reference: float
    exact: FloatArray
    surviving: FloatArray  # suspensions, and entry ages with negative counts
    between: FloatArray
    is_shape_fixed: bool

    @classmethod
    @at_the_limits
    def of(cls, lives: Lives, kind: str, *, is_shape_assumed: bool = False) -> Self:
        log_age, weights, inspected = np.log(lives.age), lives.weights, lives.inspected
        centre = weights * lives.failed if lives.failures else weights
        log_reference = float(np.einsum("i,i", log_age, centre) / centre.sum())
        records = np.array([log_age - log_reference, weights])
        surviving, between = records.compress(~lives.failed, axis=1), np.empty((3, 0))
        if lives.entry_age is not None:
            late = lives.entry_age > 0
            surviving = np.hstack([surviving, [np.log(lives.entry_age[late]) - log_reference, -weights[late]]])
        if lives.last_good_age is not None:
            between = np.vstack([np.log(lives.last_good_age[inspected]) - log_reference, records[:, inspected]])
        is_fixed = is_shape_assumed or FAMILIES[kind].fixed_shape is not None
        return cls(
            kind, log_reference, records.compress(lives.failed & ~inspected, axis=1), surviving, between, is_fixed
        )

    @property
    def family(self) -> Family:
        return FAMILIES[self.kind]

    @at_the_limits
    def __call__(self, points: FloatArray) -> FloatArray:
        family, shape = self.family, np.exp(points[:, 1:])
        log_scale = family.log_scale(points[:, :1], shape)
        total, piece = np.zeros(len(points)), max(_CELLS // len(points), 16)
        for records, term in ((self.exact, family.log_density), (self.surviving, family.log_survival)):
            for start in range(0, records.shape[1], piece):
                log_age, weights = records[:, start : start + piece]
                total += term(log_age - log_scale, shape) @ weights
        for start in range(0, self.between.shape[1], piece):
            *ends, weights = self.between[:, start : start + piece]
            good, found = (family.log_survival(end - log_scale, shape) for end in ends)
            total += (good + np.log(-np.expm1(found - good))) @ weights
        return np.where(total < np.inf, total, -np.inf)

    @at_the_limits
    def log_scales(self, points: FloatArray) -> FloatArray:
        return self.log_reference + self.family.log_scale(points[..., 0], np.exp(points[..., 1]))

    def lives_at(self, points: FloatArray) -> list[Life]:
        log_scales, shapes = np.clip(self.log_scales(points), -600, 600), np.exp(points[:, 1])
        return list(map(self.family.member, log_scales.tolist(), shapes.tolist()))

    def coarse(self) -> Self:
        """For a long table, nearly the same function from a few hundred groups of close ages."""
        failures = np.hstack([self.exact, self.between[1:]])
        if failures.shape[1] + self.surviving.shape[1] <= _MANY_RECORDS or not failures.size:
            return self
        spread = math.sqrt(np.average(np.square(failures[0]), weights=failures[1]))
        width = 0.02 * min(spread or 0.1, 1.0)
        is_entry = self.surviving[1] < 0
        surviving = np.hstack(
            [_grouped(self.surviving.compress(side, axis=1), width) for side in (is_entry, ~is_entry)]
        )
        return replace(
            self, exact=_grouped(self.exact, width), surviving=surviving, between=_grouped(self.between, width)
        )

    def slopes(self, point: FloatArray) -> tuple[float, FloatArray, FloatArray]:
        """The value, the gradient and minus the second derivatives, by central differences."""
        if self.is_shape_fixed:
            here, right, left = self(point + _STENCIL[:3]).tolist()
            bend = (2 * here - right - left) / _STEP**2
            return here, np.array([(right - left) / (2 * _STEP), 0]), np.array([[bend, 0], [0, abs(bend) + 1]])
        here, (level, shape), (across, mixed, along) = _differences(self(point + _STENCIL).tolist())
        return here, np.array([level, shape]), np.array([[across, mixed], [mixed, along]])

    @at_the_limits
    def maximum(self, start: FloatArray) -> FloatArray:
        """Newton's method, damped. It returns only from a point where the slope is zero and the surface is a cap."""
        point, step, best = start, np.zeros(2), -math.inf
        for _ in range(200):
            value, gradient, curvature = self.slopes(point + step)
            noise = 1e-13 * abs(value)
            if not (value >= best - noise and math.isfinite(curvature[0, 1] + curvature[0, 0])):
                if not step.any():
                    break
                step = step / 3
                continue
            point, best = point + step, value
            (across, mixed), (_, along) = curvature.tolist()
            least = (across + along) / 2 - math.hypot((across - along) / 2, mixed)
            flat = 1e-4 + 1e-8 * abs(value)
            across, along = (across, along) if least > flat else (across + flat - 2 * least, along + flat - 2 * least)
            step = np.array([[along, -mixed], [-mixed, across]]) @ gradient / (across * along - mixed * mixed)
            length = math.hypot(*step)
            if length < _LAST_STEP and least > flat and abs(self.log_scales(point + step)) < 600:
                return point + step
            if length < _LAST_STEP or abs(point[1]) > 25 or abs(point[0]) > 200:
                break
            step = step / max(1, length / 2)
        raise no_maximum("Weibull" if self.kind == "weibull" else self.kind)


def _differences(values: Any) -> tuple[Any, tuple[Any, Any], tuple[Any, Any, Any]]:
    """From the values on the stencil: the centre's, the gradient, and minus the three second derivatives."""
    here, right, left, up, down, both, neither = values
    across, along = 2 * here - right - left, 2 * here - up - down
    mixed = (2 * here - both - neither - across - along) / 2
    gradient = (right - left) / (2 * _STEP), (up - down) / (2 * _STEP)
    return here, gradient, (across / _STEP**2, mixed / _STEP**2, along / _STEP**2)


@at_the_limits
def refit_many(
    family: Family, log_age: FloatArray, failed: BoolArray, log_entry: FloatArray | None, start: FloatArray
) -> FloatArray:
    """Fit each row of a matrix of resamples by Newton's method; give each record's cumulative hazard under its fit.

    Ages are relative to the reference age of `start`, which must be close. A row that does not settle is NaN.
    """
    points = np.tile(start, (len(log_age), 1))
    rows = np.broadcast_to(np.arange(len(log_age))[:, None], log_age.shape)
    terms = [
        (family.log_density, log_age[failed], rows[failed], 1),
        (family.log_survival, log_age[~failed], rows[~failed], 1),
    ]
    if log_entry is not None:
        terms.append((family.log_survival, np.tile(log_entry, len(log_age)), rows.ravel(), -1))

    def values_at(at: FloatArray) -> FloatArray:
        shape = np.exp(at[:, 1])
        log_scale = family.log_scale(at[:, 0], shape)
        sums = (
            sign * np.bincount(row, term(ages - log_scale[row], shape[row]), len(at)) for term, ages, row, sign in terms
        )
        return np.sum(list(sums), axis=0)

    for _ in range(6):
        _, (level, shape), (across, mixed, along) = _differences([values_at(points + offset) for offset in _STENCIL])
        determinant = np.where(across > 0, across * along - mixed * mixed, np.nan)
        step = np.column_stack([along * level - mixed * shape, across * shape - mixed * level]) / determinant[:, None]
        points += step.clip(-1, 1)
        # Newton's method doubles the digits, so this last step leaves an error far below a resample's noise.
        if (is_settled := (np.abs(step).max(axis=1) < 5e-3) & (determinant > 0)).all():
            break
    shape = np.where(is_settled, np.exp(points[:, 1]), np.nan)[:, None]
    log_scale = family.log_scale(points[:, :1], shape)
    at_entry = 0 if log_entry is None else family.log_survival(log_entry - log_scale, shape)
    return at_entry - family.log_survival(log_age - log_scale, shape)


def _grouped(records: FloatArray, width: float) -> FloatArray:
    """Records within `width` of each other become one, at their mean."""
    *log_ages, weights = records
    if len(weights) <= _MANY_RECORDS // 4:
        return records
    cell = np.zeros(len(weights), dtype=np.int64)
    for log_age in log_ages:
        own = np.floor(np.maximum(log_age, -100) / width).astype(np.int64)
        own -= own.min()
        cell = cell * (own.max() + 1) + own
    if cell.max() > 4 * len(cell):
        cell = np.unique(cell, return_inverse=True)[1]
    totals = np.bincount(cell, weights)
    used = totals != 0
    return np.array(
        [*(np.bincount(cell, log_age * weights)[used] / totals[used] for log_age in log_ages), totals[used]]
    )
