"""What a study of work orders holds: the orders as exported, and what the engineer has corrected."""

from typing import Annotated, Literal

import pandas as pd
from pydantic import Field, field_validator

from wearout.core.base.errors import InputError
from wearout.core.base.rows import Following, Rows
from wearout.core.base.schema import Role, Schema
from wearout.core.base.study import Flag, Strict, Study
from wearout.core.base.text import quoted

Action = Literal["replace", "repair", "service", "inspect", "other", "unknown"]

ORDERS = Schema(
    "orders",
    (
        Role("file", "File", "text", help="Where the orders come from several."),
        Role("row", "Row", "whole", help="As a spreadsheet numbers it."),
        Role("order", "Order", "text"),
        Role("machine", "Machine", "text"),
        Role("date", "Date", "date"),
        Role("meter", "Meter reading", minimum=0),
        Role("text", "Description", "text"),
        Role("type", "Order type", "text"),
        Role("status", "Status", "text"),
        Role("part", "Part", "text"),
        Role("position", "Position", "text"),
        Role("action", "Action", "text"),
        Role("failed", "Failed", "flag", help="Where the file says so itself."),
        Role("cost", "Cost"),
        Role("materials", "Material cost"),
        Role("aside", "Set aside", "text", help="Why the row could not be used, if it could not."),
    ),
)


class Wording(Strict):
    """What one wording means. None leaves that to the coder; an empty part says that none is named."""

    part: str | None = None
    position: str | None = None
    action: Action | None = None


class Corrections(Strict):
    """None of these names a row, so they hold for next month's export too.

    wordings  by the coder's plain `wording`
    parts     a part's new name, after `wordings`: another part's name merges the two, and "" ignores it
    types     whether an order type is a failure
    statuses  whether an order with this status was carried out
    """

    wordings: dict[str, Wording] = Field(default_factory=dict)
    parts: dict[str, str] = Field(default_factory=dict)
    types: dict[str, Flag] = Field(default_factory=dict)
    statuses: dict[str, Flag] = Field(default_factory=dict)

    def __hash__(self) -> int:
        return hash(tuple(frozenset(changes.items()) for _, changes in self))


class OrdersStudy(Study):
    """`until` is the date at which the records end. `time_unit` is the meter's, if the orders have one."""

    corrections: Corrections = Field(default_factory=Corrections)
    until: str = ""
    orders: Annotated[Rows, Following(ORDERS)]

    @field_validator("until")
    @classmethod
    def _is_date(cls, until: str) -> str:
        if until and pd.isna(pd.to_datetime(until, format="%Y-%m-%d", errors="coerce")):
            raise InputError(f"must be a date written like 2025-03-27, but is {quoted(until)}.")
        return until

    @property
    def last_day(self) -> float | None:
        """`until`, in days since 1970."""
        return float((pd.Timestamp(self.until) - pd.Timestamp(0)).days) if self.until else None
