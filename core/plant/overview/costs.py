"""What a planned change and a failure of each part cost, how sure that is, and where each figure comes from."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wearout.core.base.errors import InputError
from wearout.core.base.text import folded
from wearout.core.plant.overview.study import OverviewStudy
from wearout.core.records.lives.renewals import Renewals
from wearout.core.records.orders.jobs import Log
from wearout.core.tables.table import some

FROM_LOG, GIVEN, BY_OTHERS, BY_RATIO, ASSUMED = (
    "from the log",
    "given",
    "ratio of other parts",
    "ratio assumed",
    "assumed",
)
USUAL_RATIO = 5.0
# One invoice is no guide to the next.
_FEWEST_INVOICES = 2
_FEWEST_RATIOS = 2
# How far parts' ratios lie from their plant's, in ln(ratio), before its own parts show it; and from a user's figure.
_USUAL_SPREAD, _GIVEN_SPREAD = 0.6, 0.25


@dataclass(frozen=True, eq=False)
class Costs:
    """By part, `table` has `planned`, `failure`, the `planned_error` and `failure_error` as shares, and `source`."""

    table: pd.DataFrame
    ratio: float
    is_ratio_known: bool


def booked_costs(log: Log, renewals: Renewals) -> tuple[pd.DataFrame, list[str]]:
    """By part, the log's mean costs and their errors; NaN where it has too few. Zero means not booked.

    A replacement costs the sum of its rows, a row that is merely repeated counting once.
    """
    changes = renewals.changes.assign(cost=log.rows["cost"].to_numpy()[renewals.changes.index])
    changes["cost"] /= changes.groupby(level=0)["replacement"].transform("nunique")
    totals = changes.drop_duplicates(["replacement", "cost"]).groupby(["part", "failed", "replacement"])["cost"].sum()
    booked = totals[totals > 0].groupby(["part", "failed"]).agg(["count", "mean", "std"])
    booked = booked[booked["count"] >= _FEWEST_INVOICES]
    scatter = (booked["std"] / booked["mean"]) ** 2
    # A few invoices say little of their own scatter, so the plant's counts as three more.
    scatter = ((booked["count"] - 1) * scatter + 3 * scatter.mean()) / (booked["count"] + 2)
    booked["error"] = np.sqrt(scatter / booked["count"])
    table = pd.DataFrame(index=range(len(renewals.parts)))
    for name, failed in (("planned", False), ("failure", True)):
        own = booked[booked.index.get_level_values("failed") == failed].droplevel("failed")
        table[name], table[f"{name}_error"] = own["mean"], own["error"]
    unbooked = int((totals <= 0).sum()) if "cost" in log.has else 0
    remark = (
        f"{unbooked:,} of {len(totals):,} replacements have no cost above zero, and are left out of the mean costs."
    )
    return table.set_axis(renewals.parts), [remark] if unbooked else []


def costs_of(booked: pd.DataFrame, study: OverviewStudy) -> Costs:
    """The user's figures, else the log's. One that is missing follows from the other by the ratio."""
    given = _given(study, booked.index.tolist())
    is_given = ~np.isnan(given)
    planned, failure = np.where(is_given, given, booked[["planned", "failure"]].to_numpy()).T
    planned_error, failure_error = np.where(is_given, 0, booked[["planned_error", "failure_error"]].to_numpy()).T
    ratio, spread, by_ratio = _ratio(study, failure / planned)
    missing = np.isnan(planned).astype(int) + np.isnan(failure)
    derived = np.hypot(np.nan_to_num(np.fmax(planned_error, failure_error)), spread)
    planned_error, failure_error = (
        np.where(np.isnan(error), derived, error) for error in (planned_error, failure_error)
    )
    planned = np.where(np.isnan(planned), failure / ratio, planned)
    planned = np.where(missing == 2, study.planned_cost if (missing == 2).all() else np.nanmedian(planned), planned)
    failure = np.where(np.isnan(failure), planned * ratio, failure)
    whole = failure + study.lost_output * ~is_given[:, 1]
    table = {
        "planned": planned * study.planned_factor,
        "failure": whole * study.failure_factor,
        "planned_error": planned_error,
        "failure_error": failure_error * failure / whole,
        "source": np.select([missing == 2, missing == 1, is_given.any(axis=1)], [ASSUMED, by_ratio, GIVEN], FROM_LOG),
    }
    return Costs(pd.DataFrame(table, booked.index), ratio, by_ratio == BY_OTHERS or study.ratio is not None)


def _given(study: OverviewStudy, parts: list[str]) -> np.ndarray:
    """The user's table may cover more parts than the log has, but not none of them."""
    if study.costs is None:
        return np.full((len(parts), 2), np.nan)
    frame = pd.DataFrame({name: study.costs.numbers(name) for name in ("planned", "failure")})
    given = frame.set_axis(study.costs.frame["part"].map(folded).tolist())
    if not given.index.isin(names := list(map(folded, parts))).any():
        raise InputError(f"None of the parts with costs is in the log, which has {some(parts)}.", "costs")
    return given.reindex(names).to_numpy()


def _ratio(study: OverviewStudy, ratios: np.ndarray) -> tuple[float, float, str]:
    """A failure's cost over a planned change's, how far one part's may lie from it in ln, and its source."""
    logs = np.log(ratios[~np.isnan(ratios)])
    if study.ratio is not None:
        return study.ratio, _GIVEN_SPREAD, BY_RATIO
    if len(logs) < _FEWEST_RATIOS:
        return USUAL_RATIO, _USUAL_SPREAD, BY_RATIO
    variance = (_USUAL_SPREAD**2 / 2 + len(logs) * logs.var()) / (len(logs) - 0.5) * (1 + 1 / len(logs))
    # Planned jobs that cost more than failures are overhauls, not the price of changing a part early.
    return max(math.exp(logs.mean()), 1.0), math.sqrt(variance), BY_OTHERS
