"""Lives from a work-order log: the gaps between one machine's replacements of one part."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wearout.core.base.arrays import BoolArray, FloatArray, IntArray
from wearout.core.base.errors import InputError
from wearout.core.base.text import counted, quoted
from wearout.core.records.lives.casting import Casting
from wearout.core.records.lives.one_part import check_one_part
from wearout.core.records.lives.verdicts import Verdicts, verdicts_of
from wearout.core.records.lives.words import says
from wearout.core.tables.cells import Column, is_blank
from wearout.core.tables.dates import check_dates, date_text, doubt_outliers, read_until
from wearout.core.tables.numbers import is_number
from wearout.core.tables.table import filled_down, grouped, some, texts
from wearout.core.tables.vocabulary import phrases, plain, unit_in

STILL_RUNNING = "still running"
# A meter that falls by less is a slip of the pen; by more, it was reset or replaced.
_SLIP = 0.05
_FASTEST_USE = 3.0


@dataclass(frozen=True, eq=False)
class LogLives:
    """`lives` has a row for each life, indexed by the file's row that began it and sorted by part, machine and time.

    Its columns are part (an index into `parts`), series (one for each part on each machine), machine, start, end,
    age, failed, running and reason. Start and end are days since 1970, or meter readings; by the calendar it
    begins on `day` and lasts `days`.
    `jobs` has a row for each row used: its part, whether its replacement was a failure, and which replacement it is of.
    """

    lives: pd.DataFrame
    jobs: pd.DataFrame
    parts: list[str]
    time_unit: str
    is_metered: bool
    kinds: dict[str, bool]


@dataclass(frozen=True)
class _Clock:
    """For every row of the log: its machine, its time, and how often that machine's meter has been reset by then.

    `last` has each machine's last row with a reading.
    """

    machine: IntArray
    days: FloatArray
    reading: FloatArray
    resets: IntArray
    last: IntArray


def lives_of_one_part(casting: Casting, kept: BoolArray) -> LogLives:
    check_one_part(casting, kept)
    log = lives_in_log(casting, kept)
    if log.lives.empty:
        raise no_lives()
    if trend := trend_remark(trends(log.lives, 1)[0], len(log.lives)):
        casting.notes.doubt(trend)
    return log


def lives_in_log(casting: Casting, kept: BoolArray, part: Column | None = None) -> LogLives:
    """With `part`, each of its values has lives of its own. The rules are in docs/files.md."""
    table, columns, notes = casting.table, casting.columns, casting.notes
    machine = filled_down(columns["machine"], notes) if "machine" in columns else None
    machines, names = _names(machine, len(table))
    until = read_until(casting.choices)
    clock = _clock(casting, machines, len(names), kept, until)
    kept = _usable(casting, kept, clock, names, until)
    verdicts = verdicts_of(casting, kept)
    _doubt_other_work(casting, kept)
    parts, part_names = _names(part, len(table))
    places, place_names = _names(columns.get("position"), len(table))
    reasons, reason_names = _names(columns.get("reason"), len(table))
    series = (parts * len(names) + machines) * len(place_names) + places
    at, failed, event, jobs = _replacements(casting, kept, verdicts, series, clock)

    running = np.append(series[at][1:] != series[at][:-1], True)
    ended_at = np.where(running, clock.last[machines[at]], np.roll(at, -1))
    start, end, last_day = clock.reading[at], clock.reading[ended_at], clock.days[ended_at]
    if until is not None and "meter" not in columns:
        end = last_day = np.where(running, until, end)
    labels = texts(machines[at], [name or "All" for name in names])
    if "position" in columns:
        labels = labels + ", " + texts(places[at], place_names)
    lives = pd.DataFrame(
        {
            "part": parts[at],
            "series": np.cumsum(running) - running,
            "machine": labels,
            "start": start,
            "end": end,
            "age": (end - start).round(9),
            "day": clock.days[at],
            "days": last_day - clock.days[at],
            "failed": np.roll(failed, -1) & ~running,
            "running": running,
            "reason": texts(np.where(running, len(reason_names), reasons[ended_at]), [*reason_names, STILL_RUNNING]),
        },
        index=pd.Index(table.rows[at], name="row"),
    )
    used = ~(running & ((lives["age"].to_numpy() == 0) | (lives["days"].to_numpy() < 0)))
    if "meter" in columns:
        used &= _is_well_metered(casting, lives, clock.resets[at] != clock.resets[ended_at], used)
    if until is not None and "meter" in columns:
        notes.remark("With a meter, a running part's age ends at its machine's last reading up to the end date.")
    unit = unit_in(columns["meter"].header) if "meter" in columns else "days"
    used_jobs = pd.DataFrame({"part": parts[jobs], "failed": failed[event], "replacement": event}, index=jobs)
    return LogLives(lives[used], used_jobs, part_names, unit, "meter" in columns, verdicts.kinds)


def no_lives() -> InputError:
    return InputError(
        "The log gives no life: no machine has a replacement with a later row. "
        "Check which column names the machine, or give the date at which the log ends."
    )


def _names(column: Column | None, size: int) -> tuple[IntArray, list[str]]:
    return (np.zeros(size, dtype=np.int64), [""]) if column is None else grouped(column)


def _clock(casting: Casting, machines: IntArray, count: int, kept: BoolArray, until: float | None) -> _Clock:
    """A bad cell is refused only in a row that is kept. The other rows just tell how long each machine was watched."""
    table, dates, meter = casting.table, casting.columns.get("date"), casting.columns.get("meter")
    days = np.full(len(table), np.nan)
    if dates is not None:
        days = casting.days(dates)
        check_dates(dates.take(kept), days[kept])
        doubt_outliers(dates, days, casting.notes)
    elif until is not None:
        raise InputError("until: the log has no dates to end at. Name its column of dates, or give no end.")
    reading, resets = days, np.zeros(len(table), dtype=np.int64)
    if meter is not None:
        readable = kept if kept.all() else kept | meter.each(is_number)
        reading = np.full(len(table), np.nan)
        reading[readable] = table.numbers(meter.take(readable), casting.choices).values
        meter.refuse(kept & (reading < 0), "is negative. Correct it.")
    moment = reading if dates is None else days
    known = np.flatnonzero(~np.isnan(reading + moment) & ~(np.floor(days) > (np.inf if until is None else until)))
    last = np.zeros(count, dtype=np.int64)
    if meter is None:
        latest = np.full(count, -np.inf)
        np.maximum.at(latest, machines[known], days[known])
        order = known[days[known] == latest[machines[known]]]
    else:
        order = known[np.lexsort((reading[known], moment[known], machines[known]))]
        resets[order[1:]] = np.cumsum(reading[order][1:] < (1 - _SLIP) * reading[order][:-1])
    last[machines[order]] = order
    return _Clock(machines, days, reading, resets, last)


def _usable(casting: Casting, kept: BoolArray, clock: _Clock, names: list[str], until: float | None) -> BoolArray:
    columns = casting.columns
    faults = {}
    if "machine" in columns and (nameless := np.array([is_blank(name) for name in names])).any():
        faults[f"nothing in {quoted(columns['machine'].header)}"] = nameless[clock.machine]
    for status in casting.candidates("status"):
        faults["the job was cancelled"] = status.each(lambda cell: plain(cell) in phrases("words", "cancelled"))
    timing = columns.get("date") or columns["meter"]
    faults[f"nothing in {quoted(timing.header)}, so the lives on either side are joined"] = np.isnan(
        clock.days if "date" in columns else clock.reading
    )
    if until is not None:
        faults[f"after the end date, {date_text(until)}"] = np.floor(clock.days) > until
    for reason, wrong in faults.items():
        casting.notes.put_aside(casting.table.rows[kept & wrong], reason)
        kept = kept & ~wrong
    if not kept.any():
        raise InputError(f"No row of the log is left. {' '.join(casting.notes.sentences())}")
    return kept


def _doubt_other_work(casting: Casting, kept: BoolArray) -> None:
    for column in (*casting.candidates("action"), *filter(None, [casting.columns.get("reason")])):
        words = column.take(kept).distinct[:200]
        if other := [word for word in words if says(word, "no_replacement") and not says(word, "replacement")]:
            casting.notes.doubt(
                f"Rows with {some(other, 3)} in {quoted(column.header)} count as replacements too. "
                "If the part stayed in, filter them out."
            )


def _replacements(
    casting: Casting, kept: BoolArray, verdicts: Verdicts, series: IntArray, clock: _Clock
) -> tuple[IntArray, BoolArray, IntArray, IntArray]:
    """The row that stands for each replacement, and whether it failed; then each row's replacement, and the rows."""
    is_dated = "date" in casting.columns
    rows, notes = casting.table.rows, casting.notes
    jobs = np.flatnonzero(kept)
    if np.isnan(verdicts.failed).any():
        blank = some(list(map(str, rows[jobs[np.isnan(verdicts.failed)]])), 5).replace('"', "")
        notes.remark(f"Where the log does not say whether the part failed, it counts as a failure: row {blank}.")
    moment = (clock.days if is_dated else clock.reading)[jobs]
    order = np.lexsort((moment, series[jobs]))
    steps = np.diff(moment[order])[np.diff(series[jobs][order]) == 0]
    if (np.diff(order) < 0)[np.diff(series[jobs][order]) == 0].any():
        notes.remark(f"The rows were put in order of {'date' if is_dated else 'meter reading'}.")
    jobs, moment, is_failure = jobs[order], moment[order], verdicts.failed[order] != 0
    # Two jobs on one day are one replacement, unless the part often lasts only days or hours.
    if is_dated and (steps > 0).any() and np.quantile(steps[steps > 0], 0.75) > 7:
        moment = np.floor(moment)
    is_new = np.append(True, (np.diff(series[jobs]) != 0) | (np.diff(moment) != 0))
    event = np.cumsum(is_new) - 1
    chosen = np.flatnonzero(is_new)
    telling = np.flatnonzero(is_failure)[::-1]
    chosen[event[telling]] = telling
    repeats = np.delete(jobs, chosen)
    notes.put_aside(
        rows[repeats], f"the same machine and {'date' if is_dated else 'reading'} as another row, so one replacement"
    )
    return jobs[chosen], is_failure[chosen], event, jobs


def _is_well_metered(casting: Casting, lives: pd.DataFrame, was_reset: BoolArray, used: BoolArray) -> BoolArray:
    """A misread meter shortens one life and lengthens its neighbour, to a pace that the machine never keeps."""
    age, series = lives["age"].to_numpy(), lives["series"].to_numpy()
    unread = np.isnan(age)
    backwards = ~unread & ((age < 0) | was_reset)
    pace = (lives["age"] / lives["days"].clip(lower=1)).where(~backwards & (age > 0))
    usual = pace.groupby(lives["machine"].to_numpy()).transform("median").to_numpy()
    beside = [np.roll(backwards, step) & (np.roll(series, step) == series) for step in (1, -1)]
    hasty = (beside[0] | beside[1]) & (pace.to_numpy() > _FASTEST_USE * usual)
    faults = {
        "a meter reading is missing at one end of the life that starts here": unread,
        "the meter goes backwards during the life that starts here": backwards,
        "the meter leaps during the life that starts here, next to where it goes backwards": hasty,
    }
    for reason, wrong in faults.items():
        casting.notes.put_aside(lives.index[wrong & used], reason)
    return ~(unread | backwards | hasty)


def trends(lives: pd.DataFrame, parts: int) -> FloatArray:
    """Each part's Laplace statistic, over its machines. Above 1.96 its lives are shortening; below −1.96, lengthening.

    U = Σ (tᵢ − T/2) / √(Σ T²/12), where T is a machine's last replacement and tᵢ are those before it. It is divided by
    the lives' coefficient of variation if that is below 1, or wear-out would hide a trend (Lewis and Robinson, 1974).
    """
    ended = lives[~lives["running"]]
    age, series, part = (ended[name].to_numpy() for name in ("age", "series", "part"))
    elapsed = ended["age"].groupby(series).cumsum().to_numpy()
    span = np.bincount(series, age)[series]
    inner = np.append(series[1:] == series[:-1], False)[: len(age)]

    def total(values: FloatArray | BoolArray) -> FloatArray:
        return np.bincount(part, values, parts).astype(np.float64)

    with np.errstate(divide="ignore", invalid="ignore"):
        count = total(np.ones(len(age)))
        variation = np.sqrt(np.maximum(count * total(age**2) / total(age) ** 2 - 1, 0) * count / (count - 1))
        laplace = total(inner * (elapsed - span / 2)) / np.sqrt(total(inner * span**2 / 12))
        return np.where(total(inner) >= 3, np.nan_to_num(laplace / variation.clip(0.1, 1)), 0.0)


def trend_remark(statistic: float, lives: int) -> str:
    if abs(statistic) < 1.96:
        return ""
    change = "shorter" if statistic > 0 else "longer"
    return (
        f"The {counted(lives, 'life', 'lives')} show a trend: they get {change} over time "
        f"(Laplace test, {abs(statistic):.1f} standard deviations). A change may not leave the machine as good as new, "
        "or conditions have changed, so one fitted life may mislead."
    )
