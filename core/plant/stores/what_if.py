"""What a manager can move, and the money in stock that follows."""

from typing import Any

import numpy as np

from wearout.core.base.model import Lever, Outcome, Saving
from wearout.core.base.presentation import Sensitivity, sensitivity
from wearout.core.base.text import money, rough, with_unit
from wearout.core.plant.stores.demand import Levels
from wearout.core.plant.stores.result import StoresResult
from wearout.core.plant.stores.solver import solve, standing_of
from wearout.core.plant.stores.study import MOST_FILL_RATE, StoresStudy
from wearout.core.plant.stores.summary import share_text

FILL_RATE = Lever(
    "fill_rate",
    "Fill rate to reach",
    help="The share of units that are issued at once from the shelf.",
    maximum=MOST_FILL_RATE,
    per_cent=True,
)
LEAD_TIME_FACTOR = Lever(
    "lead_time_factor", "Lead times", "× the list's", "Multiplies every lead time: 1.5 is half as long again.", 0, 100
)
DEMAND_FACTOR = Lever(
    "demand_factor", "Demand", "× the records'", "Multiplies how often each item is needed.", 0.01, 100
)
HOLDING_RATE = Lever(
    "holding_rate", "Holding rate", "", "What a year in stock costs, as a share of the price.", 0.001, 10, per_cent=True
)
ORDER_COST = Lever("order_cost", "Cost of an order", "{currency}", "For one item. With 0, each issue is reordered.")


def levers(study: StoresStudy) -> list[Lever]:
    return [ORDER_COST, FILL_RATE, LEAD_TIME_FACTOR, DEMAND_FACTOR, HOLDING_RATE]


def deciding(study: StoresStudy) -> StoresStudy:
    return study.model_copy(update={"back_test": False})


def sensitivities(study: StoresStudy) -> list[Sensitivity]:
    """The money that other targets and other lead times would take."""
    tables = []
    for lever, usual in ((FILL_RATE, (0.9, 0.95, 0.98, 0.99)), (LEAD_TIME_FACTOR, (0.5, 1.0, 1.5, 2.0))):
        values = sorted({*usual, own := getattr(study, lever.path)})
        amounts = [rough(solve(deciding(study).model_copy(update={lever.path: value})).money) for value in values]
        columns = {
            with_unit(lever.label, lever.unit_in("")): [value * (100 if lever.per_cent else 1) for value in values],
            with_unit("Money in stock", study.currency): amounts,
        }
        tables.append(sensitivity(lever.label, columns, values.index(own)))
    return tables


def outcome(study: StoresStudy, result: StoresResult) -> Outcome:
    today, basis = result.today, "The money is for holding and ordering; a stock-out has no price in it."
    if today:
        basis += (
            f" These levels fill {share_text(result.fill_rate)} of demand, and today's {share_text(today.fill_rate)}."
        )
    return Outcome(
        f"Hold {money(rough(result.money), study.currency)} of stock",
        rough(result.money, 2),
        result.money,
        "Money in stock",
        study.currency,
        result.yearly_cost,
        "Cost of holding and ordering",
        f"{study.currency} a year".strip(),
        saving=Saving(today.yearly_cost - result.yearly_cost, "today's levels") if today else None,
        basis=basis,
    )


def keep(study: StoresStudy, result: StoresResult, baseline: StoresResult) -> float | None:
    """Levels that miss the scenario's target cannot be kept, nor those that are cheaper for breaking a floor."""
    columns: list[Any] = [baseline.table[name].to_numpy(np.float64) for name in ("reorder_point", "up_to")]
    kept = standing_of(study, Levels(*columns))
    is_enough = kept.fill_rate >= min(study.fill_rate, result.fill_rate) - 1e-9
    # Lots and levels are chosen one after the other, so the scenario's own can be beaten by a hair.
    is_fair = kept.yearly_cost >= 0.99 * result.yearly_cost
    return max(kept.yearly_cost, result.yearly_cost) if is_enough and is_fair else None
