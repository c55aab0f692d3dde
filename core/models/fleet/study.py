"""The fleet-replacement study."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from wearout.core.base.errors import InputError
from wearout.core.base.rows import Following, Rows
from wearout.core.base.schema import Role, Schema
from wearout.core.base.study import Amount, Flag, Number, Positive, Share, Strict, Study, Whole
from wearout.core.base.text import quoted

OLDEST = 100
LINES = ("maintenance", "down_hours")

RECORDS = Schema(
    "vehicle-years",
    (
        Role(
            "vehicle",
            "Vehicle",
            "text",
            required=True,
            synonyms=("truck", "unit", "registration", "plate", "fleet number", "asset", "machine", "id"),
        ),
        Role("age", "Age", "whole", required=True, help="In years: 1 in its first year.", synonyms=("year of life",)),
        Role(
            "cost",
            "Maintenance cost",
            required=True,
            minimum=0,
            help="That year's invoices, in today's money.",
            synonyms=("maintenance", "repair cost", "repairs", "workshop cost", "invoices"),
        ),
        Role(
            "down_hours",
            "Down hours",
            required=True,
            minimum=0,
            help="Hours off the road that year.",
            synonyms=("downtime", "downtime hours", "hours down", "hours off road"),
        ),
        Role(
            "distance", "Distance", minimum=0, help="Run that year.", synonyms=("km", "kilometres", "miles", "mileage")
        ),
        Role("sold", "Sold", "flag", help="A sold vehicle counts in the lines, but not in the list."),
    ),
)


def _check_records(rows: Rows) -> None:
    age, frame = rows.numbers("age"), rows.frame
    rows.refuse(age < 1, "age", "must be at least 1, which is a vehicle's first year")
    rows.refuse(age > OLDEST, "age", f"must be the vehicle's age in years, at most {OLDEST}")
    if len(again := np.flatnonzero(frame.duplicated(["vehicle", "age"]))):
        vehicle, year = frame["vehicle"].iloc[again[0]], age[again[0]]
        first = frame.index[(frame["vehicle"] == vehicle) & (age == year)][0]
        raise InputError(
            f"row {frame.index[again[0]]}: vehicle {quoted(vehicle)} at age {year:.0f} is given twice, here and in "
            f"row {first}. Keep one row for each vehicle and year, with that year's totals."
        )


class Line(Strict):
    intercept: Number
    slope: Number


class Challenger(Strict):
    """Another model of vehicle. What is left out is as for the present one."""

    price: Positive | None = None
    retained: Share | None = None
    maintenance: Line | None = None
    down_hours: Line | None = None


class FleetStudy(Study):
    """A typed line stands in for the one fitted to `records`. `brief` leaves out the sensitivity tables."""

    model: Literal["fleet-replacement"] = "fleet-replacement"
    price: Positive
    retained: Share
    inflation: Annotated[float, Field(strict=True, ge=-0.5, le=1)]
    discount_rate: Share
    tax_rate: Annotated[float, Field(strict=True, ge=0, lt=1)]
    down_hour_cost: Amount
    maintenance: Line | None = None
    down_hours: Line | None = None
    periods_per_year: Annotated[Whole, Field(ge=1, le=52)] = 1
    challenger: Challenger | None = None
    distance_unit: str = Field("", max_length=40)
    brief: Flag = False
    records: Annotated[Rows, Following(RECORDS, _check_records)] | None = None

    @model_validator(mode="after")
    def _has_both_lines(self) -> Self:
        for name in LINES:
            if getattr(self, name) is None and self.records is None:
                raise InputError(f"{name}: give this line's intercept and slope, or give records to fit it to.", name)
        if self.maintenance is None and self.records and np.ptp(ages := self.records.numbers("age")) == 0:
            raise InputError(
                f"records: every row has age {ages[0]:.0f}, so they cannot show how cost grows with age. "
                "Add vehicles or years of another age, or type the lines.",
                "records",
            )
        return self
