"""The coded orders as tables."""

import pandas as pd

from wearout.core.base.presentation import Table
from wearout.core.base.text import with_unit
from wearout.core.plant.work_orders.result import CodedOrders, cells_of, dates_of
from wearout.core.records.orders.jobs import Log
from wearout.core.records.orders.study import ORDERS

_EXPORTED = ("file", "row", "order", "machine", "date", "meter", "text", "type", "status")
_LABELS = {role.name: role.label for role in ORDERS.roles}
_MOST_DOUBTFUL = 50


def _table(title: str, frame: pd.DataFrame, headings: dict[str, str], note: str = "") -> Table:
    frame = frame.reset_index()
    whole = {heading: 0 for name, heading in headings.items() if frame[name].dtype.kind in "fi"}
    return Table(title, {heading: cells_of(frame[name]) for name, heading in headings.items()}, None, whole, note)


def _cost(log: Log, currency: str) -> dict[str, str]:
    return {"cost": with_unit("Cost", currency)} if "cost" in log.has else {}


def parts_table(result: CodedOrders, currency: str) -> Table:
    headings = {"part": "Part", "jobs": "Jobs", "replacements": "Replacements", "failures": "Failures"}
    headings |= _cost(result.log, currency)
    parts = result.parts
    if "text" in result.log.has:
        by_use = result.wordings.sort_values("jobs", ascending=False, kind="stable").reset_index()
        parts = parts.assign(usual=by_use.groupby("part")["wording"].first())
        headings |= {"wordings": "Wordings", "usual": "Commonest wording"}
    return _table(f"Parts, by {result.weight}", parts, headings)


def doubtful_table(result: CodedOrders, currency: str) -> Table:
    headings = {"wording": "Wording", "jobs": "Jobs", **_cost(result.log, currency)}
    headings |= {"part": "Part", "action": "Action", "doubt": "Doubt"}
    doubtful = result.doubtful
    note = f"The first {_MOST_DOUBTFUL} of {len(doubtful):,}." if len(doubtful) > _MOST_DOUBTFUL else ""
    return _table("Wordings to review", doubtful.head(_MOST_DOUBTFUL), headings, note)


def types_table(log: Log, currency: str) -> Table:
    headings = {
        "type": "Order type",
        "orders": "Orders",
        **_cost(log, currency),
        "failure": "Failure",
        "basis": "Basis",
    }
    return _table("Order types", log.types, headings)


def reasons_table(log: Log) -> Table:
    reasons = log.set_aside["aside"].value_counts().rename("rows").to_frame()
    return _table("Rows set aside, by reason", reasons, {"aside": "Why", "rows": "Rows"})


def set_aside_rows(log: Log) -> pd.DataFrame:
    return _as_exported(log, log.set_aside).assign(Why=log.set_aside["aside"])


def coded_log(log: Log, currency: str) -> pd.DataFrame:
    """Every row that was read. One that is set aside has its reason, and no cost, so that the column adds up."""
    jobs = log.jobs
    coded = {name.capitalize(): jobs[name] for name in ("part", "position", "place", "action")}
    coded |= {"Failure": _yes_or_no(jobs["failure"]), "Guessed": _yes_or_no(~jobs["sure"])}
    coded |= {heading: jobs[name] for name, heading in _cost(log, currency).items()}
    return _as_exported(log, log.rows).assign(**coded, **{"Set aside": log.rows["aside"]})


def _yes_or_no(flags: pd.Series) -> pd.Series:
    return flags.map({True: "yes", False: "no"})


def _as_exported(log: Log, rows: pd.DataFrame) -> pd.DataFrame:
    frame = rows[[name for name in _EXPORTED if name in log.has or name == "row"]]
    if "date" in frame:
        frame["date"] = dates_of(frame["date"]).dt.date
    return frame.rename(columns=_LABELS)
