"""Which spares should we stock?"""

import streamlit as st

from wearout.ui.parts import spares_inputs, spares_results
from wearout.ui.shell.model_page import answer, open_page
from wearout.ui.widgets.display import show_chart, show_charts, show_table

draft = open_page("spares")
results, questions, details = st.container(), st.container(), st.container()
details.header("The parts and the planned stops", anchor=False)

with st.sidebar:
    parts_problem = spares_inputs.parts_input(draft, details)
    spares_inputs.goal_inputs(draft)
    spares_inputs.cost_inputs(draft)
    spares_inputs.simulation_inputs(draft)
    stops_problem = spares_inputs.plant_inputs(draft, details)
    spares_inputs.output_inputs(draft)

with questions:
    missing = spares_inputs.ask_for_missing(draft)

with results:
    if solved := answer(draft, parts_problem or stops_problem or missing or spares_inputs.fault_in_labels(draft)):
        charts, tables = solved.summary.charts, solved.summary.tables
        main, beside = st.columns([3, 2])
        with main:
            show_chart(charts["availability"], 360)
        with beside:
            show_chart(next(charts[name] for name in ("frontier", "waiting", "hours") if name in charts), 360)
        with st.container():
            spares_results.show_recommendation(draft, solved)

        st.header("Part by part", anchor=False)
        show_table(tables["parts"])
        spares_results.show_history(draft, solved)

        st.header("The hours, and how sure the answer is", anchor=False)
        show_table(tables["availability"])
        show_charts([charts[name] for name in ("hours", "settling") if name != "hours" or "waiting" in charts])
