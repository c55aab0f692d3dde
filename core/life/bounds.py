"""Likelihood-ratio bounds (Meeker and Escobar, 1998, chapter 8).

The members whose likelihood is within χ²/2 of the maximum form a region. The bounds on anything, be it a parameter,
the B10 life or the reliability at an age, are its least and greatest values on that region's rim.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from wearout.core.base.arrays import BoolArray, FloatArray
from wearout.core.life.distributions import Life, at_the_limits
from wearout.core.life.fitting import point_of
from wearout.core.life.likelihood import Likelihood
from wearout.core.life.lives import Lives

_DIRECTIONS = 240
_FARTHEST = np.array([300.0, 9.0])  # in level and in ln shape; a region that reaches so far has no end


@dataclass(frozen=True)
class Peak:
    """A likelihood's maximum, and the covariance of its coordinates there."""

    likelihood: Likelihood
    point: FloatArray
    value: float
    covariance: FloatArray

    @classmethod
    def of(cls, lives: Lives, life: Life, *, is_shape_assumed: bool = False) -> Self:
        likelihood = Likelihood.of(lives, life.kind, is_shape_assumed=is_shape_assumed).coarse()
        point = likelihood.maximum(point_of(life, math.exp(likelihood.log_reference)))
        value, _, curvature = likelihood.slopes(point)
        return cls(likelihood, point, value, np.linalg.inv(curvature).astype(np.float64))


@dataclass(frozen=True)
class Region:
    """Members all around the rim. `endless` marks those where the region goes on beyond the search."""

    rim: list[Life]
    endless: BoolArray

    @at_the_limits
    def bounds(self, measure: Callable[[Life], float]) -> tuple[float, float]:
        """The least and greatest value; infinite on a side that the records leave open."""
        values = np.array([float(measure(life)) for life in self.rim])
        return -self._greatest(-values), self._greatest(values)

    def _greatest(self, values: FloatArray) -> float:
        best = int(np.argmax(values))
        before, here, after = values[np.arange(best - 1, best + 2) % len(values)]
        if self.endless[best] or abs(here) > 1e250:
            return math.inf
        bend = 2 * here - before - after
        # A parabola through the neighbours finds the top between two directions, unless the rim turns sharply.
        is_smooth = len(values) > 2 and 0 < bend < 0.05 * abs(here)
        return float(here + (after - before) ** 2 / (8 * bend) if is_smooth else here)

    def parameter_bounds(self) -> dict[str, tuple[float, float]]:
        found = {name: self.bounds(_parameter(name)) for name in self.rim[0].parameters()}
        return {name: (low if name == "mu" else max(low, 0.0), high) for name, (low, high) in found.items()}

    def failed_by(self, ages: FloatArray) -> tuple[FloatArray, FloatArray]:
        shares = np.array([life.failed_by(ages) for life in self.rim])
        return shares.min(axis=0), shares.max(axis=0)


def _parameter(name: str) -> Callable[[Life], float]:
    return lambda life: getattr(life, name)


@at_the_limits
def likelihood_region(lives: Lives, life: Life, confidence: float, *, is_shape_assumed: bool = False) -> Region:
    """`life` is the fit to `lives`. The bounds are two-sided, and hold one quantity at a time."""
    peak = Peak.of(lives, life, is_shape_assumed=is_shape_assumed)
    if peak.likelihood.is_shape_fixed:
        directions = math.sqrt(peak.covariance[0, 0]) * np.array([[-1.0, 0], [1.0, 0]])
    else:
        angles = np.linspace(0, 2 * math.pi, _DIRECTIONS, endpoint=False)
        directions = np.column_stack([np.cos(angles), np.sin(angles)]) @ np.linalg.cholesky(peak.covariance).T
    radius, endless = _rim(peak, directions, float(special.ndtri((1 + confidence) / 2)))
    return Region(peak.likelihood.lives_at(peak.point + radius[:, None] * directions), endless)


def _rim(peak: Peak, directions: FloatArray, deviations: float) -> tuple[FloatArray, BoolArray]:
    """How far to go in each direction. √(2 · drop) is nearly a straight line in the radius, which suits the secant."""
    farthest = (_FARTHEST / np.abs(directions)).min(axis=1)
    inside, outside = np.zeros(len(directions)), np.full(len(directions), np.inf)
    radius, last_radius, last = np.minimum(deviations, farthest), inside, inside
    for _ in range(60):
        drop = peak.value - peak.likelihood(peak.point + radius[:, None] * directions)
        reached = np.sqrt(2 * np.maximum(drop, 0))
        is_inside = reached < deviations
        inside, outside = np.where(is_inside, radius, inside), np.where(is_inside, outside, radius)
        settled = (np.abs(reached - deviations) < 1e-6) | (inside >= farthest) | (outside - inside < 1e-9)
        if settled.all():
            break
        secant = radius + (deviations - reached) * (radius - last_radius) / (reached - last)
        halfway = np.minimum((inside + outside) / 2, 3 * radius)
        following = np.where((secant > inside) & (secant < outside), secant, halfway)
        radius, last_radius, last = np.where(settled, radius, np.minimum(following, farthest)), radius, reached
    return radius, inside >= farthest
