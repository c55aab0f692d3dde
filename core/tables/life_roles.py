"""Whether a table lists lives or logs work, and which of its columns give the ages."""

import math
import re
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from wearout.core.arrays import FloatArray
from wearout.core.errors import InputError
from wearout.core.life.records import LIVES
from wearout.core.tables import roles
from wearout.core.tables.cells import Column, Notes
from wearout.core.tables.choices import Choices, Question
from wearout.core.tables.flags import is_yes_or_no, means_failure
from wearout.core.tables.roles import HAS_STRONG, IS_STRONG, IS_WEAK, holds_dates, holds_numbers, which_column
from wearout.core.tables.schema import Role, Schema
from wearout.core.tables.table import Table, grouped, some
from wearout.core.tables.vocabulary import plain, unit_in
from wearout.core.text import quoted

# Every column that a file of lives or a log may have. Some are here only so that they are not taken for another.
HISTORY = Schema(
    "lives",
    (
        *LIVES.roles,
        Role("censored", "Censored", "flag", help="Yes or 1 if it did not fail."),
        Role("status", "Status", "text"),
        Role("lower", "Lower age", minimum=0, help="It failed between this age and the upper one."),
        Role("upper", "Upper age", minimum=0, help="Blank if it has not failed."),
        Role("failures", "Failures", minimum=0, help="Ages of failures; beside an age, how many failed."),
        Role("suspensions", "Suspensions", minimum=0, help="Ages of suspensions; beside an age, how many."),
        Role("machine", "Machine", "text"),
        Role("date", "Date", "date", help="When the work was done."),
        Role("meter", "Meter reading", minimum=0, help="The machine's hours or distance when the work was done."),
        Role("position", "Position", "text", help="Where a machine has the same part in several places."),
        Role("installed", "Date fitted", "date"),
        Role("removed", "Date removed", "date", help="Blank if it is still running."),
        Role("meter_in", "Meter when fitted", minimum=0),
        Role("meter_out", "Meter when removed", minimum=0),
        Role("start", "Start", "date"),
        Role("action", "Action", "text"),
        Role("cost", "Cost"),
        Role("other", "Other"),
    ),
)
ROLES = {role.name: role for role in HISTORY.roles}
_AGES = ("age", "upper", "failures")
# A job is over in days and a life is not. Between the two, the dates do not say which they bound.
_LONGEST_JOB, _SHORTEST_LIFE = 3, 21


@dataclass
class Casting:
    """The roles given out so far. `fits` grades the headers that the user has not named."""

    table: Table
    choices: Choices
    notes: Notes
    named: dict[str, Column | None]
    fits: roles.Fits
    columns: dict[str, Column]
    form: Literal["list", "spans", "log"] = "list"

    @property
    def free(self) -> list[Column]:
        return [column for column in self.table.free(self.choices, self.columns.values()) if column.sample]

    def grades(self, role: str) -> dict[str, int]:
        free = {column.header for column in self.free}
        return {} if role in self.named else {name: grade for name, grade in self.fits[role].items() if name in free}

    def candidates(self, role: str) -> list[Column]:
        grades = self.grades(role)
        return [self.table.columns[header] for header in sorted(grades, key=lambda header: -grades[header])]

    def take(self, role: str, least: int = 0) -> Column | None:
        grades = {header: grade for header, grade in self.grades(role).items() if grade >= least}
        if role not in self.columns and grades:
            self.give(role, roles.best_column(self.table, ROLES[role], grades, self.choices))
        return self.columns.get(role)

    def give(self, role: str, column: Column | None) -> None:
        if column is not None:
            self.columns[role] = column

    def days(self, column: Column) -> FloatArray:
        return self.table.dates(column, self.choices, self.notes)


def cast(table: Table, choices: Choices, notes: Notes, *, as_log: bool = False) -> Casting:
    named = roles.named_columns(table, HISTORY, choices)
    columns = {role: column for role, column in named.items() if column is not None}
    fits = roles.fits_in(table, HISTORY, table.free(choices, columns.values()))
    casting = Casting(table, choices, notes, named, fits, columns)
    if as_log or ("date" in columns and "installed" not in columns) or "meter" in columns:
        _cast_log(casting)
    elif ("installed" in columns or not _cast_ages(casting)) and not _cast_spans(casting):
        _cast_log(casting)
    casting.take("part")
    return casting


def _cast_ages(casting: Casting) -> bool:
    if not any(role in casting.columns for role in _AGES):
        if casting.grades("lower") and casting.grades("upper"):
            casting.take("upper")
        elif _between_readings(casting):
            return True
        elif (age := _age(casting)) is not None:
            casting.give("age", age)
        elif "meter" in casting.columns or not _side_by_side(casting):
            return False
    if "upper" in casting.columns:
        casting.take("lower")
    elif casting.take("last_good_age") is None:
        casting.take("lower", HAS_STRONG)
    if "age" in casting.columns:
        _counts_beside(casting)
        _doubt_suspensions(casting)
    if "failures" in casting.columns and "age" not in casting.columns:
        _suspensions_beside(casting)
    casting.take("entry_age")
    for header in casting.grades("count"):
        if _is_no_count(casting.table.columns[header], casting.fits["count"][header]):
            del casting.fits["count"][header]
    casting.take("count")
    return True


def _is_no_count(column: Column, grade: int) -> bool:
    is_doubtful = roles.is_row_numbers(column) or column.share(str.isdecimal) < 1
    return grade < IS_WEAK or (grade == IS_WEAK and is_doubtful)


def _age(casting: Casting) -> Column | None:
    grades, table = casting.grades("age"), casting.table
    dated = [column for column in casting.free if holds_dates(column)]
    found = [column for column in casting.candidates("age") if not (dated and _is_time_of_day(column))]
    if found and grades[found[0].header] >= HAS_STRONG:
        found = [column for column in found if grades[column.header] >= IS_WEAK]
    if dated and casting.grades("meter") and all(grades[column.header] < HAS_STRONG for column in found):
        return None
    if len(found) > 1:
        raise which_column(ROLES["age"], [column.header for column in found], casting.choices)
    if found:
        return found[0] if not dated or _is_age_beside_dates(casting, found[0], dated[0]) else None
    if dated or "age" in casting.named or any(casting.grades(role) for role in ("date", "meter", "failures")):
        return None
    claimed = {header for role in ROLES.values() if role.name != "other" for header in casting.fits[role.name]}
    numeric = [column for column in casting.free if holds_numbers(column) and not is_yes_or_no(column)]
    numeric = [column for column in numeric if not roles.is_row_numbers(column)] or numeric
    unclaimed = [column for column in numeric if column.header not in claimed | set(casting.fits["other"])]
    if len(unclaimed) != 1:
        raise roles.missing_column(table, ROLES["age"], numeric, casting.choices)
    if len(table.columns) > 1 or table.header_row:
        casting.notes.remark(f"The numbers in {quoted(unclaimed[0].header)} are taken as the ages.")
    return unclaimed[0]


def _is_time_of_day(column: Column) -> bool:
    return column.share(lambda cell: re.match(r"\d\d?:", cell)) == 1


def _between_readings(casting: Casting) -> bool:
    """Two numbers in a row, for when the part went in and when it came out."""
    if "meter_in" in casting.columns or "meter_out" in casting.columns:
        for role in {"meter_in", "meter_out"} - set(casting.columns):
            raise roles.missing_column(
                casting.table, replace(ROLES[role], required=True), casting.free, casting.choices
            )
        return True
    settled = {*casting.grades("entry_age"), *casting.grades("lower"), *casting.grades("cost")}
    numeric = [column for column in casting.free if holds_numbers(column) and column.header not in settled]
    numeric = [column for column in numeric if not is_yes_or_no(column) and not _is_time_of_day(column)]
    numeric = [
        column
        for column in numeric
        if "dat" not in plain(column.header) and not holds_dates(column, or_serials=not unit_in(column.header))
    ]

    def headed(*names: str) -> list[Column]:
        return [
            column
            for column in numeric
            if any(roles.fit_of(column.header, ROLES[name], HISTORY.name)[0] >= HAS_STRONG for name in names)
        ]

    starts, ends = headed("installed", "start"), headed("removed", "date", "failed")
    has_age = any(grade >= IS_STRONG for grade in casting.grades("age").values())
    if has_age or len(starts) != 1 or len(ends) != 1 or starts == ends:
        return False
    if headed("installed"):
        casting.columns |= {"meter_in": starts[0], "meter_out": ends[0]}
        return True
    start, end = starts[0].header, ends[0].header
    meanings = {
        "Meter readings when it went in and came out": ("meter_in", "meter_out"),
        "Its ages when records began and ended": ("entry_age", "age"),
        "Ages between which it failed": ("lower", "upper"),
    }
    raise Question(
        f"What are {quoted(start)} and {quoted(end)} for each part?",
        "--column ROLE=HEADER for both: meter_in and meter_out, entry_age and age, or lower and upper",
        {words: casting.choices.naming(first, start).naming(last, end) for words, (first, last) in meanings.items()},
    )


def _is_age_beside_dates(casting: Casting, column: Column, dates: Column) -> bool:
    """In a log, "Hours" may be the machine's meter, which only rises, or the fitter's time, which is short."""
    table, choices = casting.table, casting.choices
    machines = casting.candidates("machine")
    machine = casting.columns.get("machine") or (machines[0] if machines else None)
    codes = np.zeros(len(table), dtype=np.int64) if machine is None else grouped(machine)[0]
    try:
        values = table.numbers(column, choices).values
        days = _days_either_way(casting, dates)
    except InputError:
        return True
    known = ~np.isnan(values + days)
    order = np.flatnonzero(known)[np.lexsort((values[known], days[known], codes[known]))]
    steps = np.diff(values[order])[(np.diff(codes[order]) == 0) & (np.diff(days[order]) > 0)]
    if len(steps) < 3:
        return True
    is_weak = casting.fits["age"][column.header] < HAS_STRONG
    # Ages in no order would all rise with a chance of 1 / n! on each machine.
    log_chance = -sum(math.lgamma(count + 1) for count in np.bincount(codes[order]).tolist())
    rising = np.mean(steps >= 0) if np.mean(steps > 0) > 0.5 else 0.0
    is_meter = (rising == 1 and log_chance < math.log(0.05)) or (rising >= 0.85 and len(steps) > 8)
    if is_meter and rising == 1 and log_chance < math.log(1e-3) and machine is not None:
        casting.notes.remark(f"{quoted(column.header)} only rises with the date, so it is taken as a meter reading.")
        casting.give("meter", column)
        return False
    gap = np.median(np.diff(days[order])[np.diff(codes[order]) == 0])
    is_short = unit_in(column.header) in ("", "hours") and np.nanmedian(values) < min(max(gap, 12), 48)
    if not (is_meter and (is_weak or machine is not None)) and not (is_weak and is_short):
        return True
    header = quoted(column.header)
    answers = {
        "The part's age": choices.naming("age", column.header),
        "The machine's meter reading": choices.naming("meter", column.header),
        "Neither: use the dates": choices.naming("date", dates.header),
    }
    raise Question(
        f"Is {header} the part's age, the machine's meter reading, or neither?",
        f"--column age={header}, --column meter={header} or --column date={quoted(dates.header)}",
        answers,
    )


def _days_either_way(casting: Casting, column: Column) -> FloatArray:
    """For dates that only help to tell what another column is, and are not worth a question."""
    try:
        return casting.table.dates(column, casting.choices, Notes())
    except Question as question:
        return casting.table.dates(column, next(iter(question.answers.values())), Notes())


def _side_by_side(casting: Casting) -> bool:
    if any(holds_dates(column) for column in casting.free) and not casting.grades("suspensions"):
        return False
    return casting.take("failures") is not None


def _suspensions_beside(casting: Casting) -> None:
    if casting.take("suspensions") is None and "suspensions" not in casting.named:
        claimed = {header for headers in casting.fits.values() for header in headers}
        numeric = [column for column in casting.free if holds_numbers(column) and not roles.is_row_numbers(column)]
        if rivals := [column.header for column in numeric if column.header not in claimed and not is_yes_or_no(column)]:
            raise which_column(ROLES["suspensions"], rivals, casting.choices)


def _doubt_suspensions(casting: Casting) -> None:
    """Beside "Time to failure", "Time to suspension" has the other lives. It must not go unread."""
    age = casting.columns["age"]
    found = [column for column in casting.candidates("suspensions") if column.sample and not is_yes_or_no(column)]
    found = [column for column in found if casting.fits["suspensions"][column.header] >= HAS_STRONG]
    if not found or "failures" in casting.columns or "age" in casting.named:
        return
    if roles.fit_of(age.header, ROLES["failures"], HISTORY.name)[0] >= HAS_STRONG:
        casting.columns |= {"failures": casting.columns.pop("age"), "suspensions": found[0]}
    elif not found[0].filled.all():
        other, choices = found[0].header, casting.choices
        answers = {
            "Yes": choices.naming("failures", age.header).naming("suspensions", other),
            "No": choices.ignoring(other),
        }
        flags = f"--column failures={quoted(age.header)}, or with --ignore {quoted(other)}"
        raise Question(f"Does {quoted(other)} hold the ages of suspensions?", flags, answers)
    else:
        casting.notes.remark(f"The numbers in {quoted(found[0].header)} are not used.")


def _counts_beside(casting: Casting) -> None:
    """ "Hours, Failures, Suspensions" says how many of each there were at that age. Alone, 1 and 0 are a flag."""
    found = {
        role: [
            column
            for column in (*casting.candidates(role), *casting.candidates(flag))
            if column.share(str.isdecimal) == 1
            and max(casting.fits[name].get(column.header, 0) for name in (role, flag)) >= IS_STRONG
        ]
        for role, flag in (("failures", "failed"), ("suspensions", "censored"))
    }
    if {"failed", "censored", "count"} & set(casting.columns) or not found["failures"]:
        return
    if found["suspensions"] or not set(found["failures"][0].distinct) <= {"", "0", "1"}:
        for role, columns in found.items():
            casting.give(role, columns[0] if columns else None)


def _cast_spans(casting: Casting) -> bool:
    """A row for each part, with the dates on which it went in and came out."""
    ends = [*casting.candidates("removed"), *casting.candidates("date")]
    starts = casting.candidates("installed") or casting.candidates("start")
    start = casting.columns.get("installed") or (starts[0] if starts else None)
    end = casting.columns.get("removed") or casting.columns.get("date") or (ends[0] if ends else None)
    if start is None or end is None:
        if "installed" in casting.columns:
            raise roles.missing_column(casting.table, ROLES["removed"], casting.free, casting.choices)
        return False
    if "installed" not in casting.columns:
        first, last = casting.days(start), casting.days(end)
        lengths = (last - first)[~np.isnan(last - first)]
        if not len(lengths) or np.median(lengths) <= _LONGEST_JOB or _shares_starts(casting, first):
            return False
        if np.median(lengths) < _SHORTEST_LIFE and not casting.grades("installed"):
            answers = {
                "A part's life": casting.choices.naming("installed", start.header).naming("removed", end.header),
                "A job": casting.choices.naming("date", end.header),
            }
            asked = f"Is the time from {quoted(start.header)} to {quoted(end.header)} a part's life, or a job?"
            raise Question(
                asked, f"--column installed={quoted(start.header)} or --column date={quoted(end.header)}", answers
            )
    casting.columns.pop("date", None)
    casting.columns |= {"installed": start, "removed": end}
    casting.form = "spans"
    casting.take("count", IS_STRONG)
    return True


def _shares_starts(casting: Casting, first: FloatArray) -> bool:
    """One date for all of a machine's rows is when the machine was installed, not the part."""
    if not (machines := casting.candidates("machine")):
        return False
    codes, names = grouped(machines[0])
    pairs = len(np.unique(codes * 1e6 + np.nan_to_num(first)))
    if pairs > len(names) or len(codes) < 2 * len(names):
        return False
    casting.notes.remark("Each machine has one starting date, which is taken as its own and not the part's.")
    return True


def _cast_log(casting: Casting) -> None:
    casting.form = "log"
    table, choices = casting.table, casting.choices
    if "date" not in casting.named:
        _date(casting)
    if casting.take("meter") is None and "date" not in casting.columns:
        raise roles.missing_column(table, Role("date", "Date", "date", required=True), casting.free, choices)
    casting.take("part")
    if casting.take("machine") is None and "machine" not in casting.named:
        claimed = {
            header
            for role in ("reason", "status", "failed", "censored", "action", "cost")
            for header in casting.fits[role]
        }
        filtered = {table.column(header) for header, _ in choices.where}
        rivals = [
            column.header
            for column in casting.free
            if column.header not in claimed and column not in filtered and _could_name_machines(column)
        ]
        if rivals:
            raise which_column(ROLES["machine"], rivals, choices)
        casting.notes.remark("No column names the machine, so all rows are taken to be about one.")
    places = [column.header for column in casting.candidates("position") if len(set(column.sample)) > 1]
    if places and not any(table.column(header).header in places for header, _ in choices.where):
        casting.notes.remark(
            f"If {some(places[:1])} tells apart places where one machine has this part, name it as the position."
        )


def _date(casting: Casting) -> None:
    """When the work was finished, for choice."""
    for role in ("date", "removed", "start", "installed"):
        if found := casting.candidates(role):
            grades = casting.grades(role)
            found = [column for column in found if grades[column.header] == grades[found[0].header]]
            break
    else:
        found = [column for column in casting.free if holds_dates(column)]
    if len(found) > 1:
        days = np.array([casting.days(column) for column in found])
        apart = np.ptp(days, axis=0)
        if np.isnan(apart).mean() > 0.2 or np.nanmedian(apart) > _LONGEST_JOB:
            raise which_column(ROLES["date"], [column.header for column in found], casting.choices)
    casting.give("date", found[0] if found else None)
    if found and any(holds_dates(column) for column in casting.free):
        casting.notes.remark(f"Of the columns of dates, {quoted(found[0].header)} is the one used.")


def _could_name_machines(column: Column) -> bool:
    names = set(column.sample)
    is_short = max(map(len, names)) < 30 and not holds_dates(column) and not is_yes_or_no(column)
    return (
        is_short
        and 1 < len(column.distinct) <= 0.6 * len(column)
        and all(means_failure(name) is None or len(name) < 2 for name in names)
    )
