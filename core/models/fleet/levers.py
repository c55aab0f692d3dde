"""What a page or a what-if can move in a fleet study."""

from dataclasses import replace
from typing import Any

from wearout.core.base.model import Lever
from wearout.core.base.validation import validate
from wearout.core.models.equipment import DISCOUNT_RATE, PRICE, retained_lever
from wearout.core.models.fleet.study import FleetStudy
from wearout.core.models.fleet.terms import settled


def _figures(draft: dict[str, Any]) -> list[dict[str, Any]]:
    """The fleet's and each class's, typed into the draft if they were still to be taken from its records."""
    if draft.get("records") and "maintenance" not in draft:
        draft["maintenance"] = settled(validate(FleetStudy, draft)).to_draft()["maintenance"]
    elif draft.get("register"):
        typed = settled(validate(FleetStudy, draft)).to_draft()
        draft.clear()
        draft.update(typed)
    return [draft, *draft.get("classes", {}).values()]


def _scale_growth(draft: dict[str, Any], factor: float) -> None:
    """A challenger with no line of its own shares this one."""
    for figures in _figures(draft):
        figures["maintenance"]["slope"] *= factor


def _scale_prices(draft: dict[str, Any], factor: float) -> None:
    for figures in _figures(draft):
        figures["price"] *= factor


RETAINED = retained_lever("retained")
GROWTH = Lever(
    "cost_growth", "Cost growth", "× today's", "Scales the rise of maintenance with age.", multiply=_scale_growth
)
DOWN_HOUR = Lever("down_hour_cost", "Cost of a down hour", "{currency}", "Lost work or a hired vehicle, for each hour.")
INFLATION = Lever(
    "inflation", "Inflation", help="The yearly rise in prices and costs.", minimum=-0.5, maximum=1, per_cent=True
)
TAX = Lever(
    "tax_rate", "Tax rate", help="On profit: running costs and depreciation lower it.", maximum=0.99, per_cent=True
)
PRICES = Lever("price_factor", "Prices new", "× today's", "Scales every class's price.", multiply=_scale_prices)
BUDGET = Lever("budget", "Yearly budget", "{currency}", "The most to spend on new vehicles in a year, before resale.")
AGE_LIMIT = Lever("age_limit", "Age limit", "years", "The plan keeps no vehicle longer, whatever it costs.", whole=True)
CHALLENGER_PRICE = replace(PRICE, path="challenger.price", label="Challenger's price")
CHALLENGER_RETAINED = replace(RETAINED, path="challenger.retained", label="Challenger's value kept")


def levers(study: FleetStudy) -> list[Lever]:
    if study.is_mixed:
        return [PRICES, GROWTH, DOWN_HOUR, DISCOUNT_RATE, INFLATION, TAX]
    has_price = study.challenger is not None and study.challenger.price is not None
    return [PRICE, *[CHALLENGER_PRICE] * has_price, GROWTH, DOWN_HOUR, RETAINED, DISCOUNT_RATE, INFLATION, TAX]


def line_levers(prefix: str = "") -> list[Lever]:
    """The four numbers of the two lines, the present model's or, with "challenger.", the challenger's."""
    whose, costs = "Challenger: " if prefix else "", "A year's invoices are the base plus the rise times the age."
    hours = "A year's down hours are the base plus so many for each unit of money invoiced."
    terms = (
        ("maintenance.intercept", "Base maintenance", "{currency} a year", costs),
        ("maintenance.slope", "Rise for each year of age", "{currency}", costs),
        ("down_hours.intercept", "Base down time", "hours a year", hours),
        ("down_hours.slope", "Down time for invoices", "hours per {currency}1", hours),
    )
    return [
        Lever(prefix + path, (whose + label).capitalize(), unit, tip, minimum=-float("inf"))
        for path, label, unit, tip in terms
    ]
