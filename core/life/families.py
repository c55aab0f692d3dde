"""The families that can be fitted, in coordinates that keep their likelihoods close to a bowl.

A member is a `level`, how far along the distribution is at a reference age in the midst of the failures, and a
`shape`. Ages come as x = ln(age / reference age). Every function broadcasts, so one call evaluates many members.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special

from wearout.core.base.arrays import FloatArray
from wearout.core.life.distributions import (
    LOG_ROOT_TWO_PI,
    Exponential,
    Gamma,
    Life,
    Loglogistic,
    Lognormal,
    Weibull,
    log_upper_gamma,
)

FittedKind = Literal["weibull", "lognormal", "gamma", "loglogistic", "exponential"]
OfAge = Callable[[FloatArray, FloatArray], FloatArray]


@dataclass(frozen=True)
class Family:
    """`log_survival` and `log_density` take ln(age / scale) and the shape; the density is that of ln(age).

    `log_scale` gives ln(scale / reference age) from the level and shape, and `level` is the level at which a share
    has failed. It is also the scale of the family's probability paper. `member` takes ln(scale) and the shape.
    """

    log_survival: OfAge
    log_density: OfAge
    level: Callable[[FloatArray], FloatArray]
    member: Callable[[float, float], Life]
    log_scale: OfAge = lambda level, shape: -level / shape
    fixed_shape: float | None = None


def _weibull_density(log_age: FloatArray, shape: FloatArray) -> FloatArray:
    standard = shape * log_age
    return standard - np.exp(standard) + np.log(shape)


def _softplus(value: FloatArray) -> FloatArray:
    """ln(1 + e^value), from the functions that NumPy vectorises: several times faster than logaddexp."""
    return np.maximum(value, 0) + np.log1p(np.exp(-np.abs(value)))


def _logistic_density(log_age: FloatArray, shape: FloatArray) -> FloatArray:
    distance = -np.abs(shape * log_age)
    return distance - 2 * np.log1p(np.exp(distance)) + np.log(shape)


def weibull_level(share: FloatArray) -> FloatArray:
    return np.log(-np.log1p(-share))


FAMILIES = {
    "weibull": Family(
        lambda log_age, shape: -np.exp(shape * log_age),
        _weibull_density,
        weibull_level,
        lambda log_scale, shape: Weibull(shape=shape, scale=math.exp(log_scale)),
    ),
    "lognormal": Family(
        lambda log_age, shape: special.log_ndtr(-shape * log_age),
        lambda log_age, shape: np.square(log_age) * (-0.5 * shape**2) + (np.log(shape) - LOG_ROOT_TWO_PI),
        special.ndtri,
        lambda log_scale, shape: Lognormal(mu=log_scale, sigma=1 / shape),
    ),
    "gamma": Family(
        lambda log_age, shape: log_upper_gamma(shape, np.exp(log_age)),
        lambda log_age, shape: shape * log_age - np.exp(log_age) - special.gammaln(shape),
        special.logit,
        lambda log_scale, shape: Gamma(shape=shape, scale=math.exp(log_scale)),
        lambda level, shape: -np.log(special.gammaincinv(shape, special.expit(level))),
    ),
    "loglogistic": Family(
        lambda log_age, shape: -_softplus(shape * log_age),
        _logistic_density,
        special.logit,
        lambda log_scale, shape: Loglogistic(shape=shape, scale=math.exp(log_scale)),
    ),
    "exponential": Family(
        lambda log_age, shape: -np.exp(log_age),
        _weibull_density,
        weibull_level,
        lambda log_scale, shape: Exponential(mean=math.exp(log_scale)),
        fixed_shape=1.0,
    ),
}
