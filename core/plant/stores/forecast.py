"""Each item's demand in the coming year: how often it is asked for, in what lumps, and how unsure both are."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from wearout.core.base.arrays import BoolArray, FloatArray
from wearout.core.plant.stores.demand import Count, Demand, PerItem
from wearout.core.plant.stores.history import MONTH, YEAR, History

# Lumps change their size more slowly than their rate, and there are few to go by.
_SIZE_MEMORY = 2.5
_SIZE_DRIFT = 0.1
# Real demand has a longer tail than a negative binomial: this is the chance of a surge in the least known items.
_SURGES = 0.08
_LUMPS_TO_STAND_ALONE = 12
_LUMPS_FOR_OWN_SCATTER = 4


@dataclass(frozen=True, eq=False)
class Record:
    """How busy each item has been over `length` days, as factors that average about 1.

    `by_price` is that of items of its price against the store's, and `own` its own against those items'.
    """

    length: float
    by_price: FloatArray
    own: FloatArray


def _record(history: History, price: FloatArray) -> Record:
    lumps = np.minimum(history.total(history.units > 0), _LUMPS_TO_STAND_ALONE * history.length / YEAR)
    alike = _by_price(lumps, price, lumps >= 0) + 0.1
    return Record(history.length, alike / alike.mean(), (lumps + 0.5) / (alike + 0.5))


@dataclass(frozen=True)
class Habits:
    """How demand behaves across a store.

    A lump counts half as much after `memory` days. An item with few is credited with `lumps` in `days` more, scaled for
    its price, and for its whole record to the power `loyalty`. Its rate next year differs from today's by a factor
    whose variance is `drift`.
    """

    memory: float
    lumps: float
    days: float
    drift: float
    loyalty: float

    def rate(self, lumps: FloatArray, record: Record) -> tuple[FloatArray, FloatArray]:
        """Lumps a day and that rate's squared coefficient of variation, from the weighted lumps."""
        watched = self.memory / np.log(2) * (1 - 0.5 ** (record.length / self.memory))
        credit = self.lumps * record.by_price * record.own**self.loyalty
        pooled = 1 / (1 + (lumps / _LUMPS_TO_STAND_ALONE) ** 2)
        return (lumps + pooled * credit) / (watched + pooled * self.days), 1 / (lumps + credit) + self.drift


def habits_of(history: History, price: FloatArray, origins: Sequence[tuple[float, float]]) -> Habits:
    """Those that would best have foretold each item's lumps from each origin to its end, by likelihood."""
    # These serve where the history is too short to tell, and steady the fit where it is thin.
    usual = np.log([1.5 * YEAR, 0.5, 0.5 * history.length * history.items / (len(history.item) + 1), 0.08, 0.3])
    if not origins:
        return Habits(*np.exp(usual).tolist())
    trials = []
    for origin, end in origins:
        past, months = history.until(origin), int(origin // MONTH) + 1
        cells = past.item * months + ((origin - past.day) // MONTH).astype(np.int64)
        counts = np.bincount(cells, minlength=history.items * months).reshape(-1, months).astype(np.float64)
        coming = history.total((history.day >= origin) & (history.day < end))
        trials.append((counts, (np.arange(months) + 0.5) * MONTH, _record(past, price), end - origin, coming))

    def misfit(logs: FloatArray) -> float:
        habits, total = Habits(*np.exp(logs)), np.sum((logs - usual) ** 2)
        for counts, ages, record, days, coming in trials:
            rate, doubt = habits.rate(counts @ 0.5 ** (ages / habits.memory), record)
            shape, odds = 1 / doubt, rate * days * doubt
            ways = special.gammaln(coming + shape) - special.gammaln(shape)
            total -= np.sum(ways + coming * np.log(odds) - (coming + shape) * np.log1p(odds))
        return float(total) / history.items

    bounds = [*((start - 4, start + 3) for start in usual[:-1]), (-5, 0)]
    return Habits(*np.exp(optimize.minimize(misfit, usual, method="L-BFGS-B", bounds=bounds, tol=1e-7).x).tolist())


@dataclass(frozen=True, eq=False)
class Forecast(PerItem):
    """`rate` lumps a day, of mean `size` and variance `scatter` · size · (size − 1).

    The doubts are squared coefficients of variation: of the rate, and of the size beyond its first unit.
    """

    rate: FloatArray
    rate_doubt: FloatArray
    size: FloatArray
    size_doubt: FloatArray
    scatter: FloatArray

    def demand(self, lead_time: FloatArray, caution: float = 0.0) -> Demand:
        """`caution` stretches the uncertain counts, the more the less sure they are. Below 0, surges fade first."""
        lumps, extra = self.rate * lead_time, self.size - 1
        plain = self._count(lumps, self.rate_doubt, extra, 0)
        # An item that turns out busier than expected has more of the units, so a unit sees more than the mean.
        busier, larger = 1 + self.rate_doubt, 1 + self.size_doubt * extra / self.size
        ahead = self._count(lumps * busier, self.rate_doubt / busier, extra * larger, 1)
        unsure = np.sqrt(np.minimum(self.rate_doubt + self.size_doubt * (extra / self.size) ** 2, 1))
        stretch = np.exp(caution * unsure)
        surge = _SURGES * unsure * np.exp(3 * min(caution, 0))
        ahead = Count(ahead.mean * stretch, ahead.excess * stretch, surge)
        return Demand(self.rate * self.size * YEAR, self.size, ahead, plain)

    def _count(self, lumps: FloatArray, doubt: FloatArray, extra: FloatArray, own: int) -> Count:
        """Units in so many lumps; with `own`, also those before a unit in its own lump."""
        before = extra * (1 + self.scatter) / 2
        units = lumps * (1 + extra)
        mean = units + own * before
        variance = units * (1 + 2 * before) + doubt * units**2 + self.size_doubt * (lumps * extra + own * before) ** 2
        variance += own * before * (before + 1) * (1 + 5 * self.scatter) / (3 + 3 * self.scatter)
        return Count(mean, np.maximum(variance / np.maximum(mean, 1e-300) - 1, 0), 0 * mean)


def exact(yearly: FloatArray) -> Forecast:
    """Single units at random, at a rate that is known."""
    rate_doubt, extra, size_doubt, scatter = np.zeros((4, len(yearly)))
    return Forecast(yearly / YEAR, rate_doubt, extra + 1, size_doubt, scatter)


def forecast(history: History, price: FloatArray, habits: Habits) -> Forecast:
    weights = 0.5 ** ((history.length - history.day) / habits.memory)
    rate, doubt = habits.rate(history.total(weights), _record(history, price))
    size, size_doubt, scatter = _sizes(history, weights ** (1 / _SIZE_MEMORY), price)
    # Fractions, of a litre or a metre, count as whole units that come less often.
    return Forecast(rate * np.minimum(size, 1), doubt, np.maximum(size, 1), size_doubt, scatter)


def _sizes(history: History, weights: FloatArray, price: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Each item's own mean lump, drawn towards that of items of its price by how few lumps it has (Bühlmann, 1967)."""
    weight = history.total(weights)
    if not (moved := weight > 0).any():
        return np.ones(history.items), np.zeros(history.items), np.zeros(history.items)
    weight = np.maximum(weight, 1e-100)
    lumps = weight**2 / np.maximum(history.total(weights**2), 1e-200) * moved
    spare = np.maximum(lumps - 1, 0)

    def moments(values: FloatArray) -> tuple[FloatArray, FloatArray]:
        mean = history.total(weights * values) / weight
        return mean, lumps * history.total(weights * (values - mean[history.item]) ** 2) / weight

    own, squares = moments(history.units)
    within = moments(np.log(history.units))[1].sum() / max(spare.sum(), 1)
    logs = np.log(np.where(moved, own, 1))
    usual = _by_price(logs, price, moved)
    between = max(np.mean((logs - usual)[moved] ** 2 - within / lumps[moved]), within / 10, 1e-9)
    trust = lumps * between / np.maximum(lumps * between + within, 1e-300)
    # An item that has only ever gone out singly is likely to go on so.
    trust = np.where(moved & (logs == 0), 1 - (1 - trust) ** 2, trust)
    unknown = np.minimum(between * (1 - trust), 1)
    size = np.exp(trust * logs + (1 - trust) * usual + unknown / 2 * (usual > 0) * (logs != 0))
    scale = np.maximum(own * (own - 1), 0)
    found = np.minimum(squares / np.maximum(scale, 1e-9), 10 * spare) * (scale > 0)
    pooled = (found.sum() + 1) / (spare[scale > 0].sum() + 1)
    scatter = (found + _LUMPS_FOR_OWN_SCATTER * pooled) / (spare * (scale > 0) + _LUMPS_FOR_OWN_SCATTER)
    return size, np.expm1(unknown) + _SIZE_DRIFT, scatter


def _by_price(values: FloatArray, price: FloatArray, counted: BoolArray) -> FloatArray:
    """The mean among the `counted` items of about the same price: dear things go out seldom and singly."""
    bands = max(min(int(counted.sum()) // 15, 12), 1)
    known = np.nan_to_num(price)
    band = np.searchsorted(np.quantile(known[counted], np.arange(1, bands) / bands), known)
    return ((np.bincount(band, values * counted) + values[counted].mean()) / (np.bincount(band, counted) + 1))[band]
