"""What a what-if can move in a redundancy study."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from wearout.core.base.model import Lever
from wearout.core.base.rows import Rows
from wearout.core.models.redundancy.study import MONEY, RedundancyStudy, arranged

MISSION = Lever("mission", "Mission time", "{time_unit}", "How long the system must run, in the unit of the MTBF.")
COMMON_CAUSE = Lever(
    "common_cause",
    "Failures with a common cause",
    help="The share of failures that take all of a subsystem's units at once: the beta factor. Often 2 to 10 %.",
    maximum=1,
    per_cent=True,
)


@dataclass(frozen=True)
class _ScaleUse:
    resource: str

    def __call__(self, draft: dict[str, Any], factor: float) -> None:
        _replace_column(draft, self.resource, draft["components"].numbers(self.resource) * factor)


@dataclass(frozen=True)
class _ScaleLimit:
    resource: str

    def __call__(self, draft: dict[str, Any], factor: float) -> None:
        draft["limits"][self.resource] *= factor


def _scale_failure(draft: dict[str, Any], factor: float) -> None:
    rows = draft["components"]
    reliability, mtbf = rows.numbers("reliability"), arranged(rows, "mtbf")
    if (is_timed := np.isnan(reliability)).any():
        reliability = reliability.copy()
        reliability[is_timed] = np.exp(-draft["mission"] / mtbf[is_timed])
    _replace_column(draft, "reliability", reliability - (1 - reliability) * (factor - 1))


def _scale_allowed_failure(draft: dict[str, Any], factor: float) -> None:
    draft["target"] -= (1 - draft["target"]) * (factor - 1)


def _replace_column(draft: dict[str, Any], name: str, values: Any) -> None:
    rows = draft["components"]
    draft["components"] = Rows(rows.frame.assign(**{name: values}), rows.schema)


def limit_lever(resource: str) -> Lever:
    label = "Budget" if resource == MONEY else f"Limit on {resource}"
    unit = "{currency}" if resource == MONEY else ""
    return Lever(f"limits.{resource}", label, unit, f"The most that the units may add up to in {resource}.")


def _movable_limit(resource: str) -> Lever:
    lever = limit_lever(resource)
    # A dotted path cannot lead to a name with a dot in it.
    return replace(lever, unit="× today's", multiply=_ScaleLimit(resource)) if "." in resource else lever


def levers(study: RedundancyStudy) -> list[Lever]:
    worst = 1 - float(study.reliabilities.min())
    found = [_movable_limit(name) for name in study.binding if name in study.limits]
    if study.target is not None:
        label, most = "Chance of failure allowed", 0.999 / (1 - study.target)
        found.insert(0, Lever("target factor", label, "× today's", maximum=most, multiply=_scale_allowed_failure))
    return [
        *found,
        Lever("cost factor", f"Each unit's {study.budgeted}", "× today's", multiply=_ScaleUse(study.budgeted)),
        Lever(
            "failure factor",
            "Each unit's chance of failure",
            "× today's",
            maximum=max(0.999 / max(worst, 1e-9), 1.0),
            multiply=_scale_failure,
        ),
        *[MISSION] * (study.mission is not None),
        *[COMMON_CAUSE] * (study.common_cause is not None),
    ]
