"""What-ifs in a manager's words, charts and tables."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from wearout.core.base.model import Lever, Outcome
from wearout.core.base.presentation import Axis, Chart, Colour, Figure, HeatMap, Series, Strong, Summary, Table
from wearout.core.base.study import Progress, Scenario, no_progress
from wearout.core.base.text import listed, percent, rough, with_unit
from wearout.core.what_if import money
from wearout.core.what_if.explorer import Explorer, Flip, Point, Swing

METHOD = "Each what-if solves the whole study again with the named inputs changed, and every other input as it was."
_SAME = 1e-9


def value_text(explorer: Explorer, lever: Lever, value: float) -> str:
    return money.in_unit(100 * value if lever.per_cent else value, explorer.unit(lever), explorer.study.currency, 4)


def _cost_text(explorer: Explorer, outcome: Outcome, cost: float) -> str:
    return money.cost_text(outcome, cost, explorer.study.currency)


def changes_text(explorer: Explorer, settings: Mapping[str, float]) -> str:
    changes = [(explorer.levers[path], value) for path, value in explorer.changes(settings).items()]
    return listed([f"{lever.label.lower()} at {value_text(explorer, lever, value)}" for lever, value in changes])


def _regret(explorer: Explorer, point: Point) -> float | None:
    kept = explorer.cost_of_keeping(point)
    if kept is None:
        return None
    return kept - point.outcome.cost if kept - point.outcome.cost > _SAME * abs(kept) else 0.0


def answer(explorer: Explorer, settings: Mapping[str, float], progress: Progress = no_progress) -> Summary:
    """The decision with the sliders where they are, against the baseline's."""
    before, point = explorer.at({}, progress).outcome, explorer.at(settings, progress)
    now, changes = point.outcome, changes_text(explorer, settings)
    currency = explorer.study.currency
    figures, worth = money.figures(now, currency), money.sentence(now, currency)
    if now.amount is not None and not (now.saving and now.saving.amount == now.amount):
        figures.append(Figure(now.amount_label, money.amount_text(now, currency), now.amount, now.amount_unit))
    if not changes or math.isnan(now.cost):
        invitation = " Move a slider to see what would change that." * explorer.can_explore
        return Summary([Strong(f"{now.decision}."), *worth, invitation], figures, METHOD)
    change, regret = now.cost - before.cost, _regret(explorer, point)
    note = f"{percent(abs(change / before.cost))} {'more' if change > 0 else 'less'}" if before.cost and change else ""
    figures.append(
        Figure(
            "Against the baseline", "+" * (change > 0) + _cost_text(explorer, now, change), change, now.cost_unit, note
        )
    )
    if regret is None:
        keeping = "could not be kept"
    else:
        to_what = "" if now.cost_unit else f" to the {now.cost_label.lower()}"
        keeping = f"would add {_cost_text(explorer, now, regret)}{to_what}" if regret else "would lose nothing"
        note = f"{percent(regret / now.cost)} above the best" if regret and now.cost > 0 else ""
        figures.append(
            Figure(
                "Cost of not adapting",
                _cost_text(explorer, now, regret),
                regret,
                now.cost_unit,
                note,
            )
        )
    sentence = [f"With {changes}: ", Strong(f"{_lowered(now.decision)}."), *worth]
    return Summary(
        [*sentence, f" Keeping the baseline's decision ({_lowered(before.decision)}) {keeping}."], figures, METHOD
    )


def _lowered(text: str) -> str:
    return text[:1].lower() + text[1:]


def scenarios_table(explorer: Explorer, scenarios: Sequence[Scenario], progress: Progress = no_progress) -> Table:
    named = [Scenario(name="Baseline", settings={}), *scenarios]
    points = [explorer.at(scenario.settings, progress) for scenario in named]
    first = points[0].outcome
    regrets = [_regret(explorer, point) for point in points]
    columns: dict[str, Any] = {
        "Scenario": [scenario.name for scenario in named],
        "What differs": [changes_text(explorer, scenario.settings) or "nothing" for scenario in named],
        "Best decision": [point.outcome.decision for point in points],
        with_unit(first.cost_label, first.cost_unit): [point.outcome.cost for point in points],
        with_unit("Against the baseline", first.cost_unit): [point.outcome.cost - first.cost for point in points],
    }
    if first.spent is not None:
        spent = [(point.outcome.spent or 0) - first.spent for point in points]
        columns[with_unit("Spent against the baseline", explorer.study.currency)] = spent
    heading = with_unit("Extra if we keep the baseline's decision", first.cost_unit)
    columns[heading] = ["cannot be kept" if regret is None else regret for regret in regrets]
    return Table("Scenarios beside the baseline", columns, marked=0)


def tornado_charts(explorer: Explorer, swings: Sequence[Swing]) -> dict[str, Chart]:
    base = explorer.at({}).outcome
    charts = {"cost": _tornado(explorer, swings, base.cost_label, base.cost_unit, lambda outcome: outcome.cost)}
    if base.amount is not None:
        charts["decision"] = _tornado(
            explorer, swings, base.amount_label, base.amount_unit, lambda outcome: outcome.amount
        )
    return charts


def _tornado(
    explorer: Explorer, swings: Sequence[Swing], label: str, unit: str, measure: Callable[[Outcome], float | None]
) -> Chart:
    base = measure(explorer.at({}).outcome) or 0.0

    def change(outcome: Outcome | None) -> float:
        value = measure(outcome) if outcome else None
        return math.nan if value is None else value - base

    def span(swing: Swing) -> str:
        low, high = (value_text(explorer, swing.lever, value) for value in swing.values)
        # A unit that follows the number is said once.
        unit = f" {high.partition(' ')[2]}"
        return f"{swing.lever.label}: {low.removesuffix(unit)} to {high}"

    names = [span(swing) for swing in swings]

    def bars(side: int, name: str, colour: Colour) -> Series:
        ends = [(swing.lever, swing.values[side], swing.outcomes[side]) for swing in swings]
        labels = [
            f"{value_text(explorer, lever, value)}: {end.decision if end else 'not possible'}"
            for lever, value, end in ends
        ]
        return Series(name, names, [change(end) for *_, end in ends], "bars", colour, labels=labels)

    series = [bars(0, "Input lower", "main"), bars(1, "Input higher", "second")]
    up = Axis(with_unit("Change", unit))
    return Chart(f"What moves the baseline's {label.lower()}", Axis(""), up, series, bars="overlay", horizontal=True)


def heat_map(explorer: Explorer, across: str, up: str, progress: Progress = no_progress) -> HeatMap:
    columns, rows, outcomes = explorer.grid(across, up, progress)
    base, levers = explorer.at({}).outcome, explorer.levers

    def label(outcome: Outcome | None) -> str:
        if outcome is None:
            return "not possible"
        return money.amount_text(outcome, explorer.study.currency) or outcome.decision

    return HeatMap(
        f"{base.amount_label} in each cell, with the other inputs at the baseline",
        Axis(levers[across].label),
        Axis(levers[up].label),
        [value_text(explorer, levers[across], value) for value in columns],
        [value_text(explorer, levers[up], value) for value in rows],
        with_unit(base.cost_label, base.cost_unit),
        [[outcome.cost if outcome else math.nan for outcome in row] for row in outcomes],
        [[label(outcome) for outcome in row] for row in outcomes],
    )


def flip_sentence(
    explorer: Explorer, path: str, settings: Mapping[str, float], progress: Progress = no_progress
) -> list[str]:
    """From where the sliders stand."""
    lever, start = explorer.levers[path], settings.get(path, explorer.values[path])

    def side(flip: Flip, direction: str) -> list[str]:
        value = value_text(explorer, lever, flip.value if lever.whole else rough(flip.value, 4))
        if flip.outcome:
            return [
                f" If it {direction} to about ",
                Strong(value),
                f", the decision flips: {_lowered(flip.outcome.decision)}.",
            ]
        return [] if flip.value == start else [f" The decision holds even if it {direction} to {value}."]

    down, up = explorer.flips(path, progress, settings)
    now = f"{lever.label} now: {value_text(explorer, lever, start)}."
    if not (down.outcome or up.outcome):
        low, high = (value_text(explorer, lever, flip.value) for flip in (down, up))
        return [now, f" The kind of decision stays the same all the way from {low} to {high}."]
    return [now, *side(down, "falls"), *side(up, "rises")]
