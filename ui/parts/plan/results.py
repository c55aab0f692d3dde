"""The plan's tables, each with the ways into the orders and the pages behind a row."""

from collections.abc import Callable, Mapping, Sequence
from html import escape

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from wearout.core.base.presentation import Chart, Table
from wearout.core.plant.overview import behind
from wearout.core.plant.overview.machines import MachineRow
from wearout.core.plant.overview.result import Overview, PartRow
from wearout.core.plant.overview.study import OverviewStudy
from wearout.core.plant.overview.wording import DOUBTS, advice_text, amount, bad_actor_text, between
from wearout.ui.parts.economic_life_inputs import open_machine
from wearout.ui.parts.hand_over import send_to_spares
from wearout.ui.parts.orders_input import carry_orders
from wearout.ui.parts.trend_inputs import open_events
from wearout.ui.shell.draft import Draft, draft_of
from wearout.ui.shell.navigation import go_to
from wearout.ui.uploads.editor import download_buttons
from wearout.ui.widgets import inputs
from wearout.ui.widgets.display import show_chart, show_note, show_table
from wearout.ui.widgets.downloads import frame_of
from wearout.ui.widgets.markup import note_html

_MOST_ACTIONS, _MOST_MACHINES, _MOST_OPTIONS = 8, 4, 5_000


def show_actions(study: OverviewStudy, overview: Overview, table: Table | None) -> None:
    """The few actions worth taking; with none, the doubtful ones that are worth a look."""
    rows = [row for row in overview.parts if row.is_firm_action]
    if not rows and (rows := [row for row in overview.parts if row.saving][:3]):
        show_note("Worth a look, but not to be acted on unchecked:")
    with st.container(gap="xxsmall"):
        for place, row in enumerate(rows[:_MOST_ACTIONS], 1):
            _show_action(study, overview, row, place)
        bad = [machine for machine in overview.machines if machine.bad_actor][: max(_MOST_ACTIONS - len(rows), 0)]
        for place, machine in enumerate(bad[:_MOST_MACHINES], len(rows) + 1):
            _show_bad_actor(study, overview, machine, place)
    if table is not None:
        more = len(rows) - _MOST_ACTIONS
        show_note(f"{more} smaller ones are under Every part. " * (more > 0) + table.note)


def _line(place: int, name: str, html: str) -> DeltaGenerator:
    line = st.container(horizontal=True, vertical_alignment="center")
    line.html(f'<p style="margin:0">{place}. <b>{escape(name)}</b>: {html}</p>', width="stretch")
    return line


def _show_action(study: OverviewStudy, overview: Overview, row: PartRow, place: int) -> None:
    saving = f"<b>{escape(amount(overview, row.saving or 0))} {overview.period}</b>"
    caveat = between(overview, row.saving_interval or (0, 0)) + (f"; but {DOUBTS[row.doubt]}" if row.doubt else "")
    line = _line(place, row.part, f"{escape(advice_text(overview, row).lower())}. Saves {saving} ({escape(caveat)})")
    if line.button("Orders", key=f"orders {place}", type="tertiary"):
        _orders_dialog(behind.orders_of(study, "part", row.part))
    if line.button("Open", key=f"open {place}", type="tertiary"):
        open_part(overview, row)


def _show_bad_actor(study: OverviewStudy, overview: Overview, machine: MachineRow, place: int) -> None:
    line = _line(place, machine.machine, escape(bad_actor_text(overview, machine)))
    if line.button("Orders", key=f"orders {place}", type="tertiary"):
        _orders_dialog(behind.orders_of(study, "machine", machine.machine))
    if line.button("Trend", key=f"open {place}", type="tertiary"):
        _open_trend(study, overview, machine.machine)


def _open_trend(study: OverviewStudy, overview: Overview, machine: str) -> None:
    events = behind.machine_events(study, machine)
    open_events(machine, study.currency, overview.time_unit, events, from_new="meter" in study.orders)


@st.dialog("The orders behind it", width="large")
def _orders_dialog(table: Table) -> None:
    show_table(table, key="dialog")


def open_part(overview: Overview, row: PartRow) -> None:
    draft_of("part-replacement").load(behind.part_study(overview, row))
    go_to("part-replacement")


def show_tabs(
    draft: Draft, study: OverviewStudy, overview: Overview, tables: Mapping[str, Table], charts: Mapping[str, Chart]
) -> None:
    def due() -> None:
        _show(tables, "due", "Nothing is due soon.")
        if "tasks" in tables:
            st.html(
                f'<p class="caption">{escape(tables["tasks"].title)}</p>'
                + note_html("A line for each machine and part, to key in or load.")
            )
            download_buttons(draft, "tasks", "Maintenance plan", lambda: frame_of(tables["tasks"]))

    def parts() -> None:
        _show(tables, "parts", "No job replaced a named part.")
        if overview.parts:
            _one_part(draft, study, overview)

    def machines() -> None:
        _show(tables, "machines", "Machines are compared only in a log with dates.")
        if overview.machines:
            _one_machine(draft, study, overview)

    def money() -> None:
        for name in ("years", "parts"):
            if name in charts:
                show_chart(charts[name], 340)
        for name in ("kind of work", "machine", "part"):
            _show(tables, f"spend by {name}", "The log has no costs." * (name == "part"))

    def test() -> None:
        _show(tables, "back_test", "A back-test needs two years of dated orders.")

    views: dict[str, Callable[[], None]] = {
        "What is due": due,
        "Every part": parts,
        "Machines": machines,
        "Where the money goes": money,
        "Back-test": test,
    }
    if "due" not in tables:
        views["What is due"] = views.pop("What is due")
        views = {"Where the money goes": money} | views if "parts" in charts else views
    for tab, show in zip(st.tabs(list(views), key="plan tabs", on_change="rerun"), views.values(), strict=True):
        if tab.open:
            with tab:
                show()


def _show(tables: Mapping[str, Table], name: str, otherwise: str) -> None:
    if name in tables:
        show_table(tables[name])
    elif otherwise:
        show_note(otherwise)


def _options(names: Sequence[str]) -> dict[str, str]:
    return {name: name for name in names[:_MOST_OPTIONS]}


def _one_part(draft: Draft, study: OverviewStudy, overview: Overview) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = inputs.choice(draft, "page.part", "One part", _options([row.part for row in overview.parts]))
        row = next(row for row in overview.parts if row.part == name)
        if st.button("Open this part", disabled=not len(row.history.age)):
            open_part(overview, row)
        if st.button("Correct the coding"):
            carry_orders(draft, "work-orders")
            go_to("work-orders")
    show_note(f"{advice_text(overview, row)}." + (f" That is not firm: {DOUBTS[row.doubt]}." if row.doubt else ""))
    show_table(behind.orders_of(study, "part", name), key="part")


def _one_machine(draft: Draft, study: OverviewStudy, overview: Overview) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = inputs.choice(draft, "page.machine", "One machine", _options([row.machine for row in overview.machines]))
        parts = behind.spare_parts(study, overview, name)
        if st.button("Its trend"):
            _open_trend(study, overview, name)
        if st.button("Its economic life", disabled="cost" not in study.orders):
            open_machine(name, study.currency, behind.machine_costs(study, name))
        if st.button("Send its parts to spares", disabled=not parts):
            send_to_spares(f"The parts of {name}", study.currency, parts)
    show_table(behind.orders_of(study, "machine", name), key="machine")
