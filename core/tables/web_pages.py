"""Many maintenance systems' "export to Excel" writes a web page, or Excel 2003's XML, and calls it .xls."""

import csv
import io
from html.parser import HTMLParser

from wearout.core.base import limits

_ROWS, _CELLS = ("tr", "row"), ("td", "th", "cell")


class _Cells(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self._is_in_cell, self._span = False, 1

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: min(int(value), limits.COLUMNS + 1) for name, value in attrs if value and value[:9].isdecimal()}
        if tag in _ROWS:
            self.rows.append([])
            self._is_in_cell, self._span = False, 1
        elif tag in _CELLS and self.rows and len(row := self.rows[-1]) <= limits.COLUMNS:
            row += [""] * max(self._span, given.get("ss:index", 0) - len(row))
            self._is_in_cell, self._span = True, given.get("colspan", 1 + given.get("ss:mergeacross", 0)) or 1
        elif tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        self._is_in_cell &= tag not in (*_ROWS, *_CELLS, "table")

    def handle_data(self, data: str) -> None:
        if self._is_in_cell:
            self.rows[-1][-1] += data


def as_tabbed_text(page: bytes) -> bytes:
    """The page's table rows, or nothing if it has none."""
    parser, text = _Cells(), io.StringIO()
    try:
        parser.feed(page.decode())
        parser.close()
    except (AssertionError, ValueError):
        return b""
    csv.writer(text, "excel-tab").writerows([" ".join(cell.split()) for cell in row] for row in parser.rows)
    return text.getvalue().encode()
