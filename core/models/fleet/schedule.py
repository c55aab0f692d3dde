"""Which vehicles to replace in each of the next years, within a yearly budget."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from wearout.core.base.arrays import BoolArray, FloatArray
from wearout.core.models.fleet.economics import Plan
from wearout.core.models.fleet.result import CapitalRow, Replacement
from wearout.core.models.fleet.vehicles import YEARS_AHEAD


def schedule(
    standing: pd.DataFrame, plans: Mapping[str, Plan], budget: float | None
) -> tuple[tuple[Replacement, ...], tuple[CapitalRow, ...]]:
    """Year 1 is the twelve months after the records. Those that cost most to keep go first, and the rest wait."""
    names, classes = standing["vehicle"].to_numpy(), standing["vehicle_class"].to_numpy()
    due, age, extra = (standing[name].to_numpy(float, copy=True) for name in ("due_in", "exact_age", "extra"))
    whole_age, is_new = standing["age"].to_numpy(float, copy=True), np.zeros(len(due), dtype=bool)
    members = standing.groupby("vehicle_class").indices
    replacements: list[Replacement] = []
    capital = []
    for year in range(1, YEARS_AHEAD + 1):
        # One that is overdue goes at the year's start, and any other on its birthday.
        sale_age = np.where(due < year, age, np.clip(whole_age + 1, age, age + 1))
        price, resale, keeping, life = np.zeros((4, len(due)))
        for name, places in members.items():
            plan = plans[str(name)]
            price[places], life[places] = plan.successor.study.price, plan.successor.planned_life
            for chain, held in ((plan.own, places[~is_new[places]]), (plan.successor, places[is_new[places]])):
                resale[held] = chain.study.resale_at(sale_age[held])
                next_year = (whole_age[held] + (due[held] >= year)).astype(np.int64)
                keeping[held] = chain.holding[next_year] + chain.after_tax * extra[held] - plan.successor.least
        queue = np.flatnonzero(due <= year)
        queue = queue[np.argsort(-keeping[queue], kind="stable")]
        fits = _within(price[queue], budget)
        going, waiting = queue[fits], queue[~fits]
        labels = [
            f"{name}'s successor" if again else name for name, again in zip(names[going], is_new[going], strict=True)
        ]
        figures = (sale_age, np.maximum(year - np.maximum(due, 1), 0), keeping, price, resale)
        columns = [classes[going].tolist(), *(column[going].tolist() for column in figures)]
        replacements += map(Replacement, [year] * len(going), labels, *columns)
        bought, sold, lost = price[going].sum(), resale[going].sum(), np.maximum(keeping[waiting], 0).sum()
        capital.append(
            CapitalRow(year, len(going), float(bought), float(sold), float(bought - sold), len(waiting), float(lost))
        )
        age, whole_age = age + 1, whole_age + 1
        whole_age[going] = due[going] < year
        age[going] -= sale_age[going]
        due[going], extra[going], is_new[going] = year + life[going] - whole_age[going], 0.0, True
    return tuple(replacements), tuple(capital)


def _within(prices: FloatArray, budget: float | None) -> BoolArray:
    """In order, each that still fits."""
    fits = np.ones(len(prices), dtype=bool)
    if budget is not None:
        left = budget * (1 + 1e-12)
        for place, price in enumerate(prices.tolist()):
            fits[place] = price <= left
            left -= price * (price <= left)
    return fits
