"""Reads a user's file as life records, whether it lists lives or logs work."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from wearout.core.base.arrays import BoolArray, FloatArray
from wearout.core.base.errors import InputError
from wearout.core.base.rows import Rows
from wearout.core.base.text import quoted
from wearout.core.life.lives import LIVES
from wearout.core.records.lives.casting import HISTORY, ROLES, Casting
from wearout.core.records.lives.events import lives_between, watch_of
from wearout.core.records.lives.life_roles import cast
from wearout.core.records.lives.logs import LogLives, lives_of_one_part
from wearout.core.records.lives.one_part import check_one_part
from wearout.core.records.lives.spans import spanned_lives
from wearout.core.records.lives.verdicts import Verdicts, verdicts_of
from wearout.core.tables.cells import Column, is_unknown
from wearout.core.tables.choices import Choices
from wearout.core.tables.flags import is_yes_or_no
from wearout.core.tables.measures import as_written, checked, quantities
from wearout.core.tables.numbers import Numbers
from wearout.core.tables.opening import open_table
from wearout.core.tables.table import Counts, Table, grouped, texts
from wearout.core.tables.units import Unit, ratio, unit_of

_NINES = 10.0 ** np.arange(3, 10) - 1


@dataclass(frozen=True, eq=False)
class LifeReading:
    """`set_aside` has each unused row's reason, by row number, and `remarks` tell of those and of what was assumed.

    `headers` gives each role's header. `kinds` says which reasons are failures, where the reading turns on it.
    `is_event_ages` says that the file gave machines' ages at each event, and the lives are the gaps between those.
    """

    records: Rows
    set_aside: pd.Series
    remarks: list[str]
    time_unit: str
    headers: Mapping[str, str]
    kinds: Mapping[str, bool]
    log: LogLives | None = None
    counts: Counts = Counts()  # noqa: RUF009
    is_event_ages: bool = False


def read_lives(content: bytes, name: str, choices: Choices = Choices()) -> LifeReading:  # noqa: B008
    """Raises a `Question` where the file can be read in two ways, and another `InputError` where in none."""
    return lives_of(open_table(content, name, HISTORY, choices), choices)


def lives_of(table: Table, choices: Choices) -> LifeReading:
    notes = table.notes.copy()
    kept = table.kept(choices, notes)
    casting = cast(table, choices, notes)
    log, meter = None, casting.columns.get("meter")
    if casting.form == "log":
        log = lives_of_one_part(casting, kept)
        frame, unit, kinds = log.lives[["age", "failed", "reason"]], log.time_unit, log.kinds
        unit = unit_of(meter.header).amount if meter is not None and log.is_metered else unit
    else:
        frame, unit, kinds = (_listed_lives if meter is None else _event_lives)(casting, kept)
    headers = {role: column.header for role, column in casting.columns.items()}
    aside, is_event_ages = notes.set_aside, meter is not None and "date" not in headers
    # The rows that end a machine's watch are used even where a filter on the part leaves them out.
    counts = table.counts(kept | np.isin(table.rows, frame.index) if is_event_ages else kept, aside)
    return LifeReading(Rows(frame, LIVES), aside, notes.sentences(), unit, headers, kinds, log, counts, is_event_ages)


def _event_lives(casting: Casting, kept: BoolArray) -> tuple[pd.DataFrame, str, dict[str, bool]]:
    meter, everywhere = casting.columns["meter"], np.ones(len(kept), dtype=bool)
    numbers, unit = _in_one_unit(casting, meter, everywhere)
    meter.refuse(numbers.values < 0, "is negative, which an age cannot be. Correct it, or remove the row.")
    watch = replace(watch_of(casting, meter), ages=numbers.values)
    failed, kinds = np.ones(len(kept)), {}
    if (events := kept & ~watch.ends & ~watch.starts).any():
        check_one_part(casting, events)
        verdicts = verdicts_of(casting, events)
        failed[events], kinds = np.nan_to_num(verdicts.failed, nan=1), verdicts.kinds
    at, ages, broke = lives_between(casting, watch, kept, failed)
    cells = {"age": ages, "failed": broke}
    if "reason" in casting.columns:
        codes, names = grouped(casting.columns["reason"])
        cells["reason"] = texts(codes[at], names)
    return pd.DataFrame(cells, index=pd.Index(casting.table.rows[at], name="row")), unit.amount, kinds


def _listed_lives(casting: Casting, kept: BoolArray) -> tuple[pd.DataFrame, str, dict[str, bool]]:
    columns, notes = casting.columns, casting.notes
    check_one_part(casting, kept)
    if casting.choices.until and casting.form == "list":
        notes.remark("The end date is not used: the file gives ages, not a log.")
    if casting.form == "spans":
        verdicts = _verdicts_of_spans(casting, kept)
        is_told = bool({"failed", "censored"} & set(columns))
        ages, came_out, name = spanned_lives(casting, kept, verdicts.failed if is_told else None)
        cells: dict[str, Any] = {"age": ages, "failed": came_out}
        unit, source = Unit(name), columns["installed"].take(kept)
    else:
        cells, unit, source = (_metered if "meter_in" in columns else _ages)(casting, kept)
        verdicts = verdicts_of(casting, kept, is_settled="failures" in columns or "upper" in columns)
    frame = _frame(casting, kept, cells, unit, verdicts)
    _check_order(frame, casting, source)
    if "failures" in columns:
        frame = _with_suspensions(casting, frame, kept, unit)
    flag = columns.get("failed") or columns.get("censored") or source
    for name, column in (("age", source), ("failed", flag)):
        if (blank := frame[name].isna().to_numpy()).any():
            notes.put_aside(frame.index[blank], f"nothing in {quoted(column.header)}")
            frame = frame[~blank]
    if frame.empty:
        empty = f"The column {quoted(source.header)} is empty. Fill it in, or name another as the age."
        raise InputError(f"No row is left. {' '.join(notes.sentences())}" if source.sample else empty)
    frame["failed"] = frame["failed"] == 1
    return frame[[role.name for role in LIVES.roles if role.name in frame]], unit.amount, verdicts.kinds


def _verdicts_of_spans(casting: Casting, kept: BoolArray) -> Verdicts:
    """A part that is still in place has no reason for coming out, and that needs no question."""
    names = ("removed", "reason", "failed", "censored", "status")
    telling = [
        *filter(None, map(casting.columns.get, names)),
        *(one for name in names for one in casting.candidates(name)),
    ]
    judged = kept & np.any([column.filled for column in telling], axis=0)
    if not judged.any() or any(map(is_yes_or_no, telling)):
        return verdicts_of(casting, kept)
    found, failed, left = verdicts_of(casting, judged), np.zeros(len(kept)), np.zeros(len(kept), dtype=bool)
    failed[judged], left[judged] = found.failed, found.left
    return Verdicts(failed[kept], left[kept], found.kinds)


def _frame(casting: Casting, kept: BoolArray, cells: dict[str, Any], unit: Unit, verdicts: Verdicts) -> pd.DataFrame:
    columns = casting.columns
    cells["failed"] = verdicts.failed if cells["failed"].all() else np.where(cells["failed"], verdicts.failed, 0.0)
    if verdicts.left.any():
        cells["last_good_age"] = np.where(verdicts.left, 0.0, cells.get("last_good_age", np.nan))
    if "count" in columns:
        cells["count"] = _counts(casting, "count", kept)
    if "entry_age" in columns:
        cells["entry_age"] = _other_ages(casting, "entry_age", kept, unit)
    if "reason" in columns:
        cells["reason"] = texts(*grouped(columns["reason"].take(kept)))
    rows = casting.table.rows if kept.all() else casting.table.rows[kept]
    return pd.DataFrame(cells, index=pd.Index(rows, name="row", copy=False), copy=False)


def _counts(casting: Casting, role: str, kept: BoolArray) -> FloatArray:
    return quantities(casting.table, casting.columns[role].take(kept), ROLES[role], casting.choices, casting.notes)


def _in_one_unit(casting: Casting, whole: Column, kept: BoolArray, wanted: Unit | None = None) -> tuple[Numbers, Unit]:
    """In the `wanted` unit if that has a name, and else in the one that most of the column is in."""
    column = whole.take(kept)
    found = as_written(casting.table, whole, kept, casting.choices, column.refuse, is_alone=True)
    unit = wanted if wanted and wanted.name else Unit(found.unit.name, found.unit.times)
    factors = np.array(
        [ratio(own.name or unit.name, unit.name) * own.times / unit.times if own else 1.0 for own in found.units]
    )
    if (factors == 1).all():
        return found.numbers, unit
    scales = np.where(np.isnan(found.numbers.values), 1.0, factors[found.codes])
    column.refuse(np.isnan(scales), f"is in another unit than {unit.amount}. Give every age in one unit.")
    if (scales != 1).any():
        other = found.units[found.codes[np.argmax(scales != 1)]].amount
        casting.notes.doubt(f"Ages in {quoted(column.header)} that are in {other} are converted to {unit.amount}.")
    return replace(found.numbers, values=(found.numbers.values * scales).round(9)), unit


def _other_ages(casting: Casting, role: str, kept: BoolArray, unit: Unit) -> FloatArray:
    column = casting.columns[role].take(kept)
    numbers = _in_one_unit(casting, casting.columns[role], kept, unit)[0]
    return checked(column, numbers, ROLES[role], casting.notes, column.refuse)


def _ages(casting: Casting, kept: BoolArray) -> tuple[dict[str, Any], Unit, Column]:
    """The ages, whether the way they are written allows a failure, and their unit and column."""
    columns = casting.columns
    whole = columns.get("age") or columns.get("upper") or columns["failures"]
    if "upper" in columns:
        whole = replace(whole, cells=pc.replace_substring_regex(whole.cells, r"(?i)^(\+?inf(inity)?|∞|\*)$", ""))
    source, (numbers, unit) = whole.take(kept), _in_one_unit(casting, whole, kept)
    source.refuse(numbers.values < 0, "is negative, which an age cannot be. Correct it, or remove the row.")
    source.refuse(numbers.per_cent, "is a percentage, not an age. Correct it, or name another column as the age.")
    cells = {"age": _without_nines(casting, source, numbers.values), "failed": ~numbers.plus}
    if "last_good_age" in columns:
        cells["last_good_age"] = _other_ages(casting, "last_good_age", kept, unit)
    elif "lower" in columns:
        source.refuse(source.each(is_unknown), "does not say whether the part failed. If it has not, empty the cell.")
        lower, unfailed = _other_ages(casting, "lower", kept, unit), np.isnan(numbers.values)
        cells = {"age": np.where(unfailed, lower, numbers.values), "failed": ~unfailed}
        cells["last_good_age"] = np.where(unfailed | (lower == numbers.values), np.nan, np.nan_to_num(lower))
    return cells, unit, source


def _without_nines(casting: Casting, column: Column, ages: FloatArray) -> FloatArray:
    """9999, far above every other age, is how some systems write that it is not known."""
    if "lower" in casting.columns or (greatest := np.fmax.reduce(ages)) not in _NINES:
        return ages
    nines = ages == greatest
    if (others := ages[~nines & ~np.isnan(ages)]).size < 5 or greatest < 4 * others.max():
        return ages
    casting.notes.put_aside_cells(column, nines, "is far above the other ages, and seems to stand for unknown")
    return np.where(nines, np.nan, ages)


def _metered(casting: Casting, kept: BoolArray) -> tuple[dict[str, Any], Unit, Column]:
    fitted, removed = casting.columns["meter_in"], casting.columns["meter_out"].take(kept)
    unit = _in_one_unit(casting, casting.columns["meter_out"], kept)[1]
    start, end = (_other_ages(casting, role, kept, unit) for role in ("meter_in", "meter_out"))
    removed.refuse(end < start, f"is below the reading in {quoted(fitted.header)}. Correct one of them.")
    casting.notes.remark(f"The ages are {quoted(removed.header)} less {quoted(fitted.header)}.")
    if np.isnan(end).any():
        casting.notes.doubt(
            f"Rows with nothing in {quoted(removed.header)} are set aside. If those parts are still running, give "
            "today's reading and mark them so: without them the life comes out too short."
        )
    source = fitted if np.isnan(start).any() else removed
    ages = _without_nines(casting, removed, end) - start
    return {"age": ages.round(9), "failed": np.ones(len(end), dtype=bool)}, unit, source


def _check_order(frame: pd.DataFrame, casting: Casting, source: Column) -> None:
    for role, name in (("entry_age", "entry_age"), ("last_good_age", "last_good_age"), ("lower", "last_good_age")):
        if (column := casting.columns.get(role)) is not None and name in frame:
            wrong = np.isin(column.rows, frame.index[frame[name] > frame["age"]])
            column.refuse(
                wrong, f"is above the age in {quoted(source.header)}, which the {name} cannot be. Correct it."
            )


def _with_suspensions(casting: Casting, frame: pd.DataFrame, kept: BoolArray, unit: Unit) -> pd.DataFrame:
    """A row may then give two records. Beside an age, the two columns are counts; alone, they are ages."""
    name = "count" if "age" in casting.columns else "age"
    halves = [frame.assign(count=_counts(casting, "failures", kept)) if name == "count" else frame]
    if "suspensions" in casting.columns:
        column = casting.columns["suspensions"].take(kept)
        wanted = unit if name == "age" else None
        values = _in_one_unit(casting, casting.columns["suspensions"], kept, wanted)[0].values
        column.refuse(values < 0, "is negative. Correct it.")
        halves.append(frame.assign(failed=0.0, **{name: values}))
    both = pd.concat(halves)
    both = both[both[name] > 0] if name == "count" else both[both[name].notna()]
    casting.notes.put_aside(frame.index.difference(both.index), "no failure and no suspension")
    return both
