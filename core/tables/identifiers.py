"""Names and numbers of machines, items and orders, as systems pad them and spreadsheets spoil them."""

import re
from decimal import Decimal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wearout.core.base.arrays import IntArray
from wearout.core.tables.cells import Column
from wearout.core.tables.table import same, unescaped

_SCIENTIFIC = r"^\d(?:[.,](\d+))?[eE]\+(\d\d?)$"
_NUMBER = re.compile(r"""(?:'|=")?0*(\d+?)(?:[.,]00?)?"?""")


def identifiers(column: Column) -> tuple[IntArray, list[str]]:
    """Codes and names as `grouped` gives them, but 000010004501, 10004501 and 10004501.0 are one, too."""
    encoded = column.cells.dictionary_encode()
    codes, cells = encoded.indices.to_numpy().astype(np.int64), encoded.dictionary
    names = cells.to_pylist()
    # Arrow spells the ordinary ids, which may be a million, and Python the few others.
    is_digits = pc.ascii_is_decimal(cells)
    keys = pc.if_else(is_digits, pc.ascii_lpad(pc.ascii_ltrim(cells, "0"), 1, "0"), pc.ascii_lower(cells))
    odd = np.flatnonzero(~is_digits.to_numpy(zero_copy_only=False))
    is_odd = pc.match_substring_regex(cells.take(odd), r"""[^ -~]|  |\.$|^['=]|^\d+[.,]00?$|[eE]\+""")
    if len(odd := odd[is_odd.to_numpy(zero_copy_only=False)]):
        mask = np.zeros(len(cells), dtype=bool)
        mask[odd] = True
        spelt = [id_key(names[at]) for at in odd.tolist()]
        if rounded := [at for at, key in zip(odd.tolist(), spelt, strict=True) if key is None]:
            column.refuse(
                np.isin(codes, rounded),
                "is an id that a spreadsheet has rounded, so different ones now look the same. Export the file again "
                "and use it without saving it in Excel, or format that column as Text first.",
            )
        keys = pc.replace_with_mask(keys, mask, pa.array(spelt, pa.string()))
        for at in odd.tolist():
            names[at] = unescaped(names[at])
    merged = keys.dictionary_encode().indices.to_numpy().astype(np.int64)
    if not len(merged) or merged[-1] == len(merged) - 1:
        return codes, names
    return merged[codes], [names[at] for at in np.unique(merged, return_index=True)[1].tolist()]


def id_key(cell: str) -> str | None:
    """One spelling for an id, by which to match those of two files. None if it has lost digits."""
    if found := re.match(_SCIENTIFIC, cell):
        return f"{Decimal(cell.replace(',', '.')):f}" if len(found[1] or "") == int(found[2]) else None
    return found[1] if (found := _NUMBER.fullmatch(cell)) else same(cell)
