"""The part-replacement page against a bare page with the same charts, tables and pause; and a long upload."""

import io
import time

import numpy as np
from playwright.sync_api import expect

from benchmarks.measuring import ROOT, duration, report
from benchmarks.redraws import BARE_PAGE, median_redraws
from benchmarks.samples import suspended_lives
from tests.browser.driving import Visitor, chromium, dashboard
from wearout.ui.widgets.display import PAINT_SECONDS


def million_rows():
    age, failed = suspended_lives(1_000_000)
    text = io.BytesIO()
    np.savetxt(text, np.column_stack([age + 1, failed]), "%.2f,%d", header="hours,failed", comments="")
    return text.getvalue()


def compare(work, ours, bare):
    times = median_redraws([ours, bare], "Scrap value").T
    for painted, target, (own, other) in zip(("answer", "main chart"), (2, None), times, strict=True):
        detail = f"{duration(own)} against {duration(other)}"
        report(f"Key press to {painted}, {work}", own / other, detail, at_most=target)


def peak_megabytes(process):
    with open(f"/proc/{process.pid}/status") as status:
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1024


def main():
    with chromium() as browser, dashboard() as server, dashboard(BARE_PAGE, cwd=ROOT) as bare_server:
        ours = Visitor(browser, server.url).open("part-replacement")
        ours.page.wait_for_selector(".js-line", state="attached")
        charts, tables = ours.page.get_by_test_id("stPlotlyChart").count(), ours.page.locator("table").count()
        bare = Visitor(browser, bare_server.url).open(
            f"?charts={charts}&moving=4&tables={tables}&pause={PAINT_SECONDS}"
        )
        compare(f"{charts} charts and {tables} tables", ours, bare)
        content, start = million_rows(), time.perf_counter()
        ours.upload("Lives", "million.csv", content)
        expect(ours.answer).to_contain_text("hours", timeout=120_000)
        report("A million lives, from upload to answer", time.perf_counter() - start, unit=" s")
        compare("a million uploaded lives", ours.settle(), bare)
        report("The server's peak memory, with that upload", peak_megabytes(server.process), at_most=1000, unit=" MB")
