import io

import pandas as pd
from playwright.sync_api import expect

LIVES = "Lives, or a work-order log"
LOG = """Aufträge Werk 2

Auftrag;Anlage;Datum;Bauteil;Auftragsart
1;P-2;01.12.2024;Lager;ZX1
2;P-1;01.09.2024;Dichtung;ZX1
3;P-2;01.07.2024;Dichtung;ZX2
4;P-1;01.02.2024;Dichtung;ZX1
5;P-1;01.02.2024;Dichtung;ZX1
6;P-2;01.01.2024;Dichtung;ZX1
7;P-1;01.10.2023;Dichtung;ZX1
8;P-2;01.08.2023;Dichtung;ZX1
9;P-1;01.05.2023;Dichtung;ZX1
""".encode("cp1252")


def sidebar(visitor):
    return visitor.page.get_by_test_id("stSidebar")


def edit(visitor, text, across=110):
    """Types into the first row of the last grid on the page."""
    grid = visitor.page.get_by_test_id("stDataFrame").last
    grid.scroll_into_view_if_needed()
    visitor.page.wait_for_timeout(500)
    grid.dblclick(position={"x": across, "y": 50}, delay=80)
    box = visitor.page.locator("#portal input")
    box.fill(text)
    box.press("Enter")
    visitor.page.wait_for_timeout(400)
    visitor.settle()


def test_from_a_raw_log_to_an_answer(visitor):
    visitor.open("part-replacement").upload(LIVES, "log.csv", LOG)
    expect(visitor.alerts).to_contain_text("Bauteil")
    visitor.press("Dichtung").press("Day first")
    expect(sidebar(visitor)).to_contain_text("5 failures, 1 suspension, 1 row set aside")
    expect(sidebar(visitor).get_by_test_id("stAlert")).to_contain_text("counts as a failure")
    visitor.pick("Reasons that are not failures", "ZX2").page.keyboard.press("Escape")
    expect(sidebar(visitor)).to_contain_text("4 failures, 2 suspensions")
    expect(visitor.answer).to_contain_text("days")

    visitor.go("Plant plan").go("Part replacement")
    expect(sidebar(visitor)).to_contain_text("4 failures, 2 suspensions")
    visitor.click("How log.csv was read").click("The lives made from the log")
    expect(visitor.page.get_by_text("so one replacement")).to_be_visible()
    with visitor.page.expect_download() as started:
        visitor.page.get_by_role("button", name="Download CSV").last.click()
    lives = pd.read_csv(io.BytesIO(started.value.path().read_bytes()))
    assert sorted(lives["Age (days)"]) == [123, 153, 153, 153, 182, 213]


def test_the_panel_tells_how_the_file_was_read_and_lists_the_rows_set_aside(visitor):
    ages = "Pump,Hours,Cost\nA,1200,5\nB,NA,6\nC,1530,7\nD,880,8,9\nE,1410,5\nF,990,6\nTotal,,46\n"
    visitor.open("life-data").upload(LIVES, "ages.csv", ages.encode())
    expect(visitor.alerts).to_contain_text("may not be how long parts lasted")
    visitor.press("Hours is each part's life")
    told = 'ages.csv has its header in row 1. Columns used: "Hours" as Age. 7 rows read: 4 used and 3 set aside.'
    expect(visitor.page.get_by_text(told)).to_be_visible()
    visitor.click("How ages.csv was read")
    expect(visitor.page.get_by_text("more cells than the header")).to_be_visible()
    with visitor.page.expect_download() as started:
        visitor.page.get_by_test_id("stExpander").get_by_role("button", name="Download CSV").first.click()
    aside = pd.read_csv(started.value.path(), keep_default_na=False)
    assert aside[["Row", "Pump"]].to_numpy().tolist() == [[3, "B"], [5, ""], [8, ""]]


def test_a_bad_file_or_edit_loses_nothing(visitor):
    visitor.open("part-replacement").click("Paste cells, or get a template")
    box = visitor.page.get_by_label("Cells from a spreadsheet")
    box.fill("Hours\tCycles\n120\t3400\n340\t8100\n515\t15000\n610\t14200\n")
    box.blur()
    visitor.settle().press("Cycles")
    expect(visitor.answer).to_contain_text("cycles")
    before = visitor.answer.inner_text()

    visitor.upload(LIVES, "scan.csv", b"%PDF-1.7")
    expect(visitor.alerts).to_contain_text("is a PDF")
    visitor.press("Leave this file out")
    expect(visitor.answer).to_have_text(before)

    visitor.click("Lives: see and edit the table")
    edit(visitor, "-5")
    expect(visitor.alerts).to_contain_text("row 1, age")
    edit(visitor, "9000")
    expect(visitor.answer).not_to_have_text(before)
    edited = visitor.answer.inner_text()
    visitor.go("Plant plan").go("Part replacement")
    expect(visitor.answer).to_have_text(edited)
