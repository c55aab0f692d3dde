"""Life records: a study's table of ages, and the arrays that a fit reads."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from wearout.core.base.arrays import BoolArray, FloatArray
from wearout.core.base.errors import InputError
from wearout.core.base.rows import Rows
from wearout.core.base.schema import Role, Schema
from wearout.core.base.text import counted, folded, listed, quoted

LIVES = Schema(
    "lives",
    (
        Role("age", "Age", required=True, minimum=0, help="How long the part ran before it failed or came out."),
        Role("failed", "Failed", "flag", help="Unticked if it came out unfailed or is still running."),
        Role("reason", "Reason", "text", help="Why it came out, or how it failed."),
        Role("count", "Count", "whole", minimum=0, help="How many parts this row stands for. Blank is one."),
        Role("entry_age", "Entry age", minimum=0, help="Its age when the records began, if it was already in service."),
        Role("last_good_age", "Last good age", minimum=0, help="For a failure found at an inspection: the one before."),
        Role("part", "Part", "text", help="Which part the row is about. All rows must be about the same one."),
    ),
)


@dataclass(frozen=True)
class Lives:
    """Ages above zero. `last_good_age` is NaN unless the failure was found at an inspection.

    `count`, `entry_age` and `last_good_age` are None when no record has one, which keeps the usual fit short.
    """

    age: FloatArray
    failed: BoolArray
    count: FloatArray | None = None
    entry_age: FloatArray | None = None
    last_good_age: FloatArray | None = None

    @property
    def weights(self) -> FloatArray:
        return np.ones(len(self.age)) if self.count is None else self.count

    @property
    def failures(self) -> int:
        return int(np.count_nonzero(self.failed) if self.count is None else self.count[self.failed].sum())

    @property
    def suspensions(self) -> int:
        return int(len(self.age) if self.count is None else self.count.sum()) - self.failures

    @property
    def inspected(self) -> BoolArray:
        """Failures known only to lie between two ages."""
        if self.last_good_age is None:
            return np.zeros(len(self.age), dtype=bool)
        return self.failed & (self.last_good_age < self.age)

    def where(self, kept: BoolArray) -> Self:
        if kept.all():
            return self
        return replace(self, **{name: column[kept] for name, column in vars(self).items() if column is not None})


@dataclass(frozen=True)
class Records:
    """The lives that a table holds, each one's reason, and what was set aside."""

    lives: Lives
    reasons: pd.Series | None
    dead_on_arrival: int
    never_ran: int
    reasons_set_aside: tuple[str, ...] = ()  # of the failures that were set aside

    @property
    def set_aside(self) -> int:
        return self.dead_on_arrival + self.never_ran

    def remarks(self) -> list[str]:
        found = {
            f"{counted(self.dead_on_arrival, 'failure')} at age 0 set aside as dead on arrival.": self.dead_on_arrival,
            f"{counted(self.never_ran, 'suspension')} at age 0 set aside.": self.never_ran,
        }
        return [remark for remark, count in found.items() if count]


def records_of(rows: Rows, not_failures: Collection[str] = ()) -> Records:
    """A row is a failure unless it says otherwise or its reason is among `not_failures`, in any letter case."""
    frame = rows.frame
    age, count = rows.numbers("age"), rows.numbers("count", 1)
    entry_age, last_good_age = rows.numbers("entry_age", 0), rows.numbers("last_good_age")
    failed = (rows.numbers("failed", 1) == 1) & ~_excused(frame, not_failures)
    rows.refuse(entry_age > age, "entry_age", "must not be above the age")
    rows.refuse(last_good_age > age, "last_good_age", "must not be above the age")
    rows.refuse(failed & (last_good_age < entry_age), "last_good_age", "must not be below the entry_age")
    parts = [part for part in frame["part"].unique() if part] if "part" in frame else []
    if len(set(map(folded, parts))) > 1:
        raise InputError(f"The records are about several parts ({listed(parts[:5])}). Keep the rows of one part.")
    kept = (age > 0) & (count > 0)
    lives = Lives(
        age,
        failed,
        count if (count != 1).any() else None,
        entry_age if entry_age.any() else None,
        last_good_age if (failed & (last_good_age < age)).any() else None,
    )
    reasons = frame["reason"][kept] if "reason" in frame else None
    unused = count * (age == 0)
    lost = tuple(frame["reason"][failed & ~kept].unique()) if "reason" in frame else ()
    return Records(lives.where(kept), reasons, int(unused[failed].sum()), int(unused[~failed].sum()), lost)


def _excused(frame: pd.DataFrame, not_failures: Collection[str]) -> BoolArray:
    if not not_failures:
        return np.zeros(len(frame), dtype=bool)
    if "reason" not in frame:
        raise InputError("not_failures: the records have no reason column to look these up in.", "not_failures")
    reasons = frame["reason"].unique()
    known = {folded(reason) for reason in reasons}
    for reason in not_failures:
        if folded(reason) not in known:
            raise InputError(
                f"not_failures: no record has the reason {quoted(reason)}. "
                f"The reasons are {listed([quoted(reason) for reason in reasons[:12]])}.",
                "not_failures",
            )
    wanted = {folded(reason) for reason in not_failures}
    return frame["reason"].isin([reason for reason in reasons if folded(reason) in wanted]).to_numpy()
