"""Several exports as one table of orders: years of one log, overlapping exports, or a list of failures beside a log."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from wearout.core.base.errors import InputError
from wearout.core.base.rows import Rows
from wearout.core.base.text import counted, folded, listed
from wearout.core.records.orders.reading import Export, read_export
from wearout.core.records.orders.study import ORDERS
from wearout.core.tables.cells import Doubt
from wearout.core.tables.choices import Choices
from wearout.core.tables.table import same
from wearout.core.tables.vocabulary import phrases, plain

# A failure is mended within days, so a replacement further off is another job.
_DAYS_BESIDE = 3
_SHARED_PARTS = 0.8


@dataclass(frozen=True, eq=False)
class Orders:
    """`rows` follows ORDERS. `time_unit` is the meter's. `remarks` tell what was assumed in reading and joining."""

    rows: Rows
    title: str
    currency: str
    time_unit: str
    remarks: list[str]


def read_orders(files: Sequence[tuple[bytes, str]], choices: Choices = Choices()) -> Orders:  # noqa: B008
    """From each file's bytes and name."""
    exports = []
    for content, name in files:
        try:
            exports.append(read_export(content, name, choices))
        except InputError as error:
            if len(files) > 1 and name not in str(error):
                error.args = (f"{name}: {error}",)
            raise
    return joined(exports)


def orders_reader(files: Sequence[tuple[bytes, str]], draft: dict[str, Any], remarks: list[str]) -> Rows:
    """An entry for a model's `file_lists`."""
    orders = read_orders(files)
    draft.setdefault("currency", orders.currency)
    draft.setdefault("time_unit", orders.time_unit)
    remarks.extend(orders.remarks)
    return orders.rows


def joined(exports: Sequence[Export]) -> Orders:
    currency, unit = (_only(exports, name) for name in ("currency", "meter_unit"))
    frame, remarks = joined_frame(exports)
    if "date" in frame:
        frame["date"] = pd.to_datetime((frame["date"] * 86_400).round(), unit="s")
    columns = [role.name for role in ORDERS.roles if role.name in frame]
    return Orders(Rows(frame[columns], ORDERS), listed([export.name for export in exports]), currency, unit, remarks)


def _only(exports: Sequence[Export], name: str) -> str:
    found = {getattr(export, name): export.name for export in exports if getattr(export, name)}
    if len(found) > 1:
        raise InputError(f"The files differ in their units: {listed([f'{b} has {a}' for a, b in found.items()])}.")
    return next(iter(found), "")


def joined_frame(exports: Sequence[Export]) -> tuple[pd.DataFrame, list[str]]:
    if len(exports) == 1:
        return exports[0].frame.copy(deep=False), list(exports[0].remarks)
    names = [export.name for export in exports]
    labels = [name if names.count(name) == 1 else f"{name} ({place + 1})" for place, name in enumerate(names)]
    frames = [_with_parts(export, exports).assign(file=label) for export, label in zip(exports, labels, strict=True)]
    frame = pd.concat(frames, ignore_index=True)
    for name in (name for name, column in frame.items() if column.dtype == "str"):
        frame[name] = frame[name].fillna("")
    for name in {"order", "machine", "part", "position", "type"} & set(frame):
        frame[name] = _one_spelling(frame[name], is_id=name in ("order", "machine"))
    remarks = [
        type(remark)(f"{label}: {remark}")
        for export, label in zip(exports, labels, strict=True)
        for remark in export.remarks
    ]
    failures = [label for export, label in zip(exports, labels, strict=True) if _lists_failures(export, exports)]
    is_failure = frame["file"].isin(failures) & (len(failures) < len(exports))
    _drop_overlap(frame, is_failure)
    if is_failure.any() and {"date", "machine", "part"} <= set(frame):
        remarks.append(_mark_failures(frame, is_failure, listed(failures)))
    return frame, remarks


def _one_spelling(column: pd.Series, *, is_id: bool) -> pd.Series:
    first: dict[str, str] = {}
    codes, cells = pd.factorize(column)
    keys = [cell.lstrip("0") or cell if is_id and cell.isdecimal() else same(cell) for cell in cells]
    names = [first.setdefault(key, cell) for key, cell in zip(keys, cells, strict=True)]
    return pd.Series(pd.array(names, dtype="str").take(codes), column.index)


def _has_parts_as_types(export: Export, exports: Sequence[Export]) -> bool:
    """A list of failures may name the part under "Failure", where it was taken for a kind of work."""
    if "part" in export.frame or "type" not in export.frame:
        return False
    parts = {
        folded(part) for other in exports if "part" in other.frame for part in other.frame["part"].dropna().unique()
    }
    return bool(export.frame["type"].dropna().map(folded).isin(parts).mean() >= _SHARED_PARTS)


def _with_parts(export: Export, exports: Sequence[Export]) -> pd.DataFrame:
    return export.frame.rename(columns={"type": "part"}) if _has_parts_as_types(export, exports) else export.frame


def _lists_failures(export: Export, exports: Sequence[Export]) -> bool:
    """By its name or a header, unless it tells failures from other work itself."""
    frame = _with_parts(export, exports)
    words = set(plain(" ".join([Path(export.name).stem, *export.headers.values()])).split())
    tells_apart = "failed" in frame and frame["failed"].nunique() > 1
    return bool(words & phrases("orders", "failures")) and "part" in frame and "order" not in frame and not tells_apart


def _drop_overlap(frame: pd.DataFrame, is_failure: pd.Series) -> None:
    """Of an order in several files, the newest file's rows count, since its status and cost may have moved on."""
    newest = frame.groupby("file")["date"].transform("max") if "date" in frame else pd.Series(0, frame.index)
    rank = pd.Series(pd.factorize(frame["file"])[0], frame.index) + 1000 * newest.rank(method="dense").fillna(0)
    facts = [name for name in ("machine", "date", "meter", "text", "part", "position", "action") if name in frame]
    has_order = frame["order"] != "" if "order" in frame else pd.Series(False, frame.index)
    for rows, keys in ((has_order, ["order", *({"machine"} & set(facts))]), (~has_order, facts)):
        own = frame.loc[rows & (frame["aside"] == ""), keys] if rows.any() else frame.iloc[:0]
        if len(own):
            best = rank[own.index].groupby([is_failure[own.index], *(own[key] for key in keys)], dropna=False)
            frame.loc[own.index[rank[own.index] < best.transform("max")], "aside"] = "it is in another file too"


def _mark_failures(frame: pd.DataFrame, is_failure: pd.Series, names: str) -> str:
    """Each failure marks the nearest replacement of its part on its machine. One with none is a replacement itself."""
    usable = frame.loc[(frame["aside"] == "") & frame["date"].notna(), ["machine", "part", "date"]].sort_values("date")
    failures, others = usable[is_failure[usable.index]], usable[~is_failure[usable.index]]
    found = pd.merge_asof(
        failures.reset_index(names="failure"),
        others.reset_index(names="replacement"),
        on="date",
        by=["machine", "part"],
        direction="nearest",
        tolerance=_DAYS_BESIDE,
    ).dropna(subset="replacement")
    failed = (frame["failed"] if "failed" in frame else pd.Series(pd.NA, frame.index)).astype("boolean")
    is_untyped = frame["type"] == "" if "type" in frame else np.ones(len(frame), dtype=bool)
    failed[failed.isna() & is_untyped] = False
    failed[is_failure] = True
    failed[found["replacement"].astype(int).unique()] = True
    frame["failed"] = failed
    frame.loc[found["failure"], "aside"] = "it marks a replacement in another file as a failure"
    return Doubt(
        f"{names} is read as a list of failures. It marks {counted(len(found), 'replacement')} as failures, and adds "
        f"{len(failures) - len(found):,} more. The other replacements count as planned."
    )
