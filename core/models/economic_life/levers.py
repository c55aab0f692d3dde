"""What a page or a what-if can move in an economic-life study."""

from typing import Any

from wearout.core.base.model import Lever
from wearout.core.base.validation import validate
from wearout.core.models.economic_life.history import with_history
from wearout.core.models.economic_life.study import EconomicStudy, Retained
from wearout.core.models.equipment import DISCOUNT_RATE, PRICE, retained_lever


def _scale_growth(draft: dict[str, Any], factor: float) -> None:
    if "invoices" in draft:
        listed = with_history(validate(EconomicStudy, draft))[0].to_draft()
        draft.clear()
        draft.update(listed)
    costs = draft["operating_cost"]
    if isinstance(costs, dict):
        level, *rising = costs["polynomial"]
        costs["polynomial"] = [level, *(term * factor for term in rising)]
    else:
        draft["operating_cost"] = [max(cost + (factor - 1) * (cost - costs[0]), 0.0) for cost in costs]


def _scale_resale(draft: dict[str, Any], factor: float) -> None:
    draft["resale"] = [value * factor for value in draft["resale"]]


RETAINED = retained_lever("resale.retained")
GROWTH = Lever(
    "cost_growth", "Cost growth", "× today's", "Scales the rise of operating cost with age.", multiply=_scale_growth
)
RESALE = Lever("resale_factor", "Resale values", "× today's", "Scales every year's value.", multiply=_scale_resale)


def levers(study: EconomicStudy) -> list[Lever]:
    return [PRICE, GROWTH, RETAINED if isinstance(study.resale, Retained) else RESALE, DISCOUNT_RATE]


def term_lever(power: int) -> Lever:
    label = ("Base cost a year", "Plus, × age", "Plus, × age²")[power] if power < 3 else f"Plus, × age^{power}"
    tip = "A year's operating cost is the sum of these terms. Age is 1 in the first year."
    return Lever(f"operating_cost.polynomial.{power}", label, "{currency}", tip, minimum=-float("inf"))
