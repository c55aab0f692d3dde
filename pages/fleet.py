"""Which vehicles should go, and is this repair worth it?"""

import streamlit as st

from wearout.ui.parts import fleet_inputs, fleet_workshop
from wearout.ui.shell.model_page import answer, open_page
from wearout.ui.widgets.display import fold, show_chart, show_charts, show_sensitivities, show_table

draft = open_page("fleet-replacement")
results, details, working = st.container(), st.container(), st.container()

with st.sidebar:
    problem = fleet_inputs.source_inputs(draft, details)
    fleet_inputs.money_inputs(draft)
    fleet_inputs.challenger_inputs(draft)
    fleet_inputs.unit_inputs(draft)

with results:
    if solved := answer(draft, problem):
        show_chart(next(iter(solved.summary.charts.values())), 370)

with working:
    if solved:
        tables, (_, second, limits, *lines) = solved.summary.tables, solved.summary.charts.values()
        if "comparison" in tables:
            show_table(tables["comparison"])

        st.header("Is this repair worth it?", anchor=False)
        fleet_workshop.repair_question(draft, solved.result)

        if "vehicles" in tables:
            st.header("The vehicles", anchor=False)
            left, right = st.columns([2, 1])
            with left:
                show_table(tables["vehicles"])
            with right:
                show_table(tables["due"])

        st.header("Repair limits", anchor=False)
        show_chart(limits, 380)
        for name in ("limits", "periods"):
            if name in tables:
                show_table(tables[name])
                fleet_workshop.print_button(solved.study.title, tables[name])

        st.header("The costs behind it", anchor=False)
        show_chart(second, 300)
        show_charts(lines)
        show_table(tables["lines"])

        st.header("What moves the answer", anchor=False)
        show_sensitivities(solved.summary.sensitivities[:3])
        if more := fold("The other inputs"):
            with more:
                show_sensitivities(solved.summary.sensitivities[3:])
