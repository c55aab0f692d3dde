"""A whole log, read as the lives of each part in it and what its changes have cost."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wearout.core.base.rows import Rows
from wearout.core.base.schema import Role
from wearout.core.base.text import quoted
from wearout.core.life.lives import LIVES
from wearout.core.records.lives.casting import HISTORY, Casting
from wearout.core.records.lives.life_roles import cast
from wearout.core.records.lives.logs import LogLives, lives_in_log, no_lives
from wearout.core.tables.cells import Column, is_blank
from wearout.core.tables.choices import Choices
from wearout.core.tables.numbers import currency_in
from wearout.core.tables.opening import open_table
from wearout.core.tables.roles import missing_column
from wearout.core.tables.table import Table

# One invoice is no guide to the next.
_FEWEST_INVOICES = 2


@dataclass(frozen=True, eq=False)
class Plant:
    """`parts` is indexed by each part's code in `log`. It has the name, and the mean `planned` and `failure` cost.

    A cost is NaN where the log does not give it. The rest is as in a `LifeReading`.
    """

    log: LogLives
    parts: pd.DataFrame
    currency: str
    set_aside: pd.Series
    remarks: list[str]
    headers: Mapping[str, str]

    def records(self, name: str) -> Rows:
        lives = self.log.lives
        return Rows(lives.loc[lives["part"] == self.log.parts.index(name), ["age", "failed", "reason"]], LIVES)


def read_plant(content: bytes, name: str, choices: Choices = Choices()) -> Plant:  # noqa: B008
    return plant_of(open_table(content, name, HISTORY, choices), choices)


def plant_of(table: Table, choices: Choices) -> Plant:
    notes, kept = table.notes.copy(), table.kept(choices)
    casting = cast(table, choices, notes, as_log=True)
    if (part := casting.columns.get("part")) is None:
        raise missing_column(table, Role("part", "Part", "text", required=True), casting.free, choices)
    nameless = kept & part.each(is_blank)
    notes.put_aside(table.rows[nameless], f"no part in {quoted(part.header)}")
    log = lives_in_log(casting, kept & ~nameless, part)
    if log.lives.empty:
        raise no_lives()
    codes = np.flatnonzero(np.bincount(log.jobs["part"]))
    parts = pd.DataFrame({"name": [log.parts[code] for code in codes], "planned": np.nan, "failure": np.nan}, codes)
    currency = ""
    if (cost := casting.take("cost")) is not None:
        means, currency = _mean_costs(casting, cost, log)
        parts["planned"], parts["failure"] = means[codes].T
    headers = {role: column.header for role, column in casting.columns.items()}
    return Plant(log, parts, currency, notes.set_aside, notes.sentences(), headers)


def _mean_costs(casting: Casting, column: Column, log: LogLives) -> tuple[np.ndarray, str]:
    """A replacement costs the sum of its rows, a row that is merely repeated counting once. Zero means not booked."""
    used, costs = np.zeros(len(column), dtype=bool), np.zeros(len(column))
    used[log.jobs.index] = True
    numbers = casting.table.numbers(column.take(used), casting.choices)
    costs[used] = np.nan_to_num(numbers.values)
    jobs = log.jobs.assign(cost=costs[log.jobs.index])
    shared = np.bincount(jobs["replacement"])[jobs["replacement"]] > 1
    jobs.loc[shared, "cost"] *= ~jobs[shared].duplicated(["replacement", "cost"])
    totals = np.bincount(jobs["replacement"], jobs["cost"])
    kinds = np.zeros(len(totals), dtype=np.int64)
    kinds[jobs["replacement"]] = 2 * jobs["part"] + jobs["failed"]
    booked, size = totals > 0, 2 * len(log.parts)
    if not booked.all():
        casting.notes.remark(
            f"{np.count_nonzero(~booked):,} of {len(booked):,} replacements have no cost above zero in "
            f"{quoted(column.header)}, and are left out of the mean costs."
        )
    counts = np.bincount(kinds[booked], minlength=size)
    means = np.bincount(kinds[booked], totals[booked], size) / np.where(counts >= _FEWEST_INVOICES, counts, np.nan)
    return means.reshape(-1, 2), currency_in(column.header) or currency_in(numbers.unit)
