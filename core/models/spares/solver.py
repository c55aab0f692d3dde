"""Simulates a study twice, with a spare always there and with its stock policy. The difference is the answer."""

import math

from wearout.core.base.study import Progress, no_progress
from wearout.core.base.text import counted, listed, number, percent
from wearout.core.models.spares import measures
from wearout.core.models.spares.plant import TRACE_LENGTH, Plant
from wearout.core.models.spares.recommending.recommendation import check_goal, recommend
from wearout.core.models.spares.result import History, PartResult, SparesResult
from wearout.core.models.spares.simulation import Simulator
from wearout.core.models.spares.study import YEAR, SparesStudy

_FEW_RUNS = 30
_NAMED_PARTS = 3


def solve(study: SparesStudy, progress: Progress = no_progress) -> SparesResult:
    if study.optimise:
        check_goal(study, study.optimise)
    plant = Plant(study)
    simulator = Simulator(plant, progress)
    runs, half = range(1 if plant.is_certain else study.runs), 0.05 if study.optimise else 0.5
    doing = f"Simulating {counted(study.runs, 'run')}"
    ideal = simulator.run(plant.ideal(), runs, lambda done: progress(half * done, f"{doing} with a spare always there"))
    actual = ideal
    if study.stocked:
        doing += " with today's stock"
        actual = simulator.run(plant.parts, runs, lambda done: progress(half * (1 + done), doing))
    recommended, doubts = None, list[str]()
    if study.optimise:
        recommended, doubts = recommend(
            simulator, study.optimise, ideal, actual, lambda done, doing: progress(0.1 + 0.9 * done, doing)
        )
    lost = measures.availabilities(plant, ideal) - measures.availabilities(plant, actual)
    error, hours_lost = measures.standard_error(plant, lost), float(lost.mean()) * YEAR * study.machines
    costs, parts = measures.costs_by_run(plant, ideal, actual), measures.part_results(plant, actual)
    if recommended:
        rules = dict(zip(study.stocked, recommended.parts, strict=True))
        parts = tuple(
            measures.in_view_of(study.parts[index], row, rules[index], then) if index in rules else row
            for index, (row, then) in enumerate(zip(parts, recommended.outcomes, strict=True))
        )
    worst = max(study.stocked, key=lambda index: parts[index].waiting_hours, default=None)
    return SparesResult(
        ideal=measures.side(plant, ideal),
        actual=measures.side(plant, actual),
        availability_lost=float(lost.mean()),
        availability_lost_standard_error=error,
        yearly_cost=float(costs.mean(axis=1).sum()),
        costs=measures.mean_costs(costs),
        shelf_money=measures.shelf_money(plant, actual),
        yearly_hours_lost=hours_lost,
        yearly_output_lost=None if study.output_per_hour is None else study.output_per_hour * hours_lost,
        parts=parts,
        recommended=recommended,
        history=None if worst is None else _history(simulator, worst, 0, progress),
        warnings=(*_doubts(plant, parts, float(lost.mean()), error), *doubts),
    )


def history(study: SparesStudy, part: int, run: int, progress: Progress = no_progress) -> History:
    """One stocked part's shelf through one of the study's runs, counted from 0."""
    return _history(Simulator(Plant(study), progress), part, run, progress)


def _history(simulator: Simulator, part: int, run: int, progress: Progress) -> History:
    moments, plant = simulator.trace(part, run, lambda _: progress(1, "Following one run")), simulator.plant
    shelf, waiting, orders, stockouts = (moments[name] * 1.0 for name in ("shelf", "waiting", "orders", "stockouts"))
    name, hours = plant.study.parts[part].name, moments["time"] / plant.hour
    return History(name, run, hours, shelf, waiting, orders, stockouts, len(moments) < TRACE_LENGTH)


def _doubts(plant: Plant, parts: tuple[PartResult, ...], lost: float, error: float) -> list[str]:
    study, doubts = plant.study, []
    if study.runs < _FEW_RUNS and not plant.is_certain:
        give_or_take = f", give or take {number(200 * error, 2)} points" if math.isfinite(error) and error else ""
        doubts.append(f"With only {counted(study.runs, 'run')} the answer is rough{give_or_take}. Use a few hundred.")
    if study.time_unit.lower() not in ("", "h", "hour", "hours"):
        doubts.append(f"Every time in a spares study is read as hours, not as {study.time_unit}.")
    if study.holding_rate > 1:
        doubts.append(
            f"The holding rate is {percent(study.holding_rate)} a year. In a study file, 20 % is written 0.2."
        )
    if exact := [part.name for part in study.parts if part.life.kind == "fixed"]:
        doubts.append(
            f"The life of {_some(exact)} is taken as exact, so no failure comes early and little stock seems needed. "
            "If it is an average, give it as an MTBF."
        )
    unpriced = [study.parts[index].name for index in study.stocked if study.parts[index].price is None]
    if unpriced and study.holding_rate:
        doubts.append(f"The cost of holding stock leaves out {_some(unpriced)}, for want of a price.")
    late = [part.name for part, row in zip(study.parts, parts, strict=True) if part.replace_at and row.verdict]
    if late and lost < -2 * error:
        doubts.append(
            f"The machine runs more with today's stock than with a spare always there, because an empty shelf puts "
            f"off preventive changes. Check the replacement age of {_some(late)}."
        )
    return doubts


def _some(names: list[str]) -> str:
    others = [counted(len(names) - _NAMED_PARTS, "other part")] if len(names) > _NAMED_PARTS else []
    return listed([*names[:_NAMED_PARTS], *others])
