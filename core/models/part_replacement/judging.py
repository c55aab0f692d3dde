"""Another replacement age, judged against what the plant does today, with the doubt in the life and in both costs.

For each plausible life and pair of costs, a policy costs (planned · (1 − F) + failure · F) / D, where F is the chance
that a part ends in failure under it and D is the part's mean stay. The saving is today's cost less that, times the use.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special

from wearout.core.base.arrays import FloatArray
from wearout.core.base.study import Amount, Positive, Share, Strict
from wearout.core.life.distributions import at_the_limits
from wearout.core.models.part_replacement.policies import EventCosts
from wearout.core.models.part_replacement.practice import Practice

Advice = Literal["change", "run to failure", "keep", "too little data"]
DRAWS = 256
CONFIDENCE = 0.9
SURE = 0.95
# A change must save this share of today's cost to be worth the trouble.
WORTH = 0.03
# Evenly spread shares for the shape, the rate, the share caught and the two costs (Roberts' sequence after the first).
_SHARES = (0.5 + np.outer(1.1673039782614187 ** -np.arange(1.0, 5), np.arange(1, DRAWS + 1))) % 1
_SHARES = (np.vstack([np.arange(DRAWS), _SHARES.argsort(axis=1).argsort(axis=1)]) + 0.5) / DRAWS
_DEVIATES = special.ndtri(_SHARES[3:])
# Ages that a planner would write down, about 6 % apart.
_ROUND = np.concatenate([np.arange(10, 20), np.arange(20, 40, 2), np.arange(40, 100, 5)]) / 10
_TAIL = np.geomspace(1.15, 3_000, 30)


class InPlant(Strict):
    """What a plant's plan knows of a part beyond its lives and its costs.

    yearly_use      the age that all such parts gather in a year
    wearing_share   the share of the plant's parts that wear out
    planned_error, failure_error   the standard error of each cost, as a share of it
    unseen_schedule the age of a schedule that only parts of unknown age have reached
    doubt           why no advice on it is firm, whatever the costs
    """

    yearly_use: Amount
    wearing_share: Share = 0.5
    planned_error: Amount = 0.0
    failure_error: Amount = 0.0
    unseen_schedule: Positive | None = None
    doubt: str = ""


@dataclass(frozen=True)
class Judgement:
    """With the advice `keep`, `age` is today's schedule, if there is one. Rates are per unit of age; savings a year.

    `rates` is the mean cost of changing at each of `ages`, and last of having no schedule; `band` holds 90 % of the
    draws. `regret` is the share of today's cost that perfect knowledge would save beyond the advice.
    """

    advice: Advice
    age: float | None
    saving: float
    interval: tuple[float, float]
    chance: float
    today_rate: float
    rate: float
    regret: float
    wearing_chance: float
    failure_rate: float
    ages: FloatArray
    rates: FloatArray
    band: FloatArray

    @property
    def acts(self) -> bool:
        return self.advice != "keep"

    def rate_of(self, advice: Advice, age: float | None) -> float:
        """What another judgement's advice costs here."""
        if advice == "change" and age:
            return float(np.interp(age, self.ages, self.rates[:-1]))
        return float(self.rates[-1]) if advice == "run to failure" else self.today_rate


def judge(practice: Practice, costs: EventCosts, plant: InPlant) -> Judgement:
    ages, offered = _ages(practice)
    failing, stay = _curves(practice, plant.wearing_share, ages)
    today = _today(practice, ages)
    errors = np.minimum([[plant.planned_error], [plant.failure_error]], 3)
    planned, failure = np.array([[costs.planned], [costs.failure]]) * np.exp(errors * _DEVIATES - errors**2 / 2)
    now = (planned + (failure - planned) * (failing @ today)) / (stay @ today)
    choices = np.append(np.arange(offered), -1)
    rates = (planned[:, None] + (failure - planned)[:, None] * failing[:, choices]) / stay[:, choices]
    savings = now[:, None] - rates
    # A schedule that the log does not show is never lengthened or dropped.
    is_open = np.append(ages[:offered], math.inf) <= (
        0.8 * plant.unseen_schedule if plant.unseen_schedule else math.inf
    )
    savings *= is_open
    best = _choice(savings, float(now.mean()))
    saved = np.zeros(DRAWS) if best is None else savings[:, best]
    low, high = np.quantile(saved, [(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2]) * plant.yearly_use
    advice: Advice = "keep" if best is None else "run to failure" if best == offered else "change"
    return Judgement(
        advice,
        (None if plant.unseen_schedule else practice.schedule)
        if best is None
        else None
        if best == offered
        else float(ages[best]),
        float(saved.mean() * plant.yearly_use),
        (float(low), float(high)),
        float(np.mean(saved > 0)),
        float(now.mean()),
        float(now.mean() - saved.mean()),
        float((savings.max(axis=1).clip(0).mean() - saved.mean()) / now.mean()),
        float(practice.evidence.weights(plant.wearing_share)[practice.evidence.shapes > 1].sum()),
        float(np.mean((failing @ today) / (stay @ today))),
        ages[:offered],
        rates.mean(axis=0),
        np.sort(rates, axis=0)[[DRAWS // 20, -1 - DRAWS // 20]],
    )


def _choice(savings: FloatArray, today: float) -> int | None:
    """The greatest mean saving, or a surer choice that keeps most of it. None if that is too small to act on."""
    mean, chance = savings.mean(axis=0), np.mean(savings > 0, axis=0)
    sure = np.where(chance >= SURE, mean, -np.inf)
    worth = sure if sure.max() >= mean.max() / 2 else mean
    best = len(mean) - 1 if worth[-1] >= 0.97 * worth.max() else int(worth.argmax())
    return best if mean[best] >= WORTH * today and best > 0 else None


def _ages(practice: Practice) -> tuple[FloatArray, int]:
    """Ages to integrate over, and how many of the first may be advised: none far beyond the oldest record."""
    low, high = practice.usual_age / 200, 2 * practice.oldest
    powers = np.arange(math.floor(math.log10(low)), math.ceil(math.log10(high)))
    ages = np.array([float(f"{age:.2g}") for age in np.outer(10.0**powers, _ROUND).ravel()])
    ages = ages[(ages >= low) & (ages <= high)]
    ages = np.append(ages[ages < 10 * low][::3], ages[ages >= 10 * low])
    return np.append(ages, ages[-1] * _TAIL), len(ages)


def _today(practice: Practice, ages: FloatArray) -> FloatArray:
    """Today's schedule as weights on the ages. The last stands for never."""
    place = np.interp(practice.ages, ages, np.arange(len(ages)))
    below = place.astype(int).clip(0, len(ages) - 2)
    weights = np.zeros(len(ages))
    np.add.at(weights, below, practice.weights * (below + 1 - place))
    np.add.at(weights, below + 1, practice.weights * (place - below))
    weights[-1] += max(1 - weights.sum(), 0)
    return weights


@at_the_limits
def _hazards(practice: Practice, wearing_share: float, ages: FloatArray) -> tuple[FloatArray, FloatArray]:
    """A row for each draw: the cumulative hazard of an end of life, and the share of those ends that are failures."""
    evidence = practice.evidence
    shapes, log_rates = evidence.draws(wearing_share, _SHARES[0], _SHARES[1])
    caught = evidence.ends - practice.failing
    share = special.betaincinv(practice.failing, caught, _SHARES[2]) if caught else np.ones(DRAWS)
    return np.exp(np.minimum(log_rates[:, None] + np.outer(shapes, np.log(ages / evidence.unit)), 30)), share[:, None]


@at_the_limits
def _curves(practice: Practice, wearing_share: float, ages: FloatArray) -> tuple[FloatArray, FloatArray]:
    """A row for each draw: the chance of a failure before each age, and the mean stay up to it."""
    hazard, share = _hazards(practice, wearing_share, ages)
    if practice.unscheduled:
        total = hazard - np.maximum(practice.unscheduled.log_survival(ages), -1e13)
        surviving = np.exp(-np.minimum(total, 700))
        steps = np.diff(hazard, prepend=0) / np.maximum(np.diff(total, prepend=0), 1e-300)
        failing = np.cumsum(-np.diff(surviving, prepend=1) * steps, axis=1)
    else:
        surviving = np.exp(-np.minimum(hazard, 700))
        failing = share * (1 - surviving)
    # The trapezium rule on ln(age), where a long tail is smooth.
    heights = surviving * ages
    areas = (heights[:, 1:] + heights[:, :-1]) * (np.diff(np.log(ages)) / 2)
    return failing, np.cumsum(np.hstack([(heights[:, :1] + ages[0]) / 2, areas]), axis=1)


def chance_of_ending(practice: Practice, wearing_share: float, age: FloatArray, further: FloatArray) -> FloatArray:
    """That parts of these ages fail, or are found worn, within the `further` use, if they are left in."""
    now, later = (_hazards(practice, wearing_share, np.maximum(ages, 1e-300))[0] for ages in (age, age + further))
    return np.where(later >= math.exp(30), 1, -np.expm1(now - later)).mean(axis=0)
