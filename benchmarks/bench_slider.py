"""The part-replacement page against a bare page with as many charts and tables, and a million-row upload's memory."""

import io

import numpy as np
from playwright.sync_api import expect

from benchmarks.measuring import ROOT, duration, report
from benchmarks.redraws import BARE_PAGE, median_redraws
from benchmarks.samples import suspended_lives
from tests.browser.driving import Visitor, chromium, dashboard


def million_rows():
    age, failed = suspended_lives(1_000_000)
    text = io.BytesIO()
    np.savetxt(text, np.column_stack([age + 1, failed]), "%.2f,%d", header="hours,failed", comments="")
    return text.getvalue()


def compare(work, ours, bare):
    ours_seconds, bare_seconds = median_redraws([ours, bare], "Scrap value")
    report(work, ours_seconds / bare_seconds, f"{duration(ours_seconds)} against {duration(bare_seconds)}", at_most=1.5)


def peak_megabytes(process):
    with open(f"/proc/{process.pid}/status") as status:
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1024


def main():
    with chromium() as browser, dashboard() as server, dashboard(BARE_PAGE, cwd=ROOT) as bare_server:
        ours = Visitor(browser, server.url).open("part-replacement")
        charts, tables = ours.page.get_by_test_id("stPlotlyChart").count(), ours.page.locator("table").count()
        bare = Visitor(browser, bare_server.url).open(f"?charts={charts}&moving=4&tables={tables}")
        compare(f"Key press to answer, {charts} charts and {tables} tables", ours, bare)
        ours.upload("lives", "million.csv", million_rows())
        expect(ours.answer).to_contain_text("hours", timeout=120_000)
        compare("The same, on a million uploaded lives", ours.settle(), bare)
        report("The server's peak memory, with that upload", peak_megabytes(server.process), at_most=1000, unit=" MB")
