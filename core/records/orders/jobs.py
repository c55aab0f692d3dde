"""From orders to jobs: which were carried out, and what each did to which part."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from wearout.core.base.caching import kept_with
from wearout.core.base.errors import InputError
from wearout.core.base.rows import Rows
from wearout.core.base.text import counted, percent
from wearout.core.records.coding.coder import code_texts
from wearout.core.records.lives.words import means_failure
from wearout.core.records.orders import kinds
from wearout.core.records.orders.actions import action_of
from wearout.core.records.orders.merging import merge_orders
from wearout.core.records.orders.reading import FILTERED
from wearout.core.records.orders.status import has_materials, state_of
from wearout.core.records.orders.study import ORDERS, Corrections, OrdersStudy
from wearout.core.tables.cells import Doubt
from wearout.core.tables.dates import date_text
from wearout.core.tables.table import same

_WORDS = ("wording", "part", "position", "place", "action")
_CLUES = ("fault", "found", "routine", "renews", "sure")
_MUCH_UNKNOWN = 0.1
_FEWEST_PRICES = 4


@dataclass(frozen=True, eq=False)
class Log:
    """`rows` has every row that was read, in file order. Those with an empty `aside` are the jobs.

    It has all the columns of ORDERS, blank where the files had none, with `date` as days since 1970; the coder's
    columns, with coded cells and the corrections put over them; `failure`; `seen`, where the row shows that its
    machine was in use; and `inferred`, where the action `replace`
    comes from the order's materials or cost and not from any word. `has` names the columns that the files did have.
    `types` and `statuses` are described in `kinds`.
    """

    rows: pd.DataFrame
    has: frozenset[str]
    types: pd.DataFrame
    statuses: pd.DataFrame
    remarks: tuple[str, ...]

    @cached_property
    def jobs(self) -> pd.DataFrame:
        return self.rows[self.rows["aside"] == ""]

    @cached_property
    def set_aside(self) -> pd.DataFrame:
        return self.rows[self.rows["aside"] != ""]

    @property
    def tally(self) -> str:
        aside = f" and {len(self.set_aside):,} set aside" if len(self.set_aside) else ""
        return f"{counted(len(self.rows), 'row')} read: {counted(len(self.jobs), 'job')}{aside}"

    def reasons(self) -> list[str]:
        """One sentence for each reason to set rows aside."""
        told = []
        for reason, rows in self.set_aside.groupby("aside", sort=False)[["file", "row"]]:
            first = rows[rows["file"] == rows["file"].iloc[0]].head(5)
            places = ", ".join(f"{row:.0f}" for row in first["row"]) + f" of {first['file'].iloc[0]}" * (
                "file" in self.has
            )
            more = f" and {len(rows) - len(first):,} more" if len(rows) > len(first) else ""
            told.append(f"Set aside {'rows' if len(rows) > 1 else 'row'} {places}{more}: {reason}.")
        return told


def log_of(study: OrdersStudy) -> Log:
    """Cached, so that a change of cost never codes the orders again."""
    return _log(study.orders, study.corrections, study.last_day)


@kept_with()
def _log(orders: Rows, corrections: Corrections, until: float | None) -> Log:
    frame = orders.frame.reset_index(drop=True)
    if "date" in frame:
        frame["date"] = orders.days("date")
    return coded(frame, corrections, until, _read_texts(orders))


@kept_with()
def _read_texts(orders: Rows) -> pd.DataFrame:
    return _text_codes(orders.frame)


def _text_codes(frame: pd.DataFrame) -> pd.DataFrame:
    if "text" not in frame:
        found = pd.DataFrame([dict.fromkeys(_WORDS, "") | dict.fromkeys(_CLUES, False) | {"action": "unknown"}])
        codes = np.zeros(len(frame), dtype=np.intp)
    else:
        codes, texts = pd.factorize(frame["text"].fillna(""))
        machines = frame["machine"].dropna().unique().tolist() if "machine" in frame else []
        found = code_texts(texts.tolist(), np.bincount(codes).tolist(), list(filter(None, machines)))
    return found.astype(dict.fromkeys(_WORDS, "str"))[[*_WORDS, *_CLUES]].take(codes).reset_index(drop=True)


def coded(frame: pd.DataFrame, corrections: Corrections, until: float | None, words: pd.DataFrame | None = None) -> Log:
    """From a frame of ORDERS whose dates are days. `words` is what the coder made of each row's text."""
    has, remarks = frozenset(map(str, frame.columns)), list[str]()
    rows = _with_every_column(frame)
    statuses = kinds.statuses_of(rows[rows["aside"] == ""], corrections.statuses)
    _set_aside(rows, has, statuses, until)
    _code(rows, _text_codes(frame) if words is None else words, has, remarks)
    _correct(rows, corrections)
    types = kinds.types_of(rows[rows["aside"] == ""], corrections.types)
    rows["failure"] = _failures(rows, types)
    merge_orders(rows, remarks)
    is_done = each(rows["status"], lambda status: state_of(status) in ("done", "unknown"), bool)
    rows["seen"] = (rows["aside"] == "") | ((rows["aside"] == FILTERED) & is_done)
    remarks += kinds.remarks_on(types, statuses, "text" in has)
    remarks += _unknown_share(rows[rows["aside"] == ""]) if has & {"text", "action"} else []
    return Log(rows, has, types, statuses, tuple(remarks))


def each(column: pd.Series, rule: Callable[[str], Any], dtype: Any = "str") -> pd.Series:
    """The rule runs once for each distinct cell."""
    codes, cells = pd.factorize(column)
    return pd.Series(pd.Series([rule(cell) for cell in cells], dtype=dtype).array.take(codes), column.index, dtype)


def _with_every_column(frame: pd.DataFrame) -> pd.DataFrame:
    rows = frame.copy(deep=False)
    for role in ORDERS.roles:
        if role.kind == "text":
            rows[role.name] = rows[role.name].fillna("") if role.name in rows else ""
        elif role.name not in rows:
            rows[role.name] = pd.Series(None, rows.index, "boolean" if role.kind == "flag" else np.float64)
    rows["row"] = rows["row"].fillna(pd.Series(rows.index + 1)).astype(np.int64)
    return rows


def _set_aside(rows: pd.DataFrame, has: frozenset[str], statuses: pd.DataFrame, until: float | None) -> None:
    undone = statuses[~statuses["done"]]
    why = {status: kinds.why_undone(str(status), state) for status, state in undone["state"].items()}
    is_undone = rows["status"].isin(why) & (rows["aside"] == "")
    rows.loc[is_undone, "aside"] = each(rows.loc[is_undone, "status"], why.__getitem__)
    faults = {}
    if "machine" in has:
        faults["it names no machine"] = rows["machine"] == ""
    if timing := next((name for name in ("date", "meter") if name in has), ""):
        faults[f"it has no {'date' if timing == 'date' else 'meter reading'}"] = rows[timing].isna()
    if until is not None:
        if "date" not in has:
            raise InputError("until: the log has no dates to end at. Name its column of dates, or give no end.")
        faults[f"after the end date, {date_text(until)}"] = np.floor(rows["date"]) > until
    for reason, wrong in faults.items():
        rows.loc[wrong & (rows["aside"] == ""), "aside"] = reason
    if (rows["aside"] != "").all():
        counts = "; ".join(f"{count:,} because {reason}" for reason, count in rows["aside"].value_counts().items())
        raise InputError(f"No row of the log is left. Set aside: {counts}.")


def _code(rows: pd.DataFrame, words: pd.DataFrame, has: frozenset[str], remarks: list[str]) -> None:
    """A coded cell wins over the text, and the text over the order type and the materials."""
    is_named = rows["part"] != ""
    spellings = {same(part): part for part in rows["part"].unique()}
    given = each(rows["action"], action_of)
    is_given = given != "unknown"
    rows["part"] = rows["part"].where(is_named, each(words["part"], lambda part: spellings.get(part, part)))
    if "position" not in has:
        rows["position"] = words["position"]
    rows[["wording", "place", "fault", "found", "routine"]] = words[["wording", "place", "fault", "found", "routine"]]
    action = given.where(is_given, words["action"])
    action = action.where(action != "unknown", _action_by_type(rows["type"]))
    is_open = (action == "unknown") & (rows["aside"] == "")
    # A log that lists parts, and never says what was done, is a log of replacements.
    is_assumed = is_open & ("action" not in has) & is_named
    if is_assumed.any():
        remarks.append(
            (Doubt if "text" in has else str)(
                f"No column says what was done, so {counted(int(is_assumed.sum()), 'row')} with a part "
                "and no other word on it count as replacements."
            )
        )
    is_open &= ~is_assumed
    rows["inferred"] = is_open & _shows_new_part(rows, action) if is_open.any() else is_open
    rows["action"] = action.mask(is_assumed | rows["inferred"], "replace")
    rows["renews"] = (rows["action"] == "replace") & (is_given | words["renews"] | (words["action"] != "replace"))
    rows["sure"] = (is_named | words["sure"] | ("text" not in has)) & ~rows["inferred"]
    if inferred := int(rows["inferred"].sum()):
        remarks.append(f"{counted(inferred, 'order')} with no verb count as replacements, by their materials or cost.")


def _action_by_type(types: pd.Series) -> pd.Series:
    """ "Inspection" says what was done. "Repair" does only beside a type for replacing, or it may just mean a fault."""
    actions = {name: action_of(name) for name in types.unique() if len(name) > 4 and means_failure(name) is None}
    usable = {"inspect", "service", "replace", *(["repair"] if "replace" in actions.values() else [])}
    return each(types, lambda name: actions[name] if actions.get(name) in usable else "unknown")


def _shows_new_part(rows: pd.DataFrame, action: pd.Series) -> pd.Series:
    """Materials were booked, for at least half of what the part's plain replacements take, or for a bare name.

    Or the whole cost is like theirs, where that part's replacements and repairs hardly ever cost alike.
    """
    is_part = (rows["part"] != "") & (rows["aside"] == "")
    parts = pd.factorize(rows["part"])[0]

    def usual(amounts: pd.Series, done: str, share: float) -> Any:
        plain = amounts.where(is_part & (amounts > 0) & (action == done)).groupby(parts)
        return plain.quantile(share).where(plain.count() >= _FEWEST_PRICES).to_numpy()[parts]

    cost = rows["cost"]
    booked = rows["materials"].fillna(cost.where(each(rows["status"], has_materials, bool)))
    least = usual(cost, "replace", 0.1)
    by_cost = booked.isna() & (cost >= least) & (least > 2 * usual(cost, "repair", 0.75))
    price = usual(booked, "replace", 0.5)
    return is_part & ((booked >= price / 2) | (np.isnan(price) & (booked > 0) & ~rows["fault"]) | by_cost)


def _correct(rows: pd.DataFrame, corrections: Corrections) -> None:
    for name in ("part", "position", "action"):
        given = {key: value for key, fix in corrections.wordings.items() if (value := getattr(fix, name)) is not None}
        if (chosen := rows["wording"].isin(given)).any():
            rows.loc[chosen, name] = each(rows.loc[chosen, "wording"], given.__getitem__)
            if name == "action":
                rows.loc[chosen, "renews"], rows.loc[chosen, "inferred"] = rows.loc[chosen, name] == "replace", False
            rows.loc[chosen, "sure"] = ~rows.loc[chosen, "inferred"]
    if corrections.parts:
        names = {same(old): new for old, new in corrections.parts.items()}

        def renamed(part: str) -> str:
            for _ in names:  # A part that was merged into another follows that one's new name.
                if (new := names.get(same(part), part)) == part:
                    break
                part = new
            return part

        rows["part"] = each(rows["part"], renamed)


def _failures(rows: pd.DataFrame, types: pd.DataFrame) -> pd.Series:
    """Where nothing but a guess makes an order a failure, a text that names routine work outweighs it."""
    by_type = rows["type"].isin(types.index[types["failure"]])
    is_yours = rows["type"].isin(types.index[types["basis"] == kinds.YOURS])
    is_guess = rows["type"].isin(types.index[types["basis"].isin([kinds.GUESSED, kinds.UNKNOWN])])
    is_routine = (rows["routine"] | rows["action"].isin(["service", "inspect", "other"])) & ~rows["fault"]
    failure = rows["failed"].fillna(by_type & ~(is_guess & is_routine)).astype(bool)
    return failure.mask(is_yours, by_type)


def _unknown_share(jobs: pd.DataFrame) -> list[str]:
    unknown = jobs["action"] == "unknown"
    if not unknown.any():
        return []
    spent = jobs["cost"].clip(lower=0)
    money = f" and {percent(spent[unknown].sum() / spent.sum())} of the cost" if spent.sum() > 0 else ""
    remark = (
        f"What was done is unknown for {counted(int(unknown.sum()), 'job')}: {percent(unknown.mean())} of the "
        f"jobs{money}. They count as work, and as no replacement."
    )
    return [Doubt(remark) if unknown.mean() > _MUCH_UNKNOWN else remark]
