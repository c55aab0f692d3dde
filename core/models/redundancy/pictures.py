"""The redundancy answer's charts."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from wearout.core.base.presentation import Axis, Chart, Colour, Series, Span, thinned
from wearout.core.base.text import with_unit
from wearout.core.models.redundancy.result import BudgetCurve, RedundancyResult
from wearout.core.models.redundancy.study import MONEY, RedundancyStudy
from wearout.core.models.redundancy.wording import RARE, held_by, reliability_text, unit_of

_MOST_SUBSYSTEMS = 20
_MOST_BOXES = 7
_Line = tuple[tuple[float, float], tuple[float, float]]


def use_heading(study: RedundancyStudy, resource: str, ending: str = "") -> str:
    """ "Cost (€)" or "Weight left"."""
    return with_unit(f"{resource[:1].upper()}{resource[1:]} {ending}".strip(), unit_of(resource, study.currency))


def budget_chart(study: RedundancyStudy, result: RedundancyResult, curve: BudgetCurve) -> Chart:
    """Where reliability would round to 1, the chance of failure is drawn instead, on a log scale."""
    exact, name = result.exact, curve.resource
    is_rare = exact.failure < 10 * RARE and max(curve.failure) > 0

    def series(label: str, budgets: Sequence[float], failures: Sequence[float], style: str, colour: Colour) -> Series:
        kept = thinned(len(budgets))
        failure = np.array(failures)[kept]
        heights = np.where(failure > 0, failure, np.nan) if is_rare else 1 - failure
        return Series(label, np.array(budgets)[kept], heights, style, colour)  # type: ignore[arg-type]

    steps = result.marginal.steps
    drawn = [
        series("Best possible", curve.budget, curve.failure, "step" if curve.is_complete else "line", "main"),
        series("Marginal steps", [step.used[name] for step in steps], [s.failure for s in steps], "points", "second"),
        series(f"This answer: {reliability_text(exact.loss)}", [exact.used[name]], [exact.failure], "marker", "good"),
    ]
    spans = [Span("Limit", study.limits[name], study.limits[name])] if name in study.limits else []
    held = ", with the other limits as they are" if len(study.binding) > 1 else ""
    return Chart(
        f"The best reliability at each {'budget' if name == MONEY else f'limit on {name}'}{held}",
        Axis(use_heading(study, name, "of the spares" if study.limits_cover == "spares" else "of all units")),
        _failure_axis(curve) if is_rare else Axis("System reliability"),
        drawn,
        spans,
    )


def _failure_axis(curve: BudgetCurve) -> Axis:
    nines = math.ceil(-math.log10(min(failure for failure in curve.failure if failure)))
    powers = range(0, nines + 1, nines // 7 + 1)
    ticks = {10.0**-power: f"1 in {10**power:,}" if power < 10 else f"1e-{power}" for power in powers}
    return Axis("Chance that the system fails", log=True, ticks=ticks)


def block_diagram(study: RedundancyStudy, result: RedundancyResult) -> Chart:
    """Subsystems from left to right, and each one's units in parallel. A long system shows its weakest."""
    failures = np.array([row.failure for row in result.subsystems])
    shown = np.sort(np.argsort(-failures, kind="stable")[:_MOST_SUBSYSTEMS])
    lines: dict[bool, list[_Line]] = {False: [], True: []}  # by whether they lead to a unit in cold standby
    boxes: dict[bool, list[tuple[float, float, str]]] = {False: [], True: []}  # by whether they are to be added
    ticks, tallest = {}, 3
    for place, index in enumerate(shown):
        row, units = result.subsystems[index], result.exact.units[index]
        drawn = _boxes(result.exact.options[index], row.first_option, held_by(study, row))
        heights = [(len(drawn) - 1) / 2 - level for level in range(len(drawn))]
        left, right = place - 0.36, place + 0.36
        lines[False] += [((place - 0.5, 0.0), (left, 0.0)), ((right, 0.0), (place + 0.5, 0.0))]
        lines[False] += [((side, heights[0]), (side, heights[-1])) for side in (left, right)]
        for height, (position, is_added, label) in zip(heights, drawn, strict=True):
            lines[row.standby and position >= row.needed].append(((left, height), (right, height)))
            boxes[is_added].append((place, height, label))
        notes = [f"{row.needed} of {units}"] * (row.needed > 1) + ["weakest"] * (row.subsystem == result.weakest)
        ticks[float(place)] = with_unit(_short(row.subsystem, 18), ", ".join(notes))
        tallest = max(tallest, len(drawn))
    series = [Series("", *_joined(lines[False]), "line", "quiet")]
    if lines[True]:
        series.append(Series("Cold standby", *_joined(lines[True]), "dashed", "quiet"))
    groups: tuple[tuple[str, Colour], ...] = (("Installed", "fourth"), ("To add", "second"))
    for (name, colour), group in zip(groups, boxes.values(), strict=True):
        if group:
            across, up, texts = zip(*group, strict=True)
            series.append(Series(name, across, up, "boxes", colour, labels=texts))
    cut = f": the weakest {len(shown)} of {len(failures):,} subsystems" if len(shown) < len(failures) else ""
    return Chart(
        f"The system with its added units{cut}",
        Axis("Subsystem", (-0.6, len(shown) - 0.4), ticks=ticks),
        Axis("", (-tallest / 2, tallest / 2)),
        series,
    )


def _boxes(kinds: Mapping[str, int], first_kind: str, held: int) -> list[tuple[int, bool, str]]:
    """Each box's place among the units, whether it is added, and its label. A last box may stand for several."""
    names = sorted((name for name, count in kinds.items() for _ in range(count)), key=lambda name: name != first_kind)
    units = [(place, place >= held, _initials(name)) for place, name in enumerate(names)]
    room = min(held, max(_MOST_BOXES - (len(units) - held), _MOST_BOXES // 2))

    def folded(group: list[tuple[int, bool, str]], most: int) -> list[tuple[int, bool, str]]:
        hidden = len(group) - most + 1
        return group if hidden <= 1 else [*group[: most - 1], (*group[-1][:2], f"×{hidden}")]

    return folded(units[:held], room) + folded(units[held:], _MOST_BOXES - room)


def _initials(name: str) -> str:
    """Two letters fit in a box: "PA" for Pump A."""
    return name if len(name) <= 2 else name[0] + (name.split()[-1][0] if " " in name else name[-1])


def _joined(lines: Sequence[_Line]) -> tuple[list[float], list[float]]:
    points = [point for line in lines for point in (*line, (math.nan, math.nan))]
    return [x for x, _ in points], [y for _, y in points]


def _short(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"
