"""The time from a key press on a slider to the painted answer, measured inside Chromium."""

import sys

import numpy as np

from benchmarks.measuring import ROOT
from tests.browser.driving import Visitor, chromium, dashboard

# Run from the project's root, so that the bare page has the dashboard's own Streamlit settings.
BARE_PAGE = (sys.executable, "-m", "streamlit", "run", str(ROOT / "benchmarks" / "bare_page.py"))
_WATCH = """() => {
    let pressed;
    document.addEventListener('keydown', () => { pressed = performance.now(); }, {once: true, capture: true});
    const painted = read => new Promise(done => {
        const before = read();
        const watcher = new MutationObserver(() => {
            if (!read() || read() === before) return;
            watcher.disconnect();
            requestAnimationFrame(() => setTimeout(() => done((performance.now() - pressed) / 1000)));
        });
        watcher.observe(document.body, {subtree: true, childList: true, characterData: true, attributes: true});
    });
    window.painted = Promise.all([
        painted(() => [...document.querySelectorAll('.answer, .figures')].map(part => part.textContent).join()),
        painted(() => document.querySelector('.stPlotlyChart')?.querySelector('.js-line')?.getAttribute('d')),
    ]);
}"""


def press_to_paint(visitor, label, key):
    """Seconds until the answer is painted, and until the first chart is."""
    visitor.slider(label).focus()
    visitor.page.evaluate(_WATCH)
    visitor.page.keyboard.press(key)
    seconds = visitor.page.evaluate("window.painted")
    visitor.settle().page.wait_for_timeout(400)
    return seconds


def median_redraws(visitors, label, presses=30):
    """Both times, for each visitor. They take turns in a changing order, so that a busy moment falls on all of them."""
    for visitor in visitors:
        visitor.page.wait_for_selector(".js-line", state="attached")
    keys = ["ArrowRight"] * (presses // 2 + 2) + ["ArrowLeft"] * (presses // 2)
    times, dice = np.empty((len(keys), len(visitors), 2)), np.random.default_rng(0)
    for turn, key in enumerate(keys):
        for place in dice.permutation(len(visitors)):
            times[turn, place] = press_to_paint(visitors[place], label, key)
    return np.median(times[2:], axis=0)


def bare_redraw_seconds():
    """To the answer, on a page with one slider and one chart."""
    with chromium() as browser, dashboard(BARE_PAGE, cwd=ROOT) as server:
        return median_redraws([Visitor(browser, server.url).open()], "Scrap value", 12)[0, 0]
