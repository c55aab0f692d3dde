from playwright.sync_api import expect

LIST = """Part,Description,Price,Lead time (days),On hand,Min,Max,Criticality
007,<b>SEAL</b>,250,30,2,1,4,
008,MOTOR,900,60,1,0,1,Critical
"""
MONTHS = "Part," + ",".join(f"20{year}{month:02}" for year in (23, 24) for month in range(1, 13))
HISTORY = f"{MONTHS}\n7{',3,0,2' * 8}\n8{',0,0,0,0,0,1' * 4}\n"


def test_a_list_and_its_months_become_new_levels_that_can_be_locked_downloaded_and_simulated(visitor):
    page = visitor.open("stores").page
    expect(visitor.answer).to_contain_text("less stock")
    box = page.locator(".js-plotly-plot").first.bounding_box()
    assert box["y"] + box["height"] <= 768

    visitor.upload("Stores list", "list.csv", LIST)
    expect(visitor.alerts.first).to_contain_text("Nothing shows any demand")
    visitor.upload("Stores list", "months.csv", HISTORY).type("Fill rate to reach", 98)
    expect(visitor.answer).to_contain_text("needs")
    expect(page.get_by_role("table", name="Every item")).to_contain_text("<b>SEAL</b>")

    visitor.pick("Item", "007").type("Its Min", 11).type("Its Max", 14).press("Lock")
    expect(page.get_by_role("table", name="Every item")).to_contain_text("Locked by you")
    assert visitor.download("As CSV").decode("utf-8-sig").splitlines()[:2] == [
        LIST.splitlines()[0],
        "007,<b>SEAL</b>,250,30,2,11,14,",
    ]
    visitor.click("For you to decide")
    expect(page.get_by_role("table", name="For you to decide")).to_contain_text("MOTOR")

    visitor.press("Send to spares")
    expect(page).to_have_title("Spares · Wearout")
    expect(page.get_by_role("table", name="Parts, by the waiting")).to_contain_text("008 MOTOR", timeout=90_000)
