"""What each order cost: the right column, or the sum of several, with no bad cell refusing the log."""

import numpy as np

from wearout.core.base.arrays import BoolArray, FloatArray
from wearout.core.base.text import counted, quoted
from wearout.core.records.lives.casting import HISTORY, ROLES, Casting
from wearout.core.tables.cells import Column
from wearout.core.tables.numbers import currency_in
from wearout.core.tables.roles import HAS_STRONG, IS_WEAK, best_column, fit_of, holds_numbers
from wearout.core.tables.table import some
from wearout.core.tables.units import unit_of
from wearout.core.tables.vocabulary import holds, phrases, plain


def costs_in(casting: Casting, kept: BoolArray) -> tuple[dict[str, FloatArray], str]:
    """The columns `cost` and `materials`, where the file has them, and the currency."""
    columns = _cost_columns(casting)
    if casting.take("materials", HAS_STRONG) is None and not columns:
        return {}, ""
    found, currency = {}, ""
    for name, summed in (("cost", columns), ("materials", list(filter(None, [casting.columns.get("materials")])))):
        if summed:
            amounts, currencies = zip(*(_amounts(casting, column, kept) for column in summed), strict=True)
            found[name] = np.where(np.isnan(amounts).all(axis=0), np.nan, np.nansum(amounts, axis=0))
            currency = currency or currencies[0]
    return found, currency


def _says(column: Column, kind: str) -> bool:
    return any(holds(plain(column.header), phrase) for phrase in phrases("costs", kind))


def _cost_columns(casting: Casting) -> list[Column]:
    """What was spent, not what was planned; and labour plus materials where there is no total."""
    if "cost" in casting.named:
        return list(filter(None, [casting.named["cost"]]))
    grades = {
        column: fit_of(column.header, ROLES["cost"], HISTORY.name)[0]
        for column in casting.free
        if holds_numbers(column) and not _says(column, "other")
    }
    found = [column for column, grade in grades.items() if grade >= IS_WEAK]
    if spent := [column for column in found if not _says(column, "estimate")]:
        found = spent
    elif found:
        casting.notes.doubt(f"The costs in {quoted(found[0].header)} look like estimates, but the file has no others.")
    if totals := [column for column in found if not _says(column, "share")]:
        totals = [column for column in totals if _says(column, "actual")] or totals
        best = best_column(casting.table, ROLES["cost"], {one.header: grades[one] for one in totals}, casting.choices)
        casting.give("cost", best)
        return list(filter(None, [best]))
    if found:
        casting.notes.remark(f"An order's cost is the sum of {some([column.header for column in found])}.")
    return found


def _amounts(casting: Casting, column: Column, kept: BoolArray) -> tuple[FloatArray, str]:
    numbers, bad = casting.table.readable_numbers(column, casting.choices)
    if len(wrong := np.flatnonzero(bad & kept)):
        more = f" The same goes for {counted(len(wrong) - 1, 'more row')}." if len(wrong) > 1 else ""
        cell = quoted(column.cells[int(wrong[0])].as_py())
        casting.notes.doubt(f"In {column.place(wrong[0])}: {cell} is no amount, so that job counts with no cost.{more}")
    if (times := unit_of(column.header).times) != 1:
        casting.notes.remark(f"The amounts in {quoted(column.header)} are multiplied by {times:,.0f}.")
    return numbers.values * times, currency_in(column.header) or currency_in(numbers.unit)
