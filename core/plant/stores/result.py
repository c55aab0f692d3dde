"""The stores review's answer."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd

from wearout.core.base.study import WORKING, Result
from wearout.core.plant.stores.deciding import Standing


@dataclass(frozen=True)
class Point:
    money: float
    fill_rate: float


@dataclass(frozen=True)
class BackTest:
    """Levels chosen without the last `months`, and today's, replayed on the `units` asked for in those months."""

    months: int
    units: float
    promised_fill_rate: float
    fill_rate: float
    money: float
    today_fill_rate: float | None
    today_money: float | None


@dataclass(frozen=True)
class LeftOut:
    item: str
    why: str


@dataclass(frozen=True, kw_only=True)
class StoresResult(Result):
    """The first four figures are the new levels'. `same_service` has the least money that fills as much as `today`.

    `table` has a row for each item, in the list's order; `items` gives the same rows as JSON values.
    """

    fill_rate: float
    money: float
    orders: float
    yearly_cost: float
    today: Standing | None
    same_service: Standing | None
    back_test: BackTest | None
    history_months: int | None
    curve: tuple[Point, ...]
    left_out: tuple[LeftOut, ...]
    table: pd.DataFrame = field(metadata=WORKING, compare=False)

    @cached_property
    def items(self) -> list[dict[str, Any]]:
        names = list(self.table.columns)
        cells = [column.astype(object).where(column.notna(), None).tolist() for _, column in self.table.items()]
        return [dict(zip(names, row, strict=True)) for row in zip(*cells, strict=True)]

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"items": self.items}
