"""What should this plant change first?"""

import streamlit as st

from wearout.core.plant.overview.summary import tally
from wearout.ui.parts.orders_input import orders_input
from wearout.ui.parts.plan import inputs, results
from wearout.ui.shell.model_page import heading_and_solution, open_page
from wearout.ui.widgets.display import show_answer, show_note, show_warnings

draft = open_page("plant-overview")
top, details = st.container(), st.container()

with st.sidebar:
    problem = orders_input(draft, details)
    counts = st.container()
    inputs.cost_inputs(draft)
    critical = st.container()
    problem = inputs.part_costs_input(draft, details) or problem

with top:
    if solved := heading_and_solution(draft, "What should this plant change first?", problem):
        summary = solved.summary
        show_answer(summary.answer, summary.figures)
        results.show_actions(solved.study, solved.result, summary.tables.get("actions"))
        show_warnings(solved.result.warnings)
        results.show_tabs(draft, solved.study, solved.result, summary.tables, summary.charts)
        show_note(summary.method)
        with counts:
            show_note(tally(solved.result))
        with critical:
            inputs.critical_input(draft, solved.result.parts)
