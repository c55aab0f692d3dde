import io

import openpyxl
from playwright.sync_api import expect

from tests.browser.driving import Visitor, dashboard, free_port


def fill(visitor, label, text):
    visitor.page.get_by_role("textbox", name=label, exact=True).fill(text)
    visitor.page.keyboard.press("Enter")
    return visitor.settle()


def save(visitor, name):
    fill(visitor.press("Save, report, open"), "Name", name).page.get_by_role("button", name="Save", exact=True).click()
    expect(visitor.page.get_by_text("Saved as version 1")).to_be_visible()
    return visitor.page.get_by_test_id("stCode").inner_text().strip()


def test_save_send_the_link_try_a_scenario_and_take_both_reports(visitor, browser, server, tmp_path):
    link = save(visitor.open("part-replacement").type("Scrap count", 2), "<b>Seal</b>")
    visitor.page.keyboard.press("Escape")
    visitor.settle().type("Scrap count", 5).press("Save, report, open").press("Save a new version")
    expect(visitor.page.get_by_text("Saved as version 2")).to_be_visible()

    manager = Visitor(browser, server.url).open(link.removeprefix(f"{server.url}/"))
    expect(manager.answer).to_contain_text("Change every 346 minutes")
    expect(manager.page.locator(".heading")).to_contain_text("<b>Seal</b>")
    expect(manager.type("Scrap count", 4).answer).to_contain_text("With scrap count at 4: change every 316 minutes")
    fill(manager, "Scenario name", "=Scrap doubles").press("Keep as a scenario")
    expect(manager.page.get_by_role("table", name="Scenarios")).to_contain_text("=Scrap doubles")

    manager.press("Save, report, open")
    book = openpyxl.load_workbook(io.BytesIO(manager.download("Workbook (Excel)")))
    assert "=Scrap doubles" in [cell.value for cell in book["What if"]["A"]]
    (report := tmp_path / "report.html").write_bytes(manager.download("Report (HTML)"))
    reader = Visitor(browser, "")
    reader.context.set_offline(True)
    reader.page.goto(report.as_uri())
    expect(reader.answer).to_contain_text("346 minutes")
    expect(reader.page.locator(".chart.js-plotly-plot")).to_have_count(reader.page.locator(".chart").count())
    expect(reader.page.locator(".decision")).to_contain_text("version 1 of")
    assert reader.requests == [report.as_uri()]

    # The manager's address carries the slider, and the saved version is as it was.
    played = manager.page.url.removeprefix(f"{server.url}/")
    expect(visitor.open(played).answer).to_contain_text("change every 316 minutes")
    expect(visitor.open(link.removeprefix(f"{server.url}/")).answer).to_contain_text("Change every 346 minutes")
    for other in (manager, reader):
        other.context.close()


def test_a_saved_version_keeps_its_what_if_settings(visitor, server):
    link = save(visitor.open("what-if").type("Scrap count", 6), "Scrap doubles")
    expect(visitor.open(link.removeprefix(f"{server.url}/")).answer).to_contain_text("change every 296 minutes")


def test_search_copy_archive_and_open(visitor):
    save(visitor.open("part-replacement").type("Scrap count", 1), "Gasket")
    fill(visitor.open("saved-studies"), "Search names, notes and authors", "gasket").press("Copy")
    names = visitor.page.locator(".caption")
    expect(names).to_have_text(["Copy of Gasket", "Gasket"])
    expect(visitor.press("Archive").page.locator(".caption")).to_have_text(["Gasket"])
    expect(visitor.press("Open").answer).to_contain_text("every 369 minutes")


def test_a_broken_link_says_so(visitor):
    expect(visitor.open("what-if?study=abc&version=1").alerts).to_contain_text("No saved study matches")


def test_what_if_follows_the_open_study_on_paper_and_on_a_phone(browser, server):
    visitor = Visitor(browser, server.url, scheme="dark").open("stores")
    page = visitor.page
    expect(page.get_by_test_id("stDataFrame")).to_be_visible()
    expect(page.locator(".printed")).to_be_hidden()
    page.emulate_media(media="print")
    for hidden in (page.get_by_test_id("stSidebar"), page.locator("[class*=st-key-grid]")):
        expect(hidden).to_be_hidden()
    expect(page.locator(".stButton, .stDownloadButton, .stPopover").locator("visible=true")).to_have_count(0)
    expect(page.locator(".printed tbody tr").nth(99)).to_be_visible()
    expect(visitor.answer).to_have_css("color", "rgb(0, 0, 0)")
    expect(page.get_by_test_id("stApp")).to_have_css("background-color", "rgb(255, 255, 255)")
    page.emulate_media(media="screen")

    expect(visitor.go("What if").answer).to_contain_text("a year against today's levels")
    page.set_viewport_size({"width": 390, "height": 800})
    if visitor.settle().page.get_by_test_id("stExpandSidebarButton").is_visible():
        page.get_by_test_id("stExpandSidebarButton").click()
    expect(visitor.type("Cost of an order", 40).answer).to_contain_text("Keeping the baseline's decision")
    expect(page.locator(".answer").last).to_contain_text("now: €40")
    answer, sliders = visitor.answer.bounding_box(), page.get_by_test_id("stSidebar").bounding_box()
    assert answer["y"] + answer["height"] <= sliders["y"]
    assert page.locator(".map").bounding_box()["width"] <= 390
    visitor.context.close()


def test_one_visitors_upload_never_shows_to_another(visitor, browser, server):
    visitor.open("part-replacement").upload(
        "lives", "private.csv", "hours,reason\n150,secret\n420,secret\n610,secret\n"
    )
    expect(visitor.answer).to_contain_text("hours")
    assert b"<th>Source file</th><td>private.csv" in visitor.press("Save, report, open").download("Report (HTML)")
    other = Visitor(browser, server.url, context=visitor.context).open("part-replacement")
    expect(other.answer).to_contain_text("329 minutes")
    assert not any(word in other.page.locator("body").inner_text() for word in ("private", "secret"))
    other.page.close()


def test_the_models_work_while_the_database_is_unreachable(browser):
    with dashboard(
        environment={"WEAROUT_DATABASE_URL": f"postgresql://wearout@127.0.0.1:{free_port()}/gone"}
    ) as server:
        visitor = Visitor(browser, server.url).open("saved-studies")
        expect(visitor.alerts).to_contain_text("cannot be read")
        visitor.open("part-replacement").type("Scrap count", 6).press("Save, report, open")
        visitor.page.get_by_role("button", name="Save", exact=True).click()
        expect(visitor.page.get_by_text("Nothing was saved")).to_be_visible()
        expect(visitor.answer).to_contain_text("296 minutes")
        visitor.context.close()
