"""A visitor's study in the making. It lives in their session, and `keeping` brings it back after a reload."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from wearout.core.base.caching import size_of
from wearout.core.base.errors import InputError
from wearout.core.base.model import Lever
from wearout.core.base.paths import assign, look_up
from wearout.core.base.rows import Rows
from wearout.core.base.study import Study
from wearout.core.base.unconfirmed import borrowed_in
from wearout.core.solving import example, parse_study
from wearout.core.store.draft_values import snapshot
from wearout.core.store.saved import Version
from wearout.ui.shell.blank import ASKED, Missing, blank_of

Value = TypeVar("Value")
_PAGE, _BORROWED = "page", "page.borrowed"
_UNDO_STEPS, _UNDO_BYTES = 5, 50 << 20


class Draft:
    """The values behind a page's inputs, valid or not. Widgets show them and write to them.

    A path is a study's key, such as "costs.scrap_count". Paths under "page." hold what is no part of the study.
    """

    def __init__(self, name: str, start: Study | None = None) -> None:
        self.name = name
        self.places: dict[str, tuple[DeltaGenerator, Lever]] = {}  # where this run drew each input, for its errors
        self.wanted: dict[str, str] = {}  # the labels of the figures that this run asked for
        self.earlier: list[dict[str, Any]] = []  # snapshots of the work that was replaced, the latest last
        self._start = start
        self._loads = 0
        self.reset(may_undo=False)

    def reset(self, *, may_undo: bool = True) -> None:
        self.load(self._start or {}, may_undo=may_undo, is_example=True)

    def open_example(self, name: str) -> None:
        self.load(example(name), is_example=True)

    def start_blank(self, *, may_undo: bool = True) -> None:
        assert self._start
        self.load(blank_of(self._start), may_undo=may_undo, is_example=True)

    def load(self, study: Study | Mapping[str, Any], *, may_undo: bool = True, is_example: bool = False) -> None:
        """Start afresh from this study. Every widget of the draft, uploaders and editors too, starts afresh with it."""
        if may_undo:
            self.checkpoint()
        values = study.to_draft() if isinstance(study, Study) else dict(study)
        assign(values, _BORROWED, borrowed_in(values) or None)
        values.pop("unconfirmed", None)
        self._begin(values)
        self._is_start = study is self._start
        self.is_touched = not is_example

    def _begin(self, values: dict[str, Any]) -> None:
        self._values = values
        self._loaded = _filled(self._study_values())
        self._memory: dict[str, tuple[Hashable, Any]] = {}
        self._loads += 1
        self.saved: tuple[Version, Study] | None = None  # the version last opened or saved, and its study

    def reload(self) -> None:
        """Keep the study's values and forget the page's, so that editors show a change made from elsewhere."""
        saved, borrowed, asked = self.saved, self.get(_BORROWED), self.get(ASKED)
        self.set("files", self.files or None)
        self._begin(self._study_values())
        self.set(_BORROWED, borrowed)
        self.set(ASKED, asked)
        self.saved, self.is_touched = saved, True

    def _study_values(self) -> dict[str, Any]:
        return {key: value for key, value in self._values.items() if key != _PAGE}

    @property
    def has_work(self) -> bool:
        """Whether it holds anything that a click could not bring back."""
        return self.is_touched or _filled(self._study_values()) != self._loaded

    @property
    def is_worth_keeping(self) -> bool:
        return self._start is not None and (not self._is_start or bool(self.earlier) or self.has_work)

    @property
    def is_as_saved(self) -> bool:
        try:
            return self.saved is not None and self.study() == self.saved[1]
        except InputError:
            return False

    def checkpoint(self) -> None:
        """Call it before replacing the user's entries, so that `undo` brings them back."""
        if self.has_work and self.earlier[-1:] != [present := self._present()]:
            self.earlier = [*self.earlier, present][-_UNDO_STEPS:]
            while len(self.earlier) > 1 and size_of(self.earlier, depth=10) > _UNDO_BYTES:
                del self.earlier[0]

    def undo(self) -> None:
        """Work done since then goes to the back of the queue, so undoing loses nothing either."""
        if self.earlier:
            last = self.earlier.pop()
            self.earlier = [self._present()] * self.has_work + self.earlier
            self._resume(last)

    def _present(self) -> dict[str, Any]:
        saved = self.saved and [asdict(self.saved[0]), self.saved[1].to_draft()]
        return {"values": snapshot(self._values), "saved": saved, "has_work": self.has_work}

    def _resume(self, present: Mapping[str, Any]) -> None:
        saved = present["saved"] and (Version(**present["saved"][0]), parse_study(present["saved"][1]))
        self._begin(snapshot(present["values"]))
        self.saved, self.is_touched, self._is_start = saved, present["has_work"], False

    def state(self) -> dict[str, Any]:
        """All that `restore` needs, safe to hand to another thread."""
        return self._present() | {"earlier": list(self.earlier), "loads": self._loads}

    def restore(self, state: Mapping[str, Any]) -> None:
        # After a restart the browser still holds the old widgets, and an editor would make its edits twice.
        self._loads = state["loads"]
        self._resume(state)
        self.earlier = state["earlier"]

    @contextmanager
    def unchanged(self) -> Iterator[None]:
        """Takes back what the block does to the values, as when a kept file is read again under later edits."""
        before = snapshot(self._values)
        try:
            yield
        finally:
            # Uploads stay the live ones, and an equal table the very one that the file gave.
            assign(before, "page.tables", self.get("page.tables"))
            self._values = before | {
                key: value for key, value in self._values.items() if key != _PAGE and before.get(key) == value
            }

    @property
    def borrowed(self) -> list[str]:
        """The paths of the figures that came with an example, and that nobody has set or confirmed."""
        return [path for path, figure in self.get(_BORROWED, {}).items() if self.get(path) == figure]

    @property
    def unconfirmed(self) -> list[str]:
        """Borrowed figures are marked once the user's own data has taken the example's credit away."""
        return [] if self.get("source") else self.borrowed

    def borrow(self, paths: Iterable[str]) -> None:
        """For figures that were worked out from an example's."""
        self.set(_BORROWED, self.get(_BORROWED, {}) | {path: self.get(path) for path in paths})

    def confirm(self, *paths: str) -> None:
        self.set(_BORROWED, {path: one for path, one in self.get(_BORROWED, {}).items() if path not in paths} or None)

    @property
    def is_blank(self) -> bool:
        """Whether it was started blank, so that a figure is asked for and never made up."""
        return self.get(ASKED) is not None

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
        try:
            marks = {"unconfirmed": self.unconfirmed or None, "files": self.files or None}
            return parse_study(self._study_values() | marks)
        except InputError as error:
            if self.is_blank and (not error.field or self.get(error.field) in (None, {})) and not self._has_table():
                raise Missing("This study has no data yet. Its own page asks for what is missing.") from None
            raise

    @property
    def files(self) -> list[str]:
        """The uploads that are in use; or else the files that an opened study names."""
        names = [
            upload.name
            for path, kept in self.get("page.tables", {}).items()
            if self.get(path) is not None or self.get(f"page.parked.{path}") is None
            for upload in (kept.get("upload"), *kept.get("uploads", ()))
            if upload and not upload.fault
        ]
        return list(dict.fromkeys(names)) or (self.get("files", []) if self._has_table() else [])

    def _has_table(self) -> bool:
        return any(isinstance(value, Rows | list) and len(value) for value in self._study_values().values())

    def usable_study(self) -> Any:
        """The study, or the example while an input is wrong: something to take starting values from."""
        try:
            return self.study()
        except InputError:
            return self._start

    @property
    def currency(self) -> str:
        return self.get("currency", "")


def _filled(value: Any) -> Any:
    """Without the empty entries that drawing a page adds."""
    if isinstance(value, dict):
        return {key: one for key, item in value.items() if (one := _filled(item)) not in (None, "", [], {})}
    return [_filled(item) for item in value] if isinstance(value, list) else value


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
