"""A study's list and movements as arrays, with whatever is wrong with an item named and worked round."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from wearout.core.base.arrays import BoolArray, FloatArray, IntArray
from wearout.core.base.errors import InputError
from wearout.core.base.rows import Rows
from wearout.core.base.text import counted, number, percent, quoted
from wearout.core.plant.stores.demand import Levels, PerItem
from wearout.core.plant.stores.history import MONTH, YEAR, History, history_of
from wearout.core.plant.stores.study import MOST_DAYS, MOST_UNITS
from wearout.core.tables.identifiers import id_key
from wearout.core.tables.table import some
from wearout.core.tables.vocabulary import holds, phrases, plain

_LEAST_DAYS = 2 * MONTH
_SUSPECT_IDLE = 0.75


@dataclass(frozen=True, eq=False)
class Items(PerItem):
    """NaN is not known. An item `is_blind` if its lead time is a guess, or nothing tells its demand."""

    name: Any
    description: Any
    price: FloatArray
    lead_time: FloatArray
    on_hand: FloatArray
    on_order: FloatArray
    today: Levels
    usage: FloatArray
    is_critical: BoolArray
    downtime_cost: FloatArray
    order_cost: FloatArray
    pack: FloatArray
    issued: FloatArray
    has_history: BoolArray
    is_blind: BoolArray
    fault: Any


@dataclass(frozen=True, eq=False)
class Storeroom:
    """`history` is of the items that have one, in their order. `left_out` has the rows and ids that were not used."""

    items: Items
    keys: pd.Index
    history: History | None
    left_out: list[tuple[str, str]]
    warnings: list[str]


def key_of(name: str) -> str:
    return id_key(name.strip()) or name


def levels_of(point: FloatArray, top: FloatArray, lot: FloatArray | float = np.nan) -> Levels:
    """From a Min and a Max as lists have them: either may be blank, both 0 keep none, and equal ones order singly."""
    point, top = np.floor(np.minimum(point, MOST_UNITS)), np.ceil(np.minimum(top, MOST_UNITS))
    lacks_top = np.isnan(top) | (top < point) | ((top == 0) & (lot > 0))
    top = np.nan_to_num(np.where(lacks_top, point + np.fmax(np.ceil(lot), 1), top))
    return Levels(np.fmin(point, top - 1), top)


def storeroom_of(listed: Rows, movements: Rows | None, usual_lead_time: float | None) -> Storeroom:
    keys = pd.Index([key_of(name) for name in listed.columns["item"]])
    is_repeat, frame = keys.duplicated(), listed.frame
    repeats = frame["item"][is_repeat]
    left_out = [(name, f"listed again in row {row}; its first row is used") for row, name in repeats.items()]
    warnings = [f"Listed twice, so only the first row is used: {some(list(repeats), 5)}."] if len(repeats) else []
    frame, keys = frame[~is_repeat], keys[~is_repeat]
    names, fault = frame["item"].to_numpy(), np.full(len(frame), "", dtype=object)

    def column(name: str) -> FloatArray:
        return listed.numbers(name)[~is_repeat]

    def name_fault(wrong: BoolArray, what: str, remedy: str) -> None:
        if wrong.any():
            fault[wrong] += f"{what}: {remedy}. "
            warnings.append(f"{what} for {some(list(names[wrong]), 5)}: {remedy}.")

    usage, issued, history = column("usage"), np.full(len(frame), np.nan), None
    name_fault(usage > MOST_UNITS, "A usage past belief", "it is taken as blank")
    usage[usage > MOST_UNITS] = np.nan
    has_history = np.zeros(len(frame), bool)
    if movements is not None:
        whole, issued, strangers = _history(movements, keys)
        left_out += [(name, "it has movements, but is not in the list") for name in strangers]
        warnings += [f"In the movements but not in the list, so left out: {some(strangers, 5)}."] * bool(strangers)
        warnings += _doubts_about(whole)
        has_history = np.isfinite(whole.idle_days) | ~(usage > 0)
        history = whole.of(has_history)
        if (idle := np.isinf(history.idle_days).sum() / len(keys)) > _SUSPECT_IDLE:
            warnings.append(f"{percent(idle)} of the items have no issue in the movements. Check that those are whole.")
    if not (issued > 0).any() and not (usage > 0).any():
        raise InputError(
            "Nothing shows any demand. Give the list a column of yearly usage, or add a file of its movements.", "items"
        )
    lacks_demand = ~has_history & np.isnan(usage)
    name_fault(lacks_demand, "No usage", "the levels stay as they are")

    price = np.where(column("price") > 0, column("price"), np.nan)
    if np.isnan(price).all():
        warnings.append(
            "The list has no prices, so every item is held to the target. With prices, far less stock does."
        )
    else:
        name_fault(np.isnan(price), "No price", "held to the target regardless, and left out of the money")
    lead_time = np.where(column("lead_time") <= MOST_DAYS, column("lead_time"), np.nan)
    lacks_lead_time = np.isnan(lead_time) & (usual_lead_time is None)
    if lacks_lead_time.all():
        raise InputError("lead_time: no item has one. Add a column of lead times, or give one for all.", "lead_time")
    usual = float(np.nanmedian(lead_time)) if usual_lead_time is None else usual_lead_time
    name_fault(lacks_lead_time, "No lead time", f"any Min and Max stay, and the usual {number(usual)} days are assumed")
    on_hand, point, top = column("on_hand"), column("reorder_point"), column("up_to")
    name_fault(on_hand < 0, "A negative stock", "taken as none, so count it")
    name_fault((top < point) & (top > 0), "A Max below the Min", "today's Max is taken as just above the Min")
    today = levels_of(point, top, column("order_quantity"))
    if not today.top.any():
        today = Levels(today.point * np.nan, today.top * np.nan)
    description = frame["description"].to_numpy() if "description" in frame else np.full(len(frame), "", dtype=object)
    is_critical = _critical(frame, description, warnings)
    items = Items(
        name=names,
        description=description,
        price=price,
        lead_time=np.where(np.isnan(lead_time), usual, lead_time),
        on_hand=np.maximum(on_hand, 0),
        on_order=np.nan_to_num(column("on_order")),
        today=today,
        usage=np.nan_to_num(usage),
        is_critical=is_critical,
        downtime_cost=np.nan_to_num(column("downtime_cost")),
        order_cost=column("order_cost"),
        pack=np.fmax(np.minimum(column("pack_size").round(), MOST_UNITS), 1),
        issued=issued,
        has_history=has_history,
        is_blind=lacks_demand | lacks_lead_time,
        fault=fault,
    )
    return Storeroom(items, keys, history, left_out, warnings)


def _history(movements: Rows, keys: pd.Index) -> tuple[History, FloatArray, list[str]]:
    """Of every listed item, with the units that each had issued; and the ids that the list lacks."""
    codes, names = pd.factorize(movements.frame["item"])
    places: IntArray = keys.get_indexer(pd.Index([key_of(name) for name in names]))
    if (places < 0).all():
        raise InputError(
            f"No item in the movements is in the list. They have ids like {quoted(names[0])}, and the list like "
            f"{quoted(keys[0])}. Check which column holds the item in each.",
            "movements",
        )
    item, days, units = places[codes], movements.days("date"), movements.numbers("quantity")
    known = item >= 0
    history = history_of(len(keys), item[known], days[known], units[known], days.min(), days.max())
    if history.length < _LEAST_DAYS:
        raise InputError(
            f"The movements cover only {counted(round(history.length), 'day')}. Export a year or more, or leave them "
            "out and give each item's yearly usage.",
            "movements",
        )
    return history, np.bincount(item[known], units[known], len(keys)).astype(np.float64), list(names[places < 0])


def _doubts_about(history: History) -> list[str]:
    if history.length >= 1.4 * YEAR:
        return []
    return [
        f"The movements cover only {counted(round(history.length / MONTH), 'month')}: too few to check the promise "
        "against, or to tell a slow item from a dead one. Three years or more are best."
    ]


def _critical(frame: pd.DataFrame, description: Any, warnings: list[str]) -> BoolArray:
    """A word that is not known counts as critical, which errs on the side of stock."""
    texts, marks = pd.Series(description, dtype="str"), phrases("stores", "critical_in_description")
    marked = texts.str.contains("|".join(marks), case=False).to_numpy(bool)
    if "criticality" not in frame:
        return marked
    codes, cells = pd.factorize(frame["criticality"])
    meant = [_criticality(cell) for cell in cells]
    if unknown := [cell for cell, meaning in zip(cells, meant, strict=True) if meaning is None]:
        warnings.append(f"The criticality {some(unknown, 5)} is not known, and is taken as critical. Write yes or no.")
    if {"1", "2"} <= set(cells):
        warnings.append(
            "Criticality 1 is taken as critical, and 2 or more as not. If yours run the other way, write yes or no."
        )
    return marked | np.array([meaning is not False for meaning in meant])[codes]


def _criticality(cell: str) -> bool | None:
    words = plain(cell)
    for spelt in (words, words.partition(" ")[0]):
        if spelt in phrases("stores", "critical"):
            return True
        if not spelt or spelt in phrases("stores", "not_critical") or spelt in phrases("words", "blank"):
            return False
    return True if holds(words, "critical") else None
