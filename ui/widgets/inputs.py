"""Widgets that show a draft's value and write changes back to it. Labels and options are literal text."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from wearout.core.base.errors import InputError, OutOfRange
from wearout.core.base.model import Lever
from wearout.core.base.study import LARGEST
from wearout.core.base.text import TIME_UNITS, UNNAMED_TIME, with_unit
from wearout.core.life.distributions import KINDS, parameter_names
from wearout.ui.shell.blank import ASKED
from wearout.ui.shell.draft import Draft
from wearout.ui.widgets.markup import literal

_SLIDER_STEPS = 200
_CURRENCIES = ("€", "$", "£", "₺", "CHF", "kr")


def bound(draft: Draft, name: str, shown: Any, store: Callable[[Any], None]) -> dict[str, Any]:
    """The `key` and `on_change` that make any widget show `shown` and hand a change to `store`."""
    key = draft.key(name)
    if (
        key not in st.session_state
        or st.session_state[key] != shown
        or (shown not in (None, "") and _is_unmounted(key))
    ):
        st.session_state[key] = shown

    def changed() -> None:
        store(st.session_state[key])
        draft.is_touched = True

    return {"key": key, "on_change": changed}


def _is_unmounted(key: str) -> bool:
    """Whether the browser has yet to report this widget, as while its code loads on a slow line.

    Streamlit sends a value once. A widget that misses it starts at its default, and reports that as the user's entry.
    Sending it on every run would wipe what is being typed, and no public call tells the two cases apart.
    """
    context = get_script_run_ctx()
    state = context.session_state._state if context else None
    return state is not None and state._get_widget_id(key) not in state._new_widget_state.states


def _bound_to_path(draft: Draft, path: str, default: Any) -> dict[str, Any]:
    return bound(draft, path, draft.get(path, default), lambda value: draft.set(path, value))


def label_of(draft: Draft, lever: Lever) -> str:
    return with_unit(lever.label, lever.unit_in(draft.currency, draft.get("time_unit") or UNNAMED_TIME))


def _marked_label(draft: Draft, lever: Lever) -> str:
    return literal(label_of(draft, lever)) + " :orange-badge[example]" * (lever.path in draft.unconfirmed)


def reworded(error: InputError, lever: Lever) -> str:
    """A study's complaint about one input, in that input's own words and unit."""
    if not isinstance(error, OutOfRange):
        return str(error).replace(f"{lever.path}:", f"{lever.label}:", 1)
    bound, given = (f"{_shown(lever, value):,.10g}{' %' * lever.per_cent}" for value in (error.bound, error.given))
    return f"{lever.label} must be {error.rule} {bound}, but is {given}."


def _shown(lever: Lever, value: float) -> float:
    return float(f"{100 * value:.12g}") if lever.per_cent else float(value)


def _stored(lever: Lever, shown: float | None) -> float | None:
    if shown is None:
        return None
    return (
        float(f"{shown / 100:.12g}")
        if lever.per_cent
        else int(shown)
        if lever.whole and float(shown).is_integer()
        else shown
    )


def slider(draft: Draft, lever: Lever, default: float = 0.0, *, is_optional: bool = False) -> float:
    """A slider and a typed box for the draft's number at the lever's path; on a blank start, an empty box."""
    if draft.get(lever.path) is None:
        if not default and lever.path in draft.get(ASKED, ()):
            draft.wanted[lever.path] = lever.label
            number(draft, lever, placeholder="Enter it")
            return default
        draft.set(lever.path, default)
    value = draft.get(lever.path)
    return slider_for(draft, lever, value, lambda new: draft.set(lever.path, new), is_optional=is_optional)


def slider_for(
    draft: Draft, lever: Lever, value: float, store: Callable[[Any], None], *, is_optional: bool = False
) -> float:
    """A slider and a typed box for one number. The range follows what is typed. An optional one can be emptied."""
    shown, label = _shown(lever, value), _marked_label(draft, lever)
    range_key = draft.key(f"{lever.path} range")
    low, high, step = st.session_state.get(range_key, (math.inf, -math.inf, 0))
    if not low <= shown <= high:
        low, high, step = st.session_state[range_key] = _slider_range(lever, shown)

    def slid(new: float | None) -> None:
        store(_stored(lever, new))
        draft.confirm(lever.path)
        st.session_state["slid"] = draft.name

    def typed(new: float | None) -> None:
        if new is not None or is_optional:
            slid(new)
            st.session_state.pop(range_key, None)

    place = st.container(horizontal=True, vertical_alignment="bottom")
    draft.places[lever.path] = (place, lever)
    # Streamlit resets a slider whose range changes, so each range has a key of its own.
    binding = bound(draft, f"{lever.path} {low} {high}", min(max(shown, low), high), slid)
    place.slider(label, low, high, step=step, format="%,.12g", help=literal(lever.help) or None, **binding)
    binding = bound(draft, f"{lever.path} typed", shown, typed)
    # Only a box with no default can be emptied, and its button for that needs room.
    binding |= {"value": None, "width": 112} if is_optional else {"width": 92}
    place.number_input(label, step=step, format="%.12g", label_visibility="collapsed", **binding)
    return value


def _slider_range(lever: Lever, shown: float) -> tuple[float, float, float]:
    """Round ends and a round step, from about nothing to some three times the value."""
    least, most = _shown(lever, lever.minimum), _shown(lever, lever.maximum)
    high = min(
        _round_up(
            min(2.5 * abs(shown), LARGEST / 1e3)
            or (20 if lever.per_cent else max(10, 100 * (lever.step > 1) * lever.step))
        ),
        most,
    )
    step = max(_round_up(high / _SLIDER_STEPS), float(lever.whole), lever.step)
    low = max(least, -high if shown < 0 else 0.0)
    low = min(float(f"{math.ceil(low / step - 1e-9) * step:.12g}"), max(shown, least))
    return low, max(high, low + step), step


def _round_up(value: float) -> float:
    power = 10.0 ** math.floor(math.log10(value))
    return next(float(f"{size * power:.3g}") for size in (1, 2, 5, 10) if size * power >= value * (1 - 1e-9))


def number(draft: Draft, lever: Lever, default: float | None = None, placeholder: str = "") -> Any:
    """A typed box alone. Left blank, it removes the key."""
    value = draft.get(lever.path, default)
    shown = None if value is None else _shown(lever, value)

    def store(new: float | None) -> None:
        draft.set(lever.path, _stored(lever, new))
        draft.confirm(lever.path)

    binding = bound(draft, lever.path, shown, store)
    place = st.container()
    draft.places[lever.path] = (place, lever)
    label, tip = _marked_label(draft, lever), literal(lever.help) or None
    place.number_input(label, value=None, step=1.0, format="%.12g", help=tip, placeholder=placeholder, **binding)
    return value


def text(draft: Draft, path: str, label: str, help: str = "") -> str:
    return st.text_input(literal(label), help=literal(help) or None, **_bound_to_path(draft, path, "")) or ""


def toggle(draft: Draft, path: str, label: str, help: str = "", default: bool = False) -> bool:
    return st.toggle(literal(label), help=literal(help) or None, **_bound_to_path(draft, path, default))


def choice(
    draft: Draft, path: str, label: str, options: Mapping[Any, str], help: str = "", *, radio: bool = False
) -> Any:
    """One of `options`, which maps each value to its words. The first is the default."""
    if draft.get(path) not in options:
        draft.set(path, next(iter(options)))
    if radio:
        return switch(draft, label, options, draft.get(path), lambda value: draft.set(path, value), help)
    binding, tip = _bound_to_path(draft, path, None), literal(help) or None
    return st.selectbox(literal(label), options, format_func=options.__getitem__, help=tip, **binding)


def switch(
    draft: Draft, label: str, options: Mapping[Any, str], shown: Any, store: Callable[[Any], None], help: str = ""
) -> Any:
    """Radio buttons for a choice that is no single key, such as which form the study takes."""
    words, binding = {key: literal(text) for key, text in options.items()}, bound(draft, label, shown, store)
    tip = literal(help) or None
    return st.radio(literal(label), words, format_func=words.__getitem__, horizontal=True, help=tip, **binding)


def choices(draft: Draft, path: str, label: str, options: Mapping[Any, str], help: str = "") -> list[Any]:
    """Any number of `options`. Earlier picks that are no longer on offer are dropped."""
    draft.set(path, [picked for picked in draft.get(path, ()) if picked in options])
    binding = _bound_to_path(draft, path, [])
    return st.multiselect(
        literal(label), options, format_func=options.__getitem__, help=literal(help) or None, **binding
    )


def _open_choice(draft: Draft, path: str, label: str, usual: Sequence[str]) -> None:
    value = draft.get(path) or None
    options = [*usual, value] if value and value not in usual else usual
    binding = bound(draft, path, value, lambda new: draft.set(path, new))
    tip = "A label only: no figure is converted. Pick one or type your own."
    st.selectbox(label, options, index=None, accept_new_options=True, placeholder="Not named", help=tip, **binding)


def currency(draft: Draft) -> None:
    _open_choice(draft, "currency", "Currency", _CURRENCIES)


def time_unit(draft: Draft) -> None:
    _open_choice(draft, "time_unit", "Unit of age", TIME_UNITS)


_PARAMETERS = {
    "shape": Lever("", "Shape", help="For a Weibull: above 1 the part wears out; below 1 it fails early."),
    "scale": Lever("", "Scale", "{time_unit}", "For a Weibull: the age by which 63 % have failed."),
    "location": Lever("", "Failure-free period", "{time_unit}", "No part fails before this age."),
    "mean": Lever("", "Mean", "{time_unit}"),
    "mu": Lever("", "Mean of the natural log"),
    "sigma": Lever("", "Standard deviation of the natural log"),
    "sd": Lever("", "Standard deviation", "{time_unit}"),
    "low": Lever("", "Shortest", "{time_unit}"),
    "mode": Lever("", "Most likely", "{time_unit}"),
    "high": Lever("", "Longest", "{time_unit}"),
    "value": Lever("", "Always", "{time_unit}"),
}
KIND_NAMES = {kind: kind.capitalize() for kind in KINDS} | {"triangular": "Three-point guess"}


def distribution(draft: Draft, path: str, typical: float) -> None:
    """A kind and its parameters. A newly picked kind starts near `typical`, and each kind keeps what was typed."""
    kind = draft.get(f"{path}.kind", "weibull")
    starts = {"shape": 2.0, "location": 0.0, "mu": round(math.log(typical), 2), "sigma": 0.5}
    starts |= {"sd": typical / 4, "low": typical / 2, "high": 1.5 * typical}

    def start(new: str) -> None:
        draft.set(f"page.kinds.{kind}", draft.get(path))
        fresh = {"kind": new} | {name: starts.get(name, typical) for name in parameter_names(new)}
        draft.set(path, draft.get(f"page.kinds.{new}", fresh))

    if draft.get(path) is None:
        start(kind)
    st.selectbox("Distribution", KINDS, format_func=KIND_NAMES.__getitem__, **bound(draft, f"{path}.kind", kind, start))
    for name in parameter_names(kind):
        number(draft, replace(_PARAMETERS[name], path=f"{path}.{name}"))
