from playwright.sync_api import expect


def test_budgets_a_target_and_the_benchmark(visitor):
    visitor.open("redundancy")
    expect(visitor.answer).to_contain_text("for €24,500. Reliability rises from 0.21218 to 0.94180")
    visitor.type("Budget", 19_000)
    visitor.click("The cheapest that reaches a target").type("Target reliability", 94.18)
    expect(visitor.answer).to_contain_text("for €24,500")
    visitor.click("The most reliable within the limits")
    expect(visitor.box("Budget")).to_have_value("19000")

    visitor.press("Open the Fyffe benchmark").click("Options may be mixed").type("Limit on weight", 191)
    expect(visitor.answer).to_contain_text("0.98681")
    visitor.type("Limit on weight", 30)
    expect(visitor.alerts.first).to_contain_text("needs at least 68")


def test_an_uploaded_table_brings_its_own_limits(visitor):
    visitor.open("redundancy").upload("Components", "plant.csv", "Subsystem,Reliability,Mass\n<i>Pump</i>,0.999999,2\n")
    visitor.type("Limit on Mass", 4)
    expect(visitor.answer).to_contain_text("2 for <i>Pump</i>")
    expect(visitor.answer).to_contain_text("18 nines")
    expect(visitor.alerts.first).to_contain_text("common cause")
    visitor.upload("Components", "station.csv", visitor.download("Download that station's file"))
    expect(visitor.alerts.first).to_contain_text("Mission time: an MTBF")
    visitor.type("Mission time", 2190).type("Budget", 2400)
    expect(visitor.answer).to_contain_text("1 for Dosing pumps")
