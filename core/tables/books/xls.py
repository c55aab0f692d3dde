"""Error cells and stray cells in an .xls file, by Microsoft's specifications [MS-CFB] and [MS-XLS]."""

import struct
from collections.abc import Iterator
from typing import Any

import numpy as np

from wearout.core.base.arrays import IntArray
from wearout.core.tables.books.survey import Survey
from wearout.core.tables.cells import NO_VALUE

_BLOCK, _SHORT_STREAM = 64, 4096
_SHEET, _END, _DIMENSIONS, _FORMULA, _ERROR, _NUMBERS = 0x85, 0x0A, 0x200, 0x06, 0x205, 0xBD
_CELLS = {_FORMULA, _ERROR, _NUMBERS, 0x203, 0x204, 0x27E, 0xD6, 0xFD}
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


def survey_xls(content: bytes, name: str) -> tuple[list[Survey], bytes]:
    """Each sheet's survey, and the file with its sparse sheets closed up, and those past a limit cut short."""
    blocks = np.frombuffer(bytearray(content + bytes(-len(content) % _SHORT_STREAM)), np.uint8).reshape(-1, _BLOCK)
    places = _workbook_blocks(content, blocks)
    stream = bytearray(blocks[places].tobytes())
    starts = [struct.unpack_from("<I", stream, at)[0] for kind, at, _ in _records(stream, 0) if kind == _SHEET]
    surveys = {start: _survey(stream, start, name) for start in dict.fromkeys(starts)}
    blocks[places] = np.frombuffer(stream, np.uint8).reshape(-1, _BLOCK)
    return [surveys[start] for start in starts], blocks.tobytes()


def _workbook_blocks(content: bytes, blocks: Any) -> IntArray:
    """Which of the file's 64-byte blocks make up its workbook stream, in order."""
    size = 1 << struct.unpack_from("<H", content, 30)[0]
    sectors = blocks.reshape(-1, size)[1:].view("<i4")
    directory, short_table, more = struct.unpack_from("<i8xi4xi", content, 48)
    tables = list(struct.unpack_from("<109i", content, 76))
    while more >= 0 and len(tables) < len(sectors):
        *further, more = sectors[more].tolist()
        tables += further
    following = sectors[[sector for sector in tables if sector >= 0]].ravel().tolist()

    def blocks_from(start: int) -> IntArray:
        each = size // _BLOCK
        return ((_chain(following, start)[:, None] + 1) * each + np.arange(each)).ravel()

    entries = list(struct.iter_unpack("<64s52xiI4x", blocks[blocks_from(directory)].tobytes()))
    streams = {title.decode("utf-16-le", "replace").partition("\0")[0].lower(): rest for title, *rest in entries[::-1]}
    start, length = streams.get("workbook") or streams["book"]
    if length >= _SHORT_STREAM:
        return blocks_from(start)
    return blocks_from(entries[0][1])[_chain(blocks[blocks_from(short_table)].view("<i4").ravel().tolist(), start)]


def _chain(following: list[int], start: int) -> IntArray:
    chain: list[int] = []
    while start >= 0 and len(chain) < len(following):
        chain.append(start)
        start = following[start]
    return np.array(chain, dtype=np.int64)


def _records(stream: bytearray, at: int) -> Iterator[tuple[int, int, int]]:
    """Each record's kind, and where its data starts and ends, up to the end of the sheet."""
    while at + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, at)
        if kind == _END:
            return
        yield kind, at + 4, (at := at + 4 + length)


def _survey(stream: bytearray, start: int, name: str) -> Survey:
    survey, cells, formulas, uncalculated = Survey(), [], 0, []
    for kind, at, end in _records(stream, start):
        if kind == _DIMENSIONS:
            stream[at:end] = bytes(end - at)  # the library would reserve room for all of it
        elif kind in _CELLS:
            row, column = place = struct.unpack_from("<HH", stream, at)
            cells.append((at, row, column))
            if kind == _NUMBERS:
                cells += [(0, row, column + more) for more in range(1, (end - at - 6) // 6)]
            elif kind == _ERROR and stream[at + 7]:
                survey.errors[place] = _ERRORS.get(stream[at + 6], "#VALUE!")
            elif kind == _FORMULA:
                formulas += 1
                result = stream[at + 6] if stream[at + 12 : at + 14] == b"\xff\xff" else None
                uncalculated += [place] * (result == 3)
                if result == 2:
                    survey.errors[place] = _ERRORS.get(stream[at + 8], "#VALUE!")
    # Programs that cannot calculate save every formula as empty text.
    if len(uncalculated) == formulas:
        survey.errors |= dict.fromkeys(uncalculated, NO_VALUE)
    if not cells:
        return survey
    starts, rows, columns = np.array(cells).T
    if (rows.max() + 1) * (columns.max() + 1) > 4 * len(cells) + 1000:
        rows, columns = survey.close_up(rows, columns)
        for at, row, column in np.column_stack([starts, rows, columns])[starts > 0].tolist():
            struct.pack_into("<HH", stream, at, row, column)
            kind, length = struct.unpack_from("<HH", stream, at - 4)
            if kind == _NUMBERS:
                struct.pack_into("<H", stream, at + length - 2, column + (length - 6) // 6 - 1)
    survey.check(name, int(rows.max()) + 1, int(columns.max()) + 1, len(cells))
    if survey.fault:
        struct.pack_into("<H", stream, cells[0][0] - 4, _END)
    return survey
