"""Whole machines: how often each fails, whether it is worse than its like, and whether it is worsening."""

import re
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from scipy import special

from wearout.core.base.arrays import BoolArray, FloatArray
from wearout.core.life.repairable import mtbf_bounds
from wearout.core.records.orders.watch import YEAR, Watch
from wearout.core.tables.cells import Doubt
from wearout.core.tables.table import some

CONFIDENCE, FALSE_DISCOVERIES = 0.9, 0.05
_FEWEST_LIKE, _FEWEST_FAILURES, _SHORTEST_WATCH = 3, 5, 90
# A machine is not blamed for less than this many times its like's rate, however sure that is.
_WORSE = 1.35
_LEAST_SPREAD = 0.05
_MISBOOKED = 0.1


@dataclass(frozen=True)
class MachineRow:
    """`mtbf` is in days watched. Each `…_against_like` is its rate over the median of its `like`, if it has any."""

    machine: str
    like: str
    days: float
    jobs: int
    failures: int
    cost: float
    mtbf: float | None
    mtbf_interval: tuple[float, float]
    failures_against_like: float
    cost_against_like: float
    bad_actor: bool
    why: str
    excess_cost: float
    trend: Literal["worsening", "improving", "none"]


def machines_in(jobs: pd.DataFrame, watch: Watch) -> tuple[MachineRow, ...]:
    """Bad actors first. In the tests, failures on one day are one, as a breakdown often raises several orders."""
    table = watch.machines.assign(days=(watch.machines["last"] - watch.machines["first"]).clip(lower=1))
    sums = (
        pd.DataFrame({"jobs": 1, "failures": jobs["failure"], "cost": jobs["cost"].fillna(0)})
        .groupby(jobs["machine"])
        .sum()
    )
    table = table.join(sums).assign(like=_likes(table.index.tolist()))
    days = jobs.loc[jobs["failure"], ["machine", "date"]].drop_duplicates().sort_values("date")
    table["breakdowns"] = days["machine"].value_counts().reindex(table.index, fill_value=0)
    squares = (jobs["cost"].fillna(0) ** 2).groupby(jobs["machine"].map(table["like"])).sum()
    # Money comes in lumps, so it counts as so many jobs of the size that gives the same scatter.
    lump = table["like"].map(squares / table.groupby("like")["cost"].sum()).astype(float)
    often, fails_more = _against_like(table, table["breakdowns"].astype(float))
    dear, costs_more = _against_like(table, (table["cost"] / lump.where(lump > 0)).clip(lower=0))
    fails_more &= table["breakdowns"].to_numpy() >= _FEWEST_FAILURES
    drift = _drift(days, table)
    is_drifting = _discovered(2 * special.ndtr(-np.abs(drift)))
    count, span = table["failures"].to_numpy(), table["days"].to_numpy()
    low, high = mtbf_bounds(span, count, CONFIDENCE)
    with np.errstate(divide="ignore", invalid="ignore"):
        excess = np.nan_to_num(table["cost"].to_numpy() * (1 - 1 / dear), neginf=0).clip(0) * YEAR / span
    why = np.select(
        [fails_more & costs_more, fails_more, costs_more], ["fails and costs more", "fails more", "costs more"], ""
    )
    rows = [
        MachineRow(
            name or "All",
            like,
            float(span[at]),
            total,
            failures,
            cost,
            float(span[at] / failures) if failures else None,
            (float(low[at]), float(high[at])),
            float(often[at]),
            float(dear[at]),
            bool(why[at]),
            str(why[at]),
            float(excess[at]),
            "none" if not is_drifting[at] else "worsening" if drift[at] > 0 else "improving",
        )
        for at, (name, like, total, failures, cost) in enumerate(
            table[["like", "jobs", "failures", "cost"]].itertuples()
        )
    ]
    return tuple(
        sorted(rows, key=lambda row: (not row.bad_actor, -row.excess_cost * row.bad_actor, -row.cost, -row.failures))
    )


def misbooked(jobs: pd.DataFrame, machines: tuple[MachineRow, ...]) -> list[str]:
    """A machine can look bad because other machines' work is booked to it."""
    names = {row.machine.upper() for row in machines if len(row.machine) > 3 and re.search(r"\d", row.machine)}
    bad = jobs.loc[jobs["machine"].isin([row.machine for row in machines if row.bad_actor]), ["machine", "text"]]
    others = [
        bool((names & set(text.upper().split())) - {machine.upper()}) for machine, text in bad.itertuples(index=False)
    ]
    shares = pd.Series(others, bad.index, bool).groupby(bad["machine"]).mean()
    suspects = shares.index[shares > _MISBOOKED].tolist()
    return [Doubt(f"Many orders on {some(suspects, 4)} name another machine, so its work may be booked there.")] * bool(
        suspects
    )


def _likes(names: list[str]) -> list[str]:
    """Machines are alike if their names differ only in the last number. Where that groups few, all are compared."""
    stems = pd.Series([re.sub(r"[\W_]*\d+[\W_]*[A-Za-z]?$", "", name).upper() for name in names])
    is_grouped = stems.map(stems.value_counts()) >= _FEWEST_LIKE
    return stems.tolist() if is_grouped.mean() >= 0.5 else [""] * len(names)


def _against_like(table: pd.DataFrame, counts: pd.Series) -> tuple[FloatArray, BoolArray]:
    """Each machine's rate over its like's median, and whether chance and the usual differences cannot explain that."""
    is_judged = (table["days"] >= _SHORTEST_WATCH) & counts.notna()
    rates = (counts / table["days"]).where(is_judged).groupby(table["like"])
    pooled = counts.where(is_judged).groupby(table["like"]).transform("sum") / table["days"].where(is_judged).groupby(
        table["like"]
    ).transform("sum")
    # Where most machines have no failure at all, the median says nothing.
    usual = rates.transform("median").where(
        pooled * table["days"].groupby(table["like"]).transform("median") > 5, pooled
    )
    peers = rates.transform("count")
    expected = (usual * table["days"]).where(is_judged & (peers >= _FEWEST_LIKE) & (usual > 0))
    if expected.isna().all():
        return expected.to_numpy(), np.zeros(len(table), dtype=bool)
    # Like machines differ even when none is bad. The median miss shows by how much, beyond chance.
    misses = np.log((counts + 0.5) / (expected + 0.5)) ** 2 / 0.455 - 1 / (expected + 0.5)
    spread = max(float(misses.median()), _LEAST_SPREAD**2)
    size = 1 / (spread + 1.57 * (spread + 1 / expected) / peers)
    chances = special.betainc(counts.clip(lower=1e-9), size, expected / (expected + size))
    times = (counts / expected).to_numpy()
    return times, _discovered(np.asarray(chances)) & (times >= _WORSE)


def _drift(failures: pd.DataFrame, table: pd.DataFrame) -> FloatArray:
    """Laplace's statistic over each machine's watch, smaller where failures come in bursts (Lewis and Robinson)."""
    windows = table.loc[failures["machine"], ["first", "days"]].to_numpy()
    shares = pd.Series((failures["date"].to_numpy() - windows[:, 0]) / windows[:, 1], failures.index).clip(0, 1)
    own = shares.groupby(failures["machine"])
    gaps = own.diff().groupby(failures["machine"])
    # From successive gaps, which a trend does not inflate.
    scatter = np.sqrt((gaps.diff() ** 2).groupby(failures["machine"]).mean() / 2) / gaps.mean()
    drift = (own.mean() - 0.5) * np.sqrt(12 * own.count()) / scatter.clip(lower=1)
    return drift.where(own.count() >= _FEWEST_FAILURES).reindex(table.index).to_numpy()


def _discovered(chances: FloatArray) -> BoolArray:
    """The bar rises with the number of machines tested (Benjamini and Hochberg, 1995). NaN is not tested."""
    ranked = np.sort(chances[~np.isnan(chances)])
    passing = ranked[ranked <= FALSE_DISCOVERIES * np.arange(1, len(ranked) + 1) / max(len(ranked), 1)]
    return chances <= passing.max(initial=-1)
