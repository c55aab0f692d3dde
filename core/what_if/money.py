"""An outcome's money in words and figures, for the what-if page and a report's first page alike."""

import math

from wearout.core.base.model import Outcome
from wearout.core.base.presentation import Figure, Strong
from wearout.core.base.text import money, number, percent, rough


def in_unit(value: float, unit: str, currency: str, digits: int = 3) -> str:
    if currency and unit.startswith(currency):
        return money(value, currency, digits) + unit.removeprefix(currency)
    return f"{number(value, digits)} {unit}".strip()


def cost_text(outcome: Outcome, cost: float, currency: str) -> str:
    return in_unit(rough(cost, outcome.digits), outcome.cost_unit, currency, min(outcome.digits, 3))


def amount_text(outcome: Outcome, currency: str) -> str:
    if outcome.amount is None or outcome.amount_text:
        return outcome.amount_text
    is_count = isinstance(outcome.amount, int)
    shown = outcome.amount if is_count else rough(outcome.amount, outcome.digits)
    return in_unit(shown, outcome.amount_unit, currency, min(outcome.digits, 3))


def _range(outcome: Outcome, currency: str) -> str:
    if not (saving := outcome.saving) or not saving.interval:
        return ""
    ends = sorted(end if saving.amount >= 0 else -end for end in saving.interval)
    low, high = (money(rough(end, outcome.digits), currency, min(outcome.digits, 3)) for end in ends)
    return f"{percent(saving.confidence)} sure: {low} to {high}"


def figures(outcome: Outcome, currency: str) -> list[Figure]:
    """The saving, then the cost."""
    found, unit = [], outcome.cost_unit
    if saving := outcome.saving:
        label, size = "Saving against" if saving.amount >= 0 else "Extra cost against", abs(saving.amount)
        text = cost_text(outcome, size, currency)
        found.append(Figure(f"{label} {saving.against}", text, size, unit, _range(outcome, currency)))
    if not math.isnan(outcome.cost):
        found.append(Figure(outcome.cost_label, cost_text(outcome, outcome.cost, currency), outcome.cost, unit))
    return found


def sentence(outcome: Outcome, currency: str) -> list[str]:
    """To follow the decision. Empty where there is no saving and the cost is not a year's money."""
    if saving := outcome.saving:
        size, ends = Strong(cost_text(outcome, abs(saving.amount), currency)), _range(outcome, currency)
        before, after = (" That saves ", " against ") if saving.amount >= 0 else (" That costs ", " more than ")
        return [before, size, f"{after}{saving.against}{f' ({ends})' if ends else ''}."]
    if outcome.cost_unit.endswith("a year") and not math.isnan(outcome.cost):
        return [f" The {outcome.cost_label.lower()} is ", Strong(cost_text(outcome, outcome.cost, currency)), "."]
    return []
