"""The dashboard's pages, and the ways from one to another."""

from typing import Any, NoReturn

import streamlit as st

from wearout import ROOT
from wearout.core.solving import MODELS

# A page's address is its key. Its file is the key with underscores, unless it is a model's page.
SECTIONS = {
    "": {"home": "Home"},
    "Decisions": {name: listing.title for name, listing in MODELS.items() if name != "plant-overview"},
    "Records": {"plant-overview": "Plant plan", "life-data": "Life data"},
    "Studies": {"what-if": "What if", "saved-studies": "Saved studies"},
}
TITLES = {address: title for section in SECTIONS.values() for address, title in section.items()}


def page(address: str) -> Any:
    module = MODELS[address].page if address in MODELS else address.replace("-", "_")
    return st.Page(ROOT / "pages" / f"{module}.py", title=TITLES[address], url_path=address, default=address == "home")


def go_to(address: str) -> NoReturn:
    st.switch_page(page(address))
