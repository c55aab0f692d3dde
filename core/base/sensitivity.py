"""Moving a study's levers: what sensitivity tables and what-if have in common."""

import math
from collections.abc import Mapping
from typing import TypeVar

from wearout.core.base.model import Lever
from wearout.core.base.paths import assign, look_up
from wearout.core.base.study import Study
from wearout.core.base.validation import validate

AnyStudy = TypeVar("AnyStudy", bound=Study)


def value_of(study: Study, lever: Lever) -> float:
    """A factor stands at 1, and a number that the study leaves out at 0."""
    return 1.0 if lever.multiply else look_up(study.to_draft(), lever.path, 0.0)


def moved(study: AnyStudy, settings: Mapping[Lever, float]) -> AnyStudy:
    """The study with these levers at these values, validated again."""
    draft = study.to_draft()
    for lever, value in sorted(settings.items(), key=lambda setting: bool(setting[0].multiply)):
        if lever.multiply:
            lever.multiply(draft, value)
        else:
            assign(draft, lever.path, round(value) if lever.whole else value)
    return validate(type(study), draft)


def values_around(lever: Lever, value: float, count: int = 6) -> list[float]:
    """The present value and its neighbours, a round step of about a tenth apart, inside the lever's range."""
    size = abs(value) or (0.1 if lever.per_cent else 10)
    step = max(_round_step(size / 10), lever.whole, lever.step, 0.01 if lever.per_cent and size >= 0.02 else 0)
    places = sorted(range(-count, count + 1), key=lambda place: (abs(place), place))
    neighbours = (float(f"{value + place * step:.12g}") for place in places[1:])
    # A range's ends are often no valid value themselves: no price, or all of it taxed.
    inside = [neighbour for neighbour in neighbours if lever.minimum < neighbour < lever.maximum]
    return sorted([value, *inside[: count - 1]])


def _round_step(size: float) -> float:
    power = 10.0 ** math.floor(math.log10(size))
    return min((1, 2, 5, 10), key=lambda step: abs(math.log(step * power / size))) * power
