"""Starts the dashboard."""

from streamlit.web.cli import main as streamlit

from wearout import ROOT


def serve(flags: list[str]) -> None:
    streamlit(["run", str(ROOT / "app.py"), *flags], prog_name="streamlit")
