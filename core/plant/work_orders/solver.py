"""The coded jobs, gathered by part and by wording."""

import numpy as np
import pandas as pd

from wearout.core.base.study import Progress, no_progress
from wearout.core.plant.work_orders.result import CodedOrders, WorkOrdersStudy
from wearout.core.records.orders.jobs import log_of
from wearout.core.tables.cells import Doubt

_LONG_WAIT = 20_000  # rows


def solve(study: WorkOrdersStudy, progress: Progress = no_progress) -> CodedOrders:
    progress(-1 if len(study.orders) > _LONG_WAIT else 0, "Reading the orders' texts")
    log = log_of(study)
    cost = float(log.jobs["cost"].sum())
    by_cost = study.rank_by == "cost" and cost > 0
    order = ["cost", "jobs"] if by_cost else ["jobs", "cost"]
    return CodedOrders(
        log=log,
        parts=_parts(log.jobs).sort_values(order, ascending=False, kind="stable"),
        wordings=_wordings(log.jobs, study).sort_values(order, ascending=False, kind="stable"),
        cost=cost,
        by_cost=by_cost,
        notes=tuple(remark for remark in log.remarks if not isinstance(remark, Doubt)),
        warnings=tuple(remark for remark in log.remarks if isinstance(remark, Doubt)),
    )


def _parts(jobs: pd.DataFrame) -> pd.DataFrame:
    named = jobs.loc[jobs["part"] != "", ["part", "renews", "failure", "cost"]]
    named["wording"] = jobs["wording"].where(jobs["wording"] != "")
    named["failure_cost"] = named["cost"].where(named["failure"])
    return named.groupby("part").agg(
        jobs=("renews", "size"),
        replacements=("renews", "sum"),
        failures=("failure", "sum"),
        cost=("cost", "sum"),
        failure_cost=("failure_cost", "sum"),
        wordings=("wording", "nunique"),
    )


def _wordings(jobs: pd.DataFrame, study: WorkOrdersStudy) -> pd.DataFrame:
    worded = jobs.loc[jobs["wording"] != "", ["wording", "part", "position", "action", "cost", "sure", "inferred"]]
    worded["unknown"] = worded["action"] == "unknown"
    # An action that was inferred from one order's cost is not what the words say.
    worded["action"] = worded["action"].mask(worded["inferred"], "unknown")
    worded["guess"] = ~worded["sure"] & ~worded["inferred"]
    groups = worded.groupby("wording")
    table = groups["cost"].agg(jobs="size", cost="sum").join(groups[["part", "position", "action"]].first())
    flags = groups[["guess", "unknown", "inferred"]].any()
    table["mixed"] = groups["part"].nunique() > 1
    table["checked"] = table.index.isin(list(study.corrections.wordings))
    doubts = {
        "": table["checked"] | ((table["part"] == "") & table.index.isin(_named_before_ignoring(study))),
        "no part was found": (flags["guess"] | flags["unknown"]) & (table["part"] == ""),
        "this reading is a guess": flags["guess"],
        "taken as replaced, by its cost": flags["inferred"],
        "it does not say what was done": flags["unknown"],
    }
    table["doubt"] = pd.Series(np.select(list(doubts.values()), range(len(doubts)), 0), table.index).map(
        dict(enumerate(doubts))
    )
    return table


def _named_before_ignoring(study: WorkOrdersStudy) -> list[str]:
    """The wordings that name a part, ignored or not. Those of an ignored part need no review."""
    renamed = {part: name for part, name in study.corrections.parts.items() if name}
    if renamed == study.corrections.parts:
        return []
    jobs = log_of(
        study.model_copy(update={"corrections": study.corrections.model_copy(update={"parts": renamed})})
    ).jobs
    return jobs.loc[jobs["part"] != "", "wording"].unique().tolist()
