"""A study of work orders, and what is understood of them."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from wearout.core.base.study import Amount, Result
from wearout.core.records.orders.jobs import Log
from wearout.core.records.orders.study import OrdersStudy

_JOB = ["row", "order", "machine", "date", "text", "part", "position", "place", "action", "failure", "cost", "sure"]


class WorkOrdersStudy(OrdersStudy):
    """`failure_factor` is for a what-if: it weighs the failures in asking which part matters most."""

    model: Literal["work-orders"] = "work-orders"
    rank_by: Literal["cost", "jobs"] = "cost"
    failure_factor: Amount = 1


@dataclass(frozen=True, kw_only=True, eq=False)
class CodedOrders(Result):
    """`parts` and `wordings` are ranked, by cost if `by_cost` and else by jobs.

    parts     by part: `jobs`, `replacements`, `failures`, `cost`, `failure_cost`, and its number of `wordings`
    wordings  by wording: `jobs`, `cost`, its usual `part`, `position` and `action`, whether its jobs have several
              parts (`mixed`), whether it was `checked`, and the `doubt` about it, if there is any still
    """

    log: Log
    parts: pd.DataFrame
    wordings: pd.DataFrame
    cost: float
    by_cost: bool
    notes: tuple[str, ...]

    @property
    def weight(self) -> str:
        return "cost" if self.by_cost else "jobs"

    @property
    def doubtful(self) -> pd.DataFrame:
        return self.wordings[self.wordings["doubt"] != ""]

    def share(self, table: pd.DataFrame) -> float:
        """Some parts' or wordings' share of all the cost, or of all the jobs."""
        total = self.cost if self.by_cost else len(self.log.jobs)
        return float(np.clip(table[self.weight].sum() / total, 0, 1))

    def heaviest(self, factor: float) -> tuple[str, float, float]:
        """With each failure counted `factor` times: the heaviest part, its share, and the weight of all jobs."""
        failed = self.log.jobs.loc[self.log.jobs["failure"], "cost"]
        total = (
            self.cost + (factor - 1) * failed.sum() if self.by_cost else len(self.log.jobs) + (factor - 1) * len(failed)
        )
        weights = self.parts[self.weight] + (factor - 1) * self.failed_weights
        if weights.empty or total <= 0:
            return "", 0.0, float(total)
        return str(weights.idxmax()), float(weights.max() / total), float(total)

    @property
    def failed_weights(self) -> pd.Series:
        return self.parts["failure_cost" if self.by_cost else "failures"]

    def to_dict(self) -> dict[str, Any]:
        log, file = self.log, ["file"] * ("file" in self.log.has)
        jobs = log.jobs[[*file, *_JOB]].assign(date=day_texts(log.jobs["date"]))
        return {
            "rows_read": len(log.rows),
            "cost": self.cost if "cost" in log.has else None,
            "jobs": _records(jobs),
            "set_aside_rows": _records(log.set_aside[[*file, "row", "aside"]].rename(columns={"aside": "why"})),
            "parts": _records(self.parts.reset_index()),
            "doubtful": _records(self.doubtful.drop(columns=["mixed", "checked"]).reset_index()),
            "types": _records(log.types[["orders", "failure", "basis"]].reset_index()) if "type" in log.has else [],
            "statuses": _records(log.statuses[["orders", "done", "basis"]].reset_index())
            if "status" in log.has
            else [],
            "notes": list(self.notes),
            "warnings": list(self.warnings),
        }


def dates_of(days: pd.Series) -> pd.Series:
    return pd.to_datetime(np.floor(days) * 86_400, unit="s")


def day_texts(days: pd.Series) -> pd.Series:
    codes, distinct = pd.factorize(np.floor(days), use_na_sentinel=False)
    texts = dates_of(pd.Series(distinct)).dt.strftime("%Y-%m-%d")
    return pd.Series(texts.array.take(codes), days.index)


def cells_of(column: pd.Series) -> list[Any]:
    """As Python's own values, with None for a blank. Equal texts are one object, which saves much memory."""
    if column.dtype.kind in "bi":
        return column.tolist()
    codes, distinct = pd.factorize(column)
    return np.array([*distinct.tolist(), None], dtype=object)[codes].tolist()


def _records(table: pd.DataFrame) -> list[dict[str, Any]]:
    names = list(map(str, table.columns))
    return [dict(zip(names, row, strict=True)) for row in zip(*(cells_of(table[name]) for name in names), strict=True)]
