import pytest

from tests.browser.driving import Visitor, chromium, dashboard, find_chromium


@pytest.fixture(scope="session")
def browser():
    if not find_chromium():
        pytest.skip("BROWSER TESTS SKIPPED: no Chromium was found. Install it, or name it in WEAROUT_CHROMIUM.")
    with chromium() as started:
        yield started


@pytest.fixture(scope="session")
def server(browser):
    with dashboard() as started:
        yield started


@pytest.fixture(scope="session")
def tab(browser, server):
    """Shared for the scripts that it has compiled, which halves a page's loading. Each load is a session of its own."""
    return Visitor(browser, server.url)


@pytest.fixture
def visitor(tab, server):
    """A fresh session. Every test also proves that nothing crashed and that no outside host was asked."""
    logged = server.log.stat().st_size
    tab.requests.clear()
    yield tab
    crashes = tab.page.get_by_test_id("stException").count()
    tab.page.goto("about:blank")
    assert not crashes
    assert [url for url in tab.requests if not url.startswith((server.url, "data:", "blob:"))] == []
    assert b"Traceback" not in server.log.read_bytes()[logged:]
