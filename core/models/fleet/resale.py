"""What a register says of prices, of resale, and of which vehicles were sold."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wearout.core.base.text import counted, money
from wearout.core.models.fleet.basis import Basis

_RECENT_YEARS = 2
_FEWEST_BOUGHT = 3
_FEWEST_SOLD = 3


@dataclass(frozen=True)
class Kept:
    """The share of value kept each year, by `count` sales or, failing those, values in the register."""

    retained: float
    count: int
    is_from_sales: bool


def price_today(vehicles: pd.DataFrame, inflation: float) -> float | None:
    """The median price of the latest purchases, brought to the records' last day."""
    prices, ages = vehicles["price"].to_numpy(), vehicles["exact_age"].to_numpy()
    if not (is_known := prices > 0).any():
        return None
    latest = np.sort(ages[is_known])[:_FEWEST_BOUGHT]
    is_recent = is_known & (ages <= max(latest[0] + _RECENT_YEARS, latest[-1]))
    return float(np.median((prices * (1 + inflation) ** ages)[is_recent]))


def value_kept(vehicles: pd.DataFrame) -> Kept | None:
    """The least-squares line through the origin of ln(sale ÷ price) on age."""
    prices = vehicles["price"].to_numpy()
    for worth, age in (("sale_price", "sale_age"), ("value", "exact_age")):
        values, ages = vehicles[worth].to_numpy(), vehicles[age].to_numpy()
        if (known := (values > 0) & (prices > 0) & (ages > 0)).any():
            slope = ages[known] @ np.log(values[known] / prices[known]) / (ages[known] @ ages[known])
            return Kept(math.exp(min(slope, 0)), int(known.sum()), worth == "sale_price")
    return None


def resale_warnings(basis: Basis, kept: Kept) -> Iterator[str]:
    if not kept.is_from_sales:
        yield "The register has no sales, so resale follows its own values of the vehicles. Real sales may bring less."
    elif kept.count < _FEWEST_SOLD:
        yield f"Resale rests on only {counted(kept.count, 'sale')}."
    if kept.is_from_sales and (count := int((basis.vehicles["sale_price"] == 0).sum())):
        yield f"Resale leaves out {counted(count, 'vehicle')} that fetched nothing."


def sold_first_warning(basis: Basis, currency: str) -> Iterator[str]:
    """Welch's test of sold vehicles against kept ones, on each one's mean cost over that of its class and age."""
    is_sold, owner = basis.vehicles["is_sold"].to_numpy(), basis.years["owner"].to_numpy()
    if is_sold.sum() < _FEWEST_SOLD:
        return
    alike = [pd.factorize(basis.vehicles["class"])[0][owner], basis.years["age"].to_numpy()]
    costs = basis.years["cost"]
    is_compared = pd.Series(is_sold[owner], costs.index).groupby(alike).transform("nunique").to_numpy() > 1
    over = (costs - costs.groupby(alike).transform("mean"))[is_compared].groupby(owner[is_compared]).mean()
    sold, kept = over[is_sold[over.index]], over[~is_sold[over.index]]
    if min(len(sold), len(kept)) < _FEWEST_SOLD:
        return
    extra = sold.mean() - kept.mean()
    if extra > max(2 * np.sqrt(sum(np.var(each, ddof=1) / len(each) for each in (sold, kept))), 0.02 * costs.mean()):
        yield (
            f"The worst vehicles were sold first: those sold had cost {money(extra, currency)} a year more than others "
            "of their age. So old age looks cheaper than it is, and the best age may be too long."
        )
