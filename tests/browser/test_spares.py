from playwright.sync_api import expect

PARTS = """Part,Life (hours),Repair (hours),Lead time (hours),Stock,Reorder point,Order quantity,Price
<b>Rope</b>,100,5,{lead_time},1,1,1,50
"""


def opened(visitor):
    visitor.open("spares")
    expect(visitor.answer).to_contain_text("points of availability", timeout=90_000)
    return visitor.settle()


def histogram(visitor):
    return visitor.page.locator(".js-plotly-plot").first


def test_editing_a_part_changes_the_histogram(visitor):
    page = opened(visitor).page
    expect(page.locator(".heading")).to_contain_text("Invented figures")
    expect(visitor.answer).to_contain_text("Three parts cause most of it: Drag chain")
    box = histogram(visitor).bounding_box()
    assert box["y"] + box["height"] <= 768
    legend = histogram(visitor).locator(".legendtext").first
    bars = histogram(visitor).locator(".barlayer .trace").first
    mean, drawn = legend.text_content(), bars.inner_html()

    visitor.click("Parts: see and edit the table")
    grid = page.get_by_test_id("stDataFrame").last
    grid.scroll_into_view_if_needed()
    grid.click(position={"x": 150, "y": 50})
    for key in ("ArrowRight", "ArrowRight", "ArrowRight", "Enter"):  # from the first part's name to its quantity
        page.wait_for_timeout(200)
        page.keyboard.press(key)
    page.locator("#portal input, .gdg-input").first.fill("6")
    page.keyboard.press("Enter")
    expect(legend).not_to_have_text(mean)
    assert bars.inner_html() != drawn
    expect(visitor.answer).not_to_contain_text("Drag chain")


def test_a_recommendation_is_applied_and_undone(visitor):
    today = opened(visitor).answer.text_content()
    visitor.press("Recommend stock")
    expect(visitor.answer).to_contain_text("The recommended stock saves")
    expect(visitor.page.get_by_text("The most availability found for the money")).to_be_visible()
    expect(visitor.page.get_by_role("table", name="Today beside recommended")).to_contain_text("Drag chain")
    visitor.press("Apply it to the parts")
    expect(visitor.answer).to_contain_text("costs 0.0")
    visitor.press("Undo")
    expect(visitor.answer).to_have_text(today)

    visitor.click("A target, with the least stock").type("Availability to reach", 95).press("Recommend stock")
    expect(visitor.alerts).to_contain_text("no stock reaches 95 %")
    visitor.press("Hide the recommendation")
    expect(visitor.answer).to_have_text(today)


def test_uploaded_parts_are_refused_by_name_and_then_solved(visitor):
    box = opened(visitor).page.get_by_test_id("stFileUploader").first.bounding_box()
    assert box["y"] + box["height"] <= 768
    visitor.type("Horizon", 2000).upload("Parts", "parts.csv", PARTS.format(lead_time="300 / 200 / 100"))
    expect(visitor.alerts.first).to_contain_text("row 1 (<b>Rope</b>), Lead time")
    visitor.upload("Parts", "parts.csv", PARTS.format(lead_time="253"))
    expect(visitor.alerts.first).to_contain_text("is taken as exact")
    expect(visitor.page.locator(".figures").first).not_to_contain_text("m³")
    expect(visitor.page.get_by_role("combobox", name="Parts start")).to_have_value("At the ages of a running plant")
    visitor.pick("Parts start", "All new")
    # With none of the example's stops, the ideal runs 1,905 hours of 2,000, and this policy 900.
    expect(visitor.answer).to_contain_text("50.2 points")
    expect(visitor.page.get_by_text("<b>Rope</b>: stock in run 1")).to_be_attached()


def test_a_change_abandons_a_long_simulation(visitor):
    opened(visitor).box("Runs").fill("1000000")
    visitor.box("Runs").press("Enter")
    expect(visitor.page.get_by_text("Simulating 1,000,000 runs")).to_be_visible()
    expect(visitor.page.locator(".stElementContainer:has(.stPlotlyChart)").first).to_have_css("opacity", "0.33")
    visitor.box("Runs").fill("20")
    visitor.box("Runs").press("Enter")
    expect(visitor.alerts).to_contain_text("With only 20 runs")
    visitor.settle().page.get_by_text("Part to follow").scroll_into_view_if_needed()
    visitor.settle().pick("Part to follow", "Drag rope")
    expect(visitor.page.get_by_text("Drag rope: stock in run 1")).to_be_attached()
