import io

import pandas as pd
from playwright.sync_api import expect

from tests.core.plant.invented import invented_plant


def test_from_a_raw_export_to_a_plan_and_the_pages_behind_it(visitor):
    plant = invented_plant(3, parts=8, machines=8)
    first, page = plant.plan().parts[0], visitor.open().page
    visitor.upload("Drop your export", "orders.csv", plant.orders.to_csv(index=False))
    expect(visitor.answer).to_contain_text(f"Start with {first.part}")
    expect(page.get_by_text(f"{len(plant.orders):,} rows read").first).to_be_visible()
    sheet = pd.read_excel(io.BytesIO(visitor.download("Download .xlsx")), engine="calamine")
    assert sheet.query("Part == @first.part")["Machine"].nunique() == 8

    main = page.get_by_test_id("stMain")
    saving = main.locator("p", has_text=f"1. {first.part}").locator("b").last.inner_text()
    main.get_by_role("button", name="Orders").first.click()
    expect(page.get_by_role("dialog")).to_contain_text(f"The orders on {first.part}")
    page.keyboard.press("Escape")
    main.get_by_role("button", name="Open", exact=True).first.click()
    expect(visitor.answer).to_contain_text(f"That saves about {saving}")


def test_machines_ages_dropped_on_life_data_are_offered_the_trends_page(visitor):
    ages = {"A": [500, 800, 900, 950, 990], "B": [600, 850, 930, 980]}
    rows = [f"{name},{age},Failure\n" for name in ages for age in ages[name]] + [f"{name},1000,End\n" for name in ages]
    visitor.open("life-data").upload("Lives", "events.csv", "Engine,Days,Event\n" + "".join(rows))
    visitor.press("Open it on Trends")
    expect(visitor.answer).to_contain_text("getting worse with age")
    visitor.type("Overhaul cost", 5000).type("Repair cost", 1000)
    expect(visitor.answer).to_contain_text("Overhaul every")
    expect(visitor.type("Overhaul cost", "").answer).not_to_contain_text("Overhaul every")
    expect(visitor.box("Overhaul cost")).to_have_attribute("placeholder", "Not known")
