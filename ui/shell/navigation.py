"""The dashboard's pages, and the ways from one to another."""

from copy import copy
from functools import cache
from typing import Any, NoReturn

import streamlit as st

from wearout import ROOT
from wearout.core.solving import MODELS

# A page's address is its key. Its file is the key with underscores, unless it is a model's page.
SECTIONS = {
    "": ("home",),
    "From an export": ("plant-overview", "work-orders", "stores", "fleet-replacement"),
    "One part or machine": ("part-replacement", "life-data", "trend", "economic-life", "redundancy", "spares"),
    "Studies": ("what-if", "saved-studies"),
}
_OTHERS = {"home": "Home", "life-data": "Life data", "what-if": "What if", "saved-studies": "Saved studies"}
TITLES = {
    address: _OTHERS.get(address) or MODELS[address].title for addresses in SECTIONS.values() for address in addresses
}


def page(address: str) -> Any:
    """A copy, since Streamlit marks the one that it runs. Making them all anew would delay each answer."""
    return copy(_page(address))


@cache
def _page(address: str) -> Any:
    module = MODELS[address].page if address in MODELS else address.replace("-", "_")
    return st.Page(ROOT / "pages" / f"{module}.py", title=TITLES[address], url_path=address, default=address == "home")


def go_to(address: str) -> NoReturn:
    st.switch_page(page(address))
