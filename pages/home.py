"""A place to drop an export, then every page, offered as the question that it answers."""

import streamlit as st

from wearout.core.solving import MODELS
from wearout.ui.parts.orders_input import drop_zone
from wearout.ui.shell.navigation import SECTIONS, page
from wearout.ui.shell.sign_in import show_account
from wearout.ui.widgets.display import in_columns, show_heading, show_note

QUESTIONS = {
    name: (listing.question, f"You need: {listing.needs[0].lower()}{listing.needs[1:]}")
    for name, listing in MODELS.items()
} | {
    "life-data": ("How long does this part last?", "Distributions compared, bounds, and failure modes."),
    "what-if": ("What if things change?", "A few sliders, and what moves the decision and its cost."),
    "saved-studies": ("What have we decided before?", "Every saved study, with a link to each version."),
}

show_heading("Wearout", "Maintenance decisions from your own records. Every page opens on a worked example.")
drop_zone("Drop your export of work orders here, just as it comes, to get the plant's plan")
for title, addresses in list(SECTIONS.items())[1:]:
    st.header(title, anchor=False)
    for column, address in in_columns(addresses, 3 if len(addresses) % 3 == 0 else 4):
        with column.container(border=True, height="stretch", gap="xxsmall"):
            st.page_link(page(address), label=f"**{QUESTIONS[address][0]}**")
            show_note(QUESTIONS[address][1])
show_account()
