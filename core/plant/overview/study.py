"""The plant's plan as a study: the work orders, and what the log cannot know of costs and of safety."""

from typing import Annotated, Literal

from pydantic import Field

from wearout.core.base.errors import InputError
from wearout.core.base.rows import Following, Rows
from wearout.core.base.schema import Role, Schema
from wearout.core.base.study import Amount, Flag, Positive
from wearout.core.base.text import folded
from wearout.core.records.orders.study import OrdersStudy

COSTS = Schema(
    "part costs",
    (
        Role("part", "Part", "text", required=True),
        Role("planned", "Planned change", minimum=0, help="Its whole cost.", synonyms=("planned cost", "preventive")),
        Role(
            "failure",
            "Failure",
            minimum=0,
            help="Its whole cost, with lost output.",
            synonyms=("breakdown", "unplanned"),
        ),
    ),
)


def _check_costs(rows: Rows) -> None:
    if "planned" not in rows and "failure" not in rows:
        raise InputError('The costs need a column headed "planned", one headed "failure", or both.')
    rows.refuse(rows.frame["part"].map(folded).duplicated().to_numpy(), "part", "must be in one row only")
    for name in ("planned", "failure"):
        rows.refuse(rows.numbers(name) == 0, name, "must be above 0")


class OverviewStudy(OrdersStudy):
    """With no `ratio`, it is learnt from the parts whose log has both costs.

    `critical` says of a part that it is safety-critical, or is not, whatever its name suggests.
    The two factors multiply every part's costs, for a what-if.
    """

    model: Literal["plant-overview"] = "plant-overview"
    lost_output: Amount = 0.0
    ratio: Annotated[float, Field(strict=True, ge=1, le=1e6)] | None = None
    planned_cost: Positive = 500.0
    planned_factor: Positive = 1.0
    failure_factor: Positive = 1.0
    critical: dict[str, Flag] = Field(default_factory=dict)
    costs: Annotated[Rows, Following(COSTS, _check_costs)] | None = None
