"""A redundancy study: the components on offer, and the limits on buying them."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Annotated, Any, Literal, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from wearout.core.base import limits
from wearout.core.base.arrays import FloatArray
from wearout.core.base.errors import InputError
from wearout.core.base.rows import Following, Rows
from wearout.core.base.schema import Role, Schema
from wearout.core.base.study import Amount, Flag, Positive, Share, Study, Whole
from wearout.core.base.text import listed
from wearout.core.base.validation import suggestion
from wearout.core.tables.vocabulary import phrases, plain

MONEY = "cost"
# A column with one of these names is a resource like any other if the study limits it.
ARRANGEMENT = ("mtbf", "needed", "installed", "standby", "switch")
MOST_UNITS = 2_000
_LEAST = 1e-12

COMPONENTS = Schema(
    "components",
    (
        Role(
            "subsystem",
            "Subsystem",
            "text",
            required=True,
            help="The system works only while every subsystem does.",
            synonyms=("component", "stage", "block", "name", "part"),
        ),
        Role(
            "option",
            "Option",
            "text",
            help="Names the kind of unit, where a subsystem has several rows.",
            synonyms=("kind", "type", "alternative", "choice", "model"),
        ),
        Role("reliability", "Reliability", "share", help="The chance that one unit lasts the mission."),
        Role("mtbf", "MTBF", minimum=0, help="In place of the reliability, in the mission time's unit.", unit="hours"),
        Role(MONEY, "Cost", minimum=0, help="The price of one unit.", synonyms=("price", "unit cost", "unit price")),
        Role("needed", "Units needed", "whole", minimum=1, help="How many must work at once. 1 if left blank."),
        Role("installed", "Units installed", "whole", minimum=0, help="How many are there today."),
        Role("standby", "Cold standby", "flag", help="The spares wait switched off, and do not age."),
        Role("switch", "Switch reliability", "share", help="The chance that a change-over works. 1 if left blank."),
    ),
    other_numbers=True,
)


def schema_for(limited: Collection[str]) -> Schema:
    roles = tuple(role for role in COMPONENTS.roles if role.name not in ARRANGEMENT or role.name not in limited)
    return COMPONENTS if len(roles) == len(COMPONENTS.roles) else replace(COMPONENTS, roles=roles)


def named_in(draft: Mapping[str, Any]) -> list[str]:
    """The resources that a study names, before it is validated."""
    limited = draft.get("limits")
    names = [*(limited if isinstance(limited, Mapping) else ()), draft.get("spend")]
    return [name for name in names if isinstance(name, str)]


def figures_in(components: Rows) -> list[str]:
    """The columns that could be limited: the cost, and those with no meaning of their own."""
    roles = {role.name for role in components.schema.roles}
    return [name for name in components.columns if name == MONEY or name not in roles]


def is_plain_resource(header: str) -> bool:
    return not phrases("redundancy", "resources").isdisjoint(plain(header).split())


def resources_in(components: Rows, limited: Collection[str] = ()) -> list[str]:
    """The columns that are `limited`, and those that are plainly resources, such as cost and weight."""
    return [name for name in figures_in(components) if name == MONEY or name in limited or is_plain_resource(name)]


def arranged(components: Rows, name: str, default: float = np.nan) -> FloatArray:
    """One of the ARRANGEMENT columns, with `default` where it is blank, missing or a resource."""
    if name in components.columns and name not in figures_in(components):
        return components.numbers(name, default)
    return np.full(len(components.columns["subsystem"]), default)


def _check_components(rows: Rows) -> None:
    if (count := len(set(rows.columns["subsystem"]))) > limits.SUBSYSTEMS:
        raise InputError(f"the table has {count:,} subsystems, past the limit of {limits.SUBSYSTEMS:,}.")
    if not figures_in(rows):
        raise InputError("the table has no cost. Add a column for each resource that a unit uses.")
    reliability, mtbf = rows.numbers("reliability"), arranged(rows, "mtbf")
    if "reliability" not in rows and np.isnan(mtbf).all():
        raise InputError("the table has no reliability. Give that, or the mtbf, in every row.")
    unknown = np.isnan(reliability) & np.isnan(mtbf)
    rows.refuse(unknown, "reliability" if "reliability" in rows else "mtbf", "must be filled in")
    rows.refuse(reliability < _LEAST, "reliability", f"must be at least {_LEAST:g}")
    rows.refuse(np.isnan(reliability) & (mtbf <= 0), "mtbf", "must be above 0")
    if count < len(rows):
        _check_options(rows)


def _check_options(rows: Rows) -> None:
    frame, names = rows.frame, [name for name in ("subsystem", "option") if name in rows]
    complaint = "must differ from the rows above; give each kind of unit in a subsystem its own option name"
    rows.refuse(frame.duplicated(names).to_numpy(), names[-1], complaint)
    if "needed" in rows or "installed" in rows:
        owner, needed, is_there = (
            pd.factorize(frame["subsystem"])[0],
            arranged(rows, "needed"),
            arranged(rows, "installed") > 0,
        )
        is_unsaid = np.isnan(needed) & np.isin(owner, owner[needed > 1])
        rows.refuse(is_unsaid, "needed", "must be filled in, since another option of this subsystem needs several")
        is_second = is_there & pd.Index(np.where(is_there, owner, -1)).duplicated()
        rows.refuse(is_second, "installed", "must be blank, since only one option of a subsystem can be installed")


class RedundancyStudy(Study):
    """Without a `target`, the most reliable system within the limits. With one, the least `spend` that reaches it.

    `spend` also names the resource along the budget curve. It is the cost, or else the first limit, unless given.
    `mission` is in the unit of the components' MTBF. `common_cause` is the share of failures that strike all of a
    subsystem's units at once. `brief` leaves out the curve and the sensitivity tables.
    """

    model: Literal["redundancy"] = "redundancy"
    components: Annotated[Rows, Following(COMPONENTS, _check_components)]
    limits: dict[str, Amount] = Field(default_factory=dict)
    limits_cover: Literal["spares", "all"] = "spares"
    mixing: Flag = False
    max_units: Annotated[Whole, Field(ge=1, le=MOST_UNITS)] | None = None
    target: Annotated[float, Field(strict=True, gt=0, lt=1)] | None = None
    spend: str | None = None
    mission: Positive | None = None
    common_cause: Share | None = None
    brief: Flag = False

    @property
    def resources(self) -> list[str]:
        return resources_in(self.components, [*self.limits, self.spend or MONEY])

    @property
    def reliabilities(self) -> FloatArray:
        """Of one unit of each row. An MTBF counts only where no reliability is given."""
        given = self.components.columns.get("reliability", np.full(len(self.components), np.nan))
        return given if self.mission is None else np.where(np.isnan(given), np.exp(-self.hazards), given)

    @property
    def hazards(self) -> FloatArray:
        """−ln of each reliability, with the digits that a long MTBF would lose in it."""
        given = self.components.columns.get("reliability", np.full(len(self.components), np.nan))
        with np.errstate(divide="ignore", over="ignore"):
            return np.where(np.isnan(given), (self.mission or 0) / arranged(self.components, "mtbf"), -np.log(given))

    @property
    def budgeted(self) -> str:
        """The resource that a target minimises and that the curve varies."""
        among = list(self.limits) if self.target is None else self.resources or figures_in(self.components)
        return self.spend if self.spend in among else MONEY if MONEY in among else among[0]

    @property
    def binding(self) -> list[str]:
        """The resources that hold the answer back, the budgeted one first."""
        return list(dict.fromkeys([self.budgeted, *self.limits]))

    @model_validator(mode="before")
    @classmethod
    def _keep_limited_columns_as_resources(cls, given: Any) -> Any:
        if not isinstance(given, Mapping) or "components" not in given:
            return given
        table, schema = given["components"], schema_for(named_in(given))
        if (table.schema if isinstance(table, Rows) else COMPONENTS) == schema:
            return given
        try:
            return {**given, "components": Rows(table.frame if isinstance(table, Rows) else table, schema)}
        except InputError as error:
            raise InputError(f"components: {error}", "components") from None

    @model_validator(mode="after")
    def _check_limits(self) -> Self:
        resources = figures_in(self.components)
        named = {f"limits.{name}": name for name in self.limits} | ({"spend": self.spend} if self.spend else {})
        for path, name in named.items():
            if name not in resources:
                raise InputError(
                    f"{path}: the components have no column called {name}.{suggestion(name, resources)} "
                    f"Add that column, or use {listed(resources, 'or')}.",
                    path,
                )
        if not self.limits and self.target is None:
            raise InputError(f"limits: set a limit on {listed(resources, 'or')}, or give a target.", "limits")
        if self.mission is None and np.isnan(self.components.numbers("reliability")).any():
            raise InputError("mission: an MTBF gives a reliability only over a mission time. Enter it.", "mission")
        try:
            self._check_units()
            self._check_use()
        except InputError as error:
            raise InputError(f"components: {error}", "components") from None
        return self

    def _check_units(self) -> None:
        rows, most = self.components, self.max_units or MOST_UNITS
        if self.mission:
            rows.refuse(
                self.reliabilities < _LEAST / 2, "mtbf", "must be in the unit of the mission time, and not far below it"
            )
        for name in ("needed", "installed"):
            rows.refuse(arranged(rows, name) > most, name, f"must be at most {most:,}, the most units in a subsystem")

    def _check_use(self) -> None:
        rows, resources = self.components, dict.fromkeys([*self.binding, *self.resources])
        if len(resources) > limits.RESOURCES:
            raise InputError(f"the table has {len(resources)} resource columns, past the limit of {limits.RESOURCES}.")
        for name in resources:
            use = rows.numbers(name)
            rows.refuse(use < 0, name, "must be at least 0")
            rows.refuse((use > 0) & (use < _LEAST), name, f"must be 0 or at least {_LEAST:g}")
        is_free = self.reliabilities < 1
        for name in self.binding:
            use = rows.numbers(name)
            rows.refuse(use != use, name, "must be filled in")
            is_free &= use == 0
        if self.max_units is None:
            complaint = "must be above 0, unless the units in a subsystem are capped, since nothing else limits them"
            rows.refuse(is_free, self.budgeted, complaint)
