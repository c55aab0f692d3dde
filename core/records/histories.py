"""Machines' histories: the age of each at every failure, and how long it was watched. From ages, or from a log."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from wearout.core.base.arrays import BoolArray
from wearout.core.base.rows import Rows
from wearout.core.base.schema import Role, Schema
from wearout.core.base.text import quoted
from wearout.core.records.lives import events
from wearout.core.records.lives.casting import HISTORY, Casting
from wearout.core.records.lives.log_columns import cast_orders
from wearout.core.records.lives.verdicts import verdicts_of
from wearout.core.records.lives.words import names_a_life
from wearout.core.records.orders.amounts import costs_in
from wearout.core.records.orders.jobs import Log, coded
from wearout.core.records.orders.reading import orders_in
from wearout.core.records.orders.study import Corrections
from wearout.core.records.orders.watch import watch_of
from wearout.core.tables import roles
from wearout.core.tables.cells import Column, Notes
from wearout.core.tables.choices import Choices
from wearout.core.tables.dates import read_until
from wearout.core.tables.identifiers import identifiers
from wearout.core.tables.table import Table, filled_down, texts
from wearout.core.tables.units import unit_of

FAILURE, START, END = "failure", "start", "end"
EVENTS = Schema(
    "events",
    (
        Role("machine", "Machine", "text"),
        Role("age", "Age", required=True, minimum=0, help="The machine's age or meter reading."),
        Role("event", "Event", "text", options=(FAILURE, START, END), help="Start and end bound its watching."),
        Role("cost", "Cost", help="What the failure cost."),
    ),
)


@dataclass(frozen=True, eq=False)
class Histories:
    """`events` follows EVENTS. The rest is as in any reading."""

    events: Rows
    time_unit: str
    currency: str
    from_new: bool
    set_aside: pd.Series
    remarks: list[str]
    headers: Mapping[str, str]


def histories_of(table: Table, choices: Choices) -> Histories:
    notes = table.notes.copy()
    kept, named = table.kept(choices, notes), dict(choices.columns)
    is_dated = any(map(roles.holds_dates, table.free(choices))) and named.get("date") != ""
    if named.get("date") or (is_dated and not named.get("age")):
        return _from_log(cast_orders(table, choices, notes), kept)
    return _from_ages(_cast_ages(table, choices, notes), kept)


def _cast_ages(table: Table, choices: Choices, notes: Notes) -> Casting:
    named = roles.named_columns(table, HISTORY, choices)
    columns = {role: column for role, column in named.items() if column is not None}
    casting = Casting(
        table, choices, notes, named, roles.fits_in(table, HISTORY, table.free(choices, columns.values())), columns
    )
    if not {"age", "meter"} & set(columns):
        found = [*casting.candidates("meter"), *casting.candidates("age")] or casting.candidates("failures")
        if len(set(found)) != 1:
            wanted = Role("age", "Machine's age", required=True)
            raise roles.missing_column(table, wanted, found or casting.free, choices)
        casting.give("age", found[0])
    return casting


def _from_ages(casting: Casting, kept: BoolArray) -> Histories:
    table, notes = casting.table, casting.notes
    column = casting.columns.get("age") or casting.columns["meter"]
    watch = events.watch_of(casting, column)
    casting.give("machine", watch.machine)
    column.refuse(kept & (watch.ages < 0), "is negative, which an age cannot be. Correct it, or remove the row.")
    notes.put_aside_cells(column, kept & np.isnan(watch.ages), "is no age")
    marks = (watch.ends | watch.starts) & ~np.isnan(watch.ages)
    # A filter on the kind of event must not drop the rows that say how long the machines were watched.
    marks &= kept | ("machine" not in casting.columns) | events.passes_machine(casting, watch)
    happened = kept & ~marks & ~np.isnan(watch.ages)
    failed = np.zeros(len(table), dtype=bool)
    if happened.any():
        failed[happened] = verdicts_of(casting, happened).failed != 0
    names = _machines(casting, watch.machine)
    ages = (
        _summed(casting, column, pd.Series(watch.ages), names)
        if names_a_life(column.header) and not marks.any()
        else watch.ages
    )
    costs, currency = costs_in(casting, failed)
    kinds = np.select([watch.starts, failed], [START, FAILURE], END)
    frame = pd.DataFrame({"machine": names, "age": ages, "event": kinds}, pd.Index(table.rows, name="row"))
    if "cost" in costs:
        frame["cost"] = np.where(failed, costs["cost"], np.nan)
    headers = {role: column.header for role, column in casting.columns.items()}
    unit = unit_of(column.header).amount
    return Histories(
        Rows(frame[happened | marks], EVENTS), unit, currency, True, notes.set_aside, notes.sentences(), headers
    )


def _machines(casting: Casting, column: Column | None) -> Any:
    if column is None:
        casting.notes.remark("No column names the machine, so all rows are taken to be about one.")
        return pd.Series("", range(len(casting.table)), dtype="str").array
    return texts(*identifiers(filled_down(column, casting.notes)))


def _summed(casting: Casting, column: Column, ages: pd.Series, names: Any) -> np.ndarray:
    """Under "Time between failures", numbers that do not rise are gaps, and the ages are their running sums."""
    own = ages.groupby(np.asarray(names))
    if not (own.diff() < 0).any():
        return ages.to_numpy()
    casting.notes.doubt(f"{quoted(column.header)} is read as the times between failures, in the order of the rows.")
    return own.cumsum().to_numpy()


def _from_log(casting: Casting, kept: BoolArray) -> Histories:
    export, notes, until = orders_in(casting, kept), casting.notes, read_until(casting.choices)
    log = coded(export.frame, Corrections(), until)
    for reason, rows in log.set_aside.groupby("aside", sort=False)["row"]:
        notes.put_aside(rows[rows.isin(casting.table.rows[kept])], str(reason))
    for remark in (remark for remark in log.remarks if "replacement" not in remark):
        notes.remark(remark)
    unit = export.meter_unit if "meter" in log.has else "days"
    found = events_in(log, until)
    return Histories(
        found, unit, export.currency, "meter" in log.has, notes.set_aside, notes.sentences(), export.headers
    )


def events_in(log: Log, until: float | None) -> Rows:
    """By the meter if there is one, from each machine's lowest reading. Else in days from when it enters the log."""
    seen, jobs = log.rows[log.rows["seen"]], log.jobs
    if "meter" in log.has:
        ages = jobs["meter"]
        bounds = seen.groupby("machine")["meter"].agg(["min", "max"]).set_axis([START, END], axis=1)
    else:
        watched = watch_of(seen.dropna(subset="date"), until).machines
        ages = jobs["date"] - jobs["machine"].map(watched["first"])
        bounds = pd.DataFrame({END: watched["last"] - watched["first"]})
    bounds = bounds[bounds.index.isin(jobs["machine"])]
    failures = pd.DataFrame({"machine": jobs["machine"], "age": ages, "event": FAILURE, "cost": jobs["cost"]})
    failures = failures[jobs["failure"] & ages.between(0, jobs["machine"].map(bounds[END]))]
    marks = bounds.rename_axis("machine").reset_index().melt("machine", var_name="event", value_name="age")
    frame = pd.concat([failures, marks], ignore_index=True).dropna(subset="age")
    return Rows(frame if "cost" in log.has else frame.drop(columns="cost"), EVENTS)
