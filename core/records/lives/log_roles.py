"""Whether numbers are ages or meter readings, and whether two dates bound a life or a job."""

import math
from dataclasses import replace

import numpy as np

from wearout.core.base.arrays import FloatArray
from wearout.core.base.errors import InputError
from wearout.core.base.text import quoted
from wearout.core.records.lives.casting import ROLES, Casting
from wearout.core.records.lives.events import life_or_event_age
from wearout.core.records.lives.spans import real_days
from wearout.core.tables import roles
from wearout.core.tables.cells import Column, Notes
from wearout.core.tables.choices import Choices, Question
from wearout.core.tables.dates import holds_years
from wearout.core.tables.identifiers import identifiers
from wearout.core.tables.roles import HAS_STRONG, IS_STRONG
from wearout.core.tables.units import unit_of
from wearout.core.tables.vocabulary import phrases, plain

# A job is over in days and a life is not. Between the two, the dates do not say which they bound.
LONGEST_JOB, _SHORTEST_LIFE = 3, 21
_ENOUGH_ROWS = 20_000


def is_age(casting: Casting, column: Column, dates: Column) -> bool:
    """In a log, "Hours" may be the machine's meter, which only rises, or the length of the job, which is short."""
    machine = next(iter(filter(None, [casting.columns.get("machine"), *casting.candidates("machine")])), None)
    is_weak = casting.fits["age"][column.header] < HAS_STRONG
    codes = np.zeros(len(column), dtype=np.int64) if machine is None else identifiers(machine)[0]
    # A few thousand rows tell as much as a million.
    column, codes = column.take(slice(_ENOUGH_ROWS)), codes[:_ENOUGH_ROWS]
    try:
        values = casting.table.numbers(column, casting.choices).values
        days = _days_either_way(casting, dates)[:_ENOUGH_ROWS]
    except InputError:
        return True
    known = ~np.isnan(values + days)
    order = np.flatnonzero(known)[np.lexsort((values[known], days[known], codes[known]))]
    follows = (np.diff(codes[order]) == 0) & (np.diff(days[order]) > 0)
    steps, gaps = np.diff(values[order])[follows], np.diff(days[order])[follows]
    if len(steps) < (2 if machine else 4):
        return True
    # Ages in no order would all rise with a chance of 1 / n! on each machine.
    chance = math.exp(-sum(math.lgamma(count + 1) for count in np.bincount(codes[order]).tolist()))
    rising = np.mean(steps >= 0) if np.mean(steps > 0) > 0.5 else 0.0
    if rising == 1 and chance < 1e-3 and machine:
        casting.notes.remark(f"{quoted(column.header)} only rises with the date, so it is taken as a meter reading.")
        casting.give("meter", column)
        return False
    may_be_meter = (rising == 1 and chance < (0.2 if is_weak else 0.01)) or (rising >= 0.85 and len(steps) > 8)
    is_doubtful = (may_be_meter and bool(is_weak or machine)) or (is_weak and _may_time_jobs(column, values, gaps))
    if is_doubtful:
        raise _age_or_meter(column, dates, casting.choices)
    return True


def is_age_by_meter(casting: Casting, meter: Column) -> bool:
    """Without dates, one reading for each machine is the age of its first part, and several are a log."""
    serials = [column for column in casting.free if set(plain(column.header).split()) & phrases("words", "serial")]
    machine = next(iter(filter(None, [casting.columns.get("machine"), *casting.candidates("machine"), *serials])), None)
    if machine is None and "machine" not in casting.named:
        raise life_or_event_age(casting, meter, None)
    count = 1 if machine is None else len(identifiers(machine)[1])
    if count == len(meter):
        casting.notes.remark(f"Each machine has one row, so {quoted(meter.header)} is taken as the part's age.")
    elif count > 0.75 * len(meter):
        raise life_or_event_age(casting, meter, machine)
    return count == len(meter)


def _may_time_jobs(column: Column, values: FloatArray, gaps: FloatArray) -> bool:
    """Short in itself, and far shorter than the days between the rows. Without a unit, it may be in minutes."""
    unit = unit_of(column.header).name or "minutes"
    days = np.nanmedian(values) / {"seconds": 86_400, "minutes": 1_440, "hours": 24}.get(unit, np.nan)
    return bool(days < min(2, np.median(gaps) / 10))


def _age_or_meter(column: Column, dates: Column, choices: Choices) -> Question:
    header = quoted(column.header)
    answers = {
        "The part's age": choices.naming("age", column.header),
        "The machine's meter reading": choices.naming("meter", column.header),
        "Neither: use the dates": choices.naming("date", dates.header),
    }
    flags = f"--column age={header}, --column meter={header} or --column date={quoted(dates.header)}"
    return Question(f"Is {header} the part's age, or the machine's meter reading, or neither?", flags, answers)


def _days_either_way(casting: Casting, column: Column) -> FloatArray:
    """For dates that only help to tell what another column is, and are not worth a question."""
    try:
        return casting.table.dates(column, casting.choices, Notes())
    except Question as question:
        return casting.table.dates(column, next(iter(question.answers.values())), Notes())


def cast_spans(casting: Casting) -> bool:
    """A row for each part, with the dates on which it went in and came out."""
    ends = [*casting.candidates("removed"), *casting.candidates("date")]
    starts = casting.candidates("installed") or casting.candidates("start")
    start = casting.columns.get("installed") or (starts[0] if starts else None)
    if start is not None and holds_years(start):
        ends += filter(roles.holds_dates, casting.free)
    ends = [column for column in ends if column is not start]
    end = casting.columns.get("removed") or casting.columns.get("date") or (ends[0] if ends else None)
    if start is None or end is None:
        if "installed" in casting.columns:
            raise roles.missing_column(casting.table, ROLES["removed"], casting.free, casting.choices)
        return False
    if "installed" not in casting.columns:
        first, last = real_days(replace(casting, notes=Notes()), start, end)
        lengths = (last - first)[~np.isnan(last - first)]
        if not len(lengths) or np.median(lengths) <= LONGEST_JOB or _shares_starts(casting, first):
            return False
        grade = casting.grades("installed").get(start.header, 0)
        if grade < HAS_STRONG and (grade or np.median(lengths) < _SHORTEST_LIFE):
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
    codes, names = identifiers(machines[0])
    pairs = len(np.unique(codes * 1e6 + np.nan_to_num(first)))
    if pairs > len(names) or len(codes) < 2 * len(names):
        return False
    casting.notes.remark("Each machine has one starting date, which is taken as its own and not the part's.")
    return True
