"""Which column tells failures from suspensions, and which gives the reasons."""

import re

from wearout.core.base.arrays import BoolArray
from wearout.core.base.text import quoted
from wearout.core.records.lives.casting import ROLES, Casting
from wearout.core.records.lives.words import means_failure
from wearout.core.tables.cells import Column, is_blank, is_error
from wearout.core.tables.choices import Choices, Question
from wearout.core.tables.flags import is_yes_or_no, read_flags, yes_or_no
from wearout.core.tables.roles import HAS_STRONG, IS_STRONG, holds_numbers, which_column
from wearout.core.tables.table import same, some
from wearout.core.tables.vocabulary import phrases, plain

_MOST_KINDS = 40


def words_in(column: Column) -> list[str]:
    return [word for word in column.distinct if not is_blank(word)]


def is_worded(column: Column) -> bool:
    return all(means_failure(cell) is not None for cell in set(column.sample))


def meaning_of(word: str, is_status: bool) -> bool | None:
    """ "Left" and "Right" are kinds of censoring only in a column that is named for it."""
    for kind in ("left", "interval", "right") if is_status else ():
        if plain(word) in phrases("words", kind):
            return kind != "right"
    return means_failure(word)


def find_flag(casting: Casting) -> None:
    if {"failed", "censored"} & set(casting.named):
        return
    statuses = [column for role in ("failed", "censored", "status") for column in casting.candidates(role)]
    for column in statuses:
        if column.share(is_error):
            column.refuse(column.each(is_error), "is a spreadsheet's error, so the outcome is not known. Correct it.")
    said = {column: _said(column, column in statuses) for column in casting.free}
    readings = [(role, column) for column in casting.free if (role := _role_of_flag(casting, column))]
    flags = [column for _, column in readings]
    for column, meanings in said.items():
        is_one_sided = column in statuses and None not in meanings and _may_be_one_sided(casting, column, meanings)
        if column not in flags and (meanings == {True, False} or is_one_sided):
            readings.append(("failed", column))
    # A column named for the outcome outranks one whose words merely sound like it.
    named = (*statuses, *flags, *casting.candidates("reason"))
    readings = [reading for reading in readings if reading[1] in named] or readings
    if len(readings) > 1 and len({_roughly(*reading).tobytes() for reading in readings}) > 1:
        answers = {column.header: casting.choices.naming(role, column.header) for role, column in readings}
        asked = f"The columns {some(list(answers))} disagree on which rows are failures. Which one decides?"
        raise Question(asked, "--column failed=HEADER or --column censored=HEADER", answers)
    if readings:
        casting.give(*readings[0])
    else:
        _find_doubtful_flag(casting, statuses, said)


def _role_of_flag(casting: Casting, column: Column) -> str:
    """Whether yes in this column means "failed" or "censored", if its header says."""
    if not is_yes_or_no(column) or not casting.table.header_row:
        return ""
    if (legend := _legend(column.header)) is not None:
        return "failed" if legend else "censored"
    words = plain(column.header)
    for role, kinds in (("failed", ("failure",)), ("censored", ("suspension", "planned"))):
        if len(words) > 1 and any(words in phrases("words", kind) for kind in kinds) and words != "active":
            return role
    grades = {role: casting.fits[role].get(column.header, 0) for role in ("failed", "censored")}
    role = max(grades, key=grades.__getitem__)
    # A header that only has the word does not count if it may negate it, or if the user goes by reasons.
    is_unsure = (
        casting.choices.not_failures or set(words.split()[:-1]) & phrases("words", "negation") or all(grades.values())
    )
    return role if grades[role] >= (IS_STRONG if is_unsure else HAS_STRONG) and len(set(grades.values())) > 1 else ""


def _legend(header: str) -> bool | None:
    """Whether 1 is a failure, by a header such as "Status (1 = failed)" or "Failure (0) / Suspension (1)"."""
    word = r"([^\W\d]+(?: [^\W\d]+)*)"
    pairs = re.findall(rf"\b([01])\s*[=:]\s*{word}", header)
    pairs = pairs or [pair[::-1] for pair in re.findall(rf"{word}\s*[=(]\s*([01])\b(?!\s*/\s*[01])", header)]
    says = {failure == (digit == "1") for digit, words in pairs if (failure := means_failure(words)) is not None}
    return says.pop() if len(says) == 1 else None


def _find_doubtful_flag(casting: Casting, statuses: list[Column], said: dict[Column, set[bool | None]]) -> None:
    """A column that seems to tell failures from suspensions, but not which is which, must not go unread."""
    has_reason = any(False in _said(column, False) for column in casting.candidates("reason"))
    for column in (*statuses, *(column for column in said if column not in statuses)):
        claims = casting.claims(column)
        is_status = bool(claims & {"status", "failed", "censored"})
        if is_yes_or_no(column):
            is_doubtful = is_status or not (has_reason or claims - {"failures", "suspensions"})
            is_varied = len(set(map(yes_or_no, column.sample))) > 1 or (is_status and not column.filled.all())
            if is_doubtful and is_varied and not casting.choices.not_failures:
                raise _which_way(column, casting.choices)
        elif "reason" in claims or (casting.form == "log" and column.header in casting.fits["reason"]):
            continue
        elif not _is_job_status(casting, column, said[column]):
            is_telling = any(
                plain(word) in ("failed", "failure", "censored", "suspended") for word in set(column.sample)
            )
            if "failed" in claims and not holds_numbers(column) and not is_telling:
                casting.fits["reason"][column.header] = HAS_STRONG
            elif len(set(column.sample)) > 1 and said[column] and (is_status or is_telling):
                casting.give("failed", column)
                return


def _said(column: Column, is_status: bool) -> set[bool | None]:
    """What a column's words mean, if it has few. F and S beside other letters are only letters."""
    if len(set(column.sample)) > _MOST_KINDS or len(words := words_in(column)) > _MOST_KINDS:
        return set()
    if not is_status and all(len(word) == 1 for word in words) and len(set(map(same, words))) != 2:
        return {None}
    return {meaning_of(word, is_status) for word in words}


def _may_be_one_sided(casting: Casting, column: Column, meanings: set[bool | None]) -> bool:
    """All "Running", or "Failed" among blanks. In a log, all "Planned" is more likely the job's status."""
    return (True in meanings and any(map(is_blank, column.distinct))) or (False in meanings and casting.form != "log")


def _is_job_status(casting: Casting, column: Column, meanings: set[bool | None]) -> bool:
    is_status = column.header in casting.fits["status"]
    return casting.form == "log" and is_status and True not in meanings and not is_yes_or_no(column)


def _roughly(role: str, column: Column) -> BoolArray:
    if is_yes_or_no(column) and not is_worded(column):
        return (read_flags(column) == 1) == (role == "failed")
    return column.each(lambda cell: bool(meaning_of(cell, True)))


def _which_way(column: Column, choices: Choices) -> Question:
    header, yes = column.header, next((cell for cell in column.sample if yes_or_no(cell)), "yes")
    answers = {
        f"{yes} is a failure": choices.naming("failed", header),
        f"{yes} is a suspension": choices.naming("censored", header),
        "It is about something else": choices.naming("failed", ""),
    }
    flags = f"--column failed={quoted(header)}, --column censored={quoted(header)}, or --column failed= for neither"
    return Question(f"In {quoted(header)}, does {yes} mark a failure or a suspension?", flags, answers)


def find_reason(casting: Casting) -> None:
    """The column that has the reasons which the user names; else the best header, or of equals the more telling."""
    if "reason" in casting.named:
        return
    flags = [casting.columns[role] for role in ("failed", "censored") if role in casting.columns]
    found = [*casting.candidates("reason")]
    found += [flag for flag in flags if flag.header in casting.fits["reason"]]
    if wanted := set(map(same, (*casting.choices.not_failures, *casting.choices.failures))):
        others = [column for column in casting.free if len(set(column.sample)) <= _MOST_KINDS]
        having = [column for column in (*found, *flags, *others) if wanted & set(map(same, column.distinct))]
        found = having[:1] or found
    if not flags and len(found) > 1:
        telling = [column for column in found if False in _said(column, False)]
        if len({_roughly("failed", column).tobytes() for column in telling}) > 1:
            raise which_column(ROLES["reason"], [column.header for column in telling], casting.choices)
        found = telling or found
    if not found and not flags:
        found = [
            column
            for column in casting.free
            if any(len(cell) > 2 and means_failure(cell) is False for cell in set(column.sample))
            and _said(column, False) >= {True, False}
        ]
    casting.give("reason", found[0] if found else None)
