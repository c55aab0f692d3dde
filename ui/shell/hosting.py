"""What is settled before the server starts: whether sign-in is on, and whether it is whole."""

import ipaddress
import os
import sys
from typing import Any
from urllib.parse import parse_qs, quote, unquote, urlsplit

import streamlit as st
from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from streamlit import net_util

from wearout.core.base.errors import InputError
from wearout.core.base.text import listed
from wearout.ui.shell.navigation import TITLES

VARIABLES = {
    "server_metadata_url": "WEAROUT_OIDC_METADATA_URL",
    "client_id": "WEAROUT_OIDC_CLIENT_ID",
    "client_secret": "WEAROUT_OIDC_CLIENT_SECRET",
    "redirect_uri": "WEAROUT_OIDC_REDIRECT_URI",
    "cookie_secret": "WEAROUT_COOKIE_SECRET",
}
REQUIRED = "WEAROUT_REQUIRE_SIGN_IN"
_SHORTEST_SECRET = 32
_LINK_COOKIE = "wearout_link"


def sign_in_settings() -> dict[str, Any]:
    """From the environment, over Streamlit's own secrets file. Empty when sign-in is off."""
    from_file = st.secrets.get("auth") if st.secrets.load_if_toml_exists() else None
    given = {key: os.environ[name] for key, name in VARIABLES.items() if os.environ.get(name)}
    settings = (from_file.to_dict() if from_file else {}) | given
    strays = [name for name in os.environ if name.startswith("WEAROUT_OIDC") and name not in VARIABLES.values()]
    if from_file is None and not settings and not strays:
        if _is_required():
            raise InputError(
                f"{REQUIRED} is on, so Wearout will not start without sign-in. Set {listed(list(VARIABLES.values()))}."
            )
        return {}
    if missing := [name for key, name in VARIABLES.items() if not settings.get(key)]:
        raise InputError(f"Sign-in is only half set up, so Wearout will not start. Set {listed(missing)}.")
    if len(settings["cookie_secret"]) < _SHORTEST_SECRET:
        raise InputError(f"{VARIABLES['cookie_secret']} must be at least {_SHORTEST_SECRET} random characters.")
    for key in ("server_metadata_url", "redirect_uri"):
        if urlsplit(settings[key]).scheme not in ("http", "https"):
            raise InputError(f"{VARIABLES[key]} must be a whole address, starting with https://.")
    if not settings["redirect_uri"].endswith("/oauth2callback"):
        raise InputError(f"{VARIABLES['redirect_uri']} must be the dashboard's address followed by /oauth2callback.")
    return settings


def _is_required() -> bool:
    """A misspelt value counts as yes, which is the safe side."""
    return os.environ.get(REQUIRED, "").strip().lower() not in ("", "0", "false", "no", "off")


def keep_to_ourselves() -> None:
    """Streamlit asks outside hosts for this server's addresses when a websocket's Origin differs from its Host."""
    net_util.get_external_ip = net_util.get_internal_ip = lambda: None  # type: ignore[assignment]


def secrets_or_exit() -> dict[str, Any] | None:
    try:
        settings = sign_in_settings()
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
    if not settings and (warning := exposure_warning(st.get_option("server.address"))):
        print(warning, file=sys.stderr, flush=True)
    return {"auth": settings} if settings else None


def exposure_warning(address: str | None) -> str:
    try:
        is_loopback = ipaddress.ip_address(address or "0.0.0.0").is_loopback
    except ValueError:
        is_loopback = address == "localhost" or str(address).startswith("unix://")
    if is_loopback:
        return ""
    return (
        f"Warning: Wearout is listening on {address or 'every interface'} with sign-in off. Anyone who can reach this "
        "port can open and save studies. See docs/hosting.md."
    )


class KeepLink:
    """Brings a visitor back to their study or draft, since Streamlit ends every sign-in on the home page."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def amended(message: Message) -> None:
            if message["type"] == "http.response.start":
                _amend(Request(scope), MutableHeaders(scope=message))
            await send(message)

        await self.app(scope, receive, amended if scope["type"] == "http" else send)


def _amend(request: Request, headers: MutableHeaders) -> None:
    def set_cookie(value: str, seconds: int) -> None:
        headers.append("set-cookie", f"{_LINK_COOKIE}={value}; Max-Age={seconds}; Path=/; HttpOnly; SameSite=Lax")

    # A sign-in that lapses on an open page asks the server for no address, so only the referrer tells where it was.
    at = request.headers.get("referer", "") if request.url.path.endswith("/auth/login") else str(request.url)
    path, _, query = at.partition("?")
    if parse_qs(query).keys() & {"study", "draft"}:
        set_cookie(quote(f"{path.rpartition('/')[2]}?{query}", safe=""), 600)
    elif request.url.path.endswith("/oauth2callback") and "location" in headers and _LINK_COOKIE in request.cookies:
        # Only a page's name and the query are used, so the cookie cannot send anyone to another site.
        name, _, query = unquote(request.cookies[_LINK_COOKIE]).partition("?")
        headers["location"] += f"{name if name in TITLES else ''}?{quote(query, safe='=&%+')}"
        set_cookie("", 0)
