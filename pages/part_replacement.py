"""When should I change this part?"""

import streamlit as st

from wearout.core.models.part_replacement.summary import summarise_life
from wearout.ui.parts import part_inputs
from wearout.ui.parts.trend_inputs import offer_trend
from wearout.ui.shell.model_page import answer, open_page
from wearout.ui.shell.navigation import page
from wearout.ui.widgets import inputs
from wearout.ui.widgets.display import fold, show_answer, show_chart, show_charts, show_sensitivities, show_table

draft = open_page("part-replacement")
results, details = st.container(), st.container()

with st.sidebar:
    problem = part_inputs.life_inputs(draft, details)
    part_inputs.today_input(draft)
    part_inputs.cost_inputs(draft)
    if units := fold("Units"):
        with units:
            inputs.currency(draft)
            inputs.time_unit(draft)
    if method := fold("Fit and policy"):
        with method:
            part_inputs.fit_inputs(draft)
            part_inputs.policy_inputs(draft)

with results:
    offer_trend(draft)
    if solved := answer(draft, problem):
        summary = solved.summary
        show_chart(summary.charts["cost"], 380)

        st.header("What moves the answer", anchor=False)
        show_sensitivities(summary.sensitivities)
        part_inputs.more_tables_input(draft, list(solved.result.sensitivity))

        st.header("The costs and the life", anchor=False)
        show_table(summary.tables["costs"])
        life = summarise_life(solved.study, solved.result)
        show_answer(life.answer, life.figures)
        show_charts(list(life.charts.values()))
        st.page_link(page("life-data"), label="Compare distributions and policies, or use this life elsewhere ›")
