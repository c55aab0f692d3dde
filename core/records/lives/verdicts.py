"""Which rows are failures: by a flag, by words, or by what the user says of each reason."""

from dataclasses import dataclass, replace

import numpy as np

from wearout.core.base.arrays import BoolArray, FloatArray
from wearout.core.base.errors import InputError
from wearout.core.base.text import quoted
from wearout.core.records.lives.casting import Casting
from wearout.core.records.lives.flag_roles import find_flag, find_reason, is_worded, meaning_of, words_in
from wearout.core.records.lives.words import means_failure
from wearout.core.tables.cells import Column, is_blank, is_unknown
from wearout.core.tables.choices import Choices, Question
from wearout.core.tables.flags import is_yes_or_no, read_flags
from wearout.core.tables.roles import holds_dates, holds_numbers
from wearout.core.tables.table import among, grouped, same, some
from wearout.core.tables.units import only_unit
from wearout.core.tables.vocabulary import phrases, plain


@dataclass(frozen=True)
class Verdicts:
    """For each row kept: 1 for a failure, 0 for none, NaN if it does not say.

    `left` marks failures at some time before the age. `kinds` is as in a `LifeReading`.
    """

    failed: FloatArray
    left: BoolArray
    kinds: dict[str, bool]


def verdicts_of(casting: Casting, kept: BoolArray, *, is_settled: bool = False) -> Verdicts:
    """`is_settled` says that the layout tells failures from suspensions, so that no column need do so."""
    if not is_settled and not {"failed", "censored", "reason"} & set(casting.columns):
        find_flag(casting)
    find_reason(casting)
    role = next((role for role in ("failed", "censored") if role in casting.columns), "")
    flag, reason = casting.columns.get(role), casting.columns.get("reason")
    _check_named_reasons(casting.choices, [column for column in (reason, flag) if column is not None])
    failed, left, kinds = np.ones(int(kept.sum())), np.zeros(int(kept.sum()), dtype=bool), {}
    if flag is not None and is_yes_or_no(flag) and not is_worded(flag):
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
    elif not is_settled and (
        unused := [column.header for column in casting.free if _has_few_words(column) and not casting.claims(column)]
    ):
        casting.notes.doubt(
            f"Every row counts as a failure. If {some(unused[:3])} says otherwise, name it as the reason."
        )
    for header in (
        () if flag or is_settled else {**casting.fits["failed"], **casting.fits["censored"], **casting.fits["status"]}
    ):
        if not casting.table.columns[header].sample:
            casting.notes.doubt(f"The column {quoted(header)} is empty, so it marks no suspension.")
    if reason is not None and casting.choices.not_failures:
        failed[among(reason.take(kept), casting.choices.not_failures)] = 0
    if flag is not None and flag is not reason:
        kinds = _open_kinds(casting, kept)
    return Verdicts(failed, left, kinds)


def _open_kinds(casting: Casting, kept: BoolArray) -> dict[str, bool]:
    """Beside a flag. A log must be read again to excuse a kind, since that bears on which rows make one failure."""
    if casting.form != "log" or (reason := casting.columns.get("reason")) is None:
        return {}
    excused = set(map(same, casting.choices.not_failures))
    return {word: same(word) not in excused for word in grouped(reason.take(kept))[1]}


def _has_few_words(column: Column) -> bool:
    is_few = 1 < len(set(column.sample)) <= min(4, len(column) / 2)
    return is_few and not holds_numbers(column) and not holds_dates(column) and column.share(only_unit) < 1


def _check_named_reasons(choices: Choices, columns: list[Column]) -> None:
    for reason in (*choices.not_failures, *choices.failures):
        if not any(same(reason) == same(word) for column in columns for word in column.distinct):
            hint = f"The reasons are {some(words_in(columns[0]), 12)}." if columns else "No column gives reasons."
            raise InputError(f"No row has the reason {quoted(reason)}. {hint}", "not_failures")


def _by_flag(casting: Casting, column: Column, role: str) -> FloatArray:
    flags, header = read_flags(column), quoted(column.header)
    given, empty = np.unique(flags[~np.isnan(flags)]), np.isnan(flags) & ~column.each(is_unknown)
    # A cross marks the exceptions, and so may a no under "Failed". A blank among noughts under "Suspended" is no yes.
    if len(given) == 1 and empty.any() and (given[0] or role == "failed"):
        flags[empty] = 1 - given[0]
        other = "suspension" if (role == "failed") == bool(given[0]) else "failure"
        casting.notes.remark(f"A blank in {header} is read as a {other}.")
    if plain(column.header) not in ("failed", "censored") and (yes := np.flatnonzero((flags == 1) & ~empty)).size:
        cell = column.cells[int(yes[0])].as_py()
        casting.notes.remark(f"In {header}, {cell} is read as a {'failure' if role == 'failed' else 'suspension'}.")
    return flags if role == "failed" else 1 - flags


def _kinds(casting: Casting, column: Column, *, is_flag: bool) -> dict[str, bool]:
    """Under a reason that the user has named, words are not judged by their sound, but doubt is voiced."""
    choices, header = casting.choices, quoted(column.header)
    told = dict.fromkeys(map(same, choices.failures), True) | dict.fromkeys(map(same, choices.not_failures), False)
    words = [word for word in grouped(column)[1] if not is_blank(word) or same(word) in told]
    sounds = {word: meaning_of(word, is_flag) for word in words[:5000] if same(word) not in told}
    if not is_flag and not {"f", "s"} >= set(map(same, sounds)):
        sounds = {word: meaning if len(word) > 1 else None for word, meaning in sounds.items()}
    unknown = [word for word, meaning in sounds.items() if meaning is None]
    harmless = [word for word, meaning in sounds.items() if meaning is False]
    if is_flag and unknown and not told:
        raise _which_words(column, unknown, choices)
    if not is_flag and "reason" in casting.named:
        sounds = {}
        if harmless:
            casting.notes.doubt(f"In {header}, rows with {some(harmless)} count as failures. If they are not, say so.")
    elif not is_flag and harmless:
        casting.notes.remark(f"In {header}, rows with {some(harmless)} do not count as failures.")
    if unknown and (is_flag or (casting.form == "log" and not told)):
        casting.notes.doubt(f"In {header}, rows with {some(unknown)} count as failures. Name any that are not.")
    empty = [word for word in grouped(column)[1] if (is_blank(word) or word == "0") and same(word) not in told]
    if empty and not is_flag:
        if words and means_failure(column.header) and "reason" not in casting.named and not told:
            raise _which_words(column, empty, choices)  # no failure mode may well mean no failure
        casting.notes.remark(f"Rows with no reason in {header} count as failures.")
    kinds = {word: told.get(same(word), sounds.get(word) is not False) for word in words}
    return kinds if is_flag else dict.fromkeys(empty, True) | kinds


def _which_words(column: Column, unknown: list[str], choices: Choices) -> Question:
    answers = {f"Only {quoted(word)} is no failure": replace(choices, not_failures=(word,)) for word in unknown[:6]}
    answers = answers if len(unknown) > 1 else {}
    answers |= {
        "Failures": replace(choices, failures=tuple(unknown)),
        "Not failures": replace(choices, not_failures=tuple(unknown)),
    }
    first = int(np.argmax(among(column, unknown[:1])))
    words = some(unknown).replace('""', "a blank")
    asked = f"Are the rows with {words} failures? The first is in {column.place(first)}."
    return Question(asked, f"--not-failure {quoted(unknown[0])} or --failure {quoted(unknown[0])}", answers)


def _looked_up(column: Column, kinds: dict[str, bool], otherwise: float) -> FloatArray:
    codes, words = grouped(column)
    return np.array([kinds.get(word, otherwise) for word in words], dtype=np.float64)[codes]


def _by_words(casting: Casting, column: Column, kinds: dict[str, bool]) -> FloatArray:
    """Where only one outcome is ever written, a blank is the other."""
    failed = _looked_up(column, kinds, np.nan)
    if len(written := set(kinds.values())) == 1 and (empty := np.isnan(failed) & ~column.each(is_unknown)).any():
        other = not written.pop()
        casting.notes.remark(f"A blank in {quoted(column.header)} is read as a {'failure' if other else 'suspension'}.")
        return np.where(empty, other, failed)
    return failed
