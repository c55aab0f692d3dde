"""A fitted life put into another model's draft."""

from typing import Any

import pandas as pd

from wearout.core.base.rows import Rows
from wearout.core.life.distributions import Life, stretched


def with_life(
    parts: list[dict[str, Any]],
    name: str,
    life: Life,
    replace_at: float | None,
    hours_per_unit: float,
    repair_hours: float,
) -> list[dict[str, Any]]:
    """The spares parts with this life and age, in hours. A new part takes `repair_hours` and has no stock."""
    if all(part["name"] != name for part in parts):
        parts = [*parts, {"name": name, "repair": {"kind": "fixed", "value": repair_hours}}]
    sent = {
        "life": stretched(life, hours_per_unit).model_dump(),
        "replace_at": replace_at and replace_at * hours_per_unit,
    }
    changed = [part | sent if part["name"] == name else part for part in parts]
    return [{key: value for key, value in part.items() if value is not None} for part in changed]


def with_reliability(components: Rows, place: int | None, reliability: float, new: dict[str, Any]) -> Rows:
    """The components with the row at `place` at this reliability, or else with the row `new` added."""
    frame = components.frame.reset_index(drop=True)
    if place is None:
        frame = pd.concat([frame, pd.DataFrame([new | {"reliability": reliability}])], ignore_index=True)
    else:
        frame.loc[place, "reliability"] = reliability
    return Rows(frame, components.schema)
