"""Which vehicles should go, and is this repair worth it?"""

import streamlit as st

from wearout.core.models.fleet.summary import sources_sentence
from wearout.ui.parts import fleet_inputs, fleet_workshop
from wearout.ui.shell.model_page import answer, open_page
from wearout.ui.widgets.display import fold, show_chart, show_charts, show_note, show_sensitivities, show_table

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
        tables, charts, result = solved.summary.tables, solved.summary.charts, solved.result
        for name in ("comparison", "classes", "age_limits"):
            if name in tables:
                show_table(tables[name])

        if "capital" in tables:
            st.header("The plan for five years", anchor=False)
            planned = [tables[name] for name in ("capital", "plan", "classes") if name in tables]
            fleet_workshop.plan_button(planned, result.warnings)
            show_table(tables["capital"])
            if "plan" in tables:
                show_table(tables["plan"])

        st.header("Is this repair worth it?", anchor=False)
        fleet_workshop.repair_question(draft, result)

        if "vehicles" in tables:
            st.header("The vehicles", anchor=False)
            show_table(tables["vehicles"])

        if "limits" in charts:
            st.header("Repair limits", anchor=False)
            show_chart(charts["limits"], 380)
        for name in ("limits", "periods"):
            if name in tables:
                show_table(tables[name])
                fleet_workshop.print_button(solved.study.title, tables[name])

        st.header("The costs behind it", anchor=False)
        if sources := sources_sentence(solved.study, result):
            show_note(sources)
        if result.classes:
            show_note("Pick a class in the sidebar to see its curves, its repair limits and what moves its answer.")
        else:
            show_chart(charts["cost" if result.comparison else "present"], 300)
            show_charts([charts[name] for name in ("maintenance", "down_hours") if name in charts])
        for name in ("lines", "yearly", "left_out"):
            if name in tables:
                show_table(tables[name])
        fleet_workshop.left_out_button(solved.study, result)

        if solved.summary.sensitivities:
            st.header("What moves the answer", anchor=False)
            show_sensitivities(solved.summary.sensitivities[:3])
            if more := fold("The other inputs"):
                with more:
                    show_sensitivities(solved.summary.sensitivities[3:])
