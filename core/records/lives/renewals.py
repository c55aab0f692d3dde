"""Lives from jobs: the gaps between the replacements of one part in one place on one machine."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wearout.core.base.arrays import BoolArray, FloatArray, IntArray
from wearout.core.records.lives.meters import FASTEST_USE, resets_by, stray_ends
from wearout.core.records.orders.jobs import Log
from wearout.core.tables.table import texts

STILL_RUNNING = "still running"
# With fewer of a part's replacements placed than this, the positions that are given cannot sort out its lives.
_MOSTLY_PLACED = 0.7


@dataclass(frozen=True, eq=False)
class Renewals:
    """`lives` has a row for each life, indexed by the log's row that began it and sorted by part, machine and time.

    Its columns are part (an index into `parts`), series (one for each place on each machine), machine, position,
    start, end, age, failed, running, reason, and `ended_by`, the log's row at its end. Start and end are days since
    1970, or meter readings; by the calendar it begins on `day` and lasts `days`.
    `changes` has, for each of the log's rows that is a replacement, its part, its replacement's number, and whether
    that was a failure and the first in its place. `unused` says why a row begins no life.
    """

    lives: pd.DataFrame
    changes: pd.DataFrame
    parts: list[str]
    is_metered: bool
    unused: pd.Series


@dataclass(frozen=True)
class _Clock:
    """For every row of the log: its machine, its time, and how often that machine's meter has been reset by then.

    `last` has each machine's last row with a reading, and `strays` the rows whose reading was a slip.
    """

    machine: IntArray
    days: FloatArray
    reading: FloatArray
    resets: IntArray
    last: IntArray
    strays: IntArray


def renewals_in(log: Log, chosen: BoolArray, until: float | None, *, as_one: bool = False) -> Renewals:
    """`chosen` marks the rows that are replacements. With `as_one`, all are of one part. See docs/logs.md."""
    rows, is_metered = log.rows, "meter" in log.has
    clock, (jobs, positions) = _clock(log, until), _each_position(rows, np.flatnonzero(chosen))
    parts, names = (np.zeros(len(jobs), dtype=np.intp), [""]) if as_one else pd.factorize(rows["part"].take(jobs))
    moment = (clock.days if "date" in log.has else clock.reading)[jobs]
    places, place_names = _places(positions, parts, clock.machine[jobs], moment)
    series = (parts * len(clock.last) + clock.machine[jobs]) * len(place_names) + places
    order = np.lexsort((moment, series))
    jobs, parts, places, series, moment = jobs[order], parts[order], places[order], series[order], moment[order]
    is_failure = rows["failure"].to_numpy()[jobs]
    head, change = _replacements(
        series, _to_the_day(moment, series, parts) if "date" in log.has else moment, is_failure
    )

    at, running = jobs[head], np.append(series[head][1:] != series[head][:-1], True)[: len(head)]
    ended_by = np.where(running, clock.last[clock.machine[at]], np.roll(at, -1))
    start, end, last_day = clock.reading[at], clock.reading[ended_by], clock.days[ended_by]
    if until is not None and not is_metered:
        end = last_day = np.where(running, until, end)
    lives = pd.DataFrame(
        {
            "part": parts[head],
            "series": np.cumsum(running) - running,
            "machine": rows["machine"].array.take(at),
            "position": texts(places[head], place_names),
            "start": start,
            "end": end,
            "age": (end - start).round(9),
            "day": clock.days[at],
            "days": last_day - clock.days[at],
            "failed": np.roll(is_failure[head], -1) & ~running,
            "running": running,
            "reason": rows["type"].take(ended_by).mask(running, STILL_RUNNING).array,
            "ended_by": ended_by,
        },
        index=at,
    )
    same_time = f"the same machine and {'date' if 'date' in log.has else 'reading'} as another row, so one replacement"
    unused = {same_time: np.setdiff1d(jobs, at)}
    used = ~(running & (lives["days"].to_numpy() < 0))
    if is_metered:
        unused["its meter reading is far off the machine's rate of use"] = clock.strays
        for reason, wrong in _meter_faults(lives, clock.resets[at] != clock.resets[ended_by]).items():
            unused[reason], used = at[wrong & used], used & ~wrong
    is_first = np.roll(running, 1)
    changes = {"part": parts, "replacement": change, "failed": is_failure[head][change], "first": is_first[change]}
    why = pd.concat([pd.Series(reason, places, dtype="str") for reason, places in unused.items()])
    return Renewals(lives[used], pd.DataFrame(changes, jobs), list(names), is_metered, why[~why.index.duplicated()])


def _clock(log: Log, until: float | None) -> _Clock:
    """Any job tells how long its machine was watched, even one that is filtered out."""
    rows = log.rows
    machine, names = pd.factorize(rows["machine"])
    days = rows["date"].to_numpy()
    reading = rows["meter"].to_numpy(copy=True) if "meter" in log.has else days
    moment = days if "date" in log.has else reading
    is_late = np.floor(days) > (np.inf if until is None else until)
    known = np.flatnonzero(~np.isnan(reading + moment) & ~is_late & rows["seen"].to_numpy())
    resets, last, strays = np.zeros(len(rows), dtype=np.int64), np.zeros(len(names), dtype=np.int64), known[:0]
    if "meter" not in log.has:
        latest = np.full(len(names), -np.inf)
        np.maximum.at(latest, machine[known], days[known])
        order = known[days[known] == latest[machine[known]]]
    else:
        order = known[np.lexsort((reading[known], moment[known], machine[known]))]
        if "date" in log.has:
            is_stray = stray_ends(machine[order], days[order], reading[order])
            strays, order = order[is_stray], order[~is_stray]
            reading[strays] = np.nan
        resets[order] = resets_by(reading[order])[: len(order)]
    last[machine[order]] = order
    return _Clock(machine, days, reading, resets, last, strays)


def _each_position(rows: pd.DataFrame, jobs: IntArray) -> tuple[IntArray, pd.Series]:
    """A job on "left and right" is one on each."""
    positions = rows["position"].take(jobs)
    if positions.str.contains(" and ", regex=False).any():
        positions = positions.str.split(" and ").explode().astype("str")
    return positions.index.to_numpy(), positions


def _places(
    positions: pd.Series, parts: IntArray, machines: IntArray, moment: FloatArray
) -> tuple[IntArray, list[str]]:
    """A replacement that names no place, of a part that nearly always has one, is put where the oldest part is."""
    codes, names = pd.factorize(pd.concat([pd.Series([""], dtype="str"), positions]))
    places = codes[1:]
    share = np.bincount(parts, places > 0) / np.maximum(np.bincount(parts), 1)
    places = np.where(share[parts] >= _MOSTLY_PLACED, places, 0)
    group = parts * (machines.max(initial=0) + 1) + machines
    doubtful = np.isin(group, group[(places == 0) & (share[parts] >= _MOSTLY_PLACED)])
    for _, own in pd.Series(np.flatnonzero(doubtful)).groupby(group[doubtful]):
        fitted = dict.fromkeys(places[own][places[own] > 0].tolist() or [0], -np.inf)
        for job in own.to_numpy()[np.argsort(moment[own], kind="stable")].tolist():
            places[job] = places[job] or min(fitted, key=fitted.__getitem__)
            fitted[places[job]] = moment[job]
    return places, names.tolist()


def _to_the_day(moment: FloatArray, series: IntArray, parts: IntArray) -> FloatArray:
    """Two jobs on one day are one replacement, unless the part often lasts only days or hours."""
    steps = pd.Series(np.diff(moment)).where((np.diff(series) == 0) & (np.diff(moment) > 0))
    is_slow = steps.groupby(parts[1:]).quantile(0.75) > 7
    return np.where(np.isin(parts, is_slow.index[is_slow]), np.floor(moment), moment)


def _replacements(series: IntArray, moment: FloatArray, is_failure: BoolArray) -> tuple[IntArray, IntArray]:
    """The job that stands for each replacement, a failure for choice; then each job's replacement."""
    is_new = np.append(True, (np.diff(series) != 0) | (np.diff(moment) != 0))[: len(series)]
    change, head = np.cumsum(is_new) - 1, np.flatnonzero(is_new)
    telling = np.flatnonzero(is_failure)[::-1]
    head[change[telling]] = telling
    return head, change


def _meter_faults(lives: pd.DataFrame, was_reset: BoolArray) -> dict[str, BoolArray]:
    """A misread meter shortens one life and lengthens its neighbour, to a pace that the machine never keeps."""
    age, series = lives["age"].to_numpy(), lives["series"].to_numpy()
    unread = np.isnan(age)
    backwards = ~unread & ((age < 0) | was_reset)
    pace = (lives["age"] / lives["days"].clip(lower=1)).where(~backwards & (age > 0))
    usual = pace.groupby(lives["machine"]).transform("median").to_numpy()
    beside = [np.roll(backwards, step) & (np.roll(series, step) == series) for step in (1, -1)]
    hasty = (beside[0] | beside[1]) & (pace.to_numpy() > FASTEST_USE * usual)
    return {
        "a meter reading is missing at one end of the life that starts here": unread,
        "the meter goes backwards during the life that starts here": backwards,
        "the meter leaps during the life that starts here, next to where it goes backwards": hasty,
    }
