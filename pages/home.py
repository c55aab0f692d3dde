"""The models, offered as the questions that they answer."""

import streamlit as st

from wearout.core.solving import MODELS
from wearout.ui.shell.navigation import page
from wearout.ui.shell.sign_in import show_account
from wearout.ui.widgets.display import in_columns, show_heading, show_note

DECISIONS = {
    name: (listing.question, f"You need: {listing.needs[0].lower()}{listing.needs[1:]}")
    for name, listing in MODELS.items()
}
DECISIONS["plant-overview"] = (
    "Which parts are worth a better replacement age?",
    "You need: one export of work orders, just as it comes. Every part is ranked by what it could save.",
)
MORE = {
    "life-data": ("How long does this part last?", "Distributions compared, bounds, and failure modes."),
    "what-if": ("What if things change?", "A few sliders, and what moves the decision and its cost."),
    "saved-studies": ("What have we decided before?", "Every saved study, with a link to each version."),
}

show_heading("Wearout", "Maintenance decisions from your own records. Every page opens on a worked example.")
for title, questions in (("Decide", DECISIONS), ("Look deeper and share", MORE)):
    st.header(title, anchor=False)
    for column, (address, (question, note)) in in_columns(list(questions.items()), 3):
        with column.container(border=True, height="stretch", gap="xxsmall"):
            st.page_link(page(address), label=f"**{question}**")
            show_note(note)
show_account()
