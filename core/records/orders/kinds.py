"""A plant's own order types and statuses: what each is taken to mean, and why."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from wearout.core.base.text import quoted
from wearout.core.records.lives.words import means_failure
from wearout.core.records.orders.status import state_of
from wearout.core.tables.cells import Doubt
from wearout.core.tables.table import same, some

YOURS, BY_NAME, BY_FILE, GUESSED, UNKNOWN = "yours", "its name", "the file", "guessed from its texts", "not known"


def statuses_of(orders: pd.DataFrame, told: Mapping[str, bool]) -> pd.DataFrame:
    """By status, the commonest first: `orders`, `cost`, `state`, `done`, and the `basis` for that."""
    table = _tally(orders, "status")
    table["state"] = [state_of(status) for status in table.index]
    known = {same(status): done for status, done in told.items()}
    given = [known.get(same(status)) for status in table.index]
    usual = table["state"].isin(["done", "unknown"]).tolist()
    table["done"] = np.array([own if done is None else done for done, own in zip(given, usual, strict=True)], bool)
    table["basis"] = np.where(pd.notna(given), YOURS, np.where(table["state"] == "unknown", UNKNOWN, BY_NAME))
    return table


def types_of(jobs: pd.DataFrame, told: Mapping[str, bool]) -> pd.DataFrame:
    """By order type, the commonest first: `orders`, `cost`, `failure`, and the `basis` for that.

    `faults` and `routine` are the shares of its texts that name a fault and that name routine work. A code is guessed
    to be a failure if its faults outnumber its routine, and are at least half as common as in any much-used type.
    """
    table = _tally(jobs, "type")
    is_routine = jobs["routine"] | (jobs["action"].isin(["service", "inspect"]) & ~jobs["fault"])
    shares = pd.DataFrame({"faults": jobs["fault"], "routine": is_routine, "flags": jobs["failed"].astype("Float64")})
    table = table.join(shares.groupby(jobs["type"]).mean().astype(np.float64))
    most = table["faults"][table["orders"] >= 0.05 * len(jobs)].max()
    has_clues = len(table) > 1 and bool(most >= 0.05)
    known = {same(name): failure for name, failure in told.items()}

    def verdict(name: str, faults: float, routine: float, flags: float) -> tuple[bool, str]:
        if same(name) in known:
            return known[same(name)], YOURS
        if not np.isnan(flags):
            return flags >= 0.5, BY_FILE
        if (len(name) > 1 or same(name) in ("f", "s")) and (sound := means_failure(name)) is not None:
            return sound, BY_NAME
        if name and len(table) > 1 and (has_clues or routine >= 0.5):
            return faults > routine and faults >= most / 2, GUESSED
        return True, UNKNOWN

    found = [verdict(*row) for row in table[["faults", "routine", "flags"]].itertuples()]
    table["failure"], table["basis"] = np.array([failure for failure, _ in found], bool), [basis for _, basis in found]
    return table.drop(columns="flags")


def _tally(rows: pd.DataFrame, name: str) -> pd.DataFrame:
    table = rows.groupby(name, sort=False).agg(orders=("cost", "size"), cost=("cost", "sum"))
    return table.sort_values("orders", ascending=False, kind="stable")


def remarks_on(types: pd.DataFrame, statuses: pd.DataFrame, has_texts: bool) -> list[str]:
    def named(rows: pd.Series) -> str:
        return some([str(name) for name in rows.index[rows]])

    told: list[str] = []
    guessed, unknown = types["basis"] == GUESSED, (types["basis"] == UNKNOWN) & (types.index != "")
    unless = ", unless its text names routine work" if has_texts else ""
    if guessed.any():
        sides = {"failures": guessed & types["failure"], "no failures": guessed & ~types["failure"]}
        guesses = "; ".join(f"{named(rows)} as {words}" for words, rows in sides.items() if rows.any())
        told.append(Doubt(f"What the order types mean is a guess from their texts: {guesses}. Check that."))
    if unknown.any():
        told.append(Doubt(f"Each order of type {named(unknown)} counts as a failure{unless}. Name any that are not."))
    if types.index.tolist() == [""] and types["basis"].iloc[0] == UNKNOWN:
        told.append(f"No column gives the order type, so every row is taken as a failure{unless}.")
    elif "" in types.index and types.loc["", "basis"] == UNKNOWN:
        told.append(f"Each row with no order type counts as a failure{unless}.")
    if (planned := (types["basis"] == BY_NAME) & ~types["failure"]).any():
        told.append(f"Orders of type {named(planned)} do not count as failures.")
    if (unread := (statuses["basis"] == UNKNOWN) & (statuses.index != "")).any():
        told.append(Doubt(f"Orders with the status {named(unread)} count as carried out. Name any that were not."))
    return told


def why_undone(status: str, state: str) -> str:
    return "the order is still open" if state == "open" else f"the order was never carried out{_status(status)}"


def _status(status: str) -> str:
    return f" (its status is {quoted(status)})" if " " not in status else ""
