"""The best age for one life and two costs, for programs: none of a study's tables and comparisons."""

from collections.abc import Mapping
from typing import Any

from wearout.core.base.errors import InputError
from wearout.core.base.study import LARGEST, Strict
from wearout.core.base.text import listed, quoted
from wearout.core.base.validation import validate
from wearout.core.life.distributions import Distribution, Life
from wearout.core.models.part_replacement import policies
from wearout.core.models.part_replacement.policies import POLICY_NAMES, EventCosts, Optimum, PolicyName
from wearout.core.models.part_replacement.study import usable_life


class _Typed(Strict):
    life: Distribution


def best_age(
    life: Life | Mapping[str, Any], planned_cost: float, failure_cost: float, policy: PolicyName = "age"
) -> Optimum:
    """`life` is a fit's, or a distribution as a study writes it. An `age` of None means running to failure."""
    life = life if isinstance(life, Life) else validate(_Typed, {"life": life}).life
    for name, cost in (("planned_cost", planned_cost), ("failure_cost", failure_cost)):
        if not 0 < cost <= LARGEST:
            raise InputError(f"{name}: must be above 0, and finite, but is {quoted(cost)}.", name)
    if policy not in POLICY_NAMES:
        raise InputError(f"policy: must be {listed(list(POLICY_NAMES), 'or')}, but is {quoted(policy)}.", "policy")
    return policies.best_age(usable_life(life), EventCosts(planned_cost, failure_cost), policy)
