"""What do our work orders say?"""

import streamlit as st

from wearout.ui.parts.orders_input import orders_input
from wearout.ui.parts.work_orders import tabs
from wearout.ui.shell.model_page import heading_and_solution, open_page
from wearout.ui.widgets import inputs
from wearout.ui.widgets.display import show_answer, show_chart, show_note

draft = open_page("work-orders")
top, details = st.container(), st.container()

with st.sidebar:
    problem = orders_input(draft, details)
    inputs.choice(draft, "rank_by", "Rank by", {"cost": "Cost", "jobs": "Number of jobs"}, radio=True)
    inputs.currency(draft)
    onward = st.container()

with top:
    solved = heading_and_solution(draft, "What do our work orders say?", problem)
    if solved:
        summary = solved.summary
        show_answer(summary.answer, summary.figures, solved.result.warnings)
        for chart in summary.charts.values():
            show_chart(chart, 330)
        tabs.show_tabs(draft, solved)
        show_note(" ".join([*solved.result.notes, summary.method]))
        with onward:
            tabs.show_onward(draft, solved)
    else:
        # A correction can be the fault, such as a status that leaves no job.
        tabs.show_corrections(draft, if_any=True)
