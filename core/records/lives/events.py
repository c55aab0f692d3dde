"""A table of machines' ages at each event. Its numbers are no lives, but the gaps between them may be."""

import math
import re
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import fdtr

from wearout.core.base.arrays import BoolArray, FloatArray, IntArray
from wearout.core.base.errors import InputError
from wearout.core.base.text import quoted
from wearout.core.records.lives.casting import Casting
from wearout.core.records.lives.words import names_a_life
from wearout.core.tables import roles
from wearout.core.tables.cells import Column, Notes
from wearout.core.tables.choices import Question
from wearout.core.tables.flags import is_yes_or_no
from wearout.core.tables.identifiers import identifiers
from wearout.core.tables.table import filled_down
from wearout.core.tables.vocabulary import phrases, plain

_MOST_KINDS, _ENOUGH_ROWS = 12, 20_000


class EventAgesQuestion(Question):
    """The numbers may be machines' ages, which a page can offer to study for a trend instead."""

    is_event_ages = True


@dataclass(frozen=True)
class Watch:
    """For every row: its machine's code, its age, and whether it ends or starts the watching of that machine.

    `marker` is the column that tells which. `is_certain` if it says "End" at each machine's greatest age.
    """

    machine: Column | None
    codes: IntArray
    ages: FloatArray
    marker: Column | None
    ends: BoolArray
    starts: BoolArray
    is_certain: bool = False


def watch_of(casting: Casting, column: Column, rows: slice = slice(None)) -> Watch:
    machine = _machine(casting, column)
    ages = casting.table.readable_numbers(column.take(rows), casting.choices)[0].values
    codes = np.zeros(len(ages), np.int64)
    if machine is not None:
        codes = identifiers(filled_down(machine.take(rows), Notes()))[0]
    nowhere, counts = np.zeros(len(ages), dtype=bool), np.bincount(codes)
    if counts.max() == 1:
        return Watch(machine, codes, ages, None, nowhere, nowhere)
    greatest = np.full(len(counts), -np.inf)
    np.fmax.at(greatest, codes, ages)
    is_last = ages == greatest[codes]
    kinds = [
        other for other in casting.table.free(casting.choices, [column]) if other is not machine and _is_few(other)
    ]
    for other in kinds:
        if (ends := _saying(other, "watch_end", "e")[rows]).any() and (machine is not None or ends.sum() == 1):
            is_certain = machine is not None and is_last[ends].all() and np.bincount(codes[ends]).max() == 1
            return Watch(machine, codes, ages, other, ends, _saying(other, "watch_start", "s")[rows], bool(is_certain))
    # Among lives, the one still running would be its machine's longest with a chance of 1 / n.
    for other in kinds if machine is not None and np.log(counts).sum() > math.log(200) else ():
        for code in np.flatnonzero(np.bincount(other.coded[0][rows]) == len(counts)):
            if is_last[ends := other.coded[0][rows] == code].all() and np.bincount(codes[ends]).max() == 1:
                return Watch(machine, codes, ages, other, ends, nowhere)
    return Watch(machine, codes, ages, None, nowhere, nowhere)


def _machine(casting: Casting, ages: Column) -> Column | None:
    """Under a header that is not known: any names that repeat beside rows that say "End", or else several tags."""
    if "machine" in casting.named:
        return casting.named["machine"]
    others = [column for column in casting.free if column is not ages and len(set(column.sample)) < len(column.sample)]
    numbered = [column for column in others if roles.is_identifier(column) and not casting.claims(column) - {"other"}]
    marked = list(filter(_has_ends, others))
    unknown = [
        column
        for column in others
        if not casting.claims(column) and (column not in marked if marked else _holds_tags(column))
    ]
    found = [casting.columns.get("machine"), *casting.candidates("machine"), *numbered, *unknown]
    return next((column for column in found if column is not None), None)


def _holds_tags(column: Column) -> bool:
    return len(set(column.sample)) > 3 and column.share(lambda cell: re.fullmatch(r"[^\W\d]+[-_ ]?\d+\w?", cell)) == 1


def _has_ends(column: Column) -> bool:
    return _is_few(column) and any(map(_words_for(column, "watch_end", "e").__contains__, map(plain, column.distinct)))


def _is_few(column: Column) -> bool:
    return len(set(column.sample)) <= _MOST_KINDS and 1 < len(column.distinct) <= _MOST_KINDS


def _words_for(column: Column, kind: str, letter: str) -> Collection[str]:
    """S, F and E are the start, a failure and the end, but only as a set."""
    is_lettered = {"f", "e"} <= set(map(plain, column.distinct)) <= {"s", "f", "e"}
    return {letter} if is_lettered else phrases("words", kind)


def _saying(column: Column, kind: str, letter: str) -> BoolArray:
    words = _words_for(column, kind, letter)
    return column.each(lambda cell: plain(cell) in words)


def are_event_ages(casting: Casting, column: Column) -> bool:
    """For a table with no dates. Asks where the numbers may be either."""
    others = [other for other in casting.free if other is not column]
    machine = _machine(casting, column) if casting.table.header_row else None
    has_ends = any(map(_has_ends, others))
    if machine is None and not has_ends:
        return False
    watch = watch_of(casting, column, slice(None if has_ends else _ENOUGH_ROWS))
    if watch.is_certain:
        take_events(casting, column, watch)
        return True
    if watch.marker is not None or (machine is not None and _may_be_events(casting, column, watch, others)):
        raise life_or_event_age(casting, column, machine)
    return False


def _may_be_events(casting: Casting, column: Column, watch: Watch, others: list[Column]) -> bool:
    """Lives are often sorted as a whole, as events are. Then the header or the suspensions must speak for lives."""
    known = np.flatnonzero(~np.isnan(watch.ages))[:_ENOUGH_ROWS]
    codes, ages = np.unique(watch.codes[known], return_inverse=True)[1], watch.ages[known]
    counts = np.bincount(codes)
    if len(ages) - len(counts) < 2:
        return False
    is_life = names_a_life(column.header) and " at " not in plain(column.header)
    is_supported = is_life or any(_marks_suspensions(casting, other) for other in others)
    is_sorted = (np.diff(ages) >= 0).all() or (np.diff(ages) <= 0).all()
    if is_sorted and (is_supported or len(counts) == 1):
        return False
    order = np.argsort(codes, kind="stable")
    moves = np.sign(np.diff(ages[order])[np.diff(codes[order]) == 0])
    moves = moves[moves != 0]
    # Lives in no order would all rise, or all fall, with a chance of 1 / n! on each machine.
    chance = math.exp(-sum(math.lgamma(count + 1) for count in counts.tolist()))
    if len(moves) > 1 and abs(moves.mean()) >= (0.85 if len(moves) > 20 else 1):
        return chance < (1e-4 if is_supported else 0.02)
    is_of_events = any(plain(other.header) in phrases("words", "event") and _is_worded(other) for other in others)
    if is_supported or any(map(is_yes_or_no, others)):
        return False
    casting.notes.doubt(
        f"Each number in {quoted(column.header)} is taken as one part's life. If it is the machine's age at that "
        "event, name it as the meter reading."
    )
    return is_of_events or _are_too_alike(codes, ages)


def _is_worded(column: Column) -> bool:
    return not roles.holds_numbers(column) and not is_yes_or_no(column)


def _marks_suspensions(casting: Casting, column: Column) -> bool:
    words = set(map(plain, column.sample))
    return "censored" in casting.claims(column) or (
        len(words) <= _MOST_KINDS and bool(words & {*phrases("words", "suspension"), "censored", "suspended"})
    )


def _are_too_alike(codes: IntArray, ages: FloatArray) -> bool:
    """Each machine's events spread over its whole watch, so their means differ less than chance allows (an F test)."""
    counts = np.bincount(codes)
    means, freedom = np.bincount(codes, ages) / counts, (len(counts) - 1, len(ages) - len(counts))
    between, within = counts @ (means - ages.mean()) ** 2, ((ages - means[codes]) ** 2).sum()
    return bool(freedom[0] and within and fdtr(*freedom, between / freedom[0] / (within / freedom[1])) < 0.1)


def life_or_event_age(casting: Casting, column: Column, machine: Column | None) -> Question:
    header, choices = quoted(column.header), casting.choices
    named = choices if machine is None else choices.naming("machine", machine.header)
    answers = {
        "Each is one part's life": choices.naming("age", column.header),
        "The machine's age at each event": named.naming("meter", column.header),
    }
    asked = f"Is each number in {header} one part's life, or the machine's age or meter reading at an event?"
    return EventAgesQuestion(asked, f"--column age={header} or --column meter={header}", answers)


def take_events(casting: Casting, column: Column, watch: Watch) -> None:
    casting.give("meter", column)
    casting.give("machine", watch.machine)
    if watch.marker is not None and roles.holds_numbers(watch.marker):
        casting.give("status", watch.marker)


def lives_between(
    casting: Casting, watch: Watch, kept: BoolArray, failed: FloatArray
) -> tuple[IntArray, FloatArray, BoolArray]:
    """The position of the row that ends each life, the life, and whether it failed. `failed` is for every row."""
    column, notes, rows = casting.columns["meter"], casting.notes, casting.table.rows
    # A filter on the part or the kind of event must not drop the rows that say how long its machines were watched.
    marks = (watch.ends | watch.starts) & (passes_machine(casting, watch) | kept)
    notes.put_aside(rows[(kept | marks) & np.isnan(watch.ages)], f"nothing in {quoted(column.header)}")
    at = np.flatnonzero((kept | marks) & ~np.isnan(watch.ages))
    at = at[np.lexsort((-failed[at], watch.ends[at], ~watch.starts[at], watch.ages[at], watch.codes[at]))]
    is_first = np.append(True, np.diff(watch.codes[at]) != 0)
    before = np.where(is_first, 0.0, np.roll(watch.ages[at], 1))
    lives = (watch.ages[at] - before).round(9)
    ended: IntArray = np.cumsum(watch.ends[at]) - watch.ends[at]
    # A meter need not have stood at 0 when the first part went in.
    is_meter = column.header in casting.fits["meter"] and not watch.starts.any()
    faults = {
        "after the end of its machine's watch": ended > np.maximum.accumulate(np.where(is_first, ended, 0)),
        "the start of a machine's watch": watch.starts[at],
        "the part was already in use when the watch began": np.roll(watch.starts[at], 1) & ~is_first & (before > 0),
        "the same machine and age as another row": (lives == 0) & ~is_first,
    }
    used = np.ones(len(at), dtype=bool)
    for reason, wrong in faults.items():
        notes.put_aside(rows[at[wrong]], reason)
        used &= ~wrong
    if is_meter:
        notes.remark("Each machine's first part is taken as new at a reading of 0.")
    if not used.any():
        raise InputError(f"The ages in {quoted(column.header)} give no life. {' '.join(notes.sentences())}")
    notes.doubt(
        f"{quoted(column.header)} is read as each machine's age at an event, so the lives are the gaps between its "
        "events. That holds only if each event renewed the same part. For machines that are repaired, or that have "
        "several such parts, look at their trend instead."
    )
    return at[used], lives[used], ((failed[at] != 0) & ~watch.ends[at])[used]


def passes_machine(casting: Casting, watch: Watch) -> BoolArray:
    """The rows that pass the filters on whatever is the same for all of a machine's rows."""
    table, passing = casting.table, np.ones(len(watch.codes), dtype=bool)
    for header in dict.fromkeys(header for header, _ in casting.choices.where):
        column = table.column(header)
        if len(np.unique(watch.codes * len(column.distinct) + column.coded[0])) == watch.codes.max() + 1:
            where = tuple(pair for pair in casting.choices.where if pair[0] == header)
            passing &= table.kept(replace(casting.choices, where=where))
    return passing
