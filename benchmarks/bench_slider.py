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


def compare(work, ours, bare, styled):
    own, other, with_style = median_redraws([ours, bare, styled], "Scrap value")
    for place, (painted, target) in enumerate((("answer", 2), ("main chart", None))):
        detail = f"{duration(own[place])} against {duration(other[place])}"
        detail += f"; {duration(with_style[place])} with Wearout's style sheet"
        report(f"Key press to {painted}, {work}", own[place] / other[place], detail, at_most=target)


def peak_megabytes(process):
    with open(f"/proc/{process.pid}/status") as status:
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1024


def main():
    with chromium() as browser, dashboard() as server, dashboard(BARE_PAGE, cwd=ROOT) as bare_server:
        ours = Visitor(browser, server.url).open("part-replacement")
        ours.page.wait_for_selector(".js-line", state="attached")
        charts, tables = ours.page.get_by_test_id("stPlotlyChart").count(), ours.page.locator("table").count()
        address = f"?charts={charts}&moving=4&tables={tables}&pause={PAINT_SECONDS}"
        bare, styled = (Visitor(browser, bare_server.url).open(address) for _ in range(2))
        # Some of the style sheet's rules would speed up any page, so their share is shown too.
        styled.page.add_style_tag(path=ROOT / "ui" / "shell" / "style.css")
        compare(f"{charts} charts and {tables} tables", ours, bare, styled)
        content, start = million_rows(), time.perf_counter()
        ours.upload("Lives", "million.csv", content)
        expect(ours.answer).to_contain_text("hours", timeout=120_000)
        report("A million lives, from upload to answer", time.perf_counter() - start, unit=" s")
        compare("a million uploaded lives", ours.settle(), bare, styled)
        report("The server's peak memory, with that upload", peak_megabytes(server.process), at_most=1000, unit=" MB")
