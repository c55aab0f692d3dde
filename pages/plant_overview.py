"""Which parts are worth a better replacement age?"""

import streamlit as st

from wearout.core.base.errors import InputError
from wearout.core.plant.overview.fits import fit_parts
from wearout.core.plant.overview.ranking import rank
from wearout.core.plant.overview.summary import summarise
from wearout.ui.parts import overview_parts
from wearout.ui.reports.buttons import report_buttons
from wearout.ui.reports.contents import Report
from wearout.ui.shell.draft import draft_of
from wearout.ui.uploads.panel import doubts_of
from wearout.ui.widgets.display import progress_bar, show_answer, show_chart, show_error, show_heading, show_note

QUESTION = "Which parts are worth a better replacement age?"

draft = draft_of("plant-overview", is_model=False)
top = st.container(horizontal=True, vertical_alignment="center")
results, details = st.container(), st.container()

with st.sidebar:
    file = overview_parts.log_input(draft, details)
    plant, problem = file.reading, file.problem
    try:
        assumptions = overview_parts.cost_inputs(draft, plant, details) if plant else None
    except InputError as error:
        assumptions, problem = None, error

with top:
    is_example = file is draft.get("page.example")
    source = "Five years of work orders at a pumping station. Invented figures" if is_example else file.name
    show_heading(QUESTION, source)
    st.button("Back to the example", on_click=draft.reset, type="tertiary")

with results:
    if problem:
        show_error(problem)
    elif assumptions:
        with progress_bar() as progress:
            fits = draft.remember("fits", plant, lambda: fit_parts(plant, progress))
        overview = rank(plant, fits, assumptions, draft.currency)
        summary = summarise(overview)
        with top, st.popover("Report"):
            report = Report(
                QUESTION, "", source, summary, [*plant.remarks, *overview.warnings], [overview_parts.assumed(draft)]
            )
            report_buttons("Plant overview", lambda: report)
        show_answer(summary.answer, summary.figures, [*doubts_of(file), *overview.warnings])
        for chart in summary.charts.values():
            show_chart(chart, 370)
        overview_parts.show_parts(draft, summary.tables["parts"], overview, plant)
        show_note(summary.method)
