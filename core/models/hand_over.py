"""Fitted lives put into another model's draft."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from wearout.core.base.rows import Rows
from wearout.core.base.text import HOURS_IN
from wearout.core.life.distributions import Life

_YEARS, _RUNS = 5, 200


@dataclass(frozen=True)
class SentPart:
    """A part for the spares simulation. Every time is in hours, and `places` is how many one machine has.

    `levels` are its Min and Max, where it has them.
    """

    name: str
    life: Life
    replace_at: float | None = None
    places: int = 1
    price: float | None = None
    lead_time: float | None = None
    repair: float | None = None
    levels: tuple[int, int] | None = None


def spares_draft(title: str, currency: str, parts: Sequence[SentPart], machines: int = 1) -> dict[str, Any]:
    """A spares study of these parts alone, in a plant that is already running. What they lack is left out."""
    names = Counter[str]()
    rows = []
    for part in parts:
        name = part.name.strip()[:190] or "Part"
        names[name] += 1
        point, top = part.levels or (0, 1)
        row = {
            "name": name if names[name] == 1 else f"{name} ({names[name]})",
            "places": part.places,
            "life": part.life.model_dump(),
            "replace_at": part.replace_at,
            "price": part.price or None,
            "lead_time": fixed_time(part.lead_time),
            "repair": fixed_time(part.repair),
        }
        rule = {"stock": top, "reorder_point": point, "up_to": top, "open_orders": "many"}
        rows.append({key: value for key, value in row.items() if value is not None} | rule)
    study = {"format": 1, "model": "spares", "title": title[:300], "currency": currency, "start": "running"}
    horizon = _YEARS * HOURS_IN["years"]
    return study | {"horizon": horizon, "runs": _RUNS, "machines": machines, "holding_rate": 0.25, "parts": rows}


def fixed_time(hours: float | None) -> dict[str, Any] | None:
    return None if hours is None else {"kind": "fixed", "value": float(hours)}


def with_reliability(components: Rows, place: int | None, reliability: float, new: dict[str, Any]) -> Rows:
    """The components with the row at `place` at this reliability, or else with the row `new` added."""
    frame = components.frame.reset_index(drop=True)
    if place is None:
        frame = pd.concat([frame, pd.DataFrame([new | {"reliability": reliability}])], ignore_index=True)
    else:
        frame.loc[place, "reliability"] = reliability
    return Rows(frame, components.schema)
