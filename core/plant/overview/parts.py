"""Each part's history in the log: its lives, how it is changed today, and what clouds the picture."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from wearout.core.base.arrays import FloatArray
from wearout.core.base.rows import Rows
from wearout.core.base.study import Progress
from wearout.core.life.lives import LIVES
from wearout.core.models.part_replacement.practice import FAILED, RUNNING, SCHEDULED, UNSCHEDULED, Practice
from wearout.core.plant.overview.schedules import OFTEN_FOUND, on_schedule
from wearout.core.records.lives.drift import trends
from wearout.core.records.lives.renewals import Renewals, renewals_in
from wearout.core.records.orders.jobs import Log
from wearout.core.records.orders.watch import YEAR, Watch
from wearout.core.tables.vocabulary import phrases, plain

_ENDINGS = np.array([FAILED, SCHEDULED, UNSCHEDULED, RUNNING])
_FEWEST_SURE_FAILURES = 5
_TRENDING = 2.81  # two-sided, at 0.5 %, since many parts are looked at
# Lives from several places under one name show hardly more wear than this.
_POOLED_SHAPE = 1.6


@dataclass(frozen=True, eq=False)
class Part:
    """`endings` index the four ways in which a life ends. `use` is the age that all such parts gather in a year."""

    name: str
    age: FloatArray
    endings: np.ndarray
    practice: Practice | None
    unseen_schedule: float | None
    use: float
    doubt: str

    @property
    def failures(self) -> int:
        return int(np.count_nonzero(self.endings == 0))

    @cached_property
    def records(self) -> Rows:
        return Rows(
            pd.DataFrame({"age": self.age, "failed": self.endings == 0, "reason": _ENDINGS[self.endings]}), LIVES
        )


@dataclass(frozen=True, eq=False)
class Parts:
    """`each` follows `renewals.parts`. `installed` has the running lives on active machines, with `pace`: age a day."""

    each: list[Part]
    renewals: Renewals
    installed: pd.DataFrame


def parts_of(log: Log, watch: Watch | None, until: float | None, progress: Progress) -> Parts:
    rows = log.rows
    chosen = (rows["aside"] == "") & rows["renews"] & (rows["part"] != "")
    if until is not None:
        chosen &= np.floor(rows["date"]) <= until
    renewals = renewals_in(log, chosen.to_numpy(), until)
    count, installed = len(renewals.parts), _installed(renewals, watch)
    lives = renewals.lives[renewals.lives["age"] > 0]
    uses = (
        np.bincount(installed["part"], installed["pace"] * YEAR, count)
        if watch
        else np.bincount(lives["part"], lives["age"], count)
    )
    age, failed, running = (lives[name].to_numpy() for name in ("age", "failed", "running"))
    planned = ~failed & ~running
    found = (rows["found"] | rows["fault"]).to_numpy()[lives["ended_by"]]
    since = (
        (lives["end"] - lives["end"].where(planned).groupby(lives["series"]).ffill().groupby(lives["series"]).shift())
        .fillna(0)
        .to_numpy()
    )
    starts, drift = np.searchsorted(lives["part"], np.arange(count + 1)), trends(lives, count)
    clouds, changes = _clouds(log, renewals), renewals.changes
    is_unseen = changes["first"] & ~changes["failed"] & ~(rows["found"] | rows["fault"]).to_numpy()[changes.index]
    unseen = np.bincount(changes["part"], is_unseen, count)
    each = []
    for code, name in enumerate(renewals.parts):
        progress(code / count, f"Fitting part {code + 1:,} of {count:,}")
        own = slice(starts[code], starts[code + 1])
        scheduled = planned[own] & False
        if failed[own].any():
            scheduled = on_schedule(age[own], failed[own], planned[own], found[own], since[own])
        endings = np.select([failed[own], scheduled, planned[own]], [0, 1, 2], 3)
        # Only parts of unknown age were changed unfailed, so any schedule lies beyond the oldest life.
        beyond = float(age[own].max(initial=0)) if unseen[code] >= 3 > planned[own].sum() else 0.0
        practice = Practice.of(age[own], failed[own], scheduled, endings == 2, beyond)
        doubt = _doubt(practice, drift[code], *clouds[code]) if practice else ""
        if not doubt and found[own][scheduled].sum() > OFTEN_FOUND * scheduled.sum():
            doubt = "often found worn"
        each.append(Part(name, age[own], endings, practice, beyond or None, float(uses[code]), doubt))
    return Parts(each, renewals, installed)


def _installed(renewals: Renewals, watch: Watch | None) -> pd.DataFrame:
    lives = renewals.lives[renewals.lives["running"]]
    if watch is None:
        return lives.iloc[:0].assign(pace=1.0)
    lives = lives[lives["machine"].isin(watch.machines.index[watch.machines["active"]])].assign(pace=1.0)
    if renewals.is_metered:
        totals = renewals.lives.groupby("machine")[["age", "days"]].sum().query("days > 0")
        paces = totals["age"] / totals["days"]
        lives["pace"] = lives["machine"].map(paces).astype(float).fillna(paces.median()).fillna(0)
    return lives.assign(age=lives["age"] + lives["pace"] * (watch.end - lives["day"] - lives["days"]).clip(lower=0))


def _clouds(log: Log, renewals: Renewals) -> list[tuple[str, bool]]:
    """For each part: a doubt about its coding, if there is one; and whether its name may well cover several things."""
    changes = log.rows.loc[renewals.changes.index.unique(), ["part", "position", "place", "sure", "cost"]]
    by_part = changes.assign(placed=changes["position"] != "").groupby("part", sort=False)
    table = by_part.agg(count=("sure", "size"), sure=("sure", "mean"), placed=("placed", "mean")).reindex(
        renewals.parts
    )
    cheap = changes["cost"].where(changes["cost"] > 0).groupby(changes["part"]).quantile(0.25) / 2
    unknown = log.jobs.loc[log.jobs["action"] == "unknown", ["part", "cost"]]
    # An order that cost far less than any replacement was none.
    unknown = unknown[~(unknown["cost"].where(unknown["cost"] > 0) < unknown["part"].map(cheap).astype(float))]
    table["unknown"] = unknown["part"].value_counts().reindex(table.index, fill_value=0) / table["count"]
    sites = changes[changes["place"] != ""].groupby(["part", "place"]).size().groupby("part").agg(["sum", "max"])
    table["elsewhere"] = (sites["sum"] - sites["max"]).reindex(table.index, fill_value=0) / table["count"]
    doubts = np.select(
        [
            (table["sure"] < 0.7) | (table["unknown"] > 0.3),
            table["elsewhere"] > 0.15,
            table["placed"].between(0.15, 0.85),
        ],
        ["coding uncertain", "several parts under one name", "positions unknown"],
        "",
    )
    heads = {words[-1] for name in renewals.parts if len(words := plain(name).split()) > 1}
    return [
        (doubt, (placed < 0.85 and plain(name) in heads) or plain(name).rpartition(" ")[2] in phrases("plan", "many"))
        for name, doubt, placed in zip(renewals.parts, doubts.tolist(), table["placed"].tolist(), strict=True)
    ]


def _doubt(practice: Practice, drift: float, cloud: str, may_be_many: bool) -> str:
    if practice.failing < _FEWEST_SURE_FAILURES:
        return "few failures"
    if cloud:
        return cloud
    if may_be_many and practice.life.shape < _POOLED_SHAPE and not practice.schedule:
        return "several parts under one name"
    return f"lives get {'shorter' if drift > 0 else 'longer'}" if abs(drift) > _TRENDING else ""
