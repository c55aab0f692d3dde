"""How long to keep a machine."""

from dataclasses import replace
from functools import partial
from typing import Any

from wearout.core.base.errors import InputError
from wearout.core.base.model import Model, Outcome, Saving
from wearout.core.base.text import quoted, rough
from wearout.core.models.economic_life.history import with_history
from wearout.core.models.economic_life.levers import levers
from wearout.core.models.economic_life.solver import solve
from wearout.core.models.economic_life.study import EconomicResult, EconomicStudy
from wearout.core.models.economic_life.summary import summarise
from wearout.core.models.economic_life.yearly import YEARS, dated_by, lists_of
from wearout.core.models.equipment import age_outcome, years_text
from wearout.core.records.invoices.reading import read_machine_invoices
from wearout.core.tables.choices import Choices
from wearout.core.tables.opening import open_table
from wearout.core.tables.reading import reading_of


def outcome(study: EconomicStudy, result: EconomicResult) -> Outcome:
    cost = _cost_of_keeping(result, result.optimal_years)
    basis = "The money is for one machine: its price less its resale, and its running, averaged over its life."
    if result.still_falling and result.optimal_years:
        decision = f"Keep at least {years_text(result.optimal_years)}"
        return replace(age_outcome(study, None, cost, basis), decision=decision)
    coming, saving = result.next_year, None
    if coming and result.optimal_years and coming.year > result.optimal_years and coming.cost > cost:
        saving = Saving(rough(coming.cost - cost), "keeping this machine another year")
    return age_outcome(study, result.optimal_years, cost, basis, saving)


def keep(study: EconomicStudy, result: EconomicResult, baseline: EconomicResult) -> float:
    return _cost_of_keeping(result, baseline.optimal_years)


def _cost_of_keeping(result: EconomicResult, years: int | None) -> float:
    """No age means for as long as the costs are worked out."""
    return float(result.every_cost[years - 1 if years else -1])


def deciding(study: EconomicStudy) -> EconomicStudy:
    return with_history(study)[0].model_copy(update={"brief": True})


def _read_list(key: str, content: bytes, name: str, draft: dict[str, Any], remarks: list[str]) -> list[float]:
    table = open_table(content, name, YEARS, Choices())
    if header := dated_by(table, Choices()):
        raise InputError(
            f"{key}: the rows of {name} each have a date, in the column {quoted(header)}, so they are not years. "
            'Name the file under "invoices", and give the date that the machine went "in_service".',
            key,
        )
    reading = reading_of(table, YEARS, Choices())
    remarks.extend(remark for remark in reading.remarks if remark not in remarks)
    return lists_of(reading.frame, [key])[key]


_FILES = {key: partial(_read_list, key) for key in ("operating_cost", "resale")}
MODEL = Model(
    EconomicStudy, solve, summarise, levers, outcome, keep, deciding, _FILES | {"invoices": read_machine_invoices}
)
