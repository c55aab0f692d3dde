"""Sign-in against a mock provider, and a reverse proxy with a sub-path. Everything is on loopback."""

import shutil
import sys
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from tests.browser.driving import Visitor, dashboard, free_port, started
from tests.browser.test_sharing import save
from wearout import ROOT


@pytest.fixture(scope="module")
def provider():
    port = free_port()
    command = [sys.executable, "-m", "oidc_provider_mock", "--port", str(port)]
    with started(command, f"http://127.0.0.1:{port}", "/.well-known/openid-configuration") as server:
        yield server.url


def sign_in_settings(provider, url):
    return {
        "WEAROUT_OIDC_METADATA_URL": f"{provider}/.well-known/openid-configuration",
        "WEAROUT_OIDC_CLIENT_ID": "wearout",
        "WEAROUT_OIDC_CLIENT_SECRET": "secret",
        "WEAROUT_OIDC_REDIRECT_URI": f"{url}/oauth2callback",
        "WEAROUT_COOKIE_SECRET": "only-for-this-test-" * 2,
    }


def sign_in(visitor, account):
    visitor.page.get_by_role("button", name="Sign in").click()
    visitor.page.locator("input[name=sub]").first.fill(account)
    visitor.page.get_by_role("button", name="Authorize").first.click()
    expect(visitor.page.locator(".heading")).to_be_visible()
    return visitor.settle()


def assert_shut_out(visitor):
    expect(visitor.page.get_by_role("button", name="Sign in")).to_be_visible()
    expect(visitor.page.locator(".answer, .caption, [data-testid=stSidebar]")).to_have_count(0)


def test_nothing_opens_signed_out_and_saves_record_their_author(browser, provider):
    port = free_port()
    with dashboard(environment=sign_in_settings(provider, f"http://127.0.0.1:{port}"), port=port) as server:
        engineer = Visitor(browser, server.url)
        # A sub-page comes first, on a fresh server: the case in which Streamlit would skip app.py.
        for address in ("part-replacement", "", "part_replacement", "saved-studies"):
            assert_shut_out(engineer.open(address))
        sign_in(engineer, "engineer@example.com").open("part-replacement").type("Scrap count", 6)
        engineer.context.clear_cookies()
        engineer.page.reload()
        assert_shut_out(engineer)
        engineer.context.clear_cookies(name="wearout_link")  # as when a sign-in lapses on an open page
        expect(sign_in(engineer, "engineer@example.com").answer).to_contain_text("every 296 minutes")
        link = save(engineer, "Seal")
        expect(engineer.open("saved-studies").page.get_by_text("by engineer@example.com")).to_be_visible()

        manager = Visitor(browser, server.url).open(link.removeprefix(f"{server.url}/"))
        assert_shut_out(manager)
        expect(sign_in(manager, "manager@example.com").answer).to_contain_text("Change every 296 minutes")
        for visitor in (engineer, manager):
            visitor.context.close()


@contextmanager
def nginx(folder, port, upstream):
    """With the documented configuration."""
    if not (program := shutil.which("nginx") or shutil.which("/usr/sbin/nginx")):
        pytest.skip("The reverse-proxy test was skipped: nginx is not installed.")
    location = (ROOT / "docs" / "nginx.conf").read_text().replace("8501", str(upstream))
    scratch = "".join(f"{use}_temp_path {folder};" for use in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/pid; events {{}}\n"
        f"http {{ access_log off; {scratch} server {{ listen 127.0.0.1:{port};\n{location} }} }}"
    )
    command = [program, "-e", "stderr", "-c", str(folder / "nginx.conf")]
    with started(command, f"http://127.0.0.1:{port}/wearout", "/_stcore/health") as proxy:
        yield proxy


def test_behind_nginx_under_a_sub_path_with_sign_in(browser, provider, tmp_path):
    port, upstream = free_port(), free_port()
    settings = sign_in_settings(provider, f"http://127.0.0.1:{port}/wearout")
    with dashboard(environment=settings, base="/wearout", port=upstream), nginx(tmp_path, port, upstream) as proxy:
        visitor = sign_in(Visitor(browser, proxy.url).open(), "engineer@example.com").open("part-replacement")
        expect(visitor.upload("lives", "seals.csv", "hours\n150\n420\n610\n980\n").answer).to_contain_text("hours")
        link = save(visitor, "Seal")
        assert link.startswith(f"{proxy.url}/what-if?")
        assert b"Seal" in visitor.download("Download this study")
        expect(visitor.open(link.removeprefix(f"{proxy.url}/")).answer).to_contain_text("hours")
        visitor.context.close()
