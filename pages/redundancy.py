"""Where does a spare unit buy the most reliability?"""

import streamlit as st

from wearout.core.models.redundancy.summary import comparison
from wearout.ui.parts import redundancy_inputs
from wearout.ui.shell.model_page import answer, open_page
from wearout.ui.widgets.display import show_answer, show_chart, show_note, show_sensitivities, show_table

draft = open_page("redundancy")
results, details, working = st.container(), st.container(), st.container()

with st.sidebar:
    # The table is read first, since its columns decide the limits on offer above it.
    goal = st.container()
    problem = redundancy_inputs.components_input(draft, details)
    redundancy_inputs.rule_inputs(draft)
    with goal:
        redundancy_inputs.goal_inputs(draft)

with results:
    solved = answer(draft, problem)
    if solved and (curve := solved.result.curve):
        show_chart(solved.summary.charts["curve"], 360)
        if not curve.is_complete:
            show_note("The line joins proved optima. Between them, the best reliability rises in small steps.")

with working:
    if solved:
        tables = solved.summary.tables
        show_chart(solved.summary.charts["diagram"], 340)
        show_table(tables["purchases"])
        for column, name in zip(st.columns(2), ("limits", "next"), strict=True):
            if name in tables:
                with column:
                    show_table(tables[name])

        st.header("Marginal analysis and the optimum", anchor=False)
        show_answer([comparison(solved.study, solved.result)])
        show_table(tables["methods"])
        show_table(tables["steps"])

        if solved.summary.sensitivities:
            st.header("What moves the answer", anchor=False)
            show_sensitivities(solved.summary.sensitivities, 2)
