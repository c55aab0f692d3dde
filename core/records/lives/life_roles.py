"""Whether a table lists lives or logs work, and which of its columns give the ages."""

from dataclasses import replace

from wearout.core.base.text import quoted
from wearout.core.records.lives.casting import HISTORY, ROLES, Casting
from wearout.core.records.lives.events import are_event_ages, take_events, watch_of
from wearout.core.records.lives.log_columns import cast_log
from wearout.core.records.lives.log_roles import cast_spans, is_age, is_age_by_meter
from wearout.core.records.lives.support import check_support, could_be_lives, doubt_of_table, which_age
from wearout.core.tables import roles
from wearout.core.tables.cells import Column, Notes
from wearout.core.tables.choices import Choices, Question
from wearout.core.tables.dates import holds_years, is_time_of_day
from wearout.core.tables.flags import is_yes_or_no
from wearout.core.tables.roles import HAS_STRONG, IS_STRONG, IS_WEAK, holds_dates, holds_numbers, which_column
from wearout.core.tables.table import Table
from wearout.core.tables.units import unit_of
from wearout.core.tables.vocabulary import phrases, plain

_AGES = ("age", "upper", "failures")


def cast(table: Table, choices: Choices, notes: Notes, *, as_log: bool = False) -> Casting:
    named = roles.named_columns(table, HISTORY, choices)
    columns = {role: column for role, column in named.items() if column is not None}
    fits = roles.fits_in(table, HISTORY, table.free(choices, columns.values()))
    casting = Casting(table, choices, notes, named, fits, columns)
    is_log = as_log or ("date" in columns and "installed" not in columns)
    if is_log or not (_cast_list(casting) or _cast_events(casting) or ("meter" not in columns and cast_spans(casting))):
        _check_dated(casting)
        cast_log(casting)
    casting.take("part")
    return casting


def _cast_list(casting: Casting) -> bool:
    if {"meter", "installed"} & set(casting.columns) or not _cast_ages(casting):
        return False
    source = casting.columns.get("age") or casting.columns.get("failures")
    if source is not None and source not in casting.named.values():
        check_support(casting, source)
        if casting.table.header_row and not any(source.header in grades for grades in casting.fits.values()):
            casting.notes.remark(f"The numbers in {quoted(source.header)} are taken as the ages.")
    return True


def _cast_events(casting: Casting) -> bool:
    """Readings with no dates, among which some rows say how long each machine was watched."""
    meter = casting.columns.get("meter") or next(iter(casting.candidates("meter")), None)
    if meter is None or "date" in casting.columns or any(map(holds_dates, casting.free)):
        return False
    if (watch := watch_of(casting, meter)).marker is not None:
        take_events(casting, meter, watch)
    return watch.marker is not None


def _check_dated(casting: Casting) -> None:
    """Years alone, such as those in which pipes were laid, make no log."""
    dated = [column for role in ("date", "removed", "start", "installed") for column in casting.candidates(role)]
    is_timed = {"date", "meter"} & set(casting.columns) or casting.grades("meter")
    if dated and not is_timed and all(map(holds_years, dated)) and not any(map(holds_dates, casting.free)):
        raise which_age(casting, f"{quoted(dated[0].header)} holds calendar years, which are no ages.")
    for role in ("date", "removed", "start", "installed") if any(map(holds_dates, casting.free)) else ():
        for column in filter(holds_years, casting.candidates(role)):
            del casting.fits[role][column.header]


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
    found = [column for column in casting.candidates("age") if not (dated and is_time_of_day(column))]
    rivals = [column.header for column in found]
    if found and grades[found[0].header] >= HAS_STRONG:
        found = [column for column in found if grades[column.header] >= IS_WEAK] or found
    if dated and casting.grades("meter") and all(grades[column.header] < HAS_STRONG for column in found):
        return None
    if len(found) > 1:
        raise which_column(ROLES["age"], rivals, casting.choices)
    if found:
        is_life = is_age(casting, found[0], dated[0]) if dated else not are_event_ages(casting, found[0])
        return found[0] if is_life else None
    if dated or "age" in casting.named:
        return None
    if (meters := casting.candidates("meter")) and is_age_by_meter(casting, meters[0]):
        return meters[0]
    if any(casting.grades(role) for role in ("date", "meter", "failures", "installed", "removed")):
        return None
    possible = [column for column in casting.free if could_be_lives(casting, column)]
    possible = [column for column in possible if not roles.is_row_numbers(column)] or possible
    if not possible and len(table.columns) == 1 and not table.header_row:
        possible = list(filter(holds_numbers, casting.free))
    if len(possible) != 1:
        raise which_age(casting, doubt_of_table(casting))
    return None if are_event_ages(casting, possible[0]) else possible[0]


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
    numeric = [column for column in numeric if not is_yes_or_no(column) and not is_time_of_day(column)]
    numeric = [
        column for column in numeric if not holds_years(column) or unit_of(column.header).name not in ("", "years")
    ]
    numeric = [
        column
        for column in numeric
        if "dat" not in plain(column.header) and not holds_dates(column, or_serials=not unit_of(column.header).name)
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


def _side_by_side(casting: Casting) -> bool:
    """Ages under "Failures". Without a second column of ages beside them, they are just the ages."""
    for column in casting.candidates("failures"):
        if roles.is_row_numbers(column) or is_yes_or_no(column) or column.header in casting.fits["date"]:
            del casting.fits["failures"][column.header]
    if any(holds_dates(column) for column in casting.free) and not casting.grades("suspensions"):
        is_timed = any(roles.fit_of(header, ROLES["age"], HISTORY.name)[0] for header in casting.grades("failures"))
        if not is_timed:
            return False
    if (found := casting.candidates("failures")) and not casting.grades("suspensions"):
        is_undated = not any(map(holds_dates, casting.free))
        if is_undated and are_event_ages(casting, found[0]):
            return False
    return casting.take("failures") is not None


def _suspensions_beside(casting: Casting) -> None:
    numeric = [column for column in casting.free if holds_numbers(column) and not is_yes_or_no(column)]
    if found := [column for column in casting.candidates("suspensions") if column in numeric]:
        casting.give("suspensions", found[0])
    if "suspensions" in casting.columns:
        return
    claimed = {header for headers in casting.fits.values() for header in headers}
    rivals = [column.header for column in numeric if column.header not in claimed and not roles.is_row_numbers(column)]
    if rivals and "suspensions" not in casting.named:
        raise which_column(ROLES["suspensions"], rivals, casting.choices)
    casting.columns["age"] = casting.columns.pop("failures")


def _counts_beside(casting: Casting) -> None:
    """ "Hours, Failures, Suspensions" says how many of each there were at that age. Alone, 1 and 0 are a flag."""

    def counting(*names: str) -> Column | None:
        for name in names:
            for column in casting.candidates(name):
                is_count = column.share(str.isdecimal) == 1 and not roles.is_row_numbers(column)
                if is_count and casting.fits[name][column.header] >= IS_STRONG and not roles.is_identifier(column):
                    return column
        return None

    failures, suspensions = counting("failures", "failed"), counting("suspensions", "censored")
    if {"failed", "censored", "count", "failures"} & set(casting.named) or failures is None:
        return
    if suspensions is None and set(failures.distinct) <= {"", "0", "1"}:
        return
    header, choices = failures.header, casting.choices
    if suspensions is None and plain(header) in phrases("headers", "failed", "strong"):
        answers = {
            "How many failed": choices.naming("failures", header),
            "The reason or mode": choices.naming("reason", header),
            "Neither": choices.ignoring(header),
        }
        flags = f"--column failures={quoted(header)}, --column reason={quoted(header)} or --ignore {quoted(header)}"
        raise Question(f"What do the numbers in {quoted(header)} say?", flags, answers)
    casting.give("failures", failures)
    casting.give("suspensions", suspensions)
