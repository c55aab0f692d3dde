"""How a part is changed today, and what its lives say under that practice. No cost enters here.

A life ends in a failure, in a change on a schedule, or in some other planned change, most often because the part was
found worn. Only a schedule is known to have nothing to do with the part's state. So the other planned changes are taken
to go on whatever is advised, and never to be a sign that the part would have lasted.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from wearout.core.base.arrays import BoolArray, FloatArray
from wearout.core.life.distributions import Weibull
from wearout.core.life.lives import Lives
from wearout.core.life.posterior import ShapeEvidence
from wearout.core.life.weibull import NoEstimate, fit_weibull

# The reasons in the records of a part that comes from a plant's plan.
FAILED, SCHEDULED, UNSCHEDULED, RUNNING = "failed", "changed on schedule", "changed off schedule", "still running"
FEWEST_FAILURES = 3
# How many standard errors apart two shapes may be, and still be taken for one.
_ALIKE = 1.7


@dataclass(frozen=True)
class Practice:
    """`life` is the fit to the failures alone. `evidence` is about all ends of life, of which `failing` are failures.

    Where the changes off the schedule come at other ages than the failures, they are no ends of life, and `unscheduled`
    is their own distribution. Scheduled changes come at `ages` with `weights`; what is left of 1 never gets one.
    """

    life: Weibull
    evidence: ShapeEvidence
    failing: int
    unscheduled: Weibull | None
    ages: FloatArray
    weights: FloatArray
    usual_age: float
    oldest: float

    @classmethod
    def of(
        cls, age: FloatArray, failed: BoolArray, scheduled: BoolArray, unscheduled: BoolArray, unseen_at: float = 0.0
    ) -> Self | None:
        """None with too few failures. `unseen_at` is the age of a schedule that no life of known age has reached."""
        if failed.sum() < FEWEST_FAILURES:
            return None
        try:
            life = fit_weibull(Lives(age, failed))
            own = _own_distribution(age, unscheduled, life, int(failed.sum()))
            ended = failed if own else failed | unscheduled
            best = life if own or not unscheduled.any() else fit_weibull(Lives(age, ended))
        except NoEstimate:
            return None
        ages, weights = (np.array([unseen_at]), np.ones(1)) if unseen_at else _schedule(age, scheduled)
        evidence = ShapeEvidence.of(age, ended, best.shape)
        return cls(life, evidence, int(failed.sum()), own, ages, weights, float(np.median(age[ended])), age.max())

    @property
    def schedule(self) -> float | None:
        """The age by which half of the scheduled changes are made."""
        return (
            float(self.ages[np.searchsorted(self.weights.cumsum(), self.weights.sum() / 2)]) if len(self.ages) else None
        )


def _own_distribution(age: FloatArray, unscheduled: BoolArray, life: Weibull, failures: int) -> Weibull | None:
    """None if they come at the same ages as the failures, as they do when an inspection catches a share of those."""
    if (count := int(unscheduled.sum())) < FEWEST_FAILURES:
        return None
    try:
        own = fit_weibull(Lives(age, unscheduled))
    except NoEstimate:
        return Weibull(shape=50.0, scale=float(age.max()))
    error = 0.8 * math.sqrt(1 / count + 1 / failures)
    return own if abs(math.log(own.shape / life.shape)) > _ALIKE * error else None


def _schedule(age: FloatArray, scheduled: BoolArray) -> tuple[FloatArray, FloatArray]:
    """Kaplan and Meier's estimate, with every other ending as a suspension."""
    order = np.lexsort((~scheduled, age))
    at_risk = len(age) - np.flatnonzero(scheduled[order])
    unchanged = np.append(1, np.cumprod(1 - 1 / at_risk))
    return age[order][scheduled[order]], unchanged[:-1] / at_risk
