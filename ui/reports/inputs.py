"""What went into a study, in the pages' words."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from wearout.core.base.presentation import Table
from wearout.core.base.rows import Rows
from wearout.core.base.study import Study
from wearout.core.base.text import UNNAMED_TIME
from wearout.core.life.distributions import KINDS
from wearout.core.solving import model_named
from wearout.ui.widgets.labels import inputs_of, label_for

# A workbook takes about a second for each ten thousand rows.
MOST_RECORDS = 100_000
_SHOWN_ELSEWHERE = ("format", "model", "title", "source", "files", "what_if", "unconfirmed", "brief", "sensitivity")


@dataclass(frozen=True)
class Records:
    """One of the study's own tables, which may be a whole export."""

    title: str
    rows: Rows

    def table(self) -> Table:
        frame, columns = self.rows.frame.head(MOST_RECORDS), {}
        for name, column in frame.items():
            role = self.rows.schema.role(str(name))
            cells = column.dt.date if pd.api.types.is_datetime64_any_dtype(column) else column
            columns[role.label if role else str(name)] = cells.astype(object).where(column.notna(), None).tolist()
        note = f'The first {MOST_RECORDS:,} of {len(self.rows):,} rows. "Download this study" has all.'
        return Table(self.title, columns, note=note * (len(self.rows) > MOST_RECORDS), exact=True)


def inputs_in(study: Study) -> tuple[list[Table], list[Records]]:
    """The study's single values in one table, and its lists in one each; then its records."""
    levers = {lever.path: lever for lever in model_named(study.model).levers(study) if not lever.multiply}
    levers = {**inputs_of(study.model), **levers}
    draft = {key: value for key, value in study.to_draft().items() if key not in _SHOWN_ELSEWHERE}
    rows, tables, records = [], [], []
    for path, value in _flattened(draft):
        label = label_for(path, study.model)
        if isinstance(value, Rows):
            records.append(Records(label, value))
        elif isinstance(value, list):
            tables.append(_list_table(label, value, study.model))
        elif lever := levers.get(path):
            unit = lever.unit_in(study.currency, study.time_unit or UNNAMED_TIME)
            rows.append((lever.label, 100 * value if lever.per_cent else value, unit))
        else:
            rows.append((label, value, ""))
    if rows:
        tables.insert(0, Table("Inputs", dict(zip(("Input", "Value", "Unit"), zip(*rows, strict=True), strict=True))))
    return [replace(table, exact=True) for table in tables], records


def _flattened(values: Mapping[str, Any], before: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in values.items():
        if isinstance(value, dict) and value.get("kind") in KINDS:
            yield before + key, KINDS[value["kind"]](**value).describe(8)
        elif isinstance(value, dict) and (key in ("critical", "classes") or before == "corrections."):
            # The keys here are the user's own names.
            named = [{"name": name} | (to if isinstance(to, dict) else {"taken_as": to}) for name, to in value.items()]
            yield from [(before + key, named)] if named else ()
        elif isinstance(value, dict):
            yield from _flattened(value, f"{before}{key}.")
        elif isinstance(value, Rows) or value not in ("", []):
            yield before + key, value


def _list_table(title: str, items: list[Any], model: str) -> Table:
    if not isinstance(items[0], dict):
        return Table(title, {"Place": range(1, len(items) + 1), "Value": items})
    rows = [dict(_flattened(item)) for item in items]
    keys = dict.fromkeys(key for row in rows for key in row)
    return Table(title, {label_for(key, model): [row.get(key) for row in rows] for key in keys})
