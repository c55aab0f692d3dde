"""Shows how a file was understood, and lets the user change any of it."""

import datetime
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import streamlit as st

from wearout.core.base.errors import InputError
from wearout.core.base.schema import Schema
from wearout.core.base.text import counted
from wearout.core.tables.cells import Doubt
from wearout.core.tables.choices import Choices, Question
from wearout.core.tables.delimited import SEPARATORS
from wearout.core.tables.table import Table, grouped
from wearout.ui.shell.draft import Draft
from wearout.ui.uploads.account import account_of, rows_set_aside
from wearout.ui.uploads.source import Upload, drop_unread, slot
from wearout.ui.widgets.display import show_note, show_table
from wearout.ui.widgets.inputs import bound
from wearout.ui.widgets.markup import literal

_FIRST_ROWS, _ACROSS, _MOST_COLUMNS, _MOST_VALUES, _MOST_BUTTONS, _MOST_REMARKS = 8, 5, 100, 2_000, 5, 3
_AUTOMATIC = "Worked out"
_ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1254": "Turkish",
    "cp1253": "Greek",
    "cp1251": "Cyrillic",
    "cp1257": "Baltic",
    "cp850": "DOS",
    "mac_roman": "Mac",
}
_SETTINGS: dict[str, tuple[str, dict[Any, str]]] = {
    "decimal": ("Decimal mark", {"": _AUTOMATIC, ".": "Point: 1,234.5", ",": "Comma: 1.234,5"}),
    "day_first": ("Order in dates", {None: _AUTOMATIC, True: "Day first", False: "Month first"}),
    "separator": ("Between cells", {"": _AUTOMATIC} | {name: name.capitalize() for name in SEPARATORS}),
    "encoding": ("Encoding", {"": _AUTOMATIC} | _ENCODINGS),
}
# These only help the reader to guess, so nobody needs to pick them.
_UNOFFERED = ("start", "other")


def doubts_of(upload: Upload) -> list[str]:
    return [remark for remark in upload.reading.remarks if isinstance(remark, Doubt)] if upload.reading else []


def show_tally(upload: Upload | None, tally: str, *, with_doubts: bool = True) -> None:
    """The line under the uploader, with what the reader assumed."""
    reading = upload.reading if upload else None
    aside = f", {counted(len(reading.set_aside), 'row')} set aside" if reading and len(reading.set_aside) else ""
    st.markdown(f"**{literal(tally + aside)}**")
    if upload and reading:
        doubts = doubts_of(upload)
        remarks = [remark for remark in reading.remarks if remark not in doubts and not remark.startswith("Set aside")]
        more = " There is more under the results." * (len(remarks) > _MOST_REMARKS)
        show_note(f"From {upload.name}. {' '.join(remarks[:_MOST_REMARKS])}{more}")
        if doubts and with_doubts:
            st.warning("  \n".join(map(literal, doubts)))


class Panel:
    """The widgets for one upload. Each writes to the upload's choices."""

    def __init__(self, draft: Draft, path: str, upload: Upload, schema: Schema) -> None:
        self.draft, self.path, self.upload, self.schema = draft, path, upload, schema

    def binding(self, name: str, shown: Any, change: Callable[[Choices, Any], Choices]) -> dict[str, Any]:
        def store(value: Any) -> None:
            self.upload.choices = change(self.upload.choices, value)

        return bound(self.draft, f"{self.path} {id(self.upload)} {name}", shown, store)

    def show(self, *, may_drop: bool = True) -> None:
        upload, key = self.upload, self.draft.key(f"{self.path} panel")
        if isinstance(upload.fault, Question):
            self._replies(upload.fault.answers)
        if upload.fault and may_drop:
            leave = "Leave this file out"
            st.button(leave, key=f"{key} drop", on_click=drop_unread, args=(self.draft, self.path), type="tertiary")
        if upload.reading and upload.table is not None:
            read = (id(upload.reading), upload.choices)
            show_note(self.draft.remember(f"{self.path} account", read, lambda: account_of(upload, self.schema)))
        label = literal(f"How {upload.name} was read")
        panel = st.expander(label, bool(upload.fault), key=f"{key} {bool(upload.fault)}", on_change="rerun")
        if panel.open:
            with panel:
                if self.draft.get(slot(self.path, "editing")):
                    show_note("A change here reads the file afresh, without any edits made in the table since.")
                self._settings()
                if upload.table is not None:
                    self._contents(upload.table)

    def _replies(self, answers: Mapping[str, Choices]) -> None:
        def reply(words: str) -> None:
            self.upload.choices = answers[words]

        key = self.draft.key(f"{self.path} reply {hash(self.upload.choices)}")
        if len(answers) > _MOST_BUTTONS:
            st.selectbox(
                "Your answer", answers, None, key=key, on_change=lambda: reply(st.session_state[key]), width=420
            )
            return
        with st.container(horizontal=True):
            for words in answers:
                st.button(literal(words), key=f"{key} {words}", on_click=reply, args=(words,), type="primary")

    def _settings(self) -> None:
        upload, table = self.upload, self.upload.table
        with st.container(horizontal=True):
            if table is not None and table.sheet:
                # Another sheet has other columns, so nothing said of this one carries over.
                st.selectbox("Sheet", table.sheets, **self.binding("sheet", table.sheet, lambda _, name: Choices(name)))
            row = upload.choices.header_row if table is None else table.header_row
            binding = self.binding(
                "header", row, lambda old, new: replace(old, header_row=new, columns=(), ignored=(), where=())
            )
            st.number_input("Header row (0 for none)", 0, value=None, placeholder=_AUTOMATIC, **binding)
            for name, (label, options) in _SETTINGS.items():
                if table is None or not table.sheet or name in ("decimal", "day_first"):
                    self._setting(name, label, options)
        if upload.choices != Choices():
            key = self.draft.key(f"{self.path} afresh")
            st.button(
                "Undo my changes", key=key, on_click=setattr, args=(upload, "choices", Choices()), type="tertiary"
            )

    def _setting(self, name: str, label: str, options: dict[Any, str]) -> None:
        values = {words: value for value, words in options.items()}
        shown = options.get(getattr(self.upload.choices, name), _AUTOMATIC)
        st.selectbox(label, values, **self.binding(name, shown, lambda old, new: replace(old, **{name: values[new]})))

    def _contents(self, table: Table) -> None:
        reading = self.upload.reading
        self._roles(table, reading.headers if reading else dict(self.upload.choices.columns))
        self._filters(table)
        try:
            kept = table.kept(self.upload.choices)
        except InputError:
            kept = np.ones(len(table), dtype=bool)
        show_note("The first rows that pass the filters, as the file has them.")
        st.dataframe(table.preview(kept, _FIRST_ROWS), alt="The file's first rows")
        for remark in reading.remarks if reading else ():
            if not remark.startswith("Set aside"):
                show_note(remark)
        if reading and len(aside := reading.set_aside):
            show_table(rows_set_aside(table, aside), key=self.path)

    def _roles(self, table: Table, headers: Mapping[str, str]) -> None:
        options = {"": "Not used" if self.upload.reading else "Not settled"}
        options |= {role.name: role.label for role in self.schema.roles if role.name not in _UNOFFERED}
        roles = {header: role for role, header in reversed(list(headers.items()))}

        def change(header: str) -> Callable[[Choices, str], Choices]:
            def changed(choices: Choices, role: str) -> Choices:
                if {role, roles.get(header)} & {"reason", "failed", "censored"}:
                    choices = replace(choices, not_failures=(), failures=())
                # A named reason would otherwise switch off the column that marks the failures.
                for flag in ("failed", "censored") if role == "reason" else ():
                    choices = choices.naming(flag, headers[flag]) if flag in headers else choices
                if role == header and not any(known.name == role for known in self.schema.roles):
                    return replace(choices.ignoring(header), ignored=tuple(set(choices.ignored) - {header}))
                return choices.naming(role, header) if role else choices.ignoring(header)

            return changed

        for at, header in enumerate(list(table.columns)[:_MOST_COLUMNS]):
            if at % _ACROSS == 0:
                places = st.columns(_ACROSS)
            offered = {header: "A figure of its own"} | options if self.schema.other_numbers else options
            binding = self.binding(
                f"role {header}", roles.get(header) if roles.get(header) in offered else "", change(header)
            )
            places[at % _ACROSS].selectbox(literal(header), offered, format_func=offered.__getitem__, **binding)

    def _filters(self, table: Table) -> None:
        filtered = [header for header, _ in self.upload.choices.where]
        opened = self.draft.get(where := f"page.filters.{id(self.upload)}", [])
        shown = [header for header in dict.fromkeys([*opened, *filtered]) if header in table.columns]

        def change(choices: Choices, headers: list[str]) -> Choices:
            self.draft.set(where, headers)
            return replace(choices, where=tuple(pair for pair in choices.where if pair[0] in headers))

        st.multiselect("Filter by", table.columns, placeholder="Any column", **self.binding("filters", shown, change))
        for header in shown:
            self.values(header, f"Keep rows whose {header} is")

    def values(self, header: str, label: str) -> None:
        """Which of a column's values to keep, the commonest first. Others can be typed."""
        assert self.upload.table is not None
        column = self.upload.table.columns[header]

        def commonest() -> list[str]:
            codes, names = grouped(column)
            return [names[code] for code in np.argsort(-np.bincount(codes), kind="stable")[:_MOST_VALUES]]

        picked = [value for name, value in self.upload.choices.where if name == header]
        options = self.draft.remember(f"{self.path} values {header}", column, commonest)
        st.multiselect(
            literal(label),
            list(dict.fromkeys([*options, *picked])),
            format_func=lambda value: value or "(blank)",
            accept_new_options=True,
            placeholder="All",
            help=literal("Pick values, or type one. A * stands for any text, as in *pump*."),
            **self.binding(label, picked, lambda old, new: old.keeping(header, new)),
        )

    def kinds(self, kinds: Mapping[str, bool], label: str) -> None:
        """Which reasons are not failures, where that decides how the file is read."""

        def change(choices: Choices, picked: list[str]) -> Choices:
            failures = tuple(kind for kind, fails in kinds.items() if kind not in picked and kind)
            return replace(choices, not_failures=tuple(picked), failures=failures[:_MOST_VALUES])

        binding = self.binding("kinds", [kind for kind, fails in kinds.items() if not fails], change)
        options = sorted(kinds, key=kinds.__getitem__)[:_MOST_VALUES]
        st.multiselect(
            label, options, format_func=lambda kind: kind or "(blank)", placeholder="All are failures", **binding
        )

    def until(self) -> None:
        until = self.upload.choices.until
        binding = self.binding(
            "until",
            datetime.date.fromisoformat(until) if until else None,
            lambda old, new: replace(old, until=str(new or "")),
        )
        tip = "Parts still in place have run until then. Left blank, each machine ends at its own last row."
        ends = datetime.date(1950, 1, 1), datetime.date(2100, 1, 1)
        st.date_input("The records end on", None, *ends, format="YYYY-MM-DD", help=tip, **binding)
