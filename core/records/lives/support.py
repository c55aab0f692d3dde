"""Whether a column holds lives. It is taken without asking only if its header and its values both support that."""

import numpy as np

from wearout.core.base.errors import InputError
from wearout.core.base.text import listed, number, quoted
from wearout.core.records.lives.casting import HISTORY, ROLES, Casting
from wearout.core.records.lives.words import means_failure, names_a_life
from wearout.core.tables import roles
from wearout.core.tables.cells import Column
from wearout.core.tables.choices import Question
from wearout.core.tables.dates import holds_years, names_year
from wearout.core.tables.flags import is_yes_or_no
from wearout.core.tables.roles import HAS_STRONG, IS_STRONG, IS_WEAK, holds_dates, holds_numbers
from wearout.core.tables.table import some
from wearout.core.tables.units import unit_of
from wearout.core.tables.vocabulary import holds, phrases, plain

_MOST_OFFERED = 12
_WITH_LIVES = ("count", "entry_age", "last_good_age", "lower", "upper", "failures", "suspensions", "machine", "part")


def check_support(casting: Casting, column: Column) -> None:
    """Raises a question that says what is in doubt, or a refusal if no column could hold lives."""
    others = [other for other in casting.table.free(casting.choices, [column]) if other.sample]
    if doubt := _doubt_values(casting, column, others) or _doubt_summary(casting, column, others):
        raise which_age(casting, doubt, column)
    if doubt := _doubt_header(casting, column, others):
        raise which_age(casting, doubt, column if could_be_lives(casting, column) else None)


def _grade(column: Column, *names: str) -> int:
    return max(roles.fit_of(column.header, ROLES[name], HISTORY.name)[0] for name in names)


def _has_word(column: Column, kind: str) -> bool:
    return any(holds(plain(column.header), phrase) for phrase in phrases("words", kind))


def _doubt_values(casting: Casting, column: Column, others: list[Column]) -> str:
    header, unit = quoted(column.header), unit_of(column.header).name
    is_timed = unit not in ("", "years") or (names_a_life(column.header) and not names_year(column.header))
    if holds_years(column) and not is_timed and (len(column.sample) > 2 or names_year(column.header)):
        return f"The numbers in {header} look like calendar years, not lives."
    if _grade(column, "age") >= HAS_STRONG or unit:
        return ""
    values = casting.table.readable_numbers(column.take(slice(2000)), casting.choices)[0].values
    values = values[~np.isnan(values)]
    if len(values) > 4 and len(np.unique(values)) > 3 and np.ptp(values) < 0.12 * np.median(values):
        return f"The numbers in {header} lie so close together that they may be dates or serial numbers."
    if len(values) > 4 and (np.diff(values) == 1).all() and not _outcomes(casting, others):
        return f"The numbers in {header} only count the rows."
    return ""


def _doubt_summary(casting: Casting, column: Column, others: list[Column]) -> str:
    """Lives that are grouped come in order of age, and name no machine."""
    if {"failures", "count", "suspensions"} & set(casting.named) or "suspensions" in casting.columns:
        return ""
    names = [other for other in others if _names_each_row(other)]
    tallies = [other for other in others if _is_tally(other)]
    if names and "count" in casting.columns and not _outcomes(casting, others):
        tallies += [count for count in [casting.columns["count"]] if set(count.sample) != {"1"}]
    if not tallies:
        is_small = column.share(lambda cell: cell.isdecimal() and len(cell) < 3) == 1
        is_counted = _has_word(column, "tally") and not _grade(column, "age")
        is_doubtful = is_counted and (_has_word(column, "how_many") or (is_small and bool(others)))
        return f"{quoted(column.header)} may say how many failures there were, not at what ages." * is_doubtful
    spans, counts = (casting.table.readable_numbers(each, casting.choices)[0].values for each in (column, tallies[0]))
    if not names and not _has_word(column, "watched") and not (np.diff(spans) < 0).any():
        return ""
    known = ~np.isnan(spans + counts)
    mean = f"{number(spans[known].sum() / max(counts[known].sum(), 1))} {unit_of(column.header).amount}".strip()
    return (
        f"{quoted(column.header)} beside {quoted(tallies[0].header)} looks like the time watched and the failures in "
        f"that time. That gives a mean time between failures of {mean}, but no lives, so it cannot show wear."
    )


def _is_tally(column: Column) -> bool:
    is_whole = column.share(lambda cell: cell.removesuffix(".0").isdecimal()) == 1 and not roles.is_identifier(column)
    is_counted = is_whole and _has_word(column, "tally") and not roles.is_row_numbers(column)
    return is_counted and not is_yes_or_no(column) and not unit_of(column.header).name and not _grade(column, "reason")


def _names_each_row(column: Column) -> bool:
    is_name = _grade(column, "machine", "part") or roles.is_identifier(column) or not holds_numbers(column)
    return bool(is_name) and len(set(column.sample)) > 0.8 * len(column.sample) and not holds_dates(column)


def _outcomes(casting: Casting, others: list[Column]) -> list[Column]:
    """Columns that tell failures from suspensions, as only a list of lives has."""

    def is_outcome(column: Column) -> bool:
        if is_yes_or_no(column):
            return not casting.table.header_row or _grade(column, "failed", "censored", "status") > 0
        cells = set(column.sample)
        telling = [cell for cell in cells if len(cells) <= 12 and means_failure(cell) is not None]
        if any(len(cell) > 1 for cell in telling) or len(telling) == len(cells):
            return True
        return bool(casting.claims(column) & {"reason", "failed", "censored", "suspensions"})

    named = [casting.columns.get(role) for role in ("failed", "censored", "reason", "suspensions", "failures")]
    return [column for column in others if column in named or is_outcome(column)]


def _doubt_stores(columns: list[Column]) -> str:
    stocks = [column.header for column in columns if _has_word(column, "stock")]
    return f"With {some(stocks, 3)}, this looks like a stores list, not a list of lives." if len(stocks) > 1 else ""


def doubt_of_table(casting: Casting) -> str:
    """What a table with no header for an age seems to be instead."""
    years = [column.header for column in casting.free if holds_years(column)]
    return _doubt_stores(casting.free) or (
        f"{quoted(years[0])} holds calendar years, which are no ages." if years else ""
    )


def _doubt_header(casting: Casting, column: Column, others: list[Column]) -> str:
    """The less the header says, the more the rest of the table must look like a list of lives."""
    header, grade = quoted(column.header), _grade(column, "age", "failures") if casting.table.header_row else 0
    if not _outcomes(casting, others) and (doubt := _doubt_stores([column, *others])):
        return doubt
    if names_a_life(column.header) or _grade(column, "failures") >= HAS_STRONG:
        return ""
    if unit_of(column.header).per:
        return f"{header} looks like a rate, not a life."
    machines = [other for other in others if _grade(other, "machine")]
    if machines and _has_word(column, "duration") and unit_of(column.header).name in ("", "minutes", "hours"):
        outcomes = [other for other in _outcomes(casting, others) if not _grade(other, "reason")]
        if not outcomes:
            return f"{header} may be how long each stop or job took."
    if machines and unit_of(column.header).name == "years" and not _outcomes(casting, others):
        return f"With no column that tells of failures, {header} may be how old each machine is now."
    figures = [other for other in others if holds_numbers(other) and not is_yes_or_no(other)]
    figures = [other for other in figures if not roles.is_row_numbers(other) and not roles.is_identifier(other)]
    unknown = [other.header for other in figures if not _grade(other, *_WITH_LIVES, "other", "cost")]
    is_terse = len(plain(column.header)) < 4 and not unit_of(column.header).name and grade < IS_STRONG
    if _outcomes(casting, others):
        return f"No header says whether {header} or {some(unknown, 3)} is the life." * bool(unknown and is_terse)
    if not grade and (unknown or any(not is_yes_or_no(other) and not _is_neutral(other) for other in others)):
        return f"Nothing says that the numbers in {header} are lives."
    priced = [other.header for other in figures if _grade(other, "cost")]
    if priced or len(unknown) > (0 if is_terse or grade < IS_WEAK else 1):
        beside = some([*priced, *unknown], 3)
        return f"Beside {beside}, and with no column that tells of failures, {header} may not be how long parts lasted."
    return ""


def _is_neutral(column: Column) -> bool:
    return roles.is_row_numbers(column) or _grade(column, "count") >= IS_STRONG


def could_be_lives(casting: Casting, column: Column) -> bool:
    """For a question, which should offer every column that could be right and no absurd one."""
    if not column.sample or not holds_numbers(column) or is_yes_or_no(column) or holds_dates(column):
        return False
    if column.header in casting.fits["age"] and plain(column.header) != "min":
        return True
    claimed = casting.claims(column) - {"age", "meter", "failures", "failed", "upper"}
    is_foreign = _has_word(column, "stock") or _grade(column, "cost") or unit_of(column.header).currency
    is_label = roles.is_identifier(column) or holds_years(column) or column.share(lambda cell: "%" in cell)
    return not (claimed or is_foreign or is_label or unit_of(column.header).per or _is_tally(column))


def which_age(casting: Casting, doubt: str = "", first: Column | None = None) -> InputError:
    table, choices = casting.table, casting.choices
    found = [column for column in table.free(choices) if could_be_lives(casting, column) and column is not first]
    found = [column for column in found if not roles.is_row_numbers(column)] or ([] if first else found)
    found.sort(key=lambda column: -_grade(column, "age"))
    headers = [column.header for column in filter(None, [first, *found])]
    if not headers:
        return InputError(
            f"{table.name} has no column for the age. {doubt or f'Its columns are {some(list(table.columns), 12)}.'} "
            "Give how long each part ran, or the dates of its replacements."
        )
    if len(headers) == 1:
        answers = {f"{headers[0]} is each part's life": choices.naming("age", headers[0])}
        asked = f"Does {quoted(headers[0])} hold the age at which each part came out? If not, use another file."
        return Question(f"{doubt} {asked}".strip(), f"--column age={quoted(headers[0])}", answers)
    more = [f"one of {len(headers) - _MOST_OFFERED} others"] * (len(headers) > _MOST_OFFERED)
    options = listed([*map(quoted, headers[:_MOST_OFFERED]), *more], "or")
    asked = f"Which column holds the age at which each part came out{', if any does' * bool(doubt)}: {options}?"
    answers = {header: choices.naming("age", header) for header in headers}
    return Question(f"{doubt} {asked}".strip(), "--column age=HEADER", answers)
