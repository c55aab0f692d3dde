"""What one change costs: two totals, or the eleven figures of Boran, Gökler, Ulus and Tunç."""

from typing import Annotated, Any, Self

from pydantic import Discriminator, Tag, model_validator

from wearout.core.base.errors import InputError
from wearout.core.base.model import Lever
from wearout.core.base.study import Amount, Positive, Strict
from wearout.core.models.part_replacement.policies import EventCosts


class Totals(Strict):
    planned: Positive
    failure: Positive

    def events(self) -> EventCosts:
        return EventCosts(self.planned, self.failure)

    def parts(self) -> dict[str, EventCosts]:
        return {}


class Itemised(Strict):
    """The five times are minutes, whatever unit the ages have. `labour_rate` is per hour."""

    part_price: Amount
    labour_rate: Amount
    change_time: Amount
    planned_setup_time: Amount
    unplanned_setup_time: Amount
    idle_time: Amount
    idle_machines: Amount
    cycle_time: Positive
    cycle_cost: Amount
    scrap_count: Amount
    scrap_value: Amount

    @model_validator(mode="after")
    def _costs_something(self) -> Self:
        totals = self.events()
        if not 0 < totals.planned < 1e30 or not 0 < totals.failure < 1e30:
            raise InputError(
                f"these give a planned change a cost of {totals.planned:g} and a failure {totals.failure:g}. Each must "
                "be above 0 and of a real size: check part_price and cycle_time.",
                "part_price",
            )
        return self

    def parts(self) -> dict[str, EventCosts]:
        lost_a_minute, labour_a_minute = self.idle_machines * self.cycle_cost / self.cycle_time, self.labour_rate / 60
        return {
            "Part": EventCosts(self.part_price, self.part_price),
            "Labour": EventCosts(
                labour_a_minute * (self.change_time + self.planned_setup_time),
                labour_a_minute * (self.change_time + self.unplanned_setup_time),
            ),
            "Lost output": EventCosts(
                lost_a_minute * self.change_time, lost_a_minute * (self.idle_time + self.change_time)
            ),
            "Scrap": EventCosts(0.0, self.scrap_count * self.scrap_value),
        }

    def events(self) -> EventCosts:
        parts = self.parts().values()
        return EventCosts(sum(part.planned for part in parts), sum(part.failure for part in parts))


def _form(costs: Any) -> str:
    keys = set(costs) if isinstance(costs, dict) else set(vars(costs)) if isinstance(costs, Strict) else set()
    is_itemised = len(keys & set(Itemised.model_fields)) > len(keys & set(Totals.model_fields))
    return "itemised" if is_itemised else "totals"


Costs = Annotated[Annotated[Totals, Tag("totals")] | Annotated[Itemised, Tag("itemised")], Discriminator(_form)]


def _lever(name: str, label: str, unit: str, help: str, **options: Any) -> tuple[str, Lever]:
    return name, Lever(f"costs.{name}", label, unit, help, **options)


# The most telling come first.
LEVERS = dict(
    [
        _lever("scrap_count", "Scrap count", "", "Products spoilt by one failure.", step=1.0),
        _lever("change_time", "Change time", "minutes", "Taking the old part out and fitting the new one."),
        _lever("idle_time", "Idle time", "minutes", "The wait after a failure, before the change starts."),
        _lever("part_price", "Part price", "{currency}", "One new part."),
        _lever("scrap_value", "Scrap value", "{currency}", "What one spoilt product had cost."),
        _lever("cycle_cost", "Cycle cost", "{currency}", "What one machine loses by missing one cycle."),
        _lever("cycle_time", "Cycle time", "minutes", "One production cycle."),
        _lever("idle_machines", "Idle machines", "", "Machines that stand still during a change.", step=1.0),
        _lever("labour_rate", "Labour rate", "{currency} an hour", "The whole crew's cost for an hour."),
        _lever("planned_setup_time", "Planned set-up", "minutes", "Getting ready for a planned change."),
        _lever("unplanned_setup_time", "Unplanned set-up", "minutes", "Getting ready after a failure."),
        _lever("failure", "Failure cost", "{currency}", "All that one failure costs: part, labour, output and damage."),
        _lever("planned", "Planned cost", "{currency}", "All that one planned change costs: part, labour and output."),
    ]
)
