"""Tables as files that a spreadsheet opens without running anything in them."""

import io
import math
import re
from typing import Any

import numpy as np
import pandas as pd

from wearout.core.base.presentation import Table
from wearout.core.base.text import number
from wearout.ui.widgets.markup import is_number

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
WORKBOOK_OPTIONS = {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def frame_of(table: Table) -> pd.DataFrame:
    return pd.DataFrame(dict(table.columns))


def csv_bytes(frame: pd.DataFrame) -> bytes:
    """With the byte-order mark that Excel needs. Text that starts like a formula gets a leading apostrophe."""
    safe = frame.apply(lambda column: column if column.dtype.kind in "fiubM" else column.map(_as_text))
    return safe.rename(columns=_as_text).to_csv(index=False).encode("utf-8-sig")


def xlsx_bytes(frame: pd.DataFrame) -> bytes:
    content = io.BytesIO()
    with pd.ExcelWriter(content, engine="xlsxwriter", engine_kwargs={"options": WORKBOOK_OPTIONS}) as writer:
        sheet = writer.book.add_worksheet("Sheet1")
        sheet.add_write_handler(str, write_cell)
        frame.to_excel(writer, index=False)
        sheet.autofit()
    return content.getvalue()


def write_cell(sheet: Any, row: int, column: int, cell: Any, style: Any = None) -> int:
    """By the cell's own type. Left to guess, XlsxWriter takes "{=...}" for a formula even with formulas off."""
    if isinstance(cell, bool | np.bool_):
        return sheet.write_boolean(row, column, bool(cell), style)
    if is_number(cell) and math.isfinite(cell):
        return sheet.write_number(row, column, cell, style)
    if cell is None or cell != cell or cell == "":
        return sheet.write_blank(row, column, None, style)
    return sheet.write_string(row, column, number(cell) if is_number(cell) else str(cell), style)


def file_name(title: str, ending: str) -> str:
    stem = re.sub(r"\W+", "-", title.lower()).strip("-")[:60]
    return f"{stem or 'wearout'}.{ending}"


def _as_text(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS) else cell
