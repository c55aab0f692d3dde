"""How long should we keep this machine?"""

import streamlit as st

from wearout.core.models.economic_life.summary import fit_sentence, newton_sentence
from wearout.ui.parts.economic_life_inputs import machine_inputs
from wearout.ui.shell.model_page import answer, open_page
from wearout.ui.widgets.display import show_answer, show_chart, show_note, show_sensitivities, show_table

draft = open_page("economic-life")
results, details, working = st.container(), st.container(), st.container()

with st.sidebar:
    problem = machine_inputs(draft, details)

with results:
    if solved := answer(draft, problem):
        show_chart(solved.summary.charts["cost"], 380)

with working:
    if solved:
        charts, tables = solved.summary.charts, solved.summary.tables
        left, right = st.columns(2)
        with left:
            show_chart(charts["figures"], 320)
            if solved.result.fitted:
                show_note(fit_sentence(solved.result.fitted))
        if "mistimed" in tables:
            with right:
                show_table(tables["mistimed"])
        show_table(tables["years"])
        if "history" in tables:
            st.header("From the invoices", anchor=False)
            for column, name in zip(st.columns(2), ("history", "left_out"), strict=True):
                if name in tables:
                    with column:
                        show_table(tables[name])

        st.header("Newton's method", anchor=False)
        show_answer(newton_sentence(solved.study, solved.result))
        if solved.result.continuous:
            left, right = st.columns(2)
            with left:
                show_table(tables["newton"])
            with right:
                show_chart(charts["newton"], 300)

        st.header("What moves the answer", anchor=False)
        show_sensitivities(solved.summary.sensitivities, 2)
