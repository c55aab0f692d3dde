"""One part's lives from a work-order log."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from wearout.core.base.arrays import BoolArray
from wearout.core.base.errors import InputError
from wearout.core.base.rows import Rows
from wearout.core.base.text import quoted
from wearout.core.life.lives import LIVES
from wearout.core.records.lives.casting import Casting
from wearout.core.records.lives.drift import trend_remark, trends
from wearout.core.records.lives.one_part import check_one_part, one_coded_part
from wearout.core.records.lives.renewals import renewals_in
from wearout.core.records.orders.jobs import Log, coded, log_of
from wearout.core.records.orders.joining import read_orders
from wearout.core.records.orders.reading import FILTERED, orders_in
from wearout.core.records.orders.study import Corrections, OrdersStudy
from wearout.core.tables.cells import Notes
from wearout.core.tables.choices import Choices
from wearout.core.tables.dates import date_text, read_until
from wearout.core.tables.roles import holds_dates, holds_numbers
from wearout.core.tables.table import Counts

_NO_RENEWAL = {
    "repair": "a repair, which renews nothing",
    "service": "a service, which renews nothing",
    "inspect": "an inspection, which renews nothing",
    "unknown": "it does not say that the part was replaced",
}


@dataclass(frozen=True, eq=False)
class LogLives:
    """`lives` is as in `Renewals`, but indexed by the file's rows, and with the position in the machine's name."""

    lives: pd.DataFrame
    time_unit: str
    is_metered: bool
    kinds: dict[str, bool]


def lives_of_one_part(casting: Casting, kept: BoolArray) -> LogLives:
    check_one_part(casting, kept)
    notes, until = casting.notes, read_until(casting.choices)
    export = orders_in(casting, kept, with_costs=False)
    log = coded(export.frame, Corrections(), until)
    chosen, remarks = _replacements(casting, log)
    for remark in remarks:
        notes.remark(remark)
    lives, why = _lives(log, chosen, until, notes)
    for reason, rows in log.rows.loc[(why != "") & (why != FILTERED), "row"].groupby(why, sort=False):
        notes.put_aside(rows, str(reason))
    labels = lives["machine"].replace("", "All") + (", " + lives["position"]).where(lives["position"] != "", "")
    lives = lives.assign(machine=labels).set_axis(pd.Index(log.rows["row"][lives.index], name="row"))
    kinds = dict(export.kinds)
    if not kinds and "type" in log.has and "failed" not in log.has:
        kinds = dict(zip(log.types.index, log.types["failure"].tolist(), strict=True))
    return LogLives(lives, export.meter_unit if "meter" in log.has else "days", "meter" in log.has, kinds)


def lives_in_files(files: Sequence[tuple[bytes, str]], choices: Choices) -> tuple[Rows, str, Counts, list[str]]:
    """One part's lives from several exports; their unit; what became of the rows; and what there is to say."""
    orders, until, notes = read_orders(files, choices), read_until(choices), Notes()
    log = log_of(OrdersStudy(model="", orders=orders.rows, until=date_text(until) if until is not None else ""))
    if not log.has & {"date", "meter"}:
        raise InputError("Several files must be logs of work, with dates or meter readings.")
    is_bare = (log.rows["action"] == "unknown") & (not log.has & {"part", "text", "action"})
    chosen = ((log.rows["aside"] == "") & (log.rows["renews"] | is_bare)).to_numpy()
    if ("part", "") not in choices.columns:
        chosen = one_coded_part(choices, log.rows, chosen, notes)
    lives, why = _lives(log, chosen, until, notes)
    aside = log.rows.assign(aside=why.mask(why == FILTERED, ""))
    counts = Counts(int((why == "").sum()), int((aside["aside"] != "").sum()), int((why == FILTERED).sum()))
    told = [*orders.remarks, *log.remarks, *notes.remarks, *replace(log, rows=aside).reasons()]
    records = Rows(lives[["age", "failed", "reason"]].reset_index(drop=True), LIVES)
    return records, orders.time_unit if "meter" in log.has else "days", counts, told


def _lives(log: Log, chosen: BoolArray, until: float | None, notes: Notes) -> tuple[pd.DataFrame, pd.Series]:
    """The lives, and for each of the log's rows why it is not used, if it is not."""
    renewals = renewals_in(log, chosen, until, as_one=True)
    why = log.rows["aside"].copy()
    others = log.rows.loc[(why == "") & ~chosen, "action"]
    why[others.index] = others.map(_NO_RENEWAL).fillna("it renews no part, or another part")
    why[renewals.unused.index] = why[renewals.unused.index].replace("", None).fillna(renewals.unused)
    lives = renewals.lives[~(renewals.lives["running"] & (renewals.lives["age"] == 0))]
    if lives.empty:
        raise no_lives()
    if trend := trend_remark(trends(lives, 1)[0], len(lives)):
        notes.doubt(trend)
    if until is not None and renewals.is_metered:
        notes.remark("With a meter, a running part's age ends at its machine's last reading up to the end date.")
    return lives, why


def _replacements(casting: Casting, log: Log) -> tuple[BoolArray, list[str]]:
    """The rows that renew the one part that is wanted, and what there is to say of the coding."""
    is_job = (log.rows["aside"] == "").to_numpy()
    chosen, remarks = is_job & log.rows["renews"].to_numpy(), list(log.remarks)
    if not log.has & {"part", "text", "action"}:
        chosen = chosen | (is_job & (log.rows["action"] == "unknown").to_numpy())
    if casting.choices.part or (
        chosen.any() and log.has & {"part", "text"} == {"text"} and "part" not in casting.named
    ):
        return one_coded_part(casting.choices, log.rows, chosen, casting.notes), remarks
    if not chosen.any():
        chosen = is_job & (log.rows["action"] == "unknown").to_numpy() & (log.has & {"action", "text"} == {"text"})
        if not chosen.any():
            raise InputError("No job in the log replaced a part: all are repairs, services or inspections.")
        header = quoted(casting.columns["text"].header)
        casting.notes.doubt(
            f"Nothing in {header} says that a part was replaced, so each fault counts as a replacement."
        )
        return chosen, [remark for remark in remarks if not remark.startswith("What was done")]
    has_other_words = any(
        not casting.claims(other) - {"other"} and not holds_numbers(other) and not holds_dates(other)
        for other in casting.free
    )
    if "part" not in log.has and not casting.choices.where and has_other_words:
        casting.notes.doubt("Every row counts as a replacement of one and the same part. If not, filter the rows.")
    return np.asarray(chosen), remarks


def no_lives() -> InputError:
    return InputError(
        "The log gives no life: no machine has a replacement with a later row. "
        "Check which column names the machine, or give the date at which the log ends."
    )
