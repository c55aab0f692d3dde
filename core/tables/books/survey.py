"""What a look through one sheet finds before the library reads it."""

from dataclasses import dataclass, field

import numpy as np

from wearout.core.base.arrays import IntArray
from wearout.core.base.errors import InputError
from wearout.core.tables.cells import check_size

Place = tuple[int, int]
_CELL_BYTES, _SPARSE_CELL_BYTES = 16, 128


@dataclass
class Survey:
    """Places are the file's own, counted from 0. `errors` has the text of each cell that the library gives as blank.

    The library fills the whole rectangle between a sheet's corners. So a sheet with a stray cell far out is closed up
    first, and then `rows` and `columns` tell which of the file's are left. `fault` is why the sheet cannot be read.
    """

    errors: dict[Place, str] = field(default_factory=dict)
    merged: list[tuple[Place, Place]] = field(default_factory=list)
    rows: IntArray | None = None
    columns: IntArray | None = None
    fault: InputError | None = None

    def close_up(self, rows: IntArray, columns: IntArray) -> tuple[IntArray, IntArray]:
        """The new places of these cells. One blank row stays in each gap, since it sets notes apart from a table."""
        self.rows, self.columns = np.unique(np.append(rows, np.maximum(rows - 1, 0))), np.unique(columns)
        return np.searchsorted(self.rows, rows), np.searchsorted(self.columns, columns)

    def check(self, name: str, height: int, width: int, cells: int) -> None:
        try:
            check_size(name, height, width, _SPARSE_CELL_BYTES if height * width > 30 * cells else _CELL_BYTES)
        except InputError as error:
            self.fault = error
