"""The models and their mathematics. Nothing here imports Streamlit or Plotly."""
