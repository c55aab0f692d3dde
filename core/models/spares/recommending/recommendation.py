"""The recommended stock policy, measured on runs that the search did not use."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from wearout.core.base.errors import InputError
from wearout.core.base.study import Progress
from wearout.core.base.text import percent
from wearout.core.models.spares import measures
from wearout.core.models.spares.plant import Policy, Rule
from wearout.core.models.spares.recommending.least_cost import least_cost
from wearout.core.models.spares.recommending.least_stock import least_stock
from wearout.core.models.spares.recommending.search import MOST_EVENTS, Search
from wearout.core.models.spares.result import Point, Recommendation
from wearout.core.models.spares.simulation import Batch, Simulator
from wearout.core.models.spares.study import Optimise, Part, SparesStudy

_SEARCHING = 0.85
_FRONTIER_POINTS = 14
_FRONTIER_EVENTS = 1e5


def check_goal(study: SparesStudy, optimise: Optimise) -> None:
    """Refuse a goal that has no answer, since stock would be free or worthless."""
    if not study.stocked:
        raise InputError("optimise: no part has a stock, so there is nothing to choose. Give one a stock.", "optimise")
    for index in study.stocked:
        if not study.parts[index].price:
            raise study.fault(index, "price", "a recommendation needs a price above 0 for every stocked part.")
    for key in ("downtime_cost", "holding_rate") if optimise.goal == "cost" else ():
        if not getattr(study, key):
            raise InputError(f"{key}: the least yearly cost can only be found when this is above 0. Give it.", key)


def recommend(
    simulator: Simulator, optimise: Optimise, ideal: Batch, today: Batch, progress: Progress
) -> tuple[Recommendation, list[str]]:
    """The recommendation, and any doubts about it."""
    plant, study = simulator.plant, simulator.plant.study
    search = Search(simulator, lambda done, doing: progress(_SEARCHING * done, doing))
    policy = least_cost(search) if optimise.target is None else least_stock(search, optimise.target)

    def measured(policy: Policy, runs: int) -> Batch:
        doing = "Measuring the recommendation on fresh runs"
        return simulator.run(plant.under(policy), range(runs), lambda _: progress(_SEARCHING, doing))

    def point(batch: Batch) -> Point:
        return Point(measures.shelf_money(plant, batch), float(measures.availabilities(plant, batch).mean()))

    batch = measured(policy, len(ideal.runs))
    costs = measures.costs_by_run(plant, ideal, batch)
    savings = (measures.costs_by_run(plant, ideal, today) - costs).sum(axis=0)
    own, points = point(batch), []
    if optimise.frontier:
        rungs = _spread_out(search.ladder, max(own.shelf_money, point(today).shelf_money))
        points = [own, point(today)]
        points += [point(measured(rung, search.runs_for(_FRONTIER_EVENTS, 2000))) for rung in rungs]
    recommendation = Recommendation(
        availability=own.availability,
        standard_error=measures.standard_error(plant, measures.availabilities(plant, batch)),
        yearly_cost=float(costs.mean(axis=1).sum()),
        costs=measures.mean_costs(costs),
        saving=float(savings.mean()),
        saving_standard_error=measures.standard_error(plant, savings),
        shelf_money=own.shelf_money,
        parts=tuple(_row(study.parts[index], rule) for index, rule in policy.items()),
        frontier=_unbeaten(points),
        outcomes=measures.part_results(plant, batch),
    )
    return recommendation, _doubts(search, optimise, recommendation)


def _doubts(search: Search, optimise: Optimise, recommendation: Recommendation) -> list[str]:
    doubts = []
    if search.is_cut_short:
        doubts.append(
            f"The search stopped at its limit of work ({MOST_EVENTS:,.0f} events, or too many rounds), so a better "
            "stock may exist. Fewer parts or a shorter horizon lets it finish."
        )
    if optimise.target and recommendation.availability < optimise.target:
        doubts.append(
            f"The recommended stock met the target in the search, but gives {percent(recommendation.availability, 4)} "
            "on fresh runs. More runs will tell whether that is chance."
        )
    if optimise.goal == "cost" and recommendation.saving < 0:
        doubts.append(
            "Today's stock costs less on these runs than the recommended one, by chance or because of the stock that "
            "it starts with. There is no case for a change."
        )
    return doubts


def _row(part: Part, rule: Rule) -> dict[str, Any]:
    point, lot = rule
    size = {"quantity": lot} if part.up_to is None else {"up_to": point + lot}
    return {"name": part.name, "stock": point + lot, "reorder_point": point} | size


def applied(parts: Sequence[Mapping[str, Any]], recommendation: Recommendation) -> list[dict[str, Any]]:
    """A draft's parts with the recommended numbers in place of their own."""
    rows = {row["name"]: row for row in recommendation.parts}
    return [{**part, **rows.get(part["name"], {})} for part in parts]


def _spread_out(ladder: Sequence[tuple[float, Policy]], money: float) -> list[Policy]:
    """Rungs from an empty shelf to well past `money`, closer together where the curve is steep."""
    amounts = np.array([amount for amount, _ in ladder])
    wanted = min(max(1.5 * money, amounts[-1] / 2), amounts[-1]) * np.linspace(0, 1, _FRONTIER_POINTS) ** 1.5
    return [ladder[rung][1] for rung in np.unique(np.abs(amounts - wanted[:, None]).argmin(axis=1))]


def _unbeaten(points: Sequence[Point]) -> tuple[Point, ...]:
    kept: list[Point] = []
    for point in sorted(points, key=lambda point: (point.shelf_money, -point.availability)):
        if not kept or point.availability > kept[-1].availability:
            kept.append(point)
    return tuple(kept)
