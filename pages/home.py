"""The models, offered as the questions that they answer."""

from wearout.ui.display import show_heading

show_heading("Wearout", "Maintenance decisions from your own records. Every page opens on a worked example.")
