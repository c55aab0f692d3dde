"""What a manager can move, and the decision that follows: the recommended stock policy."""

from collections.abc import Callable
from typing import Any

from wearout.core.base.model import Lever, Outcome, Saving
from wearout.core.base.text import counted, money, rough
from wearout.core.base.validation import validate
from wearout.core.life.distributions import KINDS, stretched
from wearout.core.models.spares.recommending.recommendation import applied
from wearout.core.models.spares.result import SparesResult
from wearout.core.models.spares.solver import solve
from wearout.core.models.spares.study import Optimise, SparesStudy

# Stock-outs are rare under a good policy, so comparing two takes more runs than describing one.
_DECIDING_EVENTS = 1.5e6
_DECIDING_RUNS = (10, 20_000)
_NINETY_PER_CENT = 1.645  # standard errors

DOWNTIME_COST = Lever("downtime_cost", "Downtime cost", "{currency} an hour", "What one machine loses in an hour down.")
LEAD_TIME_FACTOR = Lever(
    "lead_time_factor", "Lead times", "× the table's", "Multiplies every lead time: 1.5 is half as long again.", 0, 1000
)
HOLDING_RATE = Lever(
    "holding_rate", "Holding rate", help="What a year on the shelf costs, as a share of the price.", per_cent=True
)
ORDER_COST = Lever("order_cost", "Cost of an order", "{currency}", "Paperwork and freight, whatever the quantity.")


def _multiply_prices(draft: dict[str, Any], factor: float) -> None:
    for part in draft["parts"]:
        if "price" in part:
            part["price"] *= factor


def _stretching(key: str) -> Callable[[dict[str, Any], float], None]:
    def multiply(draft: dict[str, Any], factor: float) -> None:
        for part in draft["parts"]:
            time = validate(KINDS[part[key]["kind"]], part[key])
            part[key] = stretched(time, factor).model_dump() if factor > 0 else {"kind": "fixed", "value": 0}

    return multiply


def levers(study: SparesStudy) -> list[Lever]:
    return [
        LEAD_TIME_FACTOR,
        DOWNTIME_COST,
        Lever("lives", "Part lives", "× the table's", "Multiplies every part's life.", multiply=_stretching("life")),
        Lever("prices", "Part prices", "× the table's", "Multiplies every part's price.", multiply=_multiply_prices),
        HOLDING_RATE,
        ORDER_COST,
    ]


def deciding(study: SparesStudy) -> SparesStudy:
    """With no goal of its own, a study gets the least yearly cost, or its target if it names no costs."""
    optimise = study.optimise or Optimise(goal="cost")
    if not study.optimise and study.availability_target and not (study.downtime_cost and study.holding_rate):
        optimise = Optimise(goal="availability", target=study.availability_target)
    least, most = _DECIDING_RUNS
    runs = min(max(round(_DECIDING_EVENTS / sum(study.changes_by_part())), least), most)
    return study.model_copy(update={"optimise": optimise.model_copy(update={"frontier": False}), "runs": runs})


def outcome(study: SparesStudy, result: SparesResult) -> Outcome:
    """Without a recommendation, the decision is the study's own stock."""
    policy = result.recommended or result
    rows = result.recommended.parts if result.recommended else ()
    return Outcome(
        f"Hold {money(rough(policy.shelf_money), study.currency)} of spares",
        tuple(tuple(row.values()) for row in rows),
        policy.shelf_money,
        "Money on the shelf",
        study.currency,
        policy.yearly_cost,
        "Yearly cost",
        f"{study.currency} a year".strip(),
        saving=_saving(result),
        basis=f"The money is for {counted(study.machines, 'machine')}: waiting for spares, holding and orders."
        + " A range allows for chance in the simulation, and takes the lives and costs as right." * bool(rows),
    )


def _saving(result: SparesResult) -> Saving | None:
    if not (best := result.recommended) or not best.saving:
        return None
    margin = _NINETY_PER_CENT * best.saving_standard_error
    return Saving(best.saving, "today's stock", (best.saving - margin, best.saving + margin) if margin > 0 else None)


def keep(study: SparesStudy, result: SparesResult, baseline: SparesResult) -> float:
    """On the same runs as `result`, so that the two differ by the policy alone."""
    if baseline.recommended is None:
        return result.yearly_cost
    if result.recommended and result.recommended.parts == baseline.recommended.parts:
        return result.recommended.yearly_cost
    draft = study.to_draft()
    draft.update(parts=applied(draft["parts"], baseline.recommended), optimise=None)
    return solve(validate(SparesStudy, draft)).yearly_cost
