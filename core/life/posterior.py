"""What a few records say of a Weibull, among parts of which only some wear out.

With a flat weight on ln(scale), the rate θ = scale^−b is gamma-distributed for each shape b, and the records' chance
under that shape is b^(r − 1) · Π tᵢ^(b − 1) / S(b)^r, over the r ends of life, where S(b) = Σ age^b. The shape's
prior is a mixture: a part that does not wear has a shape of 1 or a little below, and one that does has about 2.2.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from wearout.core.base.arrays import BoolArray, FloatArray

_SHAPES = np.concatenate([np.geomspace(0.25, 0.97, 12), np.geomspace(1.03, 20, 36)])
_AROUND = np.linspace(-4, 4, 17)
# The median and the spread of ln(shape).
_EARLY, _WEARING = (0.8, 0.3), (2.2, 0.5)
_RANDOM_SHARE = 0.55
_SHARES = (np.arange(50) + 0.5) / 50
_MOST_AGES = 2_000


@dataclass(frozen=True)
class ShapeEvidence:
    """For each of `shapes`: its weight if the part does not wear and if it does, and ln S with ages in `unit`."""

    shapes: FloatArray
    steady: FloatArray
    wearing: FloatArray
    log_exposure: FloatArray
    ends: int
    unit: float

    @classmethod
    def of(cls, age: FloatArray, ended: BoolArray, best_shape: float) -> Self:
        """`best_shape` is the maximum-likelihood one, around which many records need a finer grid."""
        ends, unit = int(ended.sum()), float(age.max())
        near = best_shape * np.exp(_AROUND * 0.8 / math.sqrt(ends))
        shapes = np.union1d(_SHAPES, near[(near > _SHAPES[0]) & (near < _SHAPES[-1]) & (near != 1)])
        edges = np.log(np.concatenate([shapes[:1], np.sqrt(shapes[1:] * shapes[:-1]), shapes[-1:]]))
        edges[np.searchsorted(shapes, 1)] = 0
        early, wearing = (
            np.diff(special.ndtr((edges - math.log(median)) / spread)) * side
            for (median, spread), side in ((_EARLY, shapes < 1), (_WEARING, shapes > 1))
        )
        one = np.searchsorted(shapes, 1)
        shapes, wearing = np.insert(shapes, one, 1), np.insert(wearing / wearing.sum(), one, 0)
        steady = np.insert((1 - _RANDOM_SHARE) * early / early.sum(), one, _RANDOM_SHARE)
        log_age = np.log(age / unit)
        pieces = np.array_split(log_age, -(-len(age) // _MOST_AGES))
        log_exposure = np.log(sum(np.exp(np.outer(shapes, piece)).sum(axis=1) for piece in pieces))
        logs = (ends - 1) * np.log(shapes) + (shapes - 1) * log_age[ended].sum() - ends * log_exposure
        chance = np.exp(logs - logs.max())
        return cls(shapes, steady * chance, wearing * chance, log_exposure, ends, unit)

    def weights(self, wearing_share: float) -> FloatArray:
        weights = wearing_share * self.wearing + (1 - wearing_share) * self.steady
        return weights / weights.sum()

    def draws(self, wearing_share: float, first: FloatArray, second: FloatArray) -> tuple[FloatArray, FloatArray]:
        """A shape and ln θ for each pair of shares; the cumulative hazard is θ · (age / unit)^shape."""
        place = np.searchsorted(self.weights(wearing_share).cumsum(), first).clip(0, len(self.shapes) - 1)
        return self.shapes[place], np.log(special.gammaincinv(self.ends, second)) - self.log_exposure[place]


def wearing_share(parts: list[ShapeEvidence]) -> float:
    """The share of a plant's parts that wear out, from all of them together (empirical Bayes).

    Where nothing wears, it falls towards zero, and the best of many noisy shapes no longer passes for wear.
    """
    logs = -0.5 * np.log(_SHARES * (1 - _SHARES))  # Jeffreys' prior
    for part in parts:
        logs = logs + np.log(_SHARES * part.wearing.sum() + (1 - _SHARES) * part.steady.sum())
    weights = np.exp(logs - logs.max())
    return float(weights @ _SHARES / weights.sum())
