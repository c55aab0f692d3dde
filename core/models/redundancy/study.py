"""A redundancy study: the components on offer, and the limits on buying them."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from wearout.core.base import limits
from wearout.core.base.errors import InputError
from wearout.core.base.rows import Following, Rows
from wearout.core.base.schema import Role, Schema
from wearout.core.base.study import Amount, Flag, Study, Whole
from wearout.core.base.text import listed
from wearout.core.base.validation import suggestion

MONEY = "cost"
NOT_RESOURCES = ("subsystem", "option", "reliability")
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
        Role("reliability", "Reliability", "share", required=True, help="The chance that one unit lasts the mission."),
        Role(MONEY, "Cost", minimum=0, help="The price of one unit.", synonyms=("price", "unit cost", "unit price")),
    ),
    other_numbers=True,
)


def resources_of(components: Rows) -> list[str]:
    """Every column of numbers but the reliability."""
    return [name for name in components.columns if name not in NOT_RESOURCES]


def _check_components(rows: Rows) -> None:
    frame, resources = rows.frame, resources_of(rows)
    if (count := frame["subsystem"].nunique()) > limits.SUBSYSTEMS:
        raise InputError(f"the table has {count:,} subsystems, past the limit of {limits.SUBSYSTEMS:,}.")
    if len(resources) > limits.RESOURCES:
        raise InputError(f"the table has {len(resources)} resource columns, past the limit of {limits.RESOURCES}.")
    if not resources:
        raise InputError("the table has no cost. Add a column for each resource that a unit uses.")
    rows.refuse(rows.numbers("reliability") < _LEAST, "reliability", f"must be at least {_LEAST:g}")
    for name in resources:
        use = rows.numbers(name)
        rows.refuse(use < 0, name, "must be at least 0")
        rows.refuse((use > 0) & (use < _LEAST), name, f"must be 0 or at least {_LEAST:g}")
    if count < len(rows):
        names = [name for name in ("subsystem", "option") if name in rows]
        complaint = "must differ from the rows above; give each kind of unit in a subsystem its own option name"
        rows.refuse(frame.duplicated(names).to_numpy(), names[-1], complaint)


class RedundancyStudy(Study):
    """Without a `target`, the most reliable system within the limits. With one, the least `spend` that reaches it.

    `spend` also names the resource along the budget curve. It is the cost, or else the first limit, unless given.
    `brief` leaves out the curve and the sensitivity tables.
    """

    model: Literal["redundancy"] = "redundancy"
    components: Annotated[Rows, Following(COMPONENTS, _check_components)]
    limits: dict[str, Amount] = Field(default_factory=dict)
    limits_cover: Literal["spares", "all"] = "spares"
    mixing: Flag = False
    max_units: Annotated[Whole, Field(ge=1, le=MOST_UNITS)] | None = None
    target: Annotated[float, Field(strict=True, gt=0, lt=1)] | None = None
    spend: str | None = None
    brief: Flag = False

    @property
    def budgeted(self) -> str:
        """The resource that a target minimises and that the curve varies."""
        among = list(self.limits) if self.target is None else resources_of(self.components)
        return self.spend if self.spend in among else MONEY if MONEY in among else among[0]

    @property
    def binding(self) -> list[str]:
        """The resources that hold the answer back, the budgeted one first."""
        return list(dict.fromkeys([self.budgeted, *self.limits]))

    @model_validator(mode="after")
    def _check_limits(self) -> Self:
        resources = resources_of(self.components)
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
        try:
            self._check_use()
        except InputError as error:
            raise InputError(f"components: {error}", "components") from None
        return self

    def _check_use(self) -> None:
        rows = self.components
        is_free = rows.numbers("reliability") < 1
        for name in self.binding:
            use = rows.numbers(name)
            rows.refuse(use != use, name, "must be filled in")
            is_free &= use == 0
        if self.max_units is None:
            complaint = "must be above 0, or max_units must be set, since nothing else limits the number of these units"
            rows.refuse(is_free, self.budgeted, complaint)
