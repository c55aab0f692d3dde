"""One order on several rows is one job, on its first date."""

import numpy as np
import pandas as pd

from wearout.core.base.arrays import IntArray

# Work under one number after a longer pause is a standing order's next job.
_LONGEST_PAUSE = 90
_REPEATED_TOTALS = 0.9
_FACTS = ["date", "meter", "text", "part", "position", "action", "type", "cost"]


def merge_orders(rows: pd.DataFrame, remarks: list[str]) -> None:
    """An order keeps a row for each part that it replaced, or else one row. The others' costs go to the first."""
    several = rows[(rows["aside"] == "") & (rows["order"] != "")]
    several = several[several.duplicated(["order", "machine"], keep=False)]
    is_repeat = several.duplicated(["order", "machine", *_FACTS])
    rows.loc[several.index[is_repeat], "aside"] = "it repeats another row"
    several = several[~is_repeat].sort_values(["order", "machine", "date"], kind="stable")
    if several.empty:
        return
    job = _job_numbers(several)
    renews = several["renews"] & (several["part"] != "")
    # Each row joins its own part's replacement, or else the job's most telling row.
    telling = pd.Series(2 * renews + (several["part"] != ""), several.index).groupby(job).transform("idxmax")
    own = several.index.to_series().groupby([job, several["part"], several["position"], renews]).transform("first")
    head = own.where(renews, telling)
    costs = several["cost"].where(~_repeats_total(several["cost"], job, remarks))
    heads = pd.Index(head.unique())
    rows.loc[heads, "cost"] = costs.groupby(head).sum(min_count=1)
    rows.loc[heads, "date"] = several["date"].groupby(job).transform("min")[heads]
    rows.loc[heads, "meter"] = several["meter"].groupby(job).transform("min")[heads]
    rows.loc[heads, "failure"] = several["failure"].groupby(head).any()
    rows.loc[several.index.difference(heads), "aside"] = "its order has another row, which stands for the whole job"


def _job_numbers(rows: pd.DataFrame) -> IntArray:
    is_new = (rows[["order", "machine"]] != rows[["order", "machine"]].shift()).any(axis=1)
    return np.cumsum((is_new | (rows["date"].diff() > _LONGEST_PAUSE)).to_numpy())


def _repeats_total(costs: pd.Series, job: IntArray, remarks: list[str]) -> pd.Series:
    """Some exports print the order's total on each of its lines. It then counts once."""
    booked = costs.where(costs > 0).groupby(job).agg(["count", "nunique"]).query("count > 1")
    if booked.empty or (booked["nunique"] == 1).mean() < _REPEATED_TOTALS:
        return pd.Series(False, costs.index)
    remarks.append("The rows of one order all show the same cost, so that is taken as its total, and counted once.")
    return pd.DataFrame({"job": job, "cost": costs}).duplicated()
