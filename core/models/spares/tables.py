"""The parts and the planned stops as plain tables, for editors and files."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import pandas as pd

from wearout.core.base.errors import InputError
from wearout.core.base.schema import Role, Schema
from wearout.core.models.spares.wording import EXAMPLES, from_words, in_words
from wearout.core.tables.reading import rows_reader

TIMES = ("life", "repair", "planned_repair", "lead_time")
PARTS = Schema(
    "parts",
    (
        Role("name", "Part", "text", required=True, synonyms=("component", "item", "description")),
        Role("stock", "Stock", "whole", help="On the shelf at the start. Blank: a spare is always to hand."),
        Role("reorder_point", "Reorder point", "whole", help="Order at this level or below. -1: only on failure."),
        Role("quantity", "Order quantity", "whole", help="A fixed lot. Give this or an order-up-to level."),
        Role("up_to", "Order up to", "whole", help="Order what lifts the level to this."),
        Role("price", "Price", help="Of one spare.", synonyms=("unit price", "unit cost")),
        Role("lead_time", "Lead time (hours)", "text", help=f"From order to delivery. {EXAMPLES}"),
        Role("life", "Life (hours)", "text", required=True, help=EXAMPLES),
        Role("repair", "Repair (hours)", "text", required=True, help=f"Fitting a spare after a failure. {EXAMPLES}"),
        Role("replace_at", "Replace at (hours)", help="The age for a preventive change. Blank: run to failure."),
        Role("planned_repair", "Planned repair (hours)", "text", help="A preventive change. Blank: as a repair."),
        Role("review_every", "Review every (hours)", help="How often the store looks. Blank: all the time."),
        Role("places", "Places", "whole", help="How many of it one machine has. Blank: one."),
        Role("open_orders", "Open orders", "text", help="May it order while one is open?", options=("one", "many")),
    ),
)
STOPS = Schema(
    "planned stops",
    (
        Role("name", "Stop", "text"),
        Role("first", "First at (hours)", required=True, minimum=0),
        Role("every", "Every (hours)", help="Blank: it happens once."),
        Role("duration", "Duration (hours)", required=True, minimum=0),
    ),
)


def frame_of(rows: Sequence[Mapping[str, Any]], schema: Schema) -> pd.DataFrame:
    """A draft's parts or stops, with a column for every role."""
    columns = {}
    for role in schema.roles:
        cells = [row.get(role.name) for row in rows]
        if role.is_numeric:
            columns[role.name] = pd.Series(cells, dtype=float)
        else:
            words = [in_words(cell) if isinstance(cell, Mapping) else cell or "" for cell in cells]
            columns[role.name] = pd.Series(words, dtype="str")
    return pd.DataFrame(columns)


def rows_of(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """The reverse. Words that cannot be read stay as they are, for the study to refuse and the user to mend."""
    rows = [
        {str(key): _value(str(key), cell) for key, cell in row.items() if not pd.isna(cell) and str(cell).strip()}
        for row in frame.to_dict("records")
    ]
    return [row for row in rows if row]


def _value(key: str, cell: Any) -> Any:
    if key in TIMES:
        with suppress(InputError):
            return from_words(str(cell))
    return int(cell) if isinstance(cell, float) and cell.is_integer() else cell


def read_list(schema: Schema, content: bytes, name: str, draft: dict[str, Any], remarks: list[str]) -> list[Any]:
    return rows_of(rows_reader(schema)(content, name, draft, remarks).frame)
