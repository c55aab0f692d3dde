"""A Streamlit page that does no work: one slider, an answer, and as many charts and tables as its address asks for."""

import time

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import streamlit as st

st.set_page_config(layout="wide")
st.html('<div class="heading">Bare page</div>')
value = st.sidebar.slider("Scrap value", 0, 200, 74)
st.html(f'<p class="answer">The answer is {value}.</p>')
# Wearout's own pause, which lets a browser paint the answer before the charts.
time.sleep(float(st.query_params.get("pause", 0)))
ages = np.arange(160)
# As on the real page, the first charts follow the slider and the others do not.
for place in range(int(st.query_params.get("charts", 1))):
    moving = value if place < int(st.query_params.get("moving", 1)) else 0
    st.plotly_chart(go.Figure(go.Scatter(x=ages, y=np.sin((ages + moving) / 20 + place))), height=300, key=f"{place}")
for place in range(int(st.query_params.get("tables", 0))):
    st.table(pd.DataFrame(np.arange(18).reshape(6, 3) + value + place))
