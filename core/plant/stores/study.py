"""The stores study: a list of items, their movements, and the service that is wanted."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from wearout.core.base import limits
from wearout.core.base.errors import InputError
from wearout.core.base.rows import Following, Rows
from wearout.core.base.study import Amount, Flag, Positive, Strict, Study, Whole
from wearout.core.records.stores.reading import StoresReading, joined, open_stores, stores_in
from wearout.core.records.stores.roles import ITEMS, MOVEMENTS
from wearout.core.tables.choices import Choices

MOST_FILL_RATE = 0.999
MOST_DAYS = 36_525
MOST_UNITS = 1e9


class Lock(Strict):
    """An item whose levels are the user's. With neither given, they stay as they are today."""

    item: str = Field(min_length=1)
    reorder_point: Annotated[Whole, Field(ge=-1, le=MOST_UNITS)] | None = None
    up_to: Annotated[Whole, Field(ge=0, le=MOST_UNITS)] | None = None

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.reorder_point is not None and self.up_to is not None and self.up_to < self.reorder_point:
            raise InputError(
                f"the Max of {self.item} is {self.up_to}, below its Min of {self.reorder_point}. Raise it."
            )
        return self


def _check_items(items: Rows) -> None:
    if len(items) > limits.STORE_ITEMS:
        raise InputError(f"the list has {len(items):,} items, past the limit of {limits.STORE_ITEMS:,}. Split it.")


def _check_movements(movements: Rows) -> None:
    days = movements.days("date")
    movements.refuse(days < days.max() - MOST_DAYS, "date", "must be within a century of the latest")
    movements.refuse(abs(movements.numbers("quantity")) > MOST_UNITS, "quantity", f"must be at most {MOST_UNITS:,.0f}")


class StoresStudy(Study):
    """`lead_time` and `order_cost` serve the items that have none of their own.

    With `keep_one`, no item that is stocked and still moves is cut to nothing.
    """

    model: Literal["stores"] = "stores"
    items: Annotated[Rows, Following(ITEMS, _check_items)]
    movements: Annotated[Rows, Following(MOVEMENTS, _check_movements)] | None = None
    fill_rate: Annotated[float, Field(strict=True, ge=0, le=MOST_FILL_RATE)] = 0.95
    each: Flag = False
    keep_one: Flag = False
    holding_rate: Annotated[float, Field(strict=True, ge=0.001, le=10)] = 0.25
    order_cost: Amount = 0.0
    lead_time: Annotated[Amount, Field(le=MOST_DAYS)] | None = None
    lead_time_factor: Annotated[Amount, Field(le=100)] = 1.0
    demand_factor: Annotated[Positive, Field(le=100)] = 1.0
    locks: tuple[Lock, ...] = ()
    back_test: Flag = True


def _reading(content: bytes, name: str, remarks: list[str]) -> StoresReading:
    reading = stores_in(open_stores(content, name, Choices()), Choices())
    remarks.extend(reading.remarks)
    return reading


def read_items(content: bytes, name: str, draft: dict[str, Any], remarks: list[str]) -> Rows:
    items, movements = joined([_reading(content, name, remarks)], remarks)
    if movements is not None:
        draft.setdefault("movements", movements)
    return items


def read_movements(content: bytes, name: str, draft: dict[str, Any], remarks: list[str]) -> Rows:
    movements = joined([_reading(content, name, remarks)], remarks)[1]
    if movements is None:
        raise InputError(f"movements: {name} has neither dated movements nor a column for each month.", "movements")
    return movements
