"""Is this repair worth it?"""

from dataclasses import dataclass

from wearout.core.base.errors import InputError
from wearout.core.base.presentation import Strong
from wearout.core.base.text import money
from wearout.core.models.fleet.result import FleetResult
from wearout.core.models.fleet.solver import limit_rows
from wearout.core.models.fleet.study import OLDEST


@dataclass(frozen=True)
class RepairAdvice:
    """`margin` is what is left of the year's invoice limit after the repair: below zero, it is not worth it."""

    age: int
    total: float
    invoice_limit: float
    margin: float

    @property
    def is_worth_it(self) -> bool:
        return self.margin >= 0

    def sentence(self, currency: str) -> list[str]:
        total, limit, margin = (
            money(abs(amount), currency) for amount in (self.total, self.invoice_limit, self.margin)
        )
        verdict = Strong("Yes, repair it." if self.is_worth_it else "No, replace the vehicle.")
        if self.invoice_limit < 0:
            return [verdict, f" At age {self.age} a new vehicle is cheaper even with no invoices at all."]
        first = " A first year's own limit has no slack, so the second year's is allowed." * (self.age == 1)
        side = "under" if self.is_worth_it else "over"
        return [
            verdict,
            f" The year's invoices would total {total}: ",
            Strong(f"{margin} {side}"),
            f" the limit of {limit} at age {self.age}.{first}",
        ]


def judge_repair(
    result: FleetResult, age: int, quote: float, spent: float = 0.0, vehicle_class: str = ""
) -> RepairAdvice:
    """A repair is worth it while the year's invoices, with it, stay within the limit for the vehicle's age."""
    if not 1 <= age <= OLDEST:
        raise InputError(f"The age must be from 1, a vehicle's first year, to {OLDEST}.", "age")
    for name, amount in (("quote", quote), ("amount spent", spent)):
        if not amount >= 0:
            raise InputError(f"The {name} must be at least 0.", name)
    plan = result.class_plans.get(vehicle_class, result.yearly_plan)
    limit = max(row.invoice_limit for row in limit_rows(plan, max(age, 2))[age - 1 :])
    return RepairAdvice(age, quote + spent, limit, limit - quote - spent)
