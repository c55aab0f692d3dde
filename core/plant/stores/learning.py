"""The review tries itself on the store's own past, and corrects for what it finds."""

from dataclasses import dataclass

import numpy as np
from scipy import optimize

from wearout.core.base.arrays import FloatArray
from wearout.core.plant.stores.allocation import ladder_of, levels_at
from wearout.core.plant.stores.demand import Levels
from wearout.core.plant.stores.forecast import Forecast, Habits, forecast, habits_of
from wearout.core.plant.stores.history import YEAR, History
from wearout.core.plant.stores.replay import units_short

_MOST_TRIALS = 3
_LEAST_PAST = 0.9 * YEAR
_TRIED_ITEMS = 4_000
_FILL_RATES = (0.93, 0.97)
_CAUTION = (-0.7, 1.5)
# How far, as a factor, the shortages of a store are expected to stray from the uncorrected forecast.
_STRAY = np.log(1.6)
# And how far they stray from one year to the next, however many items there are.
_YEAR_TO_YEAR = np.log(1.25)
_WORTH_A_SECOND_ROUND = 0.2


@dataclass(frozen=True)
class Lessons:
    """What past periods taught: the store's habits, and the caution that made promise and delivery agree."""

    habits: Habits
    caution: float


def past_periods(history: History) -> list[tuple[float, float]]:
    """The first and last days of the years, or half a year, that have enough history before them; the latest first."""
    span = YEAR if history.length >= YEAR + _LEAST_PAST else YEAR / 2
    ends = (history.length - span * back for back in range(_MOST_TRIALS))
    return [(end - span, end) for end in ends if end - span >= _LEAST_PAST]


def lessons_of(history: History, price: FloatArray, lead_time: FloatArray) -> Lessons:
    origins = past_periods(history)
    # Every so many items in order of their use, so that busy ones keep their share.
    chosen = np.argsort(np.argsort(-history.total(history.units))) % -(-history.items // _TRIED_ITEMS) == 0
    history, price, lead_time = history.of(chosen), price[chosen], lead_time[chosen]
    habits = habits_of(history, price, origins)
    if not origins:
        return Lessons(habits, 0.0)
    price = np.where(price > 0, price, np.median(price[price > 0]) if (price > 0).any() else 1)
    trials = [(forecast(history.until(origin), price, habits), history.until(end), origin) for origin, end in origins]
    caution = _corrected(trials, price, lead_time, 0.0)
    if abs(caution) > _WORTH_A_SECOND_ROUND:
        caution = _corrected(trials, price, lead_time, caution)
    return Lessons(habits, caution)


def _corrected(
    trials: list[tuple[Forecast, History, float]], price: FloatArray, lead_time: FloatArray, caution: float
) -> float:
    """Chooses levels at each origin and replays what followed. Returns the caution that foretells those shortages."""
    ones, shorts, asked = np.ones(len(price)), np.zeros(len(price)), np.zeros(len(price))
    choices: list[tuple[Forecast, Levels, float]] = []
    for expected, history, origin in trials:
        demand = expected.demand(lead_time, caution)
        ladder = ladder_of(demand, price, ones, 0 * ones, np.inf * ones)
        # An earlier trial had less to go by than today's forecast has, and says less about it.
        weight = (origin / trials[0][2]) ** 2
        units = weight * history.total(history.units * (history.day >= origin))
        for fill_rate in _FILL_RATES:
            levels = levels_at(ladder.rungs_adding(fill_rate * demand.yearly.sum()), ones)
            shorts += weight * units_short(history, lead_time, levels, origin)
            asked += units
            choices.append((expected, levels, units.sum()))

    def foretold(caution: float) -> float:
        demands = ((expected.demand(lead_time, caution), levels, units) for expected, levels, units in choices)
        return sum(
            units * np.average(1 - each.fill_rate(levels), weights=each.yearly) for each, levels, units in demands
        )

    if not asked.any() or (plain := foretold(0)) <= 0:
        return 0.0
    # A few items' bad luck, or good, is weak evidence.
    found = max(shorts.sum(), plain / 10)
    noise = _YEAR_TO_YEAR**2 + max(np.sum(shorts**2) / found**2, np.sum(asked**2) / asked.sum() ** 2)
    wanted = plain * (found / plain) ** (_STRAY**2 / (_STRAY**2 + noise))
    low, high = _CAUTION
    if not foretold(low) < wanted < foretold(high):
        return low if wanted < plain else high
    return float(optimize.brentq(lambda caution: foretold(caution) - wanted, low, high, xtol=0.01))
