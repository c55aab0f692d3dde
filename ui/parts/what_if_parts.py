"""The what-if page's sliders, scenarios and explorations."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import TypeVar

import streamlit as st

from wearout.core.base.study import Progress, Study
from wearout.core.base.text import listed
from wearout.core.what_if import summary as what_if_summary
from wearout.core.what_if.explorer import Explorer
from wearout.ui.shell.draft import Draft
from wearout.ui.widgets import inputs
from wearout.ui.widgets.display import (
    fold,
    progress_bar,
    show_answer,
    show_charts,
    show_heat_map,
    show_note,
    show_table,
)
from wearout.ui.widgets.labels import label_for
from wearout.ui.widgets.markup import literal

Value = TypeVar("Value")
_FEW = 5
_MOST_SCENARIOS = 20


def sliders(draft: Draft, explorer: Explorer) -> None:
    """They write to the study's what-if settings, and leave its own inputs alone."""
    settings = draft.get("what_if.settings", {})

    def store(path: str, value: float) -> None:
        draft.set("what_if.settings", explorer.changes(draft.get("what_if.settings", {}) | {path: value}))

    def show(paths: list[str]) -> None:
        for path in paths:
            inputs.slider_for(
                draft, explorer.levers[path], settings.get(path, explorer.values[path]), partial(store, path)
            )

    if not (paths := list(explorer.levers)):
        return
    show(paths[:_FEW])
    if paths[_FEW:] and (more := fold("More inputs")):
        with more:
            show(paths[_FEW:])
    st.button("Back to the baseline", on_click=draft.set, args=("what_if.settings", {}), disabled=not settings)


def drop_lost_settings(draft: Draft, explorer: Explorer) -> list[str]:
    """Settings for inputs that the study no longer has, as after a change to two cost totals. Returns a warning."""
    holders = [holder for holder in (draft.get("what_if"), *draft.get("what_if.scenarios", ())) if holder]
    lost = {path for holder in holders for path in holder.get("settings", {}) if path not in explorer.levers}
    for holder in holders if lost else ():
        holder["settings"] = {path: value for path, value in holder.get("settings", {}).items() if path not in lost}
    names = listed([label_for(path, draft.name).lower() for path in sorted(lost)])
    return [f"The study no longer has {names}, so that what-if was dropped."] if lost else []


def explorations(draft: Draft, study: Study, explorer: Explorer) -> None:
    tornado(draft, explorer)
    st.header("Compare scenarios", anchor=False)
    scenarios(draft, study, explorer)
    st.header("When does the decision flip?", anchor=False)
    flip(draft, explorer)
    if len(explorer.levers) > 1:
        st.header("Two inputs at once", anchor=False)
        heat_map(draft, explorer)


def scenarios(draft: Draft, study: Study, explorer: Explorer) -> None:
    kept, settings = draft.get("what_if.scenarios", []), draft.get("what_if.settings", {})

    def without(name: str) -> list[dict[str, object]]:
        return [scenario for scenario in kept if scenario["name"] != name]

    def keep() -> None:
        name = draft.get("page.scenario", "").strip()[:100] or what_if_summary.changes_text(explorer, settings)[:100]
        draft.set("what_if.scenarios", [*without(name), {"name": name, "settings": dict(settings)}])
        draft.set("page.scenario", "")

    if study.what_if and study.what_if.scenarios:
        named = study.what_if.scenarios
        table = _worked_out(
            draft, "scenarios", (explorer, named), partial(what_if_summary.scenarios_table, explorer, named)
        )
        show_table(table)
    else:
        show_note("Move the sliders, then keep them as a scenario to see it beside the baseline.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        inputs.text(draft, "page.scenario", "Scenario name")
        st.button("Keep as a scenario", on_click=keep, disabled=not settings or len(kept) >= _MOST_SCENARIOS)
        if kept:
            by_name = {literal(scenario["name"]): scenario for scenario in kept}
            if shown := st.menu_button("Put on the sliders", list(by_name)):
                draft.set("what_if.settings", dict(by_name[shown]["settings"]))
                st.rerun()
            if removed := st.menu_button("Remove", list(by_name)):
                draft.set("what_if.scenarios", without(by_name[removed]["name"]))
                st.rerun()


def _worked_out(draft: Draft, name: str, given: Hashable, work: Callable[[Progress], Value]) -> Value:
    with progress_bar() as progress:
        return draft.remember(f"what-if {name}", given, lambda: work(progress))


def _is_wanted(draft: Draft, explorer: Explorer, name: str, label: str) -> bool:
    """A slow model is solved dozens of times only on request."""
    return not explorer.model.slow or inputs.toggle(
        draft, f"page.wants_{name}", label, "Each value is simulated afresh."
    )


def tornado(draft: Draft, explorer: Explorer) -> None:
    if _is_wanted(draft, explorer, "tornado", "Work out what moves the answer"):
        swings = _worked_out(draft, "tornado", explorer, explorer.tornado)
        charts = what_if_summary.tornado_charts(explorer, swings)
        show_charts(list(charts.values()), height=max(260, 110 + 25 * len(swings)))


def _pick(draft: Draft, explorer: Explorer, name: str, label: str, but: str = "") -> str:
    return inputs.choice(
        draft, f"page.{name}", label, {path: lever.label for path, lever in explorer.levers.items() if path != but}
    )


def heat_map(draft: Draft, explorer: Explorer) -> None:
    with st.container(horizontal=True):
        across = _pick(draft, explorer, "across", "Across")
        up = _pick(draft, explorer, "up", "Up", but=across)
    if _is_wanted(draft, explorer, "heat", "Work out the map"):
        work = partial(what_if_summary.heat_map, explorer, across, up)
        show_heat_map(_worked_out(draft, "heat", (explorer, across, up), work))


def flip(draft: Draft, explorer: Explorer) -> None:
    path = _pick(draft, explorer, "flip", "Input to move")
    if _is_wanted(draft, explorer, "flip", "Work out where it flips"):
        settings = dict(draft.get("what_if.settings", {}))
        work = partial(what_if_summary.flip_sentence, explorer, path, settings)
        show_answer(_worked_out(draft, "flip", (explorer, path, frozenset(settings.items())), work))
