"""The fleet-replacement study."""

import warnings
from typing import Annotated, Any, Literal, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from wearout.core.base.errors import InputError
from wearout.core.base.rows import Following, Rows
from wearout.core.base.schema import Role, Schema
from wearout.core.base.study import Amount, Flag, Number, Positive, Share, Strict, Study, Whole
from wearout.core.base.text import quoted
from wearout.core.records.invoices.schemas import INVOICES, REGISTER, Day
from wearout.core.tables.identifiers import id_key
from wearout.core.tables.table import some

OLDEST = 100
LINES = ("maintenance", "down_hours")
# The keys that a study's terms stand in for.
DATA = ("records", "invoices", "register", "left_out", "costs_until", "classes", "vehicle_class")
NO_CLASS = "No class"
SEED = 1

RECORDS = Schema(
    "vehicle-years",
    (
        Role(
            "vehicle",
            "Vehicle",
            "text",
            required=True,
            synonyms=("truck", "unit", "registration", "plate", "fleet number", "asset", "machine", "id"),
            is_id=True,
        ),
        Role(
            "age",
            "Age",
            "whole",
            required=True,
            help="In years: 1 in its first year.",
            synonyms=("year of life",),
            unit="years",
        ),
        Role(
            "cost",
            "Maintenance cost",
            required=True,
            minimum=0,
            help="That year's invoices, in today's money.",
            synonyms=("maintenance", "repair cost", "repairs", "workshop cost", "invoices"),
            per="years",
        ),
        Role(
            "down_hours",
            "Down hours",
            minimum=0,
            help="Hours off the road that year.",
            synonyms=("downtime", "downtime hours", "hours down", "hours off road"),
            unit="hours",
            per="years",
        ),
        Role(
            "distance",
            "Distance",
            minimum=0,
            help="Run that year.",
            synonyms=("km", "kilometres", "miles", "mileage"),
            per="years",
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


def _check_register(rows: Rows) -> None:
    keys = pd.Index([id_key(name) or name for name in rows.columns["vehicle"]])
    complaint = "must differ from the rows above; where a number was used again, tell the two apart in both files"
    rows.refuse(keys.duplicated(), "vehicle", complaint)
    rows.refuse(rows.days("sale_date") < rows.days("purchase_date"), "sale_date", "must be after the purchase")


def classes_of(register: Rows) -> pd.Series:
    """Each vehicle's class, which is blank if no vehicle has one."""
    names = register.frame.get("class", pd.Series("", register.frame.index)).reset_index(drop=True)
    return names.replace("", NO_CLASS) if (names != "").any() else names


class Line(Strict):
    intercept: Number
    slope: Number


class Challenger(Strict):
    """Another model of vehicle, or one class of a fleet. What is left out is as it would be without this."""

    price: Positive | None = None
    retained: Share | None = None
    maintenance: Line | None = None
    down_hours: Line | None = None


# Every pydantic class inherits a method called `register` from ABCMeta. No study uses it.
warnings.filterwarnings("ignore", 'Field name "register"', UserWarning)


class FleetStudy(Study):
    """Costs come from `records`, or from a `register` with `invoices` or with one year's cost up to `costs_until`.

    What is typed stands in for what those would give: a line, the price, or the share `retained`. A mixed fleet's
    classes each have their own, which `classes` may set; `vehicle_class` asks about one of them alone.
    `left_out` names categories of invoice, `budget` is for each year's purchases, no vehicle is planned to pass
    `age_limit`, and `brief` leaves out the sensitivity tables.
    """

    model: Literal["fleet-replacement"] = "fleet-replacement"
    price: Positive | None = None
    retained: Share | None = None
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
    invoices: Annotated[Rows, Following(INVOICES)] | None = None
    register: Annotated[Rows, Following(REGISTER, _check_register)] | None = None
    left_out: tuple[str, ...] = ()
    costs_until: Day | None = None
    classes: dict[str, Challenger] | None = None
    vehicle_class: str | None = None
    budget: Amount | None = None
    age_limit: Annotated[Whole, Field(ge=1, le=OLDEST)] | None = None

    @property
    def seed(self) -> int | None:
        """Of the resampling, where there are vehicles to resample."""
        return SEED if self.records or self.register else None

    @property
    def class_names(self) -> list[str]:
        """The largest first."""
        return [] if self.register is None else classes_of(self.register).value_counts().index.tolist()

    @property
    def is_mixed(self) -> bool:
        return self.vehicle_class is None and len(self.class_names) > 1

    @model_validator(mode="after")
    def _hangs_together(self) -> Self:
        if self.records and (self.invoices or self.register):
            raise InputError("records: give these, or invoices and a register, but not both.", "records")
        if self.invoices and not self.register:
            raise InputError(
                "register: invoices need a list of the vehicles, with each one's purchase date.", "register"
            )
        for name in () if self.register else ("price", "retained"):
            if getattr(self, name) is None:
                raise InputError(f"{name}: this is missing. Add it.", name)
        for key, names in (("classes", self.classes or ()), ("vehicle_class", filter(None, [self.vehicle_class]))):
            if unknown := [name for name in names if name not in self.class_names]:
                known = f" It has {some(self.class_names)}." if any(self.class_names) else ""
                raise InputError(f"{key}: the register has no class {quoted(unknown[0])}.{known}", key)
        return self

    @model_validator(mode="after")
    def _has_both_lines(self) -> Self:
        costs = self.records or self.invoices
        if self.maintenance is None and not costs:
            if not self.register:
                raise InputError(
                    "maintenance: give this line's intercept and slope, or records to fit it to.", "maintenance"
                )
            if np.isnan(self.register.numbers("year_cost")).all():
                raise InputError("invoices: the register has no maintenance costs. Add the invoices.", "invoices")
        if (
            self.down_hours is None
            and self.down_hour_cost
            and not (costs and np.isfinite(costs.numbers("down_hours")).any())
        ):
            if not costs and not self.register:
                raise InputError(
                    "down_hours: give this line's intercept and slope, or records to fit it to.", "down_hours"
                )
            raise InputError(
                "down_hour_cost: the records have no down hours. Set this to 0, or add or type the down hours.",
                "down_hour_cost",
            )
        if self.maintenance is None and self.records and np.ptp(ages := self.records.numbers("age")) == 0:
            raise InputError(
                f"records: every row has age {ages[0]:.0f}, so they cannot show how cost grows with age. "
                "Add vehicles or years of another age, or type the lines.",
                "records",
            )
        return self


class Terms(FleetStudy):
    """A study with every figure typed, and no records: all that the best age depends on."""

    price: Positive
    retained: Share
    maintenance: Line
    down_hours: Line
    register: None = None

    def resale_at(self, age: Any) -> Any:
        """The book value, in today's money."""
        return self.price * (self.retained / (1 + self.inflation)) ** age
