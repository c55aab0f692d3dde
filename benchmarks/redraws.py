"""The time from a key press on a slider to the painted answer, measured inside Chromium."""

import statistics
import sys

from benchmarks.measuring import ROOT
from tests.browser.driving import Visitor, chromium, dashboard

# Run from the project's root, so that the bare page has the dashboard's own Streamlit settings.
BARE_PAGE = (sys.executable, "-m", "streamlit", "run", str(ROOT / "benchmarks" / "bare_page.py"))
_WATCH = """() => {
    const read = () => [...document.querySelectorAll('.answer, .figures')].map(part => part.textContent).join();
    const before = read();
    window.painted = new Promise(done => {
        let pressed;
        document.addEventListener('keydown', () => { pressed = performance.now(); }, {once: true, capture: true});
        const watcher = new MutationObserver(() => {
            if (!read() || read() === before) return;
            watcher.disconnect();
            requestAnimationFrame(() => setTimeout(() => done(performance.now() - pressed)));
        });
        watcher.observe(document.body, {subtree: true, childList: true, characterData: true});
    });
}"""


def press_to_paint(visitor, label, key):
    visitor.slider(label).focus()
    visitor.page.evaluate(_WATCH)
    visitor.page.keyboard.press(key)
    seconds = visitor.page.evaluate("window.painted") / 1000
    visitor.settle().page.wait_for_timeout(200)
    return seconds


def median_redraws(visitors, label, presses=24):
    """The visitors take turns, so that a busy moment falls on all of them."""
    keys = ["ArrowRight"] * (presses // 2 + 2) + ["ArrowLeft"] * (presses // 2)
    rounds = [[press_to_paint(visitor, label, key) for visitor in visitors] for key in keys][2:]
    return [statistics.median(times) for times in zip(*rounds, strict=True)]


def bare_redraw_seconds():
    """For a page with one slider and one chart."""
    with chromium() as browser, dashboard(BARE_PAGE, cwd=ROOT) as server:
        return median_redraws([Visitor(browser, server.url).open()], "Scrap value", 12)[0]
