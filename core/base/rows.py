"""A study's table, held by column so that a million rows cost no more than their numbers."""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from pydantic import GetCoreSchemaHandler
from pydantic_core import core_schema

from wearout.core.base import limits
from wearout.core.base.arrays import BoolArray, FloatArray
from wearout.core.base.errors import InputError
from wearout.core.base.schema import Role, Schema
from wearout.core.base.study import LARGEST
from wearout.core.base.text import quoted
from wearout.core.base.validation import suggestion


class Rows:
    """A checked, frozen table that hashes by content, so it can key a cache.

    Columns have their roles' names. Numbers are floats with NaN for a blank, text is str with "" for a blank,
    flags are pandas' nullable booleans, and dates are datetimes, written as 2025-03-27. The
    index holds the row numbers that messages name.
    """

    def __init__(self, table: Any, schema: Schema) -> None:
        """From what `to_list` or `to_columns` gives, or a DataFrame, whose index is row numbers if named "row"."""
        frame = table if isinstance(table, pd.DataFrame) else _frame_of(table)
        if len(frame) > limits.ROWS:
            raise InputError(f"the table has {len(frame):,} rows, past the limit of {limits.ROWS:,}.")
        if not len(frame):
            raise InputError("the table is empty. Add at least one row.")
        if frame.index.name != "row":
            frame = frame.set_axis(pd.RangeIndex(1, len(frame) + 1, name="row"))
        columns = {str(name): _checked(frame[name], _role(schema, str(name))) for name in frame.columns}
        for role in schema.roles:
            if role.required and role.name not in columns:
                raise InputError(f"the table has no {role.name}. Give it in every row.")
        self.schema = schema
        self._frame = pd.DataFrame(columns, copy=False)

    @property
    def frame(self) -> pd.DataFrame:
        """Changes to it do not reach this table: pandas copies on write."""
        return self._frame.copy(deep=False)

    @cached_property
    def columns(self) -> dict[str, Any]:
        """As NumPy arrays, made once: on a small table, going through pandas costs as much as a solve."""
        return {str(name): column.to_numpy() for name, column in self._frame.items()}

    def numbers(self, name: str, default: float = np.nan) -> FloatArray:
        if name not in self._frame:
            return np.full(len(self), default)
        return self._frame[name].to_numpy(dtype=np.float64, na_value=default)

    def days(self, name: str) -> FloatArray:
        """A column of dates as days since 1970, with NaN for a blank."""
        if name not in self._frame:
            return np.full(len(self), np.nan)
        return (self._frame[name].to_numpy() - np.datetime64(0, "s")) / np.timedelta64(1, "D")

    def refuse(self, wrong: BoolArray, column: str, complaint: str) -> None:
        """Raise for the first row that is `wrong`, naming it and its value."""
        if np.any(wrong):
            _refuse(self._frame[column], wrong, complaint)

    def to_list(self) -> list[dict[str, Any]]:
        names = list(self._frame.columns)
        cells = [_written(self._frame[name]) for name in names]
        return [
            {name: _short(cell) for name, cell in zip(names, row, strict=True) if cell != ""}
            for row in zip(*cells, strict=True)
        ]

    def to_columns(self) -> dict[str, Any]:
        """The shorter way to write a long table. A column that repeats itself gives each of its values once."""
        columns: dict[str, Any] = {}
        for name, column in self._frame.items():
            at, distinct = pd.factorize(column, use_na_sentinel=False)
            repeats = 2 * len(distinct) <= len(column)
            cells = [
                None if cell == "" else _short(cell) for cell in _written(pd.Series(distinct) if repeats else column)
            ]
            columns[str(name)] = {"values": cells, "at": at.tolist()} if repeats else cells
        return {"columns": columns}

    @property
    def written_bytes(self) -> int:
        """Roughly what `to_list` takes as JSON, erring high."""
        return len(self) * sum(len(str(name)) + 12 for name in self._frame) + int(
            self._frame.memory_usage(deep=True).sum()
        )

    @cached_property
    def _fingerprint(self) -> bytes:
        filled = self._frame.loc[:, [not _blank(column).all() for _, column in self._frame.items()]].sort_index(axis=1)
        cells = pd.util.hash_pandas_object(filled, index=False).to_numpy()
        return hashlib.sha256(repr(list(filled.columns)).encode() + cells.tobytes()).digest()

    def __contains__(self, name: str) -> bool:
        return name in self._frame

    def __len__(self) -> int:
        return len(self._frame)

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Rows) and self._fingerprint == other._fingerprint)

    def __hash__(self) -> int:
        return hash(self._fingerprint)

    def __repr__(self) -> str:
        return f"<{len(self):,} rows of {', '.join(self._frame.columns)}>"


@dataclass(frozen=True)
class Following:
    """Declares a study's table: `records: Annotated[Rows, Following(SCHEMA)]`. `check` adds rules across cells."""

    schema: Schema
    check: Callable[[Rows], None] | None = None

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> core_schema.CoreSchema:
        serialise = core_schema.plain_serializer_function_ser_schema(Rows.to_list)
        return core_schema.no_info_plain_validator_function(self._validate, serialization=serialise)

    def _validate(self, table: Any) -> Rows:
        rows = table if isinstance(table, Rows) else Rows(table, self.schema)
        if self.check:
            self.check(rows)
        return rows


def _frame_of(table: Any) -> pd.DataFrame:
    if isinstance(table, Mapping) and list(table) == ["columns"] and isinstance(table["columns"], Mapping):
        return _frame_by_column(table["columns"])
    if not isinstance(table, list | tuple):
        raise InputError(f"a table is a list of rows, but this is {quoted(table)}.")
    for number, row in enumerate(table, 1):
        if not isinstance(row, Mapping):
            raise InputError(f"row {number} must be an object with a key for each column, but is {quoted(row)}.")
    names = dict.fromkeys(name for row in table for name in row)
    if len(names) > limits.COLUMNS:
        raise InputError(f"the table has {len(names):,} columns, past the limit of {limits.COLUMNS}.")
    cells = np.fromiter((row.get(name) for row in table for name in names), object, len(table) * len(names))
    return pd.DataFrame(cells.reshape(len(table), len(names)), columns=list(names), dtype=object)


def _frame_by_column(given: Mapping[str, Any]) -> pd.DataFrame:
    if len(given) > limits.COLUMNS:
        raise InputError(f"the table has {len(given):,} columns, past the limit of {limits.COLUMNS}.")
    columns = {name: _cells(name, column) for name, column in given.items()}
    if len({len(cells) for cells in columns.values()}) > 1:
        lengths = ", ".join(f"{name} has {len(cells):,}" for name, cells in columns.items())
        raise InputError(f"every column needs the same number of cells, but {lengths}.")
    return pd.DataFrame(columns)


def _cells(name: str, column: Any) -> pd.Series:
    if isinstance(column, list):
        return pd.Series(column, dtype=object)
    values, at = (column.get(key) if isinstance(column, Mapping) else None for key in ("values", "at"))
    if not (isinstance(values, list) and isinstance(at, list) and at and set(map(type, at)) == {int}):
        raise InputError(f'the column {name} must be a list, or hold "values" and the places "at" which to find each.')
    if min(at) < 0 or max(at) >= len(values):
        raise InputError(f'the column {name} has a place in "at" that is not among its {len(values):,} values.')
    if (
        np.array([len(value) if isinstance(value, str) else 0 for value in values])[at].sum()
        > 4 * limits.UNPACKED_BYTES
    ):
        raise InputError(f"the column {name} holds more text than the limit of {limits.UNPACKED_BYTES >> 18:,} MB.")
    return pd.Series(values, dtype=object).take(at).reset_index(drop=True)


def _role(schema: Schema, name: str) -> Role:
    if role := schema.role(name):
        return role
    known = [role.name for role in schema.roles]
    raise InputError(f"the column {name} is not known.{suggestion(name, known)} The columns are {', '.join(known)}.")


def _checked(column: pd.Series, role: Role) -> pd.Series:
    column = (
        _numbers(column, role) if role.is_numeric else {"flag": _flags, "date": _dates}.get(role.kind, _texts)(column)
    )
    if role.required:
        _refuse(column, _blank(column), "must be filled in")
    if role.options:
        _refuse(column, ~column.isin((*role.options, "")), f"must be one of {', '.join(role.options)}")
    return column


def _numbers(column: pd.Series, role: Role) -> pd.Series:
    if column.dtype.kind not in "fiu":
        _only(column, (int, float, np.integer, np.floating), "must be a number")
    try:
        values = column.to_numpy(np.float64, copy=True, na_value=np.nan)
    except OverflowError:
        raise InputError(f"{role.name} holds a number that is too large.") from None
    column = pd.Series(values, column.index, name=column.name, copy=False)
    _refuse(column, np.abs(values) > LARGEST, f"must be below {LARGEST:g}")
    if role.minimum is not None:
        _refuse(column, values < role.minimum, f"must be at least {role.minimum:g}")
    if role.kind == "whole":
        _refuse(column, values > np.floor(values), "must be a whole number")
    if role.kind == "share":
        _refuse(column, (values < 0) | (values > 1), "must be a fraction from 0 to 1 (0.75 for 75 %)")
    return column


def _flags(column: pd.Series) -> pd.Series:
    if column.dtype.kind != "b":
        _refuse(column, ~(column.isin([True, False, 0, 1]) | column.isna()), "must be true or false")
        column = column.map(bool, na_action="ignore")
    return column.astype("boolean")


def _dates(column: pd.Series) -> pd.Series:
    if column.dtype.kind == "M":
        return column.dt.tz_localize(None).dt.as_unit("s")
    texts = column.astype("str").fillna("").str.strip()
    is_dated = texts.str.fullmatch(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?)?")
    dates = pd.to_datetime(texts.where(is_dated), format="ISO8601", errors="coerce")
    _refuse(column, dates.isna() & (texts != ""), "must be a date written like 2025-03-27")
    return dates.dt.as_unit("s")


def _written(column: pd.Series) -> list[Any]:
    """Each cell as a JSON value, with "" for a blank."""
    if column.dtype.kind == "M":
        texts = pd.Series(np.datetime_as_string(column.to_numpy(), "s"), column.index).str.removesuffix("T00:00:00")
        return texts.where(column.notna(), "").tolist()
    return column.astype(object).where(column.notna(), "").tolist()


def _texts(column: pd.Series) -> pd.Series:
    if column.dtype == object or column.dtype.kind == "f":
        _only(column, (str, int, float), "must be text")
        cells = [str(_short(cell)).strip() for cell in column.to_numpy(object, na_value="")]
        return pd.Series(cells, column.index, "str", column.name)
    return column.astype("str").fillna("").str.strip()


def _only(column: pd.Series, kinds: tuple[type, ...], complaint: str) -> None:
    cells = column.to_numpy()
    found = set(map(type, cells[pd.notna(cells)]))
    if wrong := {kind for kind in found if kind is bool or not issubclass(kind, kinds)}:
        _refuse(column, np.array([type(cell) in wrong for cell in column]) & column.notna(), complaint)


def _blank(column: pd.Series) -> pd.Series:
    return column == "" if column.dtype == "str" else column.isna()


def _short(cell: Any) -> Any:
    return int(cell) if isinstance(cell, float) and cell.is_integer() else cell


def _refuse(column: pd.Series, wrong: Any, complaint: str) -> None:
    if len(positions := np.flatnonzero(wrong)):
        cell = column.iloc[positions[0]]
        shown = quoted(None if cell is pd.NA or cell != cell or cell == "" else cell)
        others = f" {len(positions) - 1:,} more rows have the same fault." if len(positions) > 2 else ""
        raise InputError(f"row {column.index[positions[0]]}, {column.name}: {complaint}, but is {shown}.{others}")
