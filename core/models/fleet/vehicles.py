"""Each vehicle against the limit for its age, and the replacements that fall due."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from wearout.core.base.rows import Rows
from wearout.core.models.fleet.economics import Plan
from wearout.core.models.fleet.result import DueRow, VehicleRow, Verdict

YEARS_AHEAD = 5
_VERDICTS: tuple[Verdict, ...] = ("replace", "lighter duty", "keep")


def vehicle_rows(records: Rows, plan: Plan) -> tuple[VehicleRow, ...]:
    """The vehicles in service, worst first, under a plan in whole years.

    One over its limit is to be replaced, or given lighter duty in the first half of its economic life. One that has
    reached that life goes too, unless its own cost, a year older, would still be under next year's limit.
    """
    owner, names = pd.factorize(records.frame["vehicle"])
    ages, invoices, distance = records.numbers("age"), records.numbers("cost"), records.numbers("distance")
    costs = invoices + plan.own.study.down_hour_cost * records.numbers("down_hours")
    oldest = np.zeros(len(names))
    np.maximum.at(oldest, owner, ages)
    latest = np.empty(len(names), dtype=np.int64)
    latest[owner[ages == oldest[owner]]] = np.flatnonzero(ages == oldest[owner])
    age, cost, life = oldest.astype(np.int64), costs[latest], plan.best or np.inf
    limits, expected = plan.limits(int(age.max()) + 1), plan.own.running
    limit = limits[age - 1]
    is_over = (cost > limit) & (age > 1)  # the first year's limit has no slack
    is_due = (age >= life) & (cost + expected[age] - expected[age - 1] > limits[age])
    verdict = np.select([is_over & (age <= life / 2), is_over | is_due], [1, 0], 2)
    due_in = np.where(verdict == 0, 0, np.maximum(life - age, 1))
    is_measured = ~np.isnan(distance)
    run, spent = (np.bincount(owner, np.where(is_measured, values, 0)) for values in (distance, costs))
    order = np.lexsort((np.where(age > 1, limit - cost, np.inf), verdict))
    order = order[np.bincount(owner, records.numbers("sold", 0))[order] == 0]
    mean = np.bincount(owner, costs) / np.bincount(owner)
    columns = (names.to_numpy(), age, cost, invoices[latest], limit, is_over, mean)
    return tuple(
        map(
            VehicleRow,
            *(column[order].tolist() for column in columns),
            [
                total / far if far > 1e-9 else None
                for total, far in zip(spent[order].tolist(), run[order].tolist(), strict=True)
            ],
            [_VERDICTS[index] for index in verdict[order].tolist()],
            [int(years) if years < np.inf else None for years in due_in[order].tolist()],
        )
    )


def due_rows(vehicles: Sequence[VehicleRow], plan: Plan) -> tuple[DueRow, ...]:
    """Now and in each of the next years. A successor that reaches its own best age in that time counts again."""
    own, successor = plan.own.study, plan.successor.study
    counts, resale = [0] * (YEARS_AHEAD + 1), [0.0] * (YEARS_AHEAD + 1)
    life = plan.successor.best or YEARS_AHEAD + 1
    for (age, due_in), count in Counter((row.age, row.due_in) for row in vehicles).items():
        for year in () if due_in is None else range(due_in, YEARS_AHEAD + 1, life):
            sold, years = (own, age + year) if year == due_in else (successor, life)
            counts[year] += count
            resale[year] += count * sold.price * (sold.retained / (1 + sold.inflation)) ** years
    return tuple(
        DueRow(year, count, count * successor.price, value, count * successor.price - value)
        for year, (count, value) in enumerate(zip(counts, resale, strict=True))
    )
