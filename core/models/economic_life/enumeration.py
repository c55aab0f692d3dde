"""The average cost of keeping a machine each whole number of years (Akalın)."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import polynomial

from wearout.core.base.arrays import BoolArray, FloatArray, IntArray
from wearout.core.models.economic_life.study import MOST_YEARS, EconomicStudy, Fitted, Polynomial, Retained
from wearout.core.models.equipment import r_squared


@dataclass(frozen=True)
class Costs:
    """One entry a year, from year 1. `falls` tells whether that year lowered the average."""

    operating: FloatArray
    resale: FloatArray
    annual_capital: FloatArray
    annual_operating: FloatArray
    annual: FloatArray
    falls: BoolArray

    @property
    def dips(self) -> IntArray:
        """The years after which the average stops falling."""
        return np.flatnonzero(self.falls[:-1] & ~self.falls[1:]) + 1


def yearly_costs(study: EconomicStudy) -> Costs:
    """(price − resale(n) vⁿ + Σ operating(i) vⁱ) / Σ vⁱ, with v = 1 / (1 + rate) and costs at year end."""
    years = np.arange(1.0, (study.recorded_years or MOST_YEARS) + 1)
    costs, resale = study.operating_cost, study.resale
    operating = polynomial.polyval(years, costs.polynomial) if isinstance(costs, Polynomial) else np.array(costs)
    value = study.price * resale.retained**years if isinstance(resale, Retained) else np.array(resale)
    discount = (1 + study.discount_rate) ** -years
    annuity = np.cumsum(discount)
    capital, running = (study.price - value * discount) / annuity, np.cumsum(operating * discount) / annuity
    annual = capital + running
    # A year lowers the average when it costs less than that average. Discounting flattens the averages until
    # their differences are rounding, while this comparison stays sharp.
    one_more = operating[1:] + value[:-1] * (1 + study.discount_rate) - value[1:]
    falls = np.append(True, one_more < annual[:-1] - 1e-12 * np.abs(annual[:-1]))
    return Costs(operating, value, capital, running, annual, falls)


def best_year(study: EconomicStudy, costs: Costs) -> tuple[int | None, bool]:
    """The lowest dip, and whether the cost is still falling instead. A list's last year counts; a formula has none."""
    last = len(costs.annual)
    candidates = np.append(costs.dips, last) if study.recorded_years and costs.falls[-1] else costs.dips
    if not len(candidates):
        return None, True
    best = int(candidates[costs.annual[candidates - 1].argmin()])
    return best, best == last


def with_curves(study: EconomicStudy) -> tuple[EconomicStudy, Fitted | None]:
    """The study with least-squares curves in place of its lists, if it asks for that."""
    if not (study.fit_degree and study.recorded_years):
        return study, None
    years, costs, resale = np.arange(1.0, study.recorded_years + 1), study.operating_cost, study.resale
    terms = cost_fit = retained = resale_fit = None
    if isinstance(costs, tuple):
        found = polynomial.polyfit(years, costs, study.fit_degree)
        # A term that is only rounding would rule the curve centuries on.
        found[np.abs(found) * years[-1] ** np.arange(len(found)) < 1e-10 * max(costs)] = 0
        terms, cost_fit = tuple(found.tolist()), r_squared(np.array(costs), polynomial.polyval(years, found))
        costs = Polynomial.model_construct(polynomial=terms)
    if isinstance(resale, tuple):
        retained = _fit_retained(study.price, np.array(resale), years)
        resale_fit, resale = r_squared(np.array(resale), study.price * retained**years), Retained(retained=retained)
    curves = study.model_copy(update={"operating_cost": costs, "resale": resale})
    return curves, Fitted(terms, cost_fit, retained, resale_fit)


def _fit_retained(price: float, values: FloatArray, years: FloatArray) -> float:
    """Least squares in money, on ever finer grids. Logarithms would fail on a value of 0, and overweigh small ones."""
    low, high = 0.0, 1.0
    for _ in range(6):
        shares = np.linspace(low, high, 65)
        best = int(((price * shares[:, None] ** years - values) ** 2).sum(axis=1).argmin())
        low, high = shares[max(best - 1, 0)], shares[min(best + 1, 64)]
    return round(float(shares[best]), 9)
