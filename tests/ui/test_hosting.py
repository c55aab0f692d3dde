import os
import subprocess
import sys

import pytest

from tests.browser.driving import free_port
from wearout import InputError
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
    ],
)
def test_half_a_sign_in_is_refused(changes, message, monkeypatch):
    for name, value in (WHOLE | changes).items():
        monkeypatch.setenv(name, value)
    with pytest.raises(InputError, match=message):
        sign_in_settings()


@pytest.mark.parametrize("in_file", [False, True])
def test_the_server_does_not_start_on_half_a_sign_in(in_file, tmp_path):
    (tmp_path / ".streamlit").mkdir()
    (tmp_path / ".streamlit" / "secrets.toml").write_text('[auth]\nclient_id = "wearout"' if in_file else "")
    environment = os.environ | ({} if in_file else {"WEAROUT_OIDC_CLIENT_ID": "wearout"})
    command = [sys.executable, "-m", "wearout", f"--server.port={free_port()}", "--server.headless=true"]
    done = subprocess.run(command, env=environment, cwd=tmp_path, capture_output=True, text=True, timeout=60)
    assert (done.returncode, "Traceback" in done.stderr) == (2, False)
    assert "WEAROUT_OIDC_CLIENT_SECRET" in done.stderr


@pytest.mark.parametrize("address", ["127.0.0.1", "::1", "localhost", "0.0.0.0", "::", "", None, "dashboard"])
def test_listening_beyond_loopback_is_warned_of(address):
    assert ("sign-in off" in exposure_warning(address)) == (address not in ("127.0.0.1", "::1", "localhost"))
