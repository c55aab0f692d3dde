import pytest
from playwright.sync_api import expect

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
def context(browser):
    """Shared for its cache, which halves a page's loading. Each tab is still a session of its own."""
    return browser.new_context(viewport={"width": 1366, "height": 768})


@pytest.fixture
def visitor(browser, context, server):
    """A fresh session. Every test also proves that nothing crashed and that no outside host was asked."""
    logged = server.log.stat().st_size
    visitor = Visitor(browser, server.url, context=context)
    yield visitor
    expect(visitor.page.get_by_test_id("stException")).to_have_count(0, timeout=1000)
    visitor.page.close()
    assert [url for url in visitor.requests if not url.startswith((server.url, "data:", "blob:"))] == []
    assert b"Traceback" not in server.log.read_bytes()[logged:]
