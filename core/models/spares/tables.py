"""The parts and the planned stops as plain tables, for editors and files."""

import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from wearout.core.base.arrays import FloatArray
from wearout.core.base.errors import InputError
from wearout.core.base.rows import Rows
from wearout.core.base.schema import Role, Schema
from wearout.core.base.text import quoted
from wearout.core.base.validation import validate
from wearout.core.life.distributions import KINDS, stretched
from wearout.core.models.spares.wording import EXAMPLES, from_words, in_words
from wearout.core.tables.cells import Notes
from wearout.core.tables.choices import Choices, Question
from wearout.core.tables.measures import measure
from wearout.core.tables.opening import open_table
from wearout.core.tables.reading import Reading, reading_of
from wearout.core.tables.roles import fits_in
from wearout.core.tables.table import Table
from wearout.core.tables.units import factor, unit_of

TIMES = ("life", "repair", "planned_repair", "lead_time")
_STUDY_LABELS = {
    "parts": "Parts",
    "planned_stops": "Planned stops",
    "optimise": "What to stock",
    "downtime_cost": "Downtime cost",
    "holding_rate": "Holding rate",
    "horizon": "Horizon",
    "runs": "Runs",
    "machines": "Machines",
}
_time = partial(Role, kind="text", unit="hours")
PARTS = Schema(
    "parts",
    (
        Role("name", "Part", "text", required=True, is_id=True, synonyms=("component", "item")),
        Role("stock", "Stock", "whole", help="On the shelf at the start. With no rule either, one is always to hand."),
        Role("reorder_point", "Reorder point", "whole", help="The Min: order at this or below. -1: only on failure."),
        Role("quantity", "Order quantity", "whole", help="A fixed lot. Give this or an order-up-to level."),
        Role("up_to", "Order up to", "whole", help="The Max: order what lifts the level to this."),
        Role("price", "Price", help="Of one spare.", synonyms=("unit price", "unit cost")),
        _time("lead_time", "Lead time (hours)", help=f"From order to delivery. {EXAMPLES}"),
        _time("life", "Life (hours)", help=f"One number is an exact life. {EXAMPLES}"),
        Role("mtbf", "MTBF (hours)", help="In place of a life: failures come at random.", unit="hours"),
        Role("usage", "Used per year", help="In place of a life: by all the machines, at random.", per="years"),
        _time("repair", "Repair (hours)", help=f"Fitting a spare after a failure. {EXAMPLES}"),
        Role(
            "replace_at",
            "Replace at (hours)",
            help="The age for a preventive change. Blank: run to failure.",
            unit="hours",
        ),
        _time("planned_repair", "Planned repair (hours)", help="A preventive change. Blank: as a repair."),
        Role("review_every", "Review every (hours)", help="How often the store looks. Blank: always.", unit="hours"),
        Role("places", "Places", "whole", help="How many of it one machine has. Blank: one."),
        Role("open_orders", "Open orders", "text", help="May it order while one is open?", options=("one", "many")),
        Role("description", "Description", "text"),
    ),
)
STOPS = Schema(
    "planned stops",
    (
        Role("name", "Stop", "text"),
        Role("first", "First at (hours)", required=True, minimum=0, unit="hours"),
        Role("every", "Every (hours)", help="Blank: it happens once.", unit="hours"),
        Role("duration", "Duration (hours)", required=True, minimum=0, unit="hours"),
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
    reading = list_in(open_table(content, name, schema, Choices()), schema, Choices())
    remarks.extend(remark for remark in reading.remarks if remark not in remarks)
    return rows_of(Rows(reading.frame, schema).frame)


def list_in(table: Table, schema: Schema, choices: Choices) -> Reading:
    """A file's parts or stops. Times come in hours, and a storekeeper's list is given what it leaves unsaid."""
    if schema != PARTS:
        return reading_of(table, schema, choices)
    fits = fits_in(table, schema, table.free(choices))
    if not fits["name"] and fits["description"] and "name" not in dict(choices.columns):
        choices = choices.naming("name", next(iter(fits["description"])))
    reading, notes = reading_of(table, schema, choices), Notes()
    frame = reading.frame
    for key in (key for key in TIMES if key in frame):
        frame = frame.assign(**{key: _in_hours(table, reading, key, choices, notes)})
    if "up_to" in frame:
        frame = frame.assign(stock=frame["stock"].fillna(frame["up_to"]) if "stock" in frame else frame["up_to"])
    if "repair" not in frame:
        frame = frame.assign(repair="0")
        notes.doubt("The file has no repair times, so fitting a spare is taken to need no time.")
    return replace(reading, frame=frame, remarks=[*reading.remarks, *notes.remarks])


def _in_hours(table: Table, reading: Reading, key: str, choices: Choices, notes: Notes) -> list[str]:
    """One number is converted as any figure is, and a distribution by the unit in its header."""
    column, role = table.column(reading.headers[key]), Role(key, key, unit="hours")
    kept, cells = np.isin(table.rows, reading.frame.index), reading.frame[key].tolist()

    def figures(choices: Choices) -> FloatArray:
        return measure(table, column, kept, role, choices, notes, lambda wrong, complaint: None).numbers.values

    try:
        hours = figures(choices)
    except Question:
        # Times in words have a decimal point. One with a comma is left as it is, for the study to refuse.
        hours = np.where(["," in cell for cell in cells], np.nan, figures(replace(choices, decimal=".")))
    if math.isnan(scale := factor(unit := unit_of(column.header), role)):
        raise InputError(f"{quoted(column.header)} is in {unit}, but the simulation counts in hours. Give it in hours.")

    def words(cell: str, figure: float) -> str:
        with suppress(InputError):
            time = from_words(cell)
            if time["kind"] != "fixed" or math.isnan(figure):
                given = validate(KINDS[time["kind"]], time)
                return cell if scale == 1 else in_words(stretched(given, scale).model_dump())
        return cell if math.isnan(figure) else in_words({"kind": "fixed", "value": figure})

    return [words(cell, figure) for cell, figure in zip(cells, hours.tolist(), strict=True)]


def in_labels(message: str) -> str:
    """A study's complaint in the page's words: "Order up to" for up_to."""
    labels = {role.name: role.label.partition(" (")[0] for schema in (STOPS, PARTS) for role in schema.roles}
    labels |= _STUDY_LABELS
    # A key that is also a plain word counts only where it names the place of the fault.
    keys = r"(?<![^ ])[a-z]+(?:_[a-z]+)+\b|^[a-z]+(?=[:,])|(?<=, )[a-z]+(?=[:.])"
    pieces = re.split(r'(\(.*?\)(?=[,:])|".*?")', message)
    pieces[::2] = [re.sub(keys, lambda key: labels.get(key[0], key[0]), piece) for piece in pieces[::2]]
    return "".join(pieces)
