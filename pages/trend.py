"""Are these machines getting better or worse?"""

import streamlit as st

from wearout.ui.parts import trend_inputs
from wearout.ui.shell.model_page import answer, open_page
from wearout.ui.widgets.display import show_chart, show_charts, show_note, show_table

draft = open_page("trend")
results, details = st.container(), st.container()

with st.sidebar:
    problem = trend_inputs.events_input(draft, details)
    trend_inputs.cost_inputs(draft)

with results:
    if solved := answer(draft, problem):
        main, *others = solved.summary.charts.values()
        show_chart(main, 380)
        show_charts(others)
        for table in solved.summary.tables.values():
            show_table(table)
        show_note(solved.summary.method)
