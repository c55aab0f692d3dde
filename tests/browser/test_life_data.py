import json
import math

import pytest
from playwright.sync_api import expect


def downloaded_study(visitor):
    return json.loads(visitor.press("Save, report, open").download("Download this study"))


def test_distributions_policies_bounds_and_modes(visitor):
    page = visitor.open("life-data").page
    expect(visitor.answer).to_contain_text("Weibull, shape 4.329, scale 540.7, with ages in minutes.")
    expect(page.get_by_role("table", name="90 % bounds")).to_contain_text("B10 life")
    expect(page.get_by_role("table", name="Distributions").locator("tbody tr")).to_have_count(5)
    expect(page.get_by_role("table", name="Policies").locator("tr.marked")).to_contain_text("Age replacement")
    visitor.pick("Confidence", "99 %").click("One fit for each failure mode")
    expect(page.get_by_role("table", name="Failure modes")).to_contain_text("burst")
    visitor.click("One fit for each failure mode").go("Part replacement")
    expect(page.locator(".figures").first).to_contain_text("99 % sure")


def test_a_life_sent_to_spares_is_a_study_of_its_own_in_hours(visitor):
    visitor.open("life-data").press("Send to spares")
    expect(visitor.page).to_have_title("Spares · Wearout")
    expect(visitor.alerts).to_contain_text("price, lead time and time to fit it")
    visitor.settle().type("Price", 94).type("Lead time (days)", 2).press("Simulate")
    expect(visitor.answer).to_be_visible(timeout=90_000)
    study = downloaded_study(visitor.settle())
    (part,) = study["parts"]
    assert (part["price"], part["lead_time"]["value"], study["planned_stops"]) == (94, 48, [])
    assert (study["holding_rate"], study["start"]) == (0.25, "running")
    assert (part["life"]["shape"], part["life"]["scale"], part["replace_at"]) == pytest.approx(
        (4.32948, 540.674 / 60, 329 / 60), rel=1e-3
    )


def test_one_click_sends_the_reliability_to_a_subsystem(visitor):
    visitor.open("life-data").type("Mission time", 400).press("Send to redundancy")
    expect(visitor.page).to_have_title("Redundancy · Wearout")
    reliability = downloaded_study(visitor.settle())["components"][0]["reliability"]
    assert reliability == pytest.approx(math.exp(-((400 / 540.674) ** 4.32948)), rel=1e-5)
