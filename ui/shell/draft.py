"""A visitor's study in the making. It lives in their session, so it survives a visit to another page."""

from collections.abc import Callable, Hashable, Mapping
from typing import Any, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from wearout.core.base.errors import InputError
from wearout.core.base.model import Lever
from wearout.core.base.paths import assign, look_up
from wearout.core.base.study import Study
from wearout.core.solving import example, parse_study
from wearout.core.store.saved import Version

Value = TypeVar("Value")
_PAGE = "page"


class Draft:
    """The values behind a page's inputs, valid or not. Widgets show them and write to them.

    A path is a study's key, such as "costs.scrap_count". Paths under "page." hold what is no part of the study.
    """

    def __init__(self, name: str, start: Study | None = None) -> None:
        self.name = name
        self.places: dict[str, tuple[DeltaGenerator, Lever]] = {}  # where this run drew each input, for its errors
        self._start = start
        self._loads = 0
        self.reset()

    def reset(self) -> None:
        self.load(self._start or {})

    def load(self, study: Study | Mapping[str, Any]) -> None:
        """Start afresh from this study. Every widget of the draft, uploaders and editors too, starts afresh with it."""
        self._values = study.to_draft() if isinstance(study, Study) else dict(study)
        self._memory: dict[str, tuple[Hashable, Any]] = {}
        self._loads += 1
        self.saved: tuple[Version, Study] | None = None  # the version last opened or saved, and its study

    def reload(self) -> None:
        """Keep the study's values and forget the page's, so that editors show a change made from elsewhere."""
        saved = self.saved
        self.load(self._study_values())
        self.saved = saved

    def _study_values(self) -> dict[str, Any]:
        return {key: value for key, value in self._values.items() if key != _PAGE}

    def get(self, path: str, default: Any = None) -> Any:
        return look_up(self._values, path, default)

    def set(self, path: str, value: Any) -> None:
        """None removes the key."""
        assign(self._values, path, value)

    def set_data(self, path: str, value: Any, title: str) -> None:
        """Put in the user's own data, which the example's title and credit no longer describe."""
        self.set(path, value)
        if self.get("source") or self.get("title") in ("", None, self.get("page.given_title")):
            self.set("title", title[:300])
            self.set("page.given_title", title[:300])
        self.set("source", None)

    def keep_or_park(self, path: str, is_wanted: bool, start: Any = None) -> None:
        """Switch a key off, or on again: it comes back as it was left, or else as `start`, so no entry is lost."""
        parked = f"page.parked.{path.replace('.', ' ')}"
        if (value := self.get(path)) is not None:
            self.set(parked, value)
        self.set(path, self.get(parked, start) if is_wanted else None)

    def key(self, name: str) -> str:
        return f"{self.name} {self._loads} {name}"

    def remember(self, name: str, given: Hashable, compute: Callable[[], Value]) -> Value:
        """The last result under this name, computed again only when `given` differs."""
        if name not in self._memory or self._memory[name][0] != given:
            self._memory[name] = (given, compute())
        return self._memory[name][1]

    def study(self) -> Study:
        return parse_study(self._study_values())

    def usable_study(self) -> Any:
        """The study, or the example while an input is wrong: something to take starting values from."""
        try:
            return self.study()
        except InputError:
            return self._start

    @property
    def currency(self) -> str:
        return self.get("currency", "")


def draft_of(name: str, *, is_model: bool = True) -> Draft:
    """This visitor's draft of a model, which starts as its example. A page that is no model gets an empty one."""
    drafts = st.session_state.setdefault("drafts", {})
    if name not in drafts:
        drafts[name] = Draft(name, example(name) if is_model else None)
    return drafts[name]


def current_draft() -> Draft:
    """The model that the visitor last worked on."""
    return draft_of(st.session_state.get("current model", "part-replacement"))


def make_current(draft: Draft) -> None:
    st.session_state["current model"] = draft.name
