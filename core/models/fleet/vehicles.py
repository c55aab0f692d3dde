"""Each vehicle against the limit for its age, and the replacements that fall due."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from wearout.core.base.arrays import FloatArray, IntArray
from wearout.core.models.fleet.basis import Basis
from wearout.core.models.fleet.economics import Plan
from wearout.core.models.fleet.lines import FEW_VEHICLES
from wearout.core.models.fleet.result import DueRow, VehicleRow, Verdict

YEARS_AHEAD = 5
_VERDICTS: tuple[Verdict, ...] = ("replace", "lighter duty", "keep")


def standing_of(basis: Basis, plan: Plan) -> pd.DataFrame:
    """The vehicles in service under a plan in whole years, with the fields of a `VehicleRow` and their `extra` cost.

    One over its limit is to be replaced, or given lighter duty in the first half of its economic life. One that has
    reached that life goes too, unless its own cost, a year older, would still be under next year's limit.
    Invoices come in lumps, so with a register a vehicle's own cost is not its latest, but what its record foretells.
    """
    terms, count, years = plan.own.study, len(basis.vehicles), basis.years
    owner, ages, invoices = years["owner"].to_numpy(), years["age"].to_numpy(np.int64), years["cost"].to_numpy()
    hours = years["down_hours"].fillna(terms.down_hours.intercept + terms.down_hours.slope * years["cost"])
    costs, distance = invoices + terms.down_hour_cost * hours.to_numpy(), years["distance"].to_numpy()
    age, latest = basis.vehicles["age"].to_numpy(np.int64), np.full(count, -1)
    latest[owner[ages == age[owner]]] = np.flatnonzero(ages == age[owner])
    cost, year = np.append(costs, np.nan)[latest], np.maximum(age, 1) - 1
    limits, expected, best = plan.limits(int(age.max()) + 2), plan.own.running, plan.best or np.inf
    extra = _lasting(owner, costs - expected[ages - 1], count) if basis.has_register else cost - expected[year]
    is_dear = (expected[year] + extra > limits[year]) & (age > 1)  # the first year's limit has no slack
    life = _own_lives(plan, extra) if basis.has_register else np.full(count, best)
    is_due = (age >= life) & (expected[age] + extra > limits[age])
    life = np.minimum(life, oldest := terms.age_limit or np.inf)
    verdict = np.select([age >= oldest, is_dear & (age <= best / 2), is_dear | is_due], [0, 1, 0], 2)
    run, spent = (np.bincount(owner, np.where(np.isnan(distance), 0, values), count) for values in (distance, costs))
    with np.errstate(invalid="ignore", divide="ignore"):
        mean = np.bincount(owner, costs, count) / np.bincount(owner, minlength=count)
        per_distance = np.where(run > 1e-9, spent / run, np.nan)
    columns = {"vehicle": basis.vehicles["name"].to_numpy(), "age": age, "latest_cost": cost}
    columns |= {"latest_invoices": np.append(invoices, np.nan)[latest], "limit": limits[year]}
    columns |= {"over_limit": (cost > limits[year]) & (age > 1), "mean_cost": mean, "cost_per_distance": per_distance}
    columns |= {"verdict": verdict, "due_in": np.where(verdict == 0, 0, np.maximum(life - age, 1))}
    columns |= {"vehicle_class": basis.vehicles["class"].to_numpy(), "extra": extra}
    columns |= {"exact_age": basis.vehicles["exact_age"].to_numpy()}
    return pd.DataFrame(columns)[~basis.vehicles["is_sold"].to_numpy()]


def _lasting(owner: IntArray, over: FloatArray, count: int) -> FloatArray:
    """How much of each vehicle's mean cost over the line will go on (Bühlmann's credibility, 1967).

    It is none where vehicles differ no more than one vehicle's years do, or where a single year each cannot tell.
    """
    years = np.bincount(owner, minlength=count)
    if (years > 1).sum() < FEW_VEHICLES:
        return np.zeros(count)
    means, seen = np.bincount(owner, over, count) / np.maximum(years, 1), years > 0
    within = ((over - means[owner]) ** 2).sum() / (years[seen] - 1).sum()
    between = max(means[seen].var(ddof=1) - within * (1 / years[seen]).mean(), 0.0)
    return means * years * between / (years * between + within) if between else np.zeros(count)


def _own_lives(plan: Plan, extra: FloatArray) -> FloatArray:
    """The age after which each vehicle, with its extra cost, is dearer than a successor; never while it is young."""
    if plan.best is None or plan.has_challenger:
        return np.full(len(extra), plan.best or np.inf)
    holding = plan.own.holding
    cheapest = int(holding[: plan.best].argmin())
    rising = np.maximum.accumulate(holding[cheapest:])
    lives = cheapest + np.searchsorted(rising, plan.own.least - plan.own.after_tax * extra)
    return np.where(extra == 0, plan.best, np.maximum(lives, plan.best // 2 + 1)).astype(float)


def worst_first(standing: pd.DataFrame) -> pd.DataFrame:
    slack = (standing["limit"] - standing["latest_cost"]).where(standing["age"] > 1).fillna(np.inf)
    return standing.iloc[np.lexsort((slack, standing["verdict"]))]


def vehicle_rows(standing: pd.DataFrame) -> tuple[VehicleRow, ...]:
    columns = {name: standing[name].tolist() for name in VehicleRow.__slots__}
    for name in ("latest_cost", "latest_invoices", "mean_cost", "cost_per_distance"):
        columns[name] = [value if value == value else None for value in columns[name]]
    columns["verdict"] = [_VERDICTS[index] for index in columns["verdict"]]
    columns["due_in"] = [int(years) if years < np.inf else None for years in columns["due_in"]]
    return tuple(map(VehicleRow, *columns.values()))


def due_rows(vehicles: Sequence[VehicleRow], plans: dict[str, Plan]) -> tuple[DueRow, ...]:
    """Now and in each of the next years. A successor that reaches its own best age in that time counts again."""
    totals = np.zeros((YEARS_AHEAD + 1, 3))
    for (name, age, due_in), count in Counter((row.vehicle_class, row.age, row.due_in) for row in vehicles).items():
        own, successor = plans[name].own.study, plans[name].successor.study
        life = plans[name].successor.planned_life
        for year in () if due_in is None else range(due_in, YEARS_AHEAD + 1, life):
            sold, years = (own, age + year) if year == due_in else (successor, life)
            totals[year] += (count, count * successor.price, count * sold.resale_at(years))
    return tuple(
        DueRow(year, int(count), bought, sold, bought - sold)
        for year, (count, bought, sold) in enumerate(totals.tolist())
    )
