"""Many systems' "export to Excel" writes a web page, a web archive or Excel 2003's XML, and calls it .xls."""

import csv
import email
import io
import re
from html.parser import HTMLParser

from wearout.core.base import limits
from wearout.core.base.errors import InputError
from wearout.core.tables.cells import check_size
from wearout.core.tables.decoding import SAVE_AS, as_utf8

_ROWS, _CELLS = ("tr", "row"), ("td", "th", "cell")


class _Cells(HTMLParser):
    """`_merged` has, for a column, the row of the cell that is merged down it, and the last row that it covers."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self._is_in_cell, self._span = False, 1
        self._merged: dict[int, tuple[list[str], int]] = {}

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: int(value) for name, value in attrs if value and len(value) < 9 and value.isdecimal()}
        if tag in _ROWS:
            self.end_row()
            self.rows.append([])
            self._is_in_cell, self._span = False, 1
        elif tag in _CELLS and self.rows and len(row := self.rows[-1]) <= limits.COLUMNS:
            row += [""] * min(max(self._span, given.get("ss:index", 0) - len(row)), limits.COLUMNS + 1)
            while self._covers(len(row) - 1):
                row.append("")
            self._is_in_cell, self._span = True, given.get("colspan", 1 + given.get("ss:mergeacross", 0)) or 1
            if (down := given.get("rowspan", 1 + given.get("ss:mergedown", 0))) > 1:
                self._merged[len(row) - 1] = row, len(self.rows) + down - 1
        elif tag == "br":
            self.handle_data(" ")

    def _covers(self, at: int) -> bool:
        return at in self._merged and self._merged[at][1] >= len(self.rows)

    def end_row(self) -> None:
        """A cell that is merged downwards speaks for each of its rows."""
        for at in filter(self._covers, self._merged):
            self.rows[-1] += [""] * (at + 1 - len(self.rows[-1]))
            self.rows[-1][at] = self._merged[at][0][at]

    def handle_endtag(self, tag: str) -> None:
        self._is_in_cell &= tag not in (*_ROWS, *_CELLS, "table")

    def handle_data(self, data: str) -> None:
        if self._is_in_cell:
            self.rows[-1][-1] += data


def _row_count(page: bytes) -> int:
    return sum(page.count(tag) for tag in (b"<tr", b"<TR", b"<Tr", b"<Row", b"<row", b"<ROW"))


def is_archive(content: bytes) -> bool:
    """A web archive (MHTML) is written as an e-mail is."""
    head = content[:2000].removeprefix(b"\xef\xbb\xbf").lstrip()
    return bool(re.match(rb"[\w-]+: ", head) and re.search(rb"(?im)^content-type: *(multipart/|text/html)", head))


def page_in_archive(content: bytes, name: str) -> bytes:
    """The archive's one page with a table, as UTF-8. Excel adds a page of one row for its tabs."""
    check_size(name, _row_count(content), 1)
    pages = []
    for part in email.message_from_bytes(content.removeprefix(b"\xef\xbb\xbf").lstrip()).walk():
        page = part.get_payload(decode=True)
        is_page = part.get_content_type() == "text/html"
        if is_page and isinstance(page, bytes) and b"<frameset" not in page and _row_count(page) > 1:
            charset = part.get_content_charset("")
            pages.append(as_utf8(page, name, "" if charset in ("us-ascii", "unicode") else charset)[0])
    if len(pages) != 1:
        raise InputError(f"{name} is a web archive without one plain table in it. {SAVE_AS}")
    return pages[0]


def as_tabbed_text(page: bytes, name: str) -> bytes:
    """The page's table rows, or nothing if it has none."""
    check_size(name, _row_count(page), 1)
    parser, text = _Cells(), io.StringIO()
    try:
        parser.feed(page.decode())
        parser.close()
        parser.end_row()
    except (AssertionError, ValueError):
        return b""
    csv.writer(text, "excel-tab").writerows([" ".join(cell.split()) for cell in row] for row in parser.rows)
    return text.getvalue().encode()
