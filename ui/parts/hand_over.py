"""Sends fitted lives to the spares or the redundancy page."""

from collections.abc import Sequence
from typing import NoReturn

import streamlit as st

from wearout.core.base.errors import InputError
from wearout.core.base.model import Lever
from wearout.core.base.rows import Rows
from wearout.core.base.text import HOURS_IN, UNNAMED_TIME, number, rough
from wearout.core.life.distributions import stretched
from wearout.core.life.modes import Combined
from wearout.core.models.hand_over import SentPart, spares_draft, with_reliability
from wearout.core.models.part_replacement.study import PartResult, PartStudy
from wearout.core.models.redundancy.study import resources_in
from wearout.ui.parts.spares_inputs import ASKING
from wearout.ui.shell.draft import Draft, draft_of
from wearout.ui.shell.navigation import go_to
from wearout.ui.widgets import inputs
from wearout.ui.widgets.display import show_error, show_note

_HOURS = Lever("page.hours_per_unit", "Running hours in one unit of age", help="The spares model counts in hours.")
_MISSION = Lever("page.mission", "Mission time", "{time_unit}", "How long a new unit must last.")


def send_to_spares(title: str, currency: str, parts: Sequence[SentPart], machines: int = 1) -> NoReturn:
    """Opens a spares study of these parts alone. That page asks for the prices and times that they lack."""
    spares = draft_of("spares")
    spares.load(spares_draft(title, currency, parts, machines))
    spares.set(ASKING, True)
    go_to("spares")


def hand_over(draft: Draft, study: PartStudy, result: PartResult) -> None:
    for column, send in zip(st.columns(2, border=True), (_to_spares, _to_redundancy), strict=True):
        with column:
            try:
                send(draft, study, result)
            except InputError as error:
                show_error(error)


def _new_name(study: PartStudy, taken: list[str]) -> str:
    name = study.title[:60].strip() or "Fitted part"
    return next(free for free in (name, *(f"{name} {copy}" for copy in range(2, len(taken) + 3))) if free not in taken)


def _to_spares(draft: Draft, study: PartStudy, result: PartResult) -> None:
    if isinstance(result.life, Combined):
        raise InputError("A part on the spares page has one distribution. Turn off the fit by failure mode to send it.")
    hours = HOURS_IN.get(study.time_unit) or inputs.number(draft, _HOURS)
    age = result.optimal_age if study.policy == "age" else None
    is_ready = hours is not None and hours > 0
    if is_ready:
        change = f"a change at {number(age * hours)} hours" if age else "no preventive change"
        show_note(f"Opens a spares study of this part alone, with this life and {change}.")
    if st.button("Send to spares", disabled=not is_ready):
        part = SentPart(_new_name(study, []), stretched(result.life, hours), age and age * hours)
        send_to_spares(part.name, study.currency, [part])


def _to_redundancy(draft: Draft, study: PartStudy, result: PartResult) -> None:
    redundancy = draft_of("redundancy")
    components: Rows | None = redundancy.get("components")
    if components is None:
        show_note("The redundancy page has no components yet. Enter them there, and this part can join them.")
        return
    rows = components.to_list()
    new = _new_name(study, [row["subsystem"] for row in rows])
    known = {place: " ".join(filter(None, (row["subsystem"], row.get("option")))) for place, row in enumerate(rows)}
    place = inputs.choice(draft, "page.subsystem", "Subsystem on the redundancy page", known | {-1: f"New: {new}"})
    mission = inputs.number(draft, _MISSION, rough(result.optimal_age or float(result.life.quantile(0.1)), 2))
    resources = resources_in(components, redundancy.get("limits", {})) if place < 0 else []
    uses = {
        str(name): inputs.number(draft, Lever(f"page.uses_{index}", f"One unit's {name}"))
        for index, name in enumerate(resources)
    }
    if mission is None or mission <= 0:
        raise InputError("Give a mission time above 0.")
    reliability = float(result.life.survival(float(mission)))
    show_note(
        f"A new unit lasts {number(mission)} {study.time_unit or UNNAMED_TIME} with reliability {reliability:.6g}."
    )
    if st.button("Send to redundancy", disabled=None in uses.values()):
        sent = with_reliability(components, None if place < 0 else place, reliability, {"subsystem": new} | uses)
        redundancy.checkpoint()
        redundancy.set("components", sent)
        redundancy.reload()
        go_to("redundancy")
