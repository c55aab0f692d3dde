import subprocess
import sys
import time

import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from tests.browser.driving import dashboard, free_port
from wearout import InputError
from wearout.ui.shell import sign_in
from wearout.ui.shell.hosting import exposure_warning, sign_in_settings

WHOLE = {
    "WEAROUT_OIDC_METADATA_URL": "http://127.0.0.1:9/.well-known/openid-configuration",
    "WEAROUT_OIDC_CLIENT_ID": "wearout",
    "WEAROUT_OIDC_CLIENT_SECRET": "secret",
    "WEAROUT_OIDC_REDIRECT_URI": "http://127.0.0.1:9/oauth2callback",
    "WEAROUT_COOKIE_SECRET": "x" * 32,
}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        *(({name: ""}, f"Set {name}") for name in WHOLE),
        ({"WEAROUT_COOKIE_SECRET": "short"}, "at least 32"),
        ({"WEAROUT_OIDC_REDIRECT_URI": "http://127.0.0.1:9/"}, "/oauth2callback"),
        (dict.fromkeys(WHOLE, "") | {"WEAROUT_OIDC_CLIENTID": "misspelt"}, "half set up"),
        (dict.fromkeys(WHOLE, "") | {"WEAROUT_REQUIRE_SIGN_IN": "true"}, "will not start without sign-in"),
    ],
)
def test_half_a_sign_in_is_refused(changes, message, monkeypatch):
    for name, value in (WHOLE | changes).items():
        monkeypatch.setenv(name, value)
    with pytest.raises(InputError, match=message):
        sign_in_settings()


def test_the_server_does_not_start_on_half_a_sign_in(tmp_path):
    (tmp_path / ".streamlit").mkdir()
    (tmp_path / ".streamlit" / "secrets.toml").write_text('[auth]\nclient_id = "wearout"')
    command = [sys.executable, "-m", "wearout", f"--server.port={free_port()}", "--server.headless=true"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=60)
    assert (done.returncode, "Traceback" in done.stderr) == (2, False)
    assert "WEAROUT_OIDC_CLIENT_SECRET" in done.stderr


@pytest.mark.parametrize("address", ["127.0.0.1", "::1", "localhost", "0.0.0.0", "::", "", None, "dashboard"])
def test_listening_beyond_loopback_is_warned_of(address):
    assert ("sign-in off" in exposure_warning(address)) == (address not in ("127.0.0.1", "::1", "localhost"))


@pytest.mark.parametrize(("seconds", "may_enter"), [(60, True), (-1, False), (None, False)])
def test_a_token_that_has_run_out_lets_nobody_in(seconds, may_enter, monkeypatch):
    monkeypatch.setattr(sign_in, "_is_on", lambda: True)
    monkeypatch.setattr(sign_in.st, "user", {"is_logged_in": True, "exp": seconds and time.time() + seconds})
    assert sign_in.may_enter() == may_enter


# Any look-up of, or connection to, another host is written to the log and stopped before it leaves the process.
NO_NETWORK = """
import sys
def guard(event, arguments):
    if event in ("socket.connect", "socket.sendto", "socket.getaddrinfo", "socket.gethostbyname"):
        target = arguments[1] if event in ("socket.connect", "socket.sendto") else arguments
        if isinstance(target, tuple) and target[0] not in ("127.0.0.1", "localhost", "::1"):
            print("OUTSIDE", target, flush=True)
            raise OSError("The network is stubbed.")
sys.addaudithook(guard)
from wearout.cli import main
main()
"""


def test_a_websocket_from_another_origin_makes_the_server_ask_nobody():
    with dashboard((sys.executable, "-c", NO_NETWORK), {"no_proxy": "*", "NO_PROXY": "*"}) as server:
        with pytest.raises(InvalidStatus, match="403"):
            connect(server.url.replace("http", "ws") + "/_stcore/stream", origin="https://other.example", proxy=None)
        assert "OUTSIDE" not in server.log.read_text()
