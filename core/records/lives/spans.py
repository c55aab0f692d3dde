"""Lives from the dates on which each part went in and came out."""

import numpy as np

from wearout.core.base.arrays import BoolArray, FloatArray
from wearout.core.base.text import quoted
from wearout.core.records.lives.casting import Casting
from wearout.core.records.lives.words import means_failure
from wearout.core.tables.cells import Column, is_unknown
from wearout.core.tables.dates import check_dates, date_text, doubt_outliers, dummy_dates, holds_years, read_until
from wearout.core.tables.roles import holds_dates

_YEAR = 365.25


def real_days(casting: Casting, fitted: Column, removed: Column) -> tuple[FloatArray, FloatArray]:
    """Both columns' dates, with NaN for those that only stand for none."""
    days = np.append(casting.days(fitted), casting.days(removed))
    start, end = np.split(np.where(dummy_dates(days), np.nan, days), 2)
    return start, end


def spanned_lives(casting: Casting, kept: BoolArray, failed: FloatArray | None) -> tuple[FloatArray, BoolArray, str]:
    """Each kept row's age, whether its part came out, and the unit. `failed` is what another column says, if any."""
    fitted, removed, notes = casting.columns["installed"], casting.columns["removed"], casting.notes
    start, end = real_days(casting, fitted, removed)
    until, is_yearly = read_until(casting.choices), holds_years(fitted) or holds_years(removed)
    last = float(np.fmax.reduce(np.append(start, end))) if until is None else until
    check_dates(fitted.take(kept), casting.days(fitted)[kept])
    check_dates(removed.take(kept), casting.days(removed)[kept], or_words=lambda cell: means_failure(cell) is False)
    if not is_yearly:
        doubt_outliers(removed, end, notes)
    fitted, removed, start, end = fitted.take(kept), removed.take(kept), start[kept], end[kept]
    notes.put_aside_cells(fitted, np.isnan(start) & fitted.matching(r"\d"), "stands for no date")
    if is_yearly:
        # In the year of its fitting, a part may come out before the middle that stands for that year.
        end = np.where((end <= start) & (end >= start - _YEAR / 2), start + _YEAR / 4, end)
    removed.refuse(end < start, f"is before the date in {quoted(fitted.header)}. Correct one of them.")
    if until is not None:
        fitted.refuse(start > until, f"is after the end date, {date_text(until)}. Give a later one.")
    unit = "years" if is_yearly else "days"
    notes.remark(f"The ages are the {unit} from {quoted(fitted.header)} to {quoted(removed.header)}.")
    unknown = _unknown_ends(casting, removed, np.isnan(end), failed)
    running = np.isnan(end) | (np.floor(end) > last)
    if (seen := _last_seen(casting, kept, np.isnan(end))) is not None:
        end = np.where(np.isnan(end), seen if until is None else np.minimum(seen, until), np.minimum(end, last))
    else:
        end = np.where(running, last, end)
        if (running & ~unknown).any() and until is None and not np.isnan(last):
            notes.doubt(
                f"Parts not yet removed count as running until {date_text(last)}, the file's last date. "
                "Give an end date if they ran longer."
            )
    if is_yearly and not running.any():
        notes.doubt("Every row has an end. If others as old are still in service, add them, or the life is too short.")
    return np.where(unknown, np.nan, (end - start) / (_YEAR if is_yearly else 1)).round(9), ~running, unit


def _unknown_ends(casting: Casting, removed: Column, undated: BoolArray, failed: FloatArray | None) -> BoolArray:
    """No date means still running, unless the cell says that nobody knows, or another column that the part failed."""
    notes, header = casting.notes, quoted(removed.header)
    unsure = undated & removed.each(is_unknown) & (True if failed is None else failed != 0)
    if unsure.any():
        notes.put_aside_cells(removed, unsure, "is no date, and does not say that the part is still running")
        notes.doubt(
            f"Rows with {quoted(removed.take(unsure).distinct[0])} in {header} are set aside. If those parts are still "
            "running, leave the cells empty: without them the life comes out too short."
        )
    broken = undated & ~unsure & (False if failed is None else failed == 1)
    notes.put_aside(removed.rows[broken], f"the part failed, but {header} does not say when")
    if (dummy := undated & ~unsure & ~broken & removed.matching(r"\d")).any():
        notes.remark(f"In {header}, {quoted(removed.take(dummy).distinct[0])} is read as still running.")
    return unsure | broken


def _last_seen(casting: Casting, kept: BoolArray, undated: BoolArray) -> FloatArray | None:
    """A column of dates that is filled in just where no part was removed."""
    for column in filter(holds_dates, casting.free):
        if np.array_equal(column.filled[kept], undated):
            casting.notes.remark(f"Parts not removed count as running until the date in {quoted(column.header)}.")
            return casting.days(column)[kept]
    return None
