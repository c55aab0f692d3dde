"""The plant overview's inputs, and its table, from which a part opens on the part-replacement page."""

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from wearout import ROOT
from wearout.core.base.model import Lever
from wearout.core.base.presentation import Table
from wearout.core.base.text import counted, folded
from wearout.core.base.validation import validate
from wearout.core.plant.overview.costs import COSTS, Assumptions, costs_of, given_costs
from wearout.core.plant.overview.plant import Plant, plant_of
from wearout.core.plant.overview.ranking import Overview, PartRow
from wearout.core.records.lives.casting import HISTORY
from wearout.core.tables.choices import Choices
from wearout.core.tables.table import Table as FileTable
from wearout.ui.shell.draft import Draft, draft_of
from wearout.ui.shell.navigation import go_to
from wearout.ui.uploads.editor import download_buttons
from wearout.ui.uploads.panel import Panel, show_tally
from wearout.ui.uploads.source import Upload, slot, source_input, upload_of
from wearout.ui.uploads.tables import table_input
from wearout.ui.widgets import inputs
from wearout.ui.widgets.display import show_note
from wearout.ui.widgets.downloads import frame_of
from wearout.ui.widgets.markup import decimals_of

EXAMPLE = "plant_log.csv"
_MOST_ROWS = 5_000
_LEVERS = {
    "lost_output": Lever(
        "lost_output",
        "Lost output per failure",
        "{currency}",
        "Added to each failure's cost: a work order seldom shows it.",
    ),
    "ratio": Lever(
        "ratio",
        "Assumed cost ratio",
        help="A failure's cost over a planned change's, where either is not known.",
        minimum=1,
    ),
    "planned_cost": Lever(
        "planned_cost", "Assumed planned change", "{currency}", "Used while no part's cost is known."
    ),
}


def log_input(draft: Draft, details: DeltaGenerator) -> Upload:
    """The example is read like any other log, so it shows the same panel."""

    def interpret(table: FileTable, choices: Choices) -> Plant:
        plant = plant_of(table, choices)
        if draft.get("page.currency_from") != table.name:
            draft.set("page.currency_from", table.name)
            draft.set("currency", plant.currency or None)
        return plant

    def template() -> pd.DataFrame:
        return pd.read_csv(ROOT / "data" / EXAMPLE, skiprows=2, nrows=12)

    if upload_of(draft, "log") is None:
        draft.set("page.example", Upload(EXAMPLE, (ROOT / "data" / EXAMPLE).read_bytes()))
        draft.set(slot("log", "upload"), draft.get("page.example"))
    file = source_input(draft, "log", "Work-order log", template)
    assert file is not None
    file.read(HISTORY, interpret)
    panel = Panel(draft, "log", file, HISTORY)
    with details:
        panel.show()
    if plant := file.reading:
        show_tally(
            file,
            f"{counted(len(plant.log.jobs), 'work order')}, {counted(len(plant.parts), 'part')}",
            with_doubts=False,
        )
        if plant.log.kinds:
            panel.kinds(plant.log.kinds, "Kinds of work that are not failures")
        if "date" in plant.headers:
            panel.until()
    return file


def cost_inputs(draft: Draft, plant: Plant, details: DeltaGenerator) -> Assumptions:
    """Raises InputError once every input is drawn, so that a wrong one can be put right."""
    st.subheader("Costs", anchor=False)
    usual = Assumptions()
    for name, lever in _LEVERS.items():
        if name != "planned_cost" or plant.parts[["planned", "failure"]].isna().all(axis=None):
            inputs.slider(draft, lever, getattr(usual, name))
    inputs.currency(draft)
    figures = {name: draft.get(name, getattr(usual, name)) for name in _LEVERS}

    def assumptions() -> Assumptions:
        return validate(Assumptions, figures | {"given": draft.get("given", {})})

    def read(draft: Draft) -> pd.DataFrame:
        return costs_of(plant, assumptions()).drop(columns="source").round(2)

    def write(draft: Draft, frame: pd.DataFrame) -> None:
        """Only the rows that were changed count as given. A row that is emptied goes back to the log's figures."""
        before, kept = draft.get("given", {}), {}
        shown = {folded(name): (planned, failure) for name, planned, failure in read(draft).to_numpy().tolist()}
        for name, pair in given_costs(frame, plant).items():
            if pair != (None, None) and (name in before or pair != shown.get(name)):
                kept[name] = pair
        draft.set("given", kept)

    assumptions()
    if fault := table_input(draft, "given", COSTS, "Costs of each part", details, read=read, write=write):
        raise fault
    return assumptions()


def assumed(draft: Draft) -> Table:
    """The sidebar's figures, for a report."""
    levers = [lever for lever in _LEVERS.values() if draft.get(lever.path) is not None]
    names, values = [inputs.label_of(draft, lever) for lever in levers], [draft.get(lever.path) for lever in levers]
    return Table("Inputs", {"Input": names, "Value": values}, exact=True)


def show_parts(draft: Draft, table: Table, overview: Overview, plant: Plant) -> None:
    frame, key = frame_of(table).head(_MOST_ROWS), draft.key("open part")
    settings = {
        name: st.column_config.NumberColumn(format=f"%,.{decimals_of(table, name) or 0}f")
        for name, column in frame.items()
        if isinstance(name, str) and column.dtype.kind in "fi"
    }

    def chosen() -> None:
        draft.set("page.opening", overview.parts[st.session_state[key]["row"]])

    frame.insert(0, " ", ["Open" if row.failures + row.suspensions else None for row in overview.parts[:_MOST_ROWS]])
    buttons = {" ": st.column_config.ButtonColumn(pinned=True, on_click=chosen, key=key, width=64)}
    st.header(table.title, anchor=False)
    evidence = {"Evidence": st.column_config.TextColumn(width=165)}
    cut = f" These are the first {_MOST_ROWS:,}; the download has all." * (len(table) > _MOST_ROWS)
    show_note(f"Open a part to see its fit, its cost curve and how sure the age is.{cut}")
    st.dataframe(
        frame,
        hide_index=True,
        column_config=settings | evidence | buttons,
        placeholder="–",
        alt=table.title,
        height="content" if len(frame) < 16 else 600,
    )
    download_buttons(draft, "parts", "Plant overview", lambda: frame_of(table))
    if row := draft.get("page.opening"):
        draft.set("page.opening", None)
        open_part(row, overview, plant)


def open_part(row: PartRow, overview: Overview, plant: Plant) -> None:
    study = {
        "format": 1,
        "model": "part-replacement",
        "title": row.part[:300],
        "source": f"From the plant overview; costs: {row.cost_source}",
        "currency": overview.currency,
        "time_unit": overview.time_unit,
        "costs": {"planned": float(f"{row.planned_cost:.6g}"), "failure": float(f"{row.failure_cost:.6g}")},
        "confidence": 0.9,
        "records": plant.records(row.part),
    }
    draft_of("part-replacement").load(study)
    go_to("part-replacement")
