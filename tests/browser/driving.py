"""Starts the dashboard and drives it in the system's Chromium. The benchmarks use this too."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from wearout.ui.shell.navigation import SECTIONS, TITLES

# No graphics card is emulated, which on two cores is far slower than plain drawing.
QUIET = [
    "--disable-gpu",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
    # No name but loopback is looked up. The mock sign-in page asks an outside host for a style sheet.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
    "--no-proxy-server",
]
PATIENCE = 60_000
expect.set_options(timeout=PATIENCE / 2)


def find_chromium():
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "chrome", "msedge")
    return os.environ.get("WEAROUT_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=QUIET)
        yield browser
        browser.close()


def free_port():
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return listener.getsockname()[1]


@dataclass
class Server:
    url: str
    process: subprocess.Popen
    log: Path


@contextmanager
def started(command, url, health="", **options):
    """A process that answers at `url` + `health`, until the block ends."""
    with tempfile.TemporaryDirectory() as folder, (log := Path(folder, "log")).open("w") as output:
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.STDOUT, **options)
        try:
            deadline = time.monotonic() + PATIENCE / 1000
            while not _answers(url + health):
                assert process.poll() is None, log.read_text()
                assert time.monotonic() < deadline, log.read_text()
                time.sleep(0.1)
            yield Server(url, process, log)
        finally:
            process.kill()
            process.wait()


def _answers(url):
    try:
        urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url, timeout=2).close()
    except OSError:
        return False
    return True


@contextmanager
def dashboard(command=(sys.executable, "-m", "wearout"), environment=(), base="", port=None, cwd=None):
    """The dashboard on a loopback port, with a data folder of its own."""
    port = port or free_port()
    flags = [f"--server.port={port}", "--server.headless=true", f"--server.baseUrlPath={base.strip('/')}"]
    with tempfile.TemporaryDirectory() as data:
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("WEAROUT_")}
        variables = inherited | {"WEAROUT_DATA": data} | dict(environment)
        url = f"http://127.0.0.1:{port}{base}"
        with started([*command, *flags], url, "/_stcore/health", env=variables, cwd=cwd) as server:
            yield server


class Visitor:
    """One person's browser window. `page` is Playwright's. Given a `context`, it is a new tab there."""

    def __init__(self, browser, url, width=1366, height=768, scheme="light", context=None):
        self.url = url
        self.context = context or browser.new_context(viewport={"width": width, "height": height}, color_scheme=scheme)
        self.page = self.context.new_page()
        self.page.set_default_timeout(PATIENCE)
        self.requests = []
        self.page.on("request", lambda request: self.requests.append(request.url))

    def open(self, address=""):
        self.page.goto(f"{self.url}/{address}")
        expect(self.page.locator(".heading")).to_be_visible(timeout=PATIENCE)
        return self.settle()

    def go(self, title):
        """To another page by the menu, which keeps the session."""
        section = next(name for name, addresses in SECTIONS.items() if title in map(TITLES.get, addresses))
        self.page.get_by_test_id("stTopNavSection").filter(has_text=section).last.click()
        self.page.get_by_role("menuitem", name=title, exact=True).click()
        expect(self.page).to_have_title(f"{title} · Wearout")
        return self.settle()

    def settle(self):
        """Wait until the script has finished and nothing on the page is stale."""
        self.page.wait_for_timeout(250)
        self.page.wait_for_selector('[data-testid="stApp"][data-test-script-state="notRunning"]')
        self.page.wait_for_selector('[data-stale="true"]', state="detached")
        return self

    @property
    def answer(self):
        return self.page.locator(".answer").first

    @property
    def alerts(self):
        return self.page.get_by_test_id("stMain").get_by_test_id("stAlert")

    def box(self, label):
        return self.page.get_by_test_id("stNumberInput").get_by_label(label).and_(self.page.locator("input")).first

    def slider(self, label):
        return self.page.get_by_role("slider", name=label).first

    def type(self, label, value):
        self.box(label).fill(str(value))
        self.box(label).press("Enter")
        return self.settle()

    def press(self, name):
        self.page.get_by_role("button", name=name).first.click()
        return self.settle()

    def click(self, text):
        """A radio option, toggle, tab or expander, by its words."""
        self.page.get_by_text(text, exact=True).locator("visible=true").first.click()
        return self.settle()

    def pick(self, label, option):
        box = self.page.get_by_role("combobox", name=label).first
        box.scroll_into_view_if_needed()
        self.settle()  # a list that opens while the page scrolls closes again
        box.click()
        self.page.get_by_role("option", name=option).first.click()
        return self.settle()

    def upload(self, label, name, content):
        uploader = self.page.get_by_test_id("stFileUploader").filter(has_text=label).first
        content = content.encode() if isinstance(content, str) else content
        uploader.locator("input[type=file]").set_input_files(
            {"name": name, "mimeType": "text/plain", "buffer": content}
        )
        self.page.wait_for_timeout(400)
        return self.settle()

    def download(self, name):
        with self.page.expect_download() as started:
            self.page.get_by_role("button", name=name).first.click()
        return Path(started.value.path()).read_bytes()

    def screenshot(self, path):
        self.page.wait_for_timeout(800)
        self.page.screenshot(path=path)
