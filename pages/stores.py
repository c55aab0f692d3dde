"""What should our mins and maxes be?"""

import streamlit as st

from wearout.ui.parts.stores import inputs, results
from wearout.ui.shell.model_page import answer, open_page
from wearout.ui.widgets.display import show_chart

draft = open_page("stores")
top, details = st.container(), st.container()
details.header("The list and its files", anchor=False)

with st.sidebar:
    problem = inputs.data_inputs(draft, details)
    inputs.service_inputs(draft)

with top:
    if solved := answer(draft, problem):
        for chart in solved.summary.charts.values():
            show_chart(chart, 340)
        results.show_downloads(draft, solved)
        results.show_lists(solved)
    results.lock_inputs(draft, solved)
    if solved:
        results.show_hand_over(solved)
