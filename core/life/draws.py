"""Lives that could have given the records, each as likely as the next: the uncertainty that a decision inherits.

They follow the likelihood with flat weights on ln(scale) and ln(shape). For log-location-scale families this is the
distribution behind Lawless's (1978) conditional intervals. It is integrated on a grid and sampled on a lattice,
so the same records always give the same draws.
"""

import math

import numpy as np
from scipy import special

from wearout.core.base.arrays import FloatArray
from wearout.core.life.bounds import Peak
from wearout.core.life.distributions import Life, at_the_limits
from wearout.core.life.lives import Lives

DRAWS = 377
_LATTICE_STEP = 233  # with the next Fibonacci number of points, the most even lattice on a square
# Standard deviations from the centre: close together there, and far enough out for the tails of two failures.
_OFFSETS = 2 * np.sinh(np.linspace(-2.4, 2.4, 49))


def plausible_lives(lives: Lives, life: Life, *, is_shape_assumed: bool = False) -> list[Life] | None:
    """None when one failure leaves the shape without any bound."""
    shares = (np.arange(DRAWS) + 0.5) / DRAWS
    if not lives.failures:
        # Weibayes takes the first failure to be imminent, so the cumulative hazard so far is a unit exponential.
        scales = life.parameters()["scale"] * special.gammaincinv(1, shares) ** (-1 / life.parameters()["shape"])
        return [life.model_copy(update={"scale": scale}) for scale in scales.tolist()]
    peak = Peak.of(lives, life, is_shape_assumed=is_shape_assumed)
    if lives.failures < 2 and not peak.likelihood.is_shape_fixed:
        return None
    return peak.likelihood.lives_at(_sample(peak, shares, shares[np.arange(DRAWS) * _LATTICE_STEP % DRAWS]))


@at_the_limits
def _sample(peak: Peak, shape_shares: FloatArray, level_shares: FloatArray) -> FloatArray:
    log_shapes, levels, density = _grid(peak)
    cumulative = _cumulative(density, levels)
    level_by_row = np.array(
        [np.interp(level_shares * row[-1], row, level) for row, level in zip(cumulative, levels, strict=True)]
    )
    if len(log_shapes) == 1:
        return np.column_stack([level_by_row[0], np.full(DRAWS, log_shapes[0])])
    marginal = _cumulative(cumulative[:, -1], log_shapes)
    place = np.interp(shape_shares * marginal[-1], marginal, np.arange(len(log_shapes)))
    row, draw = np.minimum(place.astype(int), len(log_shapes) - 2), np.arange(DRAWS)
    level = level_by_row[row, draw] + (place - row) * (level_by_row[row + 1, draw] - level_by_row[row, draw])
    return np.column_stack([level, np.interp(place, np.arange(len(log_shapes)), log_shapes)])


def _grid(peak: Peak) -> tuple[FloatArray, FloatArray, FloatArray]:
    """A row of levels for each shape, and the density there. A first pass finds where each row's weight lies."""
    (level_variance, covariance), (_, shape_variance) = peak.covariance
    spread = min(math.sqrt(shape_variance), 1.0)
    shifts = np.zeros(1) if peak.likelihood.is_shape_fixed else spread * _OFFSETS
    centres = peak.point[0] + covariance / shape_variance * np.expm1(np.minimum(shifts, 3))
    width = math.sqrt(level_variance - covariance**2 / shape_variance)
    for offsets in (2 * _OFFSETS[::3], _OFFSETS):
        levels = centres[:, None] + width * offsets
        points = np.stack(np.broadcast_arrays(levels, peak.point[1] + shifts[:, None]), axis=-1)
        values = peak.likelihood(points.reshape(-1, 2)).reshape(levels.shape)
        centres = levels[np.arange(len(levels)), values.argmax(axis=1)]
    stretch = np.abs(np.gradient(peak.likelihood.log_scales(points), width * _OFFSETS, axis=1))
    return peak.point[1] + shifts, levels, np.nan_to_num(np.exp(values - peak.value) * stretch, posinf=0)


def _cumulative(density: FloatArray, places: FloatArray) -> FloatArray:
    areas = (density[..., 1:] + density[..., :-1]) / 2 * np.diff(places)
    return np.concatenate([np.zeros_like(areas[..., :1]), areas.cumsum(axis=-1)], axis=-1)
