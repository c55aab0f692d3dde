"""The figures in a study that are still an example's, and the warning that says so."""

import json
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import Any

from wearout import ROOT
from wearout.core.base.model import Lever
from wearout.core.base.paths import look_up
from wearout.core.base.study import Study
from wearout.core.base.text import UNNAMED_TIME

# These say how to reckon, and nothing of a plant.
_SETTINGS = ("format", "confidence", "runs", "seed", "newton_start", "periods_per_year", "machines")
# For the figures that are no model's levers.
_OTHERS = (
    Lever("operating_cost.polynomial.0", "Base cost a year", "{currency}"),
    Lever("operating_cost.polynomial.1", "Plus, × age", "{currency}"),
    Lever("operating_cost.polynomial.2", "Plus, × age²", "{currency}"),
    Lever("horizon", "Horizon", "hours"),
    Lever("output_per_hour", "Output of one machine", "an hour"),
    Lever("availability_target", "Target availability", per_cent=True),
    Lever("inflation", "Inflation", per_cent=True),
    Lever("max_units", "Most units in a subsystem"),
)


def figures_in(values: Any, path: str = "") -> Iterator[tuple[str, float]]:
    """Each single figure of a study's values, by path. Tables hold none."""
    if isinstance(values, Mapping):
        for key, value in values.items():
            if key not in _SETTINGS:
                yield from figures_in(value, f"{path}.{key}" if path else key)
    elif isinstance(values, list) and values and not isinstance(values[0], Mapping):
        yield from figures_in(dict(enumerate(values)), path)
    elif isinstance(values, int | float) and not isinstance(values, bool):
        yield path, values


@cache
def _examples() -> list[dict[str, Any]]:
    return [json.loads(path.read_bytes()) for path in sorted((ROOT / "data" / "examples").glob("*.json"))]


def examples_behind(values: Mapping[str, Any]) -> list[dict[str, Any]]:
    """The examples, as their files have them, whose credit this study bears."""
    return [one for one in _examples() if all(one.get(key) == values.get(key) for key in ("model", "source"))]


def borrowed_in(values: Mapping[str, Any]) -> dict[str, float]:
    """The figures that a study lists as unconfirmed, or shares with the example whose credit it bears."""
    shared = {
        path: figure
        for example in examples_behind(values)
        for path, figure in figures_in(example)
        if look_up(values, path) == figure
    }
    return shared | _figures_at(values, values.get("unconfirmed") or ())


def _figures_at(values: Mapping[str, Any], paths: Iterable[str]) -> dict[str, float]:
    return {path: figure for path in paths if isinstance(figure := look_up(values, path), int | float)}


def unconfirmed_figures(study: Study, levers: Iterable[Lever]) -> dict[str, str]:
    """Each by its path, in words such as "Part price (94 €)". `levers` are the model's, for their labels."""
    known, described = {lever.path: lever for lever in (*_OTHERS, *levers) if not lever.multiply}, {}
    for path, figure in _figures_at(study.to_draft() if study.unconfirmed else {}, study.unconfirmed or ()).items():
        lever = known.get(path) or Lever(path, path.replace("_", " ").replace(".", " ").capitalize())
        unit = lever.unit_in(study.currency, study.time_unit or UNNAMED_TIME)
        shown = f"{100 * figure if lever.per_cent else figure:,.10g} {unit}".strip()
        described[path] = f"{lever.label} ({shown})"
    return described


def unconfirmed_warnings(study: Study, levers: Iterable[Lever]) -> tuple[str, ...]:
    """One sentence that names the example's figures on which the answer rests, or none."""
    if not (figures := list(unconfirmed_figures(study, levers).values())):
        return ()
    if len(figures) == 1:
        return (f"One figure is still that of the example, not your own: {figures[0]}.",)
    return (f"{len(figures)} figures are still those of the example, not your own: {'; '.join(figures)}.",)
