import io
import json
import re

import numpy as np
import pandas as pd
import psutil
from playwright.sync_api import expect
from scipy import stats

from wearout.ui.widgets.downloads import xlsx_bytes

# Evenly spread over the Weibull of ReliaSoft's example, whose best age is 493 at costs of 1 and 5.
LIVES = pd.DataFrame({"hours": stats.weibull_min(2.5, scale=1000).ppf((np.arange(4000) + 0.5) / 4000).round(1)})


def test_home_leads_to_the_solved_example_on_one_screen_and_all_stays_on_loopback(visitor, server):
    page = visitor.open().page
    page.get_by_role("link", name="When should I change this part?").click()
    expect(visitor.answer).to_contain_text("Change this part every 329 minutes")
    visitor.settle()
    sockets = psutil.Process(server.process.pid).net_connections()
    assert {end.ip for socket in sockets for end in (socket.laddr, socket.raddr) if end} == {"127.0.0.1"}
    expect(page.locator(".heading")).to_contain_text("Boran, Gökler, Ulus and Tunç")
    expect(visitor.answer).to_contain_text(re.compile(r"between 3[01]\d and 3[45]\d minutes; almost certainly better"))
    expect(chart := page.get_by_test_id("stPlotlyChart").first).to_be_in_viewport()
    box = chart.bounding_box()
    assert 0 <= box["x"] < box["x"] + box["width"] <= 1366
    assert 0 <= box["y"] < box["y"] + box["height"] <= 768
    tables = [page.get_by_role("table", name=name) for name in ("Scrap count", "Change time", "Idle time")]
    assert len({table.bounding_box()["y"] for table in tables}) == 1
    for table in tables:
        expect(table.locator("tr.marked")).to_contain_text("329")
    assert page.get_by_role("slider").count() == 11
    assert pd.read_csv(io.BytesIO(visitor.download("Download CSV"))).iloc[:, 1].round().tolist()[:3] == [369, 346, 329]


def test_slider_and_box_move_each_other_and_the_answer(visitor):
    visitor.open("part-replacement").type("Scrap count", 6)
    expect(visitor.answer).to_contain_text("296 minutes")
    visitor.slider("Scrap count").press("Home")
    expect(visitor.box("Scrap count")).to_have_value("0")
    visitor.settle().type("Part price", 400_000)
    expect(visitor.answer).to_contain_text("Run this part to failure")
    visitor.slider("Part price").press("ArrowRight")
    expect(visitor.box("Part price")).to_have_value("405000")
    expect(visitor.press("Back to the example").answer).to_contain_text("329 minutes")


def test_upload_a_file_type_the_costs_move_a_slider_and_come_back(visitor):
    visitor.open("part-replacement").upload("Lives", "seals.xlsx", xlsx_bytes(LIVES))
    expect(visitor.alerts.first).to_contain_text("still those of the example")
    visitor.click("Just two totals").type("Planned cost", 1).type("Failure cost", 5)
    expect(visitor.answer).to_contain_text("every 493 hours")
    expect(visitor.page.locator(".heading")).not_to_contain_text("Boran")
    visitor.slider("Failure cost").press("Home")
    expect(visitor.alerts.first).to_contain_text("Failure cost must be above 0, but is 0")
    expect(visitor.page.get_by_test_id("stSidebar").get_by_test_id("stAlert").last).to_contain_text("must be above 0")
    visitor.settle().type("Failure cost", 5).go("Saved studies").go("Part replacement")
    expect(visitor.answer).to_contain_text("every 493 hours")


def test_a_bad_file_names_the_row_and_keeps_the_costs(visitor):
    visitor.open("part-replacement").type("Scrap count", 6).upload(
        "lives", "bad.csv", "hours\n120\n340\nabout 500\n610\n"
    )
    expect(visitor.alerts.first).to_contain_text("row 4", ignore_case=True)
    expect(visitor.box("Scrap count")).to_have_value("6")


def test_a_typed_life_and_back_to_the_records(visitor):
    visitor.open("part-replacement").click("A known distribution").type("Shape", 0.9)
    expect(visitor.answer).to_contain_text("Run this part to failure. It does not wear out")
    expect(visitor.click("Records").answer).to_contain_text("329 minutes")


def test_download_a_study_and_open_it_with_text_that_stays_text(visitor):
    visitor.open("part-replacement").type("Scrap count", 1).press("Save, report, open")
    study = json.loads(visitor.download("Download this study"))
    unit = "**h** ![](/x.png) $a$ <b>b</b> :smile:"
    visitor.open("economic-life").press("Save, report, open")
    visitor.upload("Open a study", "study.json", json.dumps(study | {"title": "<b>Seal</b>", "time_unit": unit}))
    expect(visitor.answer).to_contain_text(f"every 369 {unit}")
    expect(visitor.page.locator(".heading")).to_contain_text("<b>Seal</b>")
    expect(visitor.page.locator(".xtitle").first).to_contain_text(unit)
    label = visitor.page.get_by_test_id("stSidebar").get_by_test_id("stWidgetLabel").filter(has_text="replacement age")
    assert unit in label.inner_text().replace("\u2060", "")
    assert not any("x.png" in url for url in visitor.requests)
