"""Text with separators between its cells: CSV, TSV, a printed list, or cells pasted from a spreadsheet."""

import csv
import io
import re
from collections import Counter
from dataclasses import replace
from itertools import islice, pairwise, zip_longest
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv

from wearout.core.base.errors import InputError
from wearout.core.tables.cells import SPARE_ROWS, Column, Sheet, check_size, trimmed
from wearout.core.tables.choices import Choices, Question
from wearout.core.tables.dates import is_date
from wearout.core.tables.decoding import SAVE_AS, as_utf8
from wearout.core.tables.numbers import is_number
from wearout.core.tables.web_pages import as_tabbed_text, is_archive, page_in_archive

SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " ", "none": "\x1f"}
_NONE = SEPARATORS["none"]
_SAMPLE = 100_000


def read_text(content: bytes, name: str, choices: Choices) -> Sheet:
    if is_archive(content):
        content, choices = page_in_archive(content, name), replace(choices, encoding="")
    text, doubt = as_utf8(content, name, choices.encoding)
    if re.match(rb"\s*(<[!?a-zA-Z]|[\[{]\s*[\[{\"])", text):
        if text.count(b"<Worksheet ") > 1 or not (text := as_tabbed_text(text, name)).strip():
            raise InputError(f"{name} is a web page, XML or JSON without one plain table in it. {SAVE_AS}")
        choices = replace(choices, separator="tab")
    separator = SEPARATORS.get(choices.separator, choices.separator)
    if len(separator.encode()) > 1 or separator in ('"', "\n", "\r"):
        raise InputError(f"The separator must be one character, or one of {', '.join(SEPARATORS)}.")
    if declared := re.match(rb'"?sep=([,;|\t:])"?[,;]*(?=[\r\n])', text, re.IGNORECASE):
        text, separator = text[declared.end() :], separator or declared[1].decode()
    lines = _first_lines(text)
    if not lines:
        raise InputError(f"{name} is empty.")
    if not separator and len(lines) == 1 and len(text) <= _SAMPLE and (cells := _along_one_line(lines[0])):
        text, lines, separator = "\n".join(cells).encode(), cells, _NONE
    separator = separator or _separator(lines, choices)
    if separator == " ":
        text = _with_tabs(text, lines)
        return replace(_split(text, name, "\t", _first_lines(text)), separator=" ", doubt=doubt)
    return replace(_split(text, name, separator, lines), doubt=doubt)


def _first_lines(text: bytes) -> list[str]:
    lines = re.split(r"\r\n?|\n", text.lstrip(b"\r\n")[:_SAMPLE].decode(errors="ignore"), maxsplit=20 * SPARE_ROWS)
    if (len(text) > _SAMPLE and len(lines) > 1) or len(lines) > 20 * SPARE_ROWS:
        lines.pop()
    return list(islice(filter(str.strip, lines), SPARE_ROWS))


def _along_one_line(line: str) -> list[str]:
    """Numbers typed one after another are a column."""
    rows = (re.split(between, line.strip()) for between in (r"\s*[;\t]\s*|, +", " +", ","))
    return next((cells for cells in rows if len(cells) > 2 and all(map(is_number, cells))), [])


def _records(lines: list[str], separator: str) -> list[list[str]]:
    return [next(csv.reader([line], delimiter=separator, skipinitialspace=True), []) for line in lines]


def _usual_width(records: list[list[str]]) -> tuple[int, float]:
    """The commonest number of cells above one, and the share of the lines that have it."""
    widths = Counter(len(record) for record in records if len(record) > 1)
    width, count = max(widths.items(), key=lambda item: item[::-1], default=(1, 0))
    return width, count / len(records)


def _separator(lines: list[str], choices: Choices) -> str:
    """The mark that cuts most lines alike. A comma also turns up within cells, so it must do clearly better."""
    shares = {mark: _usual_width(_records(lines, mark))[1] for mark in "\t;|,"}
    rival = max("\t;|", key=shares.__getitem__)
    is_within_cells = shares[","] > 0.97 and shares[rival] < 0.9 and rival not in lines[0] and len(lines) > 5
    if (
        shares[rival] > 0
        and not is_within_cells
        and sum(rival in line for line in lines) / len(lines) >= max(0.6 * shares[","], 0.3)
    ):
        return rival
    if shares[","] and not _has_commas_in_numbers(lines, choices) and not _is_spaced(lines):
        return ","
    return " " if _is_spaced(lines) else _NONE


def _has_commas_in_numbers(lines: list[str], choices: Choices) -> bool:
    """Whether this is one column, of numbers such as 412,5 or dates such as May 4, 2024."""
    cut = [at for at, record in enumerate(_records(lines, ",")) if len(record) > 1]
    whole = [
        at for at, line in enumerate(lines) if (is_number(cell := line.strip()) and cell[-1] != ",") or is_date(cell)
    ]
    body = [lines[at] for at in whole]
    if not set(cut) & set(whole) or whole[0] - 1 in cut or len(whole) < 0.7 * (len(lines) - whole[0]):
        return False
    if whole[0]:
        return True
    tails = {line.partition(",")[2].strip() for line in body}
    if tails <= {"0", "1"}:
        return False
    if choices.decimal == "," or any(not tail.isdigit() or tail.startswith("0") for tail in tails):
        return True
    answers = {"One number": replace(choices, separator="none"), "Two columns": replace(choices, separator="comma")}
    raise Question(f'Is "{body[0]}" one number, or two columns?', "--separator none or --separator comma", answers)


def _is_spaced(lines: list[str]) -> bool:
    """Whether most lines have as many words, among them a number or date that is not the whole line."""
    records = [line.split() for line in lines]
    width, share = _usual_width(records)
    parted = [
        any(is_number(word) or is_date(word) for word in record)
        and not (is_number(line.strip()) or is_date(line.strip()) or re.search(r",\s|,[^\d]|[^\d],|\"", line))
        and not any(" " in cell and is_date(cell) for cell in line.split(",") if "," in line)
        for line, record in zip(lines, records, strict=True)
        if len(record) > 1
    ]
    return width > 1 and share > 0.3 and sum(parted) >= max(0.6 * len(lines), 2)


def _with_tabs(text: bytes, lines: list[str]) -> bytes:
    """Where columns are lined up with runs of spaces, a single space belongs to its cell."""
    is_lined_up = sum("  " in line.strip() for line in lines) >= 0.9 * len(lines)
    return re.sub(rb" {2,}" if is_lined_up else rb" +", b"\t", re.sub(rb"(?m)^ +| +(?=\r?$)", b"", text))


def _split(text: bytes, name: str, separator: str, lines: list[str]) -> Sheet:
    """Arrow reads the lines that have the usual number of cells, and the csv module reads the rest."""
    width = _usual_width(_records(lines, separator))[0]
    breaks = int(np.count_nonzero(np.frombuffer(text, np.uint8) == ord("\n" if b"\n" in text else "\r")))
    frame = _frame(lines, width) if separator == "|" else []
    has_quotes = b'"' in text and not frame
    # A quoted cell may hold line breaks, so there may be fewer rows than lines.
    check_size(name, breaks // 4 if has_quotes else breaks - 1, width)
    mark = separator.encode()
    if has_quotes and any(f'{separator} "' in line for line in lines):
        text = re.sub(re.escape(mark) + rb' +"', mark + b'"', text)
    odd: dict[int, list[str]] = {}

    def keep_odd(line: Any) -> str:
        if frame and all(line.text[at : at + 1] == "|" for at in frame):
            odd[line.number - 1] = [line.text[start + 1 : end] for start, end in pairwise([-1, *frame, len(line.text)])]
            return "skip"
        odd[line.number - 1] = next(
            csv.reader(io.StringIO(line.text[: csv.field_size_limit()], newline=None), delimiter=separator), []
        )
        return "skip"

    names = [str(number) for number in range(width)]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(text if text[-1] in b"\r\n" else text + b"\n"),
            pyarrow.csv.ReadOptions(use_threads=False, block_size=len(text) + 2, column_names=names),
            pyarrow.csv.ParseOptions(
                delimiter=separator,
                quote_char='"' if has_quotes else False,
                newlines_in_values=has_quotes,
                ignore_empty_lines=False,
                invalid_row_handler=keep_odd,
            ),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )
    except pa.ArrowInvalid:
        raise InputError(
            f"{name} cannot be split into cells. Look for a quotation mark that is never closed."
        ) from None
    height, widest = len(table) + len(odd), max(map(len, odd.values()), default=0)
    check_size(name, height, widest)
    cells, widths = [trimmed(column) for column in table.columns], None
    if odd:
        cells = _with_odd_lines(cells, odd, max(width, widest))
        widths = np.full(height, width)
        widths[list(odd)] = [len(record) for record in odd.values()]
    rows = np.arange(1, height + 1)
    columns = [Column(str(number), column, rows) for number, column in enumerate(cells, 1)]
    if has_quotes and breaks + (text[-1] not in b"\r\n") > height:
        _check_quotes(columns, separator, width)
    return Sheet("", columns, separator, widths=widths)


def _frame(lines: list[str], width: int) -> list[int]:
    """Where the bars stand in a printed list that has them all in line. Any other bar is part of a cell's text."""
    places = Counter(tuple(at for at, mark in enumerate(line) if mark == "|") for line in lines if line[0] == "|")
    usual, count = max(places.items(), key=lambda item: item[1] * (len(item[0]) == width - 1), default=((), 0))
    is_padded = any(" |" in line for line in lines)
    return list(usual) if is_padded and len(usual) == width - 1 and count > max(places.total() / 2, 1) else []


def _with_odd_lines(columns: list[Any], odd: dict[int, list[str]], width: int) -> list[Any]:
    """Each column with the odd lines' cells back in their places."""
    usual = len(columns[0])
    blank = pa.repeat(pa.scalar("", pa.string()), usual)
    extra = (trimmed([record[at] if at < len(record) else "" for record in odd.values()]) for at in range(width))
    pairs = zip_longest(columns, extra, fillvalue=blank)
    if len(odd) < SPARE_ROWS:
        # Titles and totals are few, and joining the runs between them is quicker than moving every cell.
        runs = list(pairwise([0, *(line - earlier for earlier, line in enumerate(odd)), usual]))
        return [
            pa.concat_arrays(
                [piece for at, run in enumerate(runs) for piece in (column[slice(*run)], cells[at : at + 1])]
            )
            for column, cells in pairs
        ]
    is_odd = np.zeros(usual + len(odd), dtype=bool)
    is_odd[list(odd)] = True
    order = np.where(is_odd, usual + np.cumsum(is_odd), np.cumsum(~is_odd)) - 1
    return [pa.concat_arrays(pair).take(order) for pair in pairs]


def _check_quotes(columns: list[Column], separator: str, width: int) -> None:
    """A quotation mark that is not closed swallows the rows after it, which then lie whole inside one cell."""
    mark = f"\\x{ord(separator):02x}"
    whole_row = rf"[\r\n]([^{mark}\r\n]*{mark}){{{width - 1}}}[^{mark}\r\n]*([\r\n]|$)"
    for column in columns:
        if (suspect := column.matching(whole_row)).any():
            swallowed = suspect & column.matching(rf"[\r\n]\d|[\r\n].*{mark}\d" if width > 1 else r"[\r\n]\d")
            column.refuse(swallowed, "starts with a quotation mark that is not closed on its line. Close or remove it.")
