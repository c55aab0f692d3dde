"""Demand laid out with a column for each month."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from wearout.core.base.errors import InputError
from wearout.core.base.text import counted, quoted
from wearout.core.tables.cells import Column, Notes
from wearout.core.tables.choices import Choices
from wearout.core.tables.table import Table
from wearout.core.tables.vocabulary import meanings, phrases, plain

_LEAST_MONTHS = 3
_TOP_ROWS = 10
_EXCEL_EPOCH = np.datetime64("1899-12-30")


def month_columns(columns: Iterable[Column], notes: Notes) -> dict[Column, int]:
    """Each month's column and its number, counted from January 1970. Empty if the table has no run of months."""
    readings = {column: found for column in columns if (found := _readings(column.header))}
    # 01/02/2024 may be either of two months, but only one reading gives a month to each column.
    options = [
        {column: found[way] for column, found in readings.items() if way in found}
        for way in ("dated", "turned", "numbered", "named")
    ]
    best = max(options, key=lambda months: len(set(months.values())))
    if len(set(best.values())) < _LEAST_MONTHS:
        return {}
    if best is options[-1]:
        steps = [(later - earlier - 1) % 12 + 1 for earlier, later in pairwise(best.values())]
        best = dict(zip(best, np.cumsum([0, *steps]).tolist(), strict=True))
    if not any(best is dated for dated in options[:2]):
        notes.doubt("The months have no year, so they are taken to run from the oldest to the latest.")
    while best and not (last := max(best, key=best.__getitem__)).sample:
        notes.remark(f"{quoted(last.header)} is empty, and is taken as still to come.")
        del best[last]
    for (earlier, first), (later, second) in pairwise(sorted(best.items(), key=lambda pair: pair[1])):
        if second - first != 1:
            raise InputError(
                f"The columns {quoted(earlier.header)} and {quoted(later.header)} are not months that follow one "
                "another. Give one column for each month, or a list of dated movements."
            )
    return best


def row_of_months(table: Table) -> int | None:
    """The row that heads the months, where it was taken for data: dates look like no header."""
    for place in range(min(len(table) - 1, _TOP_ROWS)):
        headed = (replace(column, header=column.cells[place].as_py()) for column in table.columns.values())
        with suppress(InputError):
            if month_columns(headed, Notes()):
                return int(table.rows[place])
    return None


def _readings(header: str) -> dict[str, int]:
    # A header that is there twice has been given its column's number.
    text = plain(re.sub(r"[ T]00:00(:00)?$| \(\d{1,3}\)$", "", header))
    numbers, words = re.findall(r"\d+", text), re.findall(r"[^\W\d]+", text)
    named = [month for word in words if (month := _month_named(word))]
    if len(numbers) == 1 and re.fullmatch(r"(19|20)\d\d(0[1-9]|1[0-2])(\d\d)?", numbers[0]):
        numbers = [numbers[0][:4], numbers[0][4:6]]
    if named and not numbers:
        return {"named": named[0]}
    if named:
        year = max(reversed(numbers), key=len)
        return _month("dated", year, str(named[0])) if len(year) > 1 else {"named": named[0]}
    if len(numbers) == 1 and not words and len(numbers[0]) == 5:
        return {"dated": int((_EXCEL_EPOCH + int(numbers[0])).astype("datetime64[M]").astype(np.int64))}
    if len(numbers) == 1 and " ".join(words) in phrases("stores", "numbered_month") and len(numbers[0]) < 4:
        return {"numbered": int(numbers[0]) * (-1 if re.search(r"[-−]\s*\d", header) else 1)}
    if len(numbers) not in (2, 3):
        return {}
    if len(numbers[0]) == 4:
        return _month("dated", *numbers[:2])
    turned = _month("turned", numbers[2], numbers[0]) if len(numbers) == 3 else _month("turned", *numbers)
    return _month("dated", numbers[-1], numbers[-2]) | turned


def _month_named(word: str) -> int:
    months = {month for name, month in meanings("months").items() if len(word) > 2 and name.startswith(word)}
    return int(months.pop()) if len(months) == 1 else 0


def _month(way: str, year: str, month: str) -> dict[str, int]:
    if len(year) not in (2, 4) or len(month) > 2 or not 1 <= int(month) <= 12:
        return {}
    number = int(year) if len(year) == 4 else 1970 + (int(year) - 70) % 100
    return {way: 12 * (number - 1970) + int(month) - 1} if 1900 < number < 2200 else {}


def monthly_demand(
    table: Table, months: dict[Column, int], items: pd.Series, choices: Choices, notes: Notes
) -> pd.DataFrame:
    """Movements on each month's first day, for the rows that `items` has."""
    rows, found, unread = np.searchsorted(table.rows, items.index), [], list[str]()
    ends = min(months.values()), max(months.values())
    for column, month in months.items():
        numbers, bad = table.readable_numbers(column, choices)
        unread += [column.place(row) for row in rows[bad[rows]]]
        units = np.nan_to_num(numbers.values[rows])
        places = np.flatnonzero((units != 0) | ((np.arange(len(rows)) == 0) & (month in ends)))
        found.append((places, np.full(len(places), month), units[places]))
    if unread:
        notes.doubt(
            f"Taken as 0, for want of a number: {counted(len(unread), 'cell')} in the months, first {unread[0]}."
        )
    places, dates, units = (np.concatenate(each) for each in zip(*found, strict=True))
    if (units < 0).sum() > (units > 0).sum():
        notes.remark("The months' figures are mostly negative, so those are read as the issues.")
        units = -units
    days = dates.astype("datetime64[M]").astype("datetime64[s]")
    return pd.DataFrame({"item": items.array.take(places), "date": days, "quantity": units})
