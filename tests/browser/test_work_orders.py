import csv
import io

from playwright.sync_api import expect

HEADER = "Order,Date,Machine,Type,Status,Description,Cost\n"
TEXTS = [
    ("ZB", "Closed", "replace burst hose", 100),
    ("ZB", "Closed", "boom hose burst, changed", 200),
    ("ZB", "Closed", "replace burst steering hose", 300),
    ("ZB", "Closed", "gearbox failed", 5000),
    ("ZP", "Closed", "500 hr service", 50),
    ("ZB", "Closed", "<b>pump</b> *seized*", 10),
    ("ZB", "Cancelled", "replace engine", 90000),
]


def export(month):
    rows = (
        f'{month}0{day},2024-0{month}-1{day},M-{day % 2},{kind},{status},"{text}",{cost}\n'
        for day, (kind, status, text, cost) in enumerate(TEXTS)
    )
    return HEADER + "".join(rows)


def enter(visitor, label, words):
    box = visitor.page.get_by_role("combobox", name=label).first
    box.scroll_into_view_if_needed()
    visitor.settle()
    box.click()
    box.fill(words)
    visitor.page.get_by_role("option").filter(has_text=words).last.click()
    return visitor.settle()


def tab(visitor, name):
    visitor.page.get_by_role("tab", name=name, exact=True).click()
    return visitor.settle()


def test_an_export_is_reviewed_and_the_corrections_hold_for_the_next(visitor):
    expect(visitor.open("work-orders").answer).to_contain_text("most money goes to")
    page = visitor.upload("Work-order export", "january.csv", export(1)).page
    expect(visitor.answer).to_contain_text("gearbox, steering hose and boom hose: 5,500 of the 5,660 spent on 6 jobs")
    expect(page.locator(".figures")).to_contain_text("7 rows read, 1 set aside")

    expect(page.locator(".wording").first).to_have_text("gearbox failed")
    visitor.pick("Action", "replace")
    expect(page.locator(".figures")).to_contain_text("4 of them after a failure")
    expect(page.get_by_role("checkbox", name="Checked").first).to_be_checked()

    enter(tab(visitor, "Parts"), "Part to look at", "steering hose")
    enter(visitor, "Rename it, or merge it into", "boom hose")
    expect(visitor.answer).to_contain_text("gearbox, boom hose and hose: 5,600")
    page.get_by_role("textbox", name="Its wordings that have the words").fill("steering")
    page.keyboard.press("Enter")
    enter(visitor.settle(), "Split off 1 wording as", "*pilot* hose")
    expect(visitor.answer).to_contain_text("gearbox, *pilot* hose and boom hose")
    expect(visitor.press("Ignore this part").answer).to_contain_text("gearbox, boom hose and hose: 5,300")
    expect(tab(visitor, "Corrections").press("Undo").answer).to_contain_text("gearbox, *pilot* hose and boom hose")

    tab(visitor, "Order types").click("A failure")
    expect(page.locator(".figures")).to_contain_text("0 of them after a failure")

    visitor.upload("Work-order export", "february.csv", export(2))
    expect(visitor.answer).to_contain_text("gearbox, *pilot* hose and boom hose: 11,000 of the 11,320")
    rows = list(csv.DictReader(io.StringIO(visitor.download("Coded log as CSV").decode("utf-8-sig"))))
    assert [row["Action"] for row in rows if row["Part"] == "gearbox"] == ["replace"] * 2
    assert sum(bool(row["Set aside"]) for row in rows) == 2

    visitor.press("Make the plant plan")
    expect(page.locator(".heading")).to_contain_text("january.csv and february.csv")
