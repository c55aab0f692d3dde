"""The spares answer in words, figures and tables."""

import math
from collections.abc import Mapping
from itertools import accumulate
from typing import Any

from wearout.core.base.presentation import Figure, Strong, Summary, Table, Values
from wearout.core.base.text import counted, listed, money, number, percent, rough, with_unit
from wearout.core.models.spares import pictures
from wearout.core.models.spares.measures import PERCENTILES
from wearout.core.models.spares.pictures import IDEAL, RECOMMENDED, TODAY
from wearout.core.models.spares.result import Recommendation, Side, SparesResult
from wearout.core.models.spares.study import SparesStudy

METHOD = (
    "Each run of the plant is simulated twice on the same random numbers: once with a spare always there, and once "
    "with the stock policy. The difference is what the policy costs (after Gölbaşı). A recommendation starts from an "
    "analytic estimate, is improved one step at a time on common random numbers, and is measured on other runs."
)
_COUNTS = ("One part causes", "Two parts cause", "Three parts cause", "Four parts cause")
_MOST = 0.6
_NOTHING = 5e-5


def summarise(study: SparesStudy, result: SparesResult) -> Summary:
    charts = {"availability": pictures.histograms(study, result)}
    tables = {"availability": _availability_table(study, result)}
    answer = _loss(study, result)
    if recommended := result.recommended:
        answer += _advice(study, result, recommended)
        tables |= {"recommended": _rules_table(study, result, recommended)}
        tables |= {"comparison": _comparison_table(study, result, recommended)}
        if recommended.frontier:
            charts["frontier"] = pictures.frontier(study, result, recommended)
    else:
        answer += _culprits(result)
    if result.history:
        charts |= {"waiting": pictures.waiting(result), "stock": pictures.stock_level(study, result.history)}
    charts |= {"hours": pictures.hours(result), "settling": pictures.settling(result)}
    return Summary(answer, _figures(study, result), METHOD, charts, tables | {"parts": _parts_table(study, result)})


def _money(study: SparesStudy, amount: float, digits: int = 3) -> str:
    return money(rough(amount, digits), study.currency)


def _points(share: float, digits: int = 3) -> str:
    return counted(rough(100 * share, digits), "point")


def _loss(study: SparesStudy, result: SparesResult) -> list[str]:
    if not study.stocked:
        availability = Strong(percent(result.ideal.availability, 3))
        return ["Availability is ", availability, ". No part has a stock rule, so a spare is taken to be always there."]
    if result.availability_lost < _NOTHING:
        upkeep = result.costs.holding + result.costs.ordering
        price = f" Holding and ordering them costs about {_money(study, upkeep)} a year." if upkeep else ""
        return ["Waiting for spares costs ", Strong("no availability"), f" to speak of.{price}"]
    lost = Strong(f"{_points(result.availability_lost, 3 if result.availability_lost >= 0.1 else 2)} of availability")
    if not study.downtime_cost:
        return ["Waiting for spares costs ", lost, f", about {number(rough(result.yearly_hours_lost))} hours a year."]
    return [
        "Waiting for spares costs ",
        lost,
        ", about ",
        Strong(f"{_money(study, result.costs.downtime)} a year"),
        ".",
    ]


def _culprits(result: SparesResult) -> list[str]:
    parts = pictures.ranked(result)
    sums = list(accumulate(part.waiting_hours for part in parts))
    if len(parts) < 2 or not sums[-1] or result.availability_lost < _NOTHING:
        return []
    count = next(count for count, hours in enumerate(sums, 1) if hours >= _MOST * sums[-1])
    if count > len(_COUNTS):
        return [f" It is spread over many parts, led by {parts[0].name}."]
    return [f" {_COUNTS[count - 1]} most of it: {listed([part.name for part in parts[:count]])}."]


def _advice(study: SparesStudy, result: SparesResult, recommended: Recommendation) -> list[str]:
    if recommended.saving == 0 and recommended.shelf_money == result.shelf_money:
        return [" ", Strong("Today's stock is the recommended one"), "."]
    availability, shelf = percent(recommended.availability, 3), _money(study, recommended.shelf_money)
    if study.optimise and study.optimise.target:
        reaches = f" The recommended stock reaches {availability} with "
        return [reaches, Strong(f"{shelf} on the shelf"), f", against {_money(study, result.shelf_money)} today."]
    if not recommended.saving > 2 * recommended.saving_standard_error:
        return [" The recommended stock ", Strong("saves nothing that the runs can tell from chance"), "."]
    saving = Strong(f"saves {_money(study, recommended.saving)} a year")
    return [" The recommended stock ", saving, f", and gives {availability} with {shelf} on the shelf."]


def _figures(study: SparesStudy, result: SparesResult) -> list[Figure]:
    def availability(label: str, side: Side) -> Figure:
        is_known = math.isfinite(side.standard_error) and side.standard_error > 0
        note = f"standard error {_points(side.standard_error, 2)}" if is_known else ""
        return Figure(label, percent(side.availability, 3), 100 * side.availability, "%", note)

    figures = [
        availability("Availability today", result.actual),
        availability("With a spare always there", result.ideal),
    ]
    if study.target is not None and (chance := result.actual.chance_of_target) is not None:
        note = f"{percent(round(result.ideal.chance_of_target or 0, 3), 3)} with a spare always there"
        label = f"Chance of meeting {percent(study.target, 4)}"
        figures.append(Figure(label, percent(round(chance, 3), 3), 100 * chance, "%", note))
    if (output := result.yearly_output_lost) is not None:
        unit, note = f"{study.output_unit or 'units'} a year", f"in {number(rough(result.yearly_hours_lost))} hours"
        figures.append(Figure("Production lost", f"{number(rough(output))} {unit}", output, unit, note))
    if len(figures) < 4 and result.yearly_cost:
        unit, note = f"{study.currency} a year".strip(), "a year: downtime, holding and orders"
        figures.append(
            Figure("Cost of the stock policy", _money(study, result.yearly_cost), result.yearly_cost, unit, note)
        )
    return figures


def _availability_table(study: SparesStudy, result: SparesResult) -> Table:
    sides = (result.actual, result.ideal)
    columns: dict[str, Values] = {
        "Case": [TODAY, IDEAL],
        "Mean (%)": [100 * side.availability for side in sides],
        "Standard error (points)": [100 * side.standard_error for side in sides],
    }
    for level in PERCENTILES:
        columns[f"{level}th percentile (%)"] = [100 * side.percentiles[str(level)] for side in sides]
    if study.target is not None:
        columns["Chance of the target (%)"] = [100 * (side.chance_of_target or 0) for side in sides]
    decimals = {name: 3 if "error" in name else 1 for name in columns}
    return Table(
        "Availability over the horizon", columns, decimals=decimals, note=f"From {counted(study.runs, 'run')}."
    )


def _parts_table(study: SparesStudy, result: SparesResult) -> Table:
    parts = pictures.ranked(result) or list(result.parts)
    shelf = with_unit("On the shelf", study.currency)
    columns: dict[str, Values] = {
        "Part": [part.name for part in parts],
        "Verdict": [part.verdict or "always to hand" for part in parts],
        "Waiting (hours)": [part.waiting_hours for part in parts],
        "Failures": [part.failures for part in parts],
    }
    descriptions = {part.name: part.description or "" for part in study.parts}
    if any(descriptions.values()):
        columns = {"Part": [], "Description": [descriptions[part.name] for part in parts]} | columns
    if any(part.planned_changes for part in parts):
        columns["Preventive changes"] = [part.planned_changes for part in parts]
    if study.stocked:
        columns |= {
            "Stock-outs": [part.stockouts for part in parts],
            "Fill rate (%)": [None if part.fill_rate is None else 100 * part.fill_rate for part in parts],
            "Orders": [part.orders for part in parts],
            "Mean stock (units)": [part.mean_stock for part in parts],
            shelf: [part.shelf_money for part in parts],
        }
    note = (
        f"Means for a run of {counted(study.horizon, 'hour')}, over {counted(study.machines, 'machine')}. "
        "The fill rate is the share of needs met at once from the shelf."
    )
    decimals = dict.fromkeys(columns, 1) | {"Stock-outs": 2, "Mean stock (units)": 2, shelf: 0}
    return Table("Parts, by the waiting that they cause", columns, decimals=decimals, note=note)


def _rule(row: Mapping[str, Any]) -> str:
    size = f"order up to {row['up_to']:,}" if row.get("up_to") is not None else f"order {row['quantity']:,}"
    point = row["up_to"] - 1 if row.get("reorder_point") is None else row["reorder_point"]
    return f"on failure, {size}" if point == -1 else f"at {point:,}, {size}"


def _rules_table(study: SparesStudy, result: SparesResult, recommended: Recommendation) -> Table:
    today, new = ([parts[index] for index in study.stocked] for parts in (result.parts, recommended.outcomes))
    columns: dict[str, Values] = {
        "Part": [part.name for part in today],
        "Today's rule": [_rule(dict(study.parts[index])) for index in study.stocked],
        "Recommended rule": [_rule(row) for row in recommended.parts],
        "Start with (units)": [row["stock"] for row in recommended.parts],
        "Waiting today (hours)": [part.waiting_hours for part in today],
        "Waiting then (hours)": [part.waiting_hours for part in new],
        with_unit("Shelf today", study.currency): [part.shelf_money for part in today],
        with_unit("Shelf then", study.currency): [part.shelf_money for part in new],
    }
    decimals = {name: 1 if name.startswith("Waiting") else 0 for name in columns}
    note = (
        '"At 2, order 3" orders three when the shelf and open orders, less the parts waited for, come to two or fewer.'
    )
    return Table("Today beside recommended", columns, decimals=decimals, note=note)


def _comparison_table(study: SparesStudy, result: SparesResult, recommended: Recommendation) -> Table:
    yearly = f"{study.currency} a year"
    labels = [
        with_unit("Money on the shelf", study.currency),
        *(with_unit(cost, yearly) for cost in ("Lost running", "Holding", "Ordering", "Total cost")),
    ]
    today, new = (
        [one.shelf_money, one.costs.downtime, one.costs.holding, one.costs.ordering, one.yearly_cost]
        for one in (result, recommended)
    )
    error = recommended.saving_standard_error
    note = f"Measured on {counted(study.runs, 'run')} that the search did not use."
    note += f" The standard error of the saving is {_money(study, error, 2)} a year." if error > 0 else ""
    columns: dict[str, Values] = {
        "Amount": labels,
        "Today": [rough(amount, 4) for amount in today],
        RECOMMENDED: [rough(amount, 4) for amount in new],
    }
    return Table("What changes", columns, len(labels) - 1, note=note)
