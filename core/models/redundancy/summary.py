"""The redundancy answer in words and figures."""

from collections.abc import Iterator

from wearout.core.base.presentation import Figure, Strong, Summary
from wearout.core.base.text import counted, listed, percent
from wearout.core.models.redundancy import pictures, tables
from wearout.core.models.redundancy.result import RedundancyResult
from wearout.core.models.redundancy.study import RedundancyStudy
from wearout.core.models.redundancy.wording import (
    amount_text,
    chance_text,
    failure_of,
    held_by,
    reliability_text,
    unit_of,
)

METHOD = (
    "Subsystems are in series, each with its units in parallel. Marginal analysis "
    "(Yüceer) adds the spare that buys the most log-reliability for its cost until one does not fit; the fill goes on "
    "with those that do. The optimum is proved by a Lagrangian bound with dynamic programming, or an integer program."
)
_MOST_NAMED = 6


def summarise(study: RedundancyStudy, result: RedundancyResult) -> Summary:
    charts = {"diagram": pictures.block_diagram(study, result)}
    found = {
        "purchases": tables.purchases_table(result),
        "limits": tables.limits_table(study, result),
        "methods": tables.methods_table(study, result),
        "steps": tables.steps_table(study, result),
    }
    if curve := result.curve:
        charts = {"curve": pictures.budget_chart(study, result, curve), **charts}
        if len(more := tables.next_table(study, result, curve)):
            found["next"] = more
    return Summary(
        _advice(study, result),
        list(_figures(study, result)),
        f"{METHOD} {_assumptions(study, result)} {comparison(study, result)}",
        charts,
        found,
        list(tables.sensitivities(study, result)),
    )


def _assumptions(study: RedundancyStudy, result: RedundancyResult) -> str:
    said = [
        f"Of each unit's failures, {percent(study.common_cause)} take its whole subsystem (the beta factor)."
        if study.common_cause
        else "Units fail independently."
    ]
    if any(row.needed > 1 for row in result.subsystems):
        said.append("A subsystem works while as many of its units work as it needs.")
    if any(row.standby for row in result.subsystems):
        said.append("A spare in cold standby does not age, and each change-over to one may fail.")
    return " ".join([*said, "Nothing is repaired during the mission."])


def _bought(study: RedundancyStudy, result: RedundancyResult) -> list[int]:
    return [units - held_by(study, row) for row, units in zip(result.subsystems, result.exact.units, strict=True)]


def purchase(study: RedundancyStudy, result: RedundancyResult) -> str:
    """ "12 spares" or "43 units"."""
    count, noun = sum(_bought(study, result)), "unit" if study.limits_cover == "all" else "spare"
    return counted(count, noun) if count else f"no {noun}"


def _advice(study: RedundancyStudy, result: RedundancyResult) -> list[str]:
    exact, name, counts = result.exact, study.budgeted, _bought(study, result)
    after, before = Strong(reliability_text(exact.loss)), reliability_text(result.loss_before)
    spent = amount_text(exact.used[name], name, study.currency)
    if not any(counts):
        why = "The target is already met" if study.target else "None fits within the limits"
        why = why if exact.failure and study.max_units != min(exact.units) else "None is allowed, or none would help"
        return [Strong("Buy no spare."), f" {why}: reliability stays at ", after, "."]
    bought = [f"{count} for {row.subsystem}" for row, count in zip(result.subsystems, counts, strict=True) if count]
    where = f" ({', '.join(bought)})" if len(bought) <= _MOST_NAMED else f" in {len(bought):,} subsystems"
    if study.limits_cover == "all" and any(row.installed for row in result.subsystems):
        spent += ", counting those installed"
    if not exact.is_optimal:
        proof = "the best found in the time allowed"
    else:
        proof = "the cheapest way to the target" if study.target else "the most that the limits allow"
    change = (
        f"rises from {before} to " if sum(exact.units) > sum(row.units_before for row in result.subsystems) else "is "
    )
    return ["Buy ", Strong(purchase(study, result)), f"{where} for {spent}. Reliability {change}", after, f", {proof}."]


def comparison(study: RedundancyStudy, result: RedundancyResult) -> str:
    """How marginal analysis and the fill fare against the best answer."""
    exact, marginal, fill = result.exact, result.marginal, result.fill
    best = "the optimum" if exact.is_optimal else "the best answer found"
    if marginal.loss <= exact.loss * (1 + 1e-9):
        return f"Here marginal analysis finds {best}, which it does not always do."
    more = f", with {percent(marginal.failure / exact.failure - 1)} more failures" if exact.failure else ""
    mended = "closes the gap" if fill.loss <= exact.loss * (1 + 1e-9) else f"reaches {reliability_text(fill.loss)}"
    mended = mended if fill.loss < marginal.loss else "adds nothing"
    return (
        f"{'For the same outlay, marginal' if study.target else 'Marginal'} analysis falls short of {best}: "
        f"{reliability_text(marginal.loss)} against {reliability_text(exact.loss)}{more}. The fill {mended}."
    )


def _figures(study: RedundancyStudy, result: RedundancyResult) -> Iterator[Figure]:
    exact, name = result.exact, study.budgeted
    before = "As installed" if any(row.installed for row in result.subsystems) else "With no spares"
    note = f"{before}: {reliability_text(result.loss_before)}"
    yield Figure("Reliability", reliability_text(exact.loss), exact.reliability, note=note)
    note = f"{before}: {chance_text(failure_of(result.loss_before))}"
    yield Figure("Chance of failure", chance_text(exact.failure), exact.failure, note=note)
    left = [amount_text(tables.left_of(study, result, limit), limit, study.currency) for limit in study.limits]
    spent, unit = exact.used[name], unit_of(name, study.currency) or name
    note = f"Left: {listed(left)}" if left else ""
    yield Figure("Spent", amount_text(spent, name, study.currency), spent, unit, note)
    worst = max(row.failure for row in result.subsystems)
    yield Figure("Weakest subsystem", result.weakest, note=f"Its chance of failure: {chance_text(worst)}")
