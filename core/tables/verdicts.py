"""Which rows are failures: by a flag, by words, or by what the user says of each reason."""

from dataclasses import dataclass, replace

import numpy as np

from wearout.core.arrays import BoolArray, FloatArray
from wearout.core.errors import InputError
from wearout.core.tables.cells import Column, is_blank
from wearout.core.tables.choices import Choices, Question
from wearout.core.tables.flags import is_yes_or_no, means_failure, read_flags, yes_or_no
from wearout.core.tables.life_roles import ROLES, Casting
from wearout.core.tables.roles import HAS_STRONG, IS_STRONG, holds_dates, holds_numbers, which_column
from wearout.core.tables.table import among, grouped, same, some
from wearout.core.tables.vocabulary import phrases, plain
from wearout.core.text import quoted

_MOST_KINDS = 40


@dataclass(frozen=True)
class Verdicts:
    """For each row kept: 1 for a failure, 0 for none, NaN if it does not say.

    `left` marks failures at some time before the age. `kinds` says which reasons are failures, where they alone decide.
    """

    failed: FloatArray
    left: BoolArray
    kinds: dict[str, bool]


def verdicts_of(casting: Casting, kept: BoolArray, *, is_settled: bool = False) -> Verdicts:
    """`is_settled` says that the layout tells failures from suspensions, so that no column need do so."""
    if not is_settled and not {"failed", "censored", "reason"} & set(casting.columns):
        _find_flag(casting)
    _find_reason(casting)
    role = next((role for role in ("failed", "censored") if role in casting.columns), "")
    flag, reason = casting.columns.get(role), casting.columns.get("reason")
    _check_named_reasons(casting.choices, [column for column in (reason, flag) if column is not None])
    failed, left, kinds = np.ones(int(kept.sum())), np.zeros(int(kept.sum()), dtype=bool), {}
    if flag is not None and is_yes_or_no(flag) and not _is_worded(flag):
        failed = _by_flag(casting, flag.take(kept), role)
    elif flag is not None:
        kinds = _kinds(casting, flag.take(kept), is_flag=True)
        failed = _by_words(casting, flag.take(kept), kinds)
        if before := [kind for kind in kinds if plain(kind) in phrases("words", "left")]:
            left = among(flag.take(kept), before)
        if reason is None:
            casting.give("reason", reason := flag)
    elif reason is not None and not is_settled:
        kinds = _kinds(casting, reason.take(kept), is_flag=False)
        failed = _looked_up(reason.take(kept), kinds, 1.0)
    elif not is_settled and (unused := [column.header for column in casting.free if _has_few_words(column)]):
        casting.notes.remark(
            f"Every row counts as a failure. If {some(unused[:3])} says otherwise, name it as the reason."
        )
    if reason is not None and casting.choices.not_failures:
        failed[among(reason.take(kept), casting.choices.not_failures)] = 0
    return Verdicts(failed, left, kinds if flag is None or flag is reason else {})


def _words(column: Column) -> list[str]:
    return [word for word in column.distinct if not is_blank(word)]


def _has_few_words(column: Column) -> bool:
    is_few = 1 < len(set(column.sample)) <= min(4, len(column) / 2)
    return is_few and not holds_numbers(column) and not holds_dates(column)


def _is_worded(column: Column) -> bool:
    return all(means_failure(cell) is not None for cell in set(column.sample))


def _meaning(word: str, is_status: bool) -> bool | None:
    """ "Left" and "Right" are kinds of censoring only in a column that is named for it."""
    for kind in ("left", "interval", "right") if is_status else ():
        if plain(word) in phrases("words", kind):
            return kind != "right"
    return means_failure(word)


def _find_flag(casting: Casting) -> None:
    if {"failed", "censored"} & set(casting.named):
        return
    flags = {
        role: [column for column in casting.candidates(role) if is_yes_or_no(column)] for role in ("failed", "censored")
    }
    if casting.choices.not_failures:
        # The user goes by reasons, so a header that only hints at a flag does not overrule them.
        flags = {
            role: [each for each in found if casting.fits[role][each.header] >= IS_STRONG]
            for role, found in flags.items()
        }
    statuses = [column for role in ("failed", "censored", "status") for column in casting.candidates(role)]
    said = {column: _said(column, column in statuses) for column in casting.free}
    clear = [column for column, meanings in said.items() if meanings and None not in meanings]
    clear = [
        column
        for column in clear
        if said[column] == {True, False} or (column in statuses and _may_be_one_sided(casting, column, said[column]))
    ]
    readings = [(role, column) for role, columns in flags.items() for column in columns]
    readings += [("failed", column) for column in clear if all(column is not flag for _, flag in readings)]
    # A column named for the outcome outranks one whose words merely sound like it.
    readings = [reading for reading in readings if reading[1] in statuses] or readings
    if len(readings) > 1 and len({_roughly(*reading).tobytes() for reading in readings}) > 1:
        answers = {column.header: casting.choices.naming(role, column.header) for role, column in readings}
        asked = f"The columns {some(list(answers))} disagree on which rows are failures. Which one decides?"
        raise Question(asked, "--column failed=HEADER or --column censored=HEADER", answers)
    if readings:
        casting.give(*readings[0])
        return
    reasons = [
        header for header, grade in casting.grades("reason").items() if grade >= HAS_STRONG or casting.form == "log"
    ]
    for column in (*statuses, *(column for column in said if column not in statuses)):
        if column.header in reasons or _is_job_status(casting, column, said[column]):
            continue
        is_status = column in statuses and casting.fits["status"].get(column.header, HAS_STRONG) >= HAS_STRONG
        if is_yes_or_no(column):
            is_doubtful = is_status or _is_unclaimed(casting, column)
            if is_doubtful and len(set(map(yes_or_no, column.sample))) > 1 and not casting.choices.not_failures:
                raise _which_way(column, casting.choices)
            continue
        is_named_for_modes = column.header in casting.fits["failed"] and not holds_numbers(column)
        is_telling = any(plain(word) in ("failed", "failure", "censored", "suspended") for word in set(column.sample))
        if is_named_for_modes and not is_telling:
            casting.fits["reason"][column.header] = HAS_STRONG
        elif len(set(column.sample)) > 1 and said[column] and (is_status or is_telling):
            casting.give("failed", column)
            return


def _said(column: Column, is_status: bool) -> set[bool | None]:
    """What a column's words mean, if it has few. F and S beside other letters are only letters."""
    if len(set(column.sample)) > _MOST_KINDS or len(words := _words(column)) > _MOST_KINDS:
        return set()
    if not is_status and all(len(word) == 1 for word in words) and len(set(map(same, words))) != 2:
        return {None}
    return {_meaning(word, is_status) for word in words}


def _may_be_one_sided(casting: Casting, column: Column, meanings: set[bool | None]) -> bool:
    """All "Running", or "Failed" among blanks. In a log, all "Planned" is more likely the job's status."""
    return (True in meanings and not column.filled.all()) or (False in meanings and casting.form != "log")


def _is_job_status(casting: Casting, column: Column, meanings: set[bool | None]) -> bool:
    is_status = column.header in casting.fits["status"]
    return casting.form == "log" and is_status and True not in meanings and not is_yes_or_no(column)


def _is_unclaimed(casting: Casting, column: Column) -> bool:
    has_reason = any(False in _said(other, False) for other in casting.candidates("reason"))
    return not has_reason and not any(
        column.header in headers for role, headers in casting.fits.items() if role != "status"
    )


def _roughly(role: str, column: Column) -> BoolArray:
    if is_yes_or_no(column) and not _is_worded(column):
        return (read_flags(column) == 1) == (role == "failed")
    return column.each(lambda cell: bool(_meaning(cell, True)))


def _which_way(column: Column, choices: Choices) -> Question:
    header, yes = column.header, next(cell for cell in column.sample if yes_or_no(cell))
    answers = {
        f"{yes} is a failure": choices.naming("failed", header),
        f"{yes} is a suspension": choices.naming("censored", header),
        "It is about something else": choices.naming("failed", ""),
    }
    flags = f"--column failed={quoted(header)}, --column censored={quoted(header)}, or --column failed= for neither"
    return Question(f"In {quoted(header)}, does {yes} mark a failure or a suspension?", flags, answers)


def _find_reason(casting: Casting) -> None:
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


def _check_named_reasons(choices: Choices, columns: list[Column]) -> None:
    for reason in (*choices.not_failures, *choices.failures):
        if not any(same(reason) == same(word) for column in columns for word in column.distinct):
            hint = f"The reasons are {some(_words(columns[0]), 12)}." if columns else "No column gives reasons."
            raise InputError(f"No row has the reason {quoted(reason)}. {hint}", "not_failures")


def _by_flag(casting: Casting, column: Column, role: str) -> FloatArray:
    flags = read_flags(column)
    if len(given := np.unique(flags[~np.isnan(flags)])) == 1:
        flags = np.nan_to_num(flags, nan=1 - given[0])
    if plain(column.header) not in ("failed", "censored") and (yes := np.flatnonzero(flags == 1)).size:
        cell = column.cells[int(yes[0])].as_py() or "a blank"
        casting.notes.remark(
            f"In {quoted(column.header)}, {cell} is read as a {'failure' if role == 'failed' else 'suspension'}."
        )
    return flags if role == "failed" else 1 - flags


def _kinds(casting: Casting, column: Column, *, is_flag: bool) -> dict[str, bool]:
    """Under a reason that the user has named, words are not judged by their sound, but doubt is voiced."""
    choices, header = casting.choices, quoted(column.header)
    told = dict.fromkeys(map(same, choices.failures), True) | dict.fromkeys(map(same, choices.not_failures), False)
    words = [word for word in grouped(column)[1] if not is_blank(word) or same(word) in told]
    sounds = {word: _meaning(word, is_flag) for word in words[:5000] if same(word) not in told}
    if not is_flag and not {"f", "s"} >= set(map(same, sounds)):
        sounds = {word: meaning if len(word) > 1 else None for word, meaning in sounds.items()}
    unknown = [word for word, meaning in sounds.items() if meaning is None]
    harmless = [word for word, meaning in sounds.items() if meaning is False]
    if is_flag and unknown and not told:
        raise _which_words(column, unknown, choices)
    if not is_flag and "reason" in casting.named:
        sounds = {}
        if harmless:
            casting.notes.remark(f"In {header}, rows with {some(harmless)} count as failures. If they are not, say so.")
    elif not is_flag and harmless:
        casting.notes.remark(f"In {header}, rows with {some(harmless)} do not count as failures.")
    if unknown and (is_flag or (casting.form == "log" and not told)):
        casting.notes.remark(f"In {header}, rows with {some(unknown)} count as failures. Name any that are not.")
    if not is_flag and not column.filled.all() and "" not in told:
        casting.notes.remark(f"Rows with nothing in {header} count as failures.")
    kinds = {word: told.get(same(word), sounds.get(word) is not False) for word in words}
    return kinds if is_flag or column.filled.all() else {"": True} | kinds


def _which_words(column: Column, unknown: list[str], choices: Choices) -> Question:
    answers = {f"Only {quoted(word)} is no failure": replace(choices, not_failures=(word,)) for word in unknown[:6]}
    answers = answers if len(unknown) > 1 else {}
    answers |= {
        "Failures": replace(choices, failures=tuple(unknown)),
        "Not failures": replace(choices, not_failures=tuple(unknown)),
    }
    first = int(np.argmax(among(column, unknown[:1])))
    asked = f"Are the rows with {some(unknown)} failures? The first is in {column.place(first)}."
    return Question(asked, "--not-failure WORD or --failure WORD", answers)


def _looked_up(column: Column, kinds: dict[str, bool], otherwise: float) -> FloatArray:
    codes, words = grouped(column)
    return np.array([kinds.get(word, otherwise) for word in words], dtype=np.float64)[codes]


def _by_words(casting: Casting, column: Column, kinds: dict[str, bool]) -> FloatArray:
    """Where only one outcome is ever written, a blank is the other."""
    failed = _looked_up(column, kinds, np.nan)
    if len(written := set(kinds.values())) == 1 and np.isnan(failed).any():
        other = not written.pop()
        casting.notes.remark(f"A blank in {quoted(column.header)} is read as a {'failure' if other else 'suspension'}.")
        return np.nan_to_num(failed, nan=other)
    return failed
