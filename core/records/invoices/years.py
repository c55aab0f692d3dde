"""Adds invoices up by each vehicle's years of age.

The records cover whole months, from the first invoice's to the last's. A year runs between anniversaries of the
purchase, and counts only if it lies wholly inside the records and before the sale. One with no invoice costs nothing.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from wearout.core.base.arrays import FloatArray, IntArray
from wearout.core.base.rows import Rows
from wearout.core.base.text import counted
from wearout.core.records.invoices.headers import says
from wearout.core.tables.identifiers import id_key
from wearout.core.tables.table import same, some

DAYS_IN_YEAR = 365.25
_REASONS = (
    "In a category that is left out",
    "For a vehicle that is not in the register",
    "Dated before it entered service",
    "Dated after its sale",
    "In a year of age that is not wholly on record",
)
_SPAN = 2**22  # more days than lie between any two dates


@dataclass(frozen=True)
class SetAside:
    """`cost` is as invoiced."""

    why: str
    invoices: int
    cost: float


@dataclass(frozen=True, eq=False)
class Yearly:
    """`frame` has `owner`, a place in the register, `age`, `invoices`, `cost` and perhaps `down_hours`.

    `reasons` says why each invoice is in no year, and is blank if it is in one. Days are counted from 1970.
    """

    frame: pd.DataFrame
    first_day: int
    last_day: int
    set_aside: tuple[SetAside, ...]
    reasons: Any
    warnings: tuple[str, ...]


def day_of(text: str) -> int:
    return int(np.datetime64(text, "D").astype(np.int64))


def day_text(day: float) -> str:
    return str(np.datetime64(int(day), "D"))


def owners_of(invoices: Rows, register: Rows) -> IntArray:
    """Each invoice's place in the register, or −1."""
    places = {id_key(name) or name: place for place, name in enumerate(register.columns["vehicle"])}
    codes, names = pd.factorize(invoices.frame["vehicle"])
    return np.array([places.get(id_key(name) or name, -1) for name in names], dtype=np.int64)[codes]


def not_upkeep(invoices: Rows) -> list[str]:
    """The categories that say nothing of wear, such as fuel and accidents."""
    return [name for name in categories_of(invoices) if says(name, "not_upkeep")]


def categories_of(invoices: Rows) -> list[str]:
    """The commonest first."""
    return (
        [str(name) for name in invoices.frame["category"].value_counts().index if name]
        if "category" in invoices
        else []
    )


def yearly_costs(
    invoices: Rows, owner: IntArray, bought: FloatArray, sold: FloatArray, inflation: float, left_out: Collection[str]
) -> Yearly:
    """`bought` and `sold` are days for each vehicle, NaN if it is unsold. Costs are in the last day's money."""
    days, costs = np.floor(invoices.days("date")).astype(np.int64), invoices.numbers("cost")
    months = np.array([days.min(), days.max()]).astype("datetime64[D]").astype("datetime64[M]")
    first_day, after = _days(months + np.array([0, 1])).tolist()
    holder, age, start, end = _whole_years(np.floor(bought).astype(np.int64), first_day, np.fmin(np.floor(sold), after))
    year = np.searchsorted(holder * _SPAN + start, owner * _SPAN + days, side="right") - 1
    is_outside = (year < 0) | (np.append(holder, -1)[year] != owner) | (days >= np.append(end, 0)[year])
    unwanted = {same(name) for name in left_out}
    is_unwanted = np.zeros(len(days), dtype=bool)
    if unwanted and "category" in invoices:
        kinds = [name for name in categories_of(invoices) if same(name) in unwanted]
        is_unwanted = invoices.frame["category"].isin(kinds).to_numpy()
    faults = [is_unwanted, owner < 0, days < np.floor(bought)[owner], days > sold[owner], is_outside]
    reason = np.select(faults, range(len(_REASONS)), -1)
    used = reason < 0

    def total(values: FloatArray) -> Any:
        return np.bincount(year[used], values[used], len(age))

    columns = {"owner": holder, "age": age, "invoices": np.bincount(year[used], minlength=len(age))}
    columns["cost"] = total(costs * (1 + inflation) ** ((after - 1 - days) / DAYS_IN_YEAR))
    if np.isfinite(invoices.numbers("down_hours")).any():
        columns["down_hours"] = total(invoices.numbers("down_hours", 0))
    counts, sums = (np.bincount(reason[~used], weights, len(_REASONS)).tolist() for weights in (None, costs[~used]))
    set_aside = tuple(row for row in map(SetAside, _REASONS, counts, sums) if row.invoices)
    reasons = pd.Categorical.from_codes(reason, pd.Index(_REASONS))
    warnings = (*_doubts(invoices, reason, days), *_category_doubts(invoices, unwanted))
    return Yearly(pd.DataFrame(columns), first_day, after - 1, set_aside, reasons, warnings)


def _days(dates: Any) -> IntArray:
    return dates.astype("datetime64[D]").astype(np.int64)


def anniversaries(bought: IntArray, years: IntArray) -> IntArray:
    """That of 29 February is the 28th in a common year."""
    month = bought.astype("datetime64[D]").astype("datetime64[M]")
    return np.minimum(_days(month + 12 * years) + bought - _days(month), _days(month + 12 * years + 1) - 1)


def _whole_years(bought: IntArray, first_day: int, ends: FloatArray) -> tuple[IntArray, ...]:
    """Each vehicle's years from `first_day` up to its end: the vehicle, the age, the first day and the day after."""
    lowest = np.maximum((first_day - bought) // 366, 0)
    sizes = np.maximum((ends - bought) // 365 - lowest, 0).astype(np.int64)
    holder = np.repeat(np.arange(len(bought)), sizes)
    age = np.arange(len(holder)) - (np.cumsum(sizes) - sizes)[holder] + lowest[holder] + 1
    start, end = anniversaries(bought[holder], age - 1), anniversaries(bought[holder], age)
    is_whole = (start >= first_day) & (end <= ends[holder])
    return holder[is_whole], age[is_whole], start[is_whole], end[is_whole]


def _doubts(invoices: Rows, reason: IntArray, days: IntArray) -> Iterator[str]:
    if count := int((reason == 1).sum()):
        names = invoices.frame["vehicle"][reason == 1].value_counts().index.tolist()
        yield f"Left out {counted(count, 'invoice')} for {some(names, 5)}, which the register does not have."
    for code in (2, 3):
        if len(rows := invoices.frame.index[reason == code]):
            yield f"Left out {counted(len(rows), 'invoice')} {_REASONS[code].lower()}; the first is in row {rows[0]}."
    dated = np.unique(days)
    if len(dated) > 1 and (gaps := np.diff(dated)).max() > max(366, 10 * np.median(gaps)):
        before, after = dated[gaps.argmax() :][:2]
        yield (
            f"There is no invoice between {day_text(before)} and {day_text(after)}, so that time counts as costing "
            "nothing. Check that no records are missing."
        )


def _category_doubts(invoices: Rows, unwanted: set[str]) -> Iterator[str]:
    if counted_in := [name for name in not_upkeep(invoices) if same(name) not in unwanted]:
        yield f"The costs include {some(counted_in, 5)}. If that says nothing of wear, leave it out by its category."
    if unknown := sorted(unwanted - {same(name) for name in categories_of(invoices)}):
        yield f"No invoice has the category {some(unknown, 5)}, so nothing is left out for it."
