"""From the kernel's tallies to hours, money and verdicts."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from wearout.core.base.arrays import FloatArray
from wearout.core.models.spares.plant import Plant
from wearout.core.models.spares.result import Costs, Hours, PartResult, Side, Verdict
from wearout.core.models.spares.simulation import Batch
from wearout.core.models.spares.study import YEAR, Part

PERCENTILES = (5, 10, 50, 90, 95)
# With no costs to weigh, a part that loses this share of the machines' time is short.
_NOTICEABLE_WAITING = 0.005
_LEAST_STOCKOUTS = 10
_HARDLY_EVER = 0.01


def weights(plant: Plant) -> tuple[float, float, float]:
    """What a running tick, a tick of money on the shelf and an order in one run add to the yearly cost."""
    study = plant.study
    return (
        -study.downtime_cost * YEAR / plant.horizon,
        study.holding_rate / plant.horizon,
        study.order_cost * YEAR / study.horizon,
    )


def availabilities(plant: Plant, batch: Batch) -> FloatArray:
    return batch.runs["running"] / (plant.horizon * plant.study.machines)


def shelf_money(plant: Plant, batch: Batch) -> float:
    return float(batch.runs["shelf"].mean() / plant.horizon)


def costs_by_run(plant: Plant, ideal: Batch, actual: Batch) -> FloatArray:
    """Three rows: the yearly cost of hours lost against the ideal, of holding stock, and of ordering."""
    amounts = [actual.runs["running"] - ideal.runs["running"], actual.runs["shelf"], actual.runs["orders"]]
    return np.array(weights(plant))[:, None] * amounts + 0.0


def mean_costs(by_run: FloatArray) -> Costs:
    return Costs(*by_run.mean(axis=1).tolist())


def standard_error(plant: Plant, values: FloatArray) -> float:
    if plant.is_certain:
        return 0.0
    return float(values.std(ddof=1) / math.sqrt(len(values))) if len(values) > 1 else math.nan


def side(plant: Plant, batch: Batch) -> Side:
    by_run, target = availabilities(plant, batch), plant.study.target
    running, waiting, repair = (
        float(batch.runs[name].mean() / plant.hour / plant.study.machines) for name in ("running", "waiting", "repair")
    )
    return Side(
        float(by_run.mean()),
        standard_error(plant, by_run),
        Hours(running, (plant.horizon - plant.clocks.open_horizon) / plant.hour, waiting, repair),
        dict(zip(map(str, PERCENTILES), np.percentile(by_run, PERCENTILES).tolist(), strict=True)),
        None if target is None else float(np.mean(by_run >= target)),
        by_run,
    )


def part_results(plant: Plant, batch: Batch) -> tuple[PartResult, ...]:
    parts = zip(plant.study.parts, batch.totals, strict=True)
    return tuple(_part_result(plant, part, total, len(batch.runs)) for part, total in parts)


def _part_result(plant: Plant, part: Part, total: Any, runs: int) -> PartResult:
    requests, unmet = total["failures"] + total["dues"], total["stockouts"] + total["late_changes"]
    mean_stock = float(total["shelf_time"] / runs / plant.horizon)
    return PartResult(
        name=part.name,
        failures=float(total["failures"] / runs),
        planned_changes=float(total["planned_changes"] / runs),
        stockouts=float(total["stockouts"] / runs),
        waiting_hours=float(total["waiting_time"] / runs / plant.hour),
        mean_stock=mean_stock,
        orders=float(total["orders"] / runs),
        fill_rate=float(1 - unmet / requests) if requests and part.stock is not None else None,
        shelf_money=mean_stock * (part.price or 0),
        verdict=None if part.stock is None else _verdict(plant, part, total, runs),
    )


def _short(unmet: float, requests: float) -> Verdict:
    """Dear downtime can justify more of a part that is hardly ever short, which nobody would call too little."""
    return "worth raising" if unmet <= _HARDLY_EVER * requests else "too little"


def in_view_of(part: Part, today: PartResult, rule: Mapping[str, Any], then: PartResult) -> PartResult:
    """The part's result with the verdict that its recommended `rule` implies. A new lot alone is no fault of stock."""
    raised, more = rule["reorder_point"] - part.rule[0], then.mean_stock - today.mean_stock
    verdict: Verdict = "about right"
    is_short = raised > 0 or today.verdict in ("too little", "worth raising")
    if rule["stock"] > sum(part.rule) and is_short:
        verdict = _short(1 - (1 if today.fill_rate is None else today.fill_rate), 1)
    elif rule["stock"] < sum(part.rule) and (raised < 0 or more < -today.mean_stock / 3):
        verdict = "too much"
    return replace(today, verdict=verdict)


def _verdict(plant: Plant, part: Part, total: Any, runs: int) -> Verdict:
    """A marginal reading of one simulation, which speaks only where the case is clear.

    At the best stock, waiting costs about as much as holding one standard deviation of the lead time's demand.
    With one spare fewer, a machine would wait for about as long as the shelf is now bare.
    """
    study, ticks, delay = plant.study, runs * plant.horizon, plant.study.delay(part)
    rate = float(total["failures"] + total["dues"]) / runs / study.horizon
    spread = math.sqrt(1 + rate * delay)
    holding, stoppage = study.holding_rate * (part.price or 0), study.downtime_cost * YEAR
    waiting, is_priced = total["waiting_time"] / ticks, holding and stoppage
    is_short = (
        waiting * stoppage > 3 * spread * holding if is_priced else waiting > _NOTICEABLE_WAITING * study.machines
    )
    if is_short and (plant.is_certain or total["stockouts"] >= min(_LEAST_STOCKOUTS, runs)):
        return _short(total["stockouts"] + total["late_changes"], total["failures"] + total["dues"])
    if total["lowest"] >= (2 if is_priced else 1) * spread:
        return "too much"
    if not is_priced or sum(part.rule) < 1:
        return "about right"
    # A few more bare spells than were seen, since the runs may have been lucky.
    bare = (total["bare_time"] + (0 if plant.is_certain else delay * plant.hour)) / ticks
    lot = math.sqrt(2 * rate * YEAR * study.order_cost / holding)
    is_spare_idle = bare * stoppage < holding / 3 and total["shelf_time"] / ticks >= 1
    return "too much" if is_spare_idle or part.rule[1] > 3 * max(lot, rate * delay + spread) else "about right"
