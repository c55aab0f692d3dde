"""What do the records say about this part's life? The part-replacement study, in depth."""

import streamlit as st

from wearout.core.models.part_replacement.summary import summarise_life
from wearout.ui.parts import part_inputs
from wearout.ui.parts.hand_over import hand_over
from wearout.ui.parts.trend_inputs import offer_trend
from wearout.ui.shell.model_page import heading_and_solution, open_page
from wearout.ui.shell.navigation import page
from wearout.ui.widgets import inputs
from wearout.ui.widgets.display import show_answer, show_chart, show_note, show_table

draft = open_page("part-replacement")
results, details = st.container(), st.container()

with st.sidebar:
    problem = part_inputs.life_inputs(draft, details)
    part_inputs.fit_inputs(draft)
    inputs.time_unit(draft)
    st.page_link(page("part-replacement"), label="Costs and the best age ›")

with results:
    offer_trend(draft)
    if solved := heading_and_solution(draft, "How long does this part last?", problem):
        summary, life = solved.summary, summarise_life(solved.study, solved.result)
        show_answer(life.answer, life.figures, solved.result.warnings)
        chart, bounds = st.columns([3, 2])
        with chart:
            show_chart(next(iter(life.charts.values())), 380)
        with bounds:
            if "bounds" in life.tables:
                show_table(life.tables["bounds"])
            else:
                show_note("Bounds need a confidence level, and one distribution fitted to records that hold failures.")

        questions = {
            "distributions": "Does the choice of distribution matter?",
            "modes": "Which failure mode is worth removing?",
            "policies": "Which policy is cheapest?",
        }
        for name, question in questions.items():
            if name in summary.tables:
                st.header(question, anchor=False)
                show_table(summary.tables[name])
                show_chart(summary.charts[name])

        st.header("Use this life elsewhere", anchor=False)
        hand_over(draft, solved.study, solved.result)
