"""Maximum-likelihood fits. One that has no maximum says so; none returns its starting point."""

import math

import numpy as np

from wearout.core.base.arrays import FloatArray
from wearout.core.base.errors import InputError
from wearout.core.life.distributions import Exponential, Life, at_the_limits
from wearout.core.life.families import FAMILIES
from wearout.core.life.likelihood import Likelihood
from wearout.core.life.lives import Lives
from wearout.core.life.weibull import NoEstimate, fit_weibull, fit_weibull_scale


def fit_life(lives: Lives, kind: str = "weibull", assumed_shape: float | None = None) -> Life:
    """The most likely member of the family `kind`. Raises NoEstimate when the records do not settle it."""
    _check(lives, kind, assumed_shape)
    if lives.last_good_age is None or not lives.failures:
        if assumed_shape:
            return fit_weibull_scale(lives, assumed_shape)
        if kind == "weibull":
            return fit_weibull(lives)
        if kind == "exponential":
            return _fit_exponential(lives)
    likelihood = Likelihood.of(lives, kind, is_shape_assumed=bool(assumed_shape))
    start, coarse = starting_point(likelihood, assumed_shape), likelihood.coarse()
    point = likelihood.maximum(start if coarse is likelihood else coarse.maximum(start))
    life = likelihood.lives_at(point[None])[0]
    return life.model_copy(update={"shape": assumed_shape}) if assumed_shape else life


def _check(lives: Lives, kind: str, assumed_shape: float | None) -> None:
    if assumed_shape and kind != "weibull":
        raise InputError(
            f"assumed_shape is a Weibull's, so it cannot go with the {kind} distribution.", "assumed_shape"
        )
    if not len(lives.age):
        raise NoEstimate("No record is left to fit: every age or count is 0.")
    if not assumed_shape and not lives.failed.any():
        raise NoEstimate(
            "There is no failure among the records, so no life can be estimated. Check which rows are marked as "
            "failures, or give an assumed shape (assumed_shape) to get a cautious estimate."
        )


def _fit_exponential(lives: Lives) -> Exponential:
    watched = lives.age if lives.entry_age is None else lives.age - lives.entry_age
    exposure = float(watched.sum() if lives.count is None else watched @ lives.count)
    if exposure <= 0:
        raise NoEstimate("No part was seen running: every entry_age equals its age.")
    return Exponential(mean=exposure / lives.failures)


@at_the_limits
def starting_point(likelihood: Likelihood, assumed_shape: float | None = None) -> FloatArray:
    """A member that matches a rough Weibull, in level and slope, at the reference age."""
    family = likelihood.family
    failures = np.hstack([likelihood.exact, likelihood.between[1:]])
    records = np.hstack([failures, likelihood.surviving])
    # Each family's likelihood is smooth enough that a spread and a level from the moments start it well.
    spread = math.sqrt(records[1].clip(0) @ np.square(records[0]) / records[1].clip(0).sum())
    shape = assumed_shape or family.fixed_shape or min(1.28 / max(spread, 1e-9), 30 / max(records[0].max(), 1e-9))
    log_hazard = math.log(max(failures[1].sum(), 1)) - shape * records[0].max()
    exposure = np.exp(shape * (records[0] - records[0].max())) @ records[1]
    hazard = min(max(math.exp(log_hazard) / max(exposure, 1e-9), 1e-80), 3.0)
    share = -math.expm1(-hazard)
    level = float(family.level(np.array(share)))
    if likelihood.kind == "gamma":
        shape **= 1 + min(2 * share, 1)
    elif not likelihood.is_shape_fixed:
        shape *= hazard * (1 - share) / math.exp(family.log_density(np.array(level), np.array(1.0)))
    return np.array([level, math.log(shape)])


@at_the_limits
def point_of(life: Life, reference_age: float) -> FloatArray:
    """Where a life lies in its family's coordinates."""
    parameters = life.parameters()
    shape = 1 / parameters["sigma"] if "sigma" in parameters else parameters.get("shape", 1.0)
    share = np.clip(life.failed_by(reference_age), 1e-300, 1 - 1e-16)
    return np.array([float(FAMILIES[life.kind].level(share)), math.log(shape)])


@at_the_limits
def log_likelihood(lives: Lives, life: Life) -> float:
    terms = np.where(lives.failed, life.log_density(lives.age), life.log_survival(lives.age))
    if lives.last_good_age is not None:
        inspected = lives.inspected
        good, found = life.log_survival(lives.last_good_age[inspected]), life.log_survival(lives.age[inspected])
        terms[inspected] = good + np.log(-np.expm1(found - good))
    if lives.entry_age is not None:
        terms -= life.log_survival(lives.entry_age)
    return float(terms @ lives.weights)


def corrected_aic(lives: Lives, life: Life) -> float:
    """AICc (Hurvich and Tsai, 1989). Lower is better, and a gap under 2 tells little."""
    parameters, size = len(life.parameters()), lives.failures + lives.suspensions
    spare = size - parameters - 1
    penalty = 2 * parameters * size / spare if spare > 0 else math.inf
    return penalty - 2 * log_likelihood(lives, life)
