"""The same distributions and likelihood, written with scipy.stats, to check Wearout's against."""

import numpy as np
from scipy import optimize, stats


def in_scipy(life):
    match life.kind:
        case "weibull":
            return stats.weibull_min(life.shape, life.location, life.scale)
        case "exponential":
            return stats.expon(scale=life.mean)
        case "lognormal":
            return stats.lognorm(life.sigma, scale=np.exp(life.mu))
        case "gamma":
            return stats.gamma(life.shape, scale=life.scale)
        case "loglogistic":
            return stats.fisk(life.shape, scale=life.scale)
        case "normal":
            return stats.truncnorm(-life.mean / life.sd, np.inf, life.mean, life.sd)
        case "triangular":
            return stats.triang((life.mode - life.low) / (life.high - life.low), life.low, life.high - life.low)


@np.errstate(all="ignore")
def likelihood(lives, life):
    model = in_scipy(life)
    terms = np.where(lives.failed, model.logpdf(lives.age), model.logsf(lives.age))
    if lives.last_good_age is not None:
        terms = np.where(lives.inspected, np.log(model.sf(lives.last_good_age) - model.sf(lives.age)), terms)
    if lives.entry_age is not None:
        terms = terms - model.logsf(lives.entry_age)
    return terms @ lives.weights


def profile(lives, life, fixed, value):
    """The most that the likelihood reaches with one of two parameters held at `value`."""
    (free,) = set(life.parameters()) - {fixed}

    def loss(factor):
        return -likelihood(lives, life.model_copy(update={fixed: value, free: getattr(life, free) * np.exp(factor)}))

    start = min(np.linspace(-3, 3, 25), key=lambda factor: np.nan_to_num(loss(factor), nan=np.inf))
    return -optimize.minimize_scalar(loss, bounds=(start - 0.25, start + 0.25), options={"xatol": 1e-8}).fun
