"""The tables of invoices and of vehicles."""

import datetime
from dataclasses import replace
from typing import Annotated, Any

from pydantic import BeforeValidator

from wearout.core.base.errors import InputError
from wearout.core.base.schema import Role, Schema
from wearout.core.base.text import quoted


def _day(value: Any) -> str:
    try:
        day = value if isinstance(value, datetime.date) else datetime.date.fromisoformat(value)
    except (TypeError, ValueError):
        raise InputError(f"must be a date written like 2025-03-27, but is {quoted(value)}.") from None
    return day.isoformat()[:10]


Day = Annotated[str, BeforeValidator(_day)]

_VEHICLE = Role("vehicle", "Vehicle", "text", required=True, is_id=True)
_INVOICE = (
    Role("date", "Date", "date", required=True),
    Role("cost", "Cost", required=True, help="A credit note is negative."),
    Role("category", "Category", "text", help="Such as repair, fuel or accident."),
)
MACHINE_INVOICES = Schema("invoices", _INVOICE, is_export=True)
INVOICES = Schema(
    "invoices", (_VEHICLE, *_INVOICE, Role("down_hours", "Down hours", minimum=0, unit="hours")), is_export=True
)
REGISTER = Schema(
    "register",
    (
        _VEHICLE,
        Role("purchase_date", "Purchase date", "date", required=True),
        Role("price", "Purchase price", minimum=0),
        Role("class", "Class", "text", help="Each class gets its own price and answer."),
        Role("sale_date", "Sale date", "date"),
        Role("sale_price", "Sale price", minimum=0),
        Role("value", "Value today", minimum=0, help="Stands in for sales, where there are none."),
        Role("year_cost", "One year's maintenance", minimum=0, help="Stands in for invoices.", per="years"),
        Role("year_distance", "That year's distance", minimum=0, per="years"),
    ),
    is_export=True,
)

# An export may have these too. They are folded into the cost, or decide whether a row counts.
PARTS_OF_COST = (Role("parts_cost", "Parts cost"), Role("labour_cost", "Labour cost"), Role("other_cost", "Other cost"))
_EXTRAS = (*PARTS_OF_COST, Role("credit", "Credit"), Role("order_status", "Status", "text"))
INVOICE_FILE = replace(INVOICES, roles=(*INVOICES.roles, *_EXTRAS))
# Either file, before it is known which.
FLEET_FILE = replace(INVOICE_FILE, roles=(*INVOICE_FILE.roles, *REGISTER.roles[1:]))
