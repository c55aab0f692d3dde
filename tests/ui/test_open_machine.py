from streamlit.testing.v1 import AppTest


def machine_page():
    import pandas as pd
    import streamlit as st

    from wearout.ui.parts import economic_life_inputs
    from wearout.ui.shell.draft import draft_of

    if "drafts" not in st.session_state:
        dates = pd.to_datetime([f"{year}-{month}-20" for year in range(2018, 2022) for month in ("01", "12")])
        costs = pd.DataFrame({"date": dates, "cost": [(500 + 1000 * (day.year - 2009)) / 2 for day in dates]})
        economic_life_inputs.open_machine("Press 4", "$", costs)
    st.session_state["problem"] = str(economic_life_inputs.machine_inputs(draft_of("economic-life"), st.container()))


def test_a_plants_machine_opens_with_its_own_costs_and_no_figure_of_the_example(monkeypatch):
    opened = []
    monkeypatch.setattr("wearout.ui.parts.economic_life_inputs.go_to", opened.append)
    page = AppTest.from_function(machine_page, default_timeout=60).run()
    assert opened == ["economic-life"]
    assert "its price new, the value that it keeps each year and the date that" in page.session_state["problem"]
    draft = page.session_state["drafts"]["economic-life"]
    for path, value in {"price": 32_000, "resale.retained": 0, "in_service": "2010-01-01"}.items():
        draft.set(path, value)
    assert page.run().session_state["problem"] == "None"
    study = draft.study()
    assert (study.title, study.currency, study.source, len(study.invoices)) == ("Press 4", "$", "", 8)
