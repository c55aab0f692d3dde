"""The stores review in words, figures, a curve and lists."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from wearout.core.base.presentation import Axis, Chart, Figure, Series, Strong, Summary, Table, Values
from wearout.core.base.text import counted, money, number, percent, rough, with_unit
from wearout.core.plant.stores.result import BackTest, StoresResult
from wearout.core.plant.stores.study import StoresStudy

METHOD = (
    "An order goes out when stock on hand and on order falls to Min, and brings it to Max. A typed usage is a Poisson "
    "rate. Movements give an uncertain rate, in lumps: recent months count most, thin histories borrow from the rest "
    "of the store, and the forecast is corrected by how it would have fared in past years. Stock is then added where "
    "it fills most units for its price (Sherbrooke, 2004). Money in stock is the mean worth of what is on hand and on "
    "order."
)
_WORTH_SAYING = 0.02


def summarise(study: StoresStudy, result: StoresResult) -> Summary:
    tables = {"items": _items(study, result.table)} | _lists(study, result)
    if result.back_test:
        tables["back_test"] = _back_test(study, result.back_test)
    charts = {"curve": _curve(study, result)} if len(result.curve) > 1 else {}
    tables = {name: table for name, table in tables.items() if len(table)}
    return Summary(_answer(study, result), _figures(study, result), METHOD, charts, tables)


def _money(study: StoresStudy, amount: float) -> str:
    return money(rough(amount), study.currency)


def share_text(fill_rate: float) -> str:
    return percent(min(round(fill_rate, 3), 0.999), 3)


def _answer(study: StoresStudy, result: StoresResult) -> list[str]:
    today, same, filled = result.today, result.same_service, share_text(result.fill_rate)
    if today is None or same is None or not today.money:
        worth = [" with ", Strong(f"{_money(study, result.money)} in stock")] if result.money else []
        others = [f" Today's fill {share_text(today.fill_rate)}."] if today else []
        return ["The new levels fill ", Strong(f"{filled} of demand"), " from the shelf", *worth, ".", *others]
    change = result.money - today.money
    amount = f"{_money(study, abs(change))} {'more' if change > 0 else 'less'} stock"
    if change <= 0:
        now = f"Today you fill {share_text(today.fill_rate)} of demand from the shelf. New mins and maxes fill "
        answer = [now, Strong(f"{filled} with {percent(round(-change / today.money, 2))} less stock")]
        answer.append(f", which frees {_money(study, -change)}.")
    else:
        answer = [
            f"Today you fill {share_text(today.fill_rate)} of demand from the shelf; ",
            Strong(f"{filled} needs {amount}"),
            ".",
        ]
    if (saved := 1 - same.money / today.money) > _WORTH_SAYING and same.money < 0.9 * result.money:
        answer += [" Today's service needs ", Strong(f"{percent(round(saved, 2))} less"), "."]
    return answer


def _figures(study: StoresStudy, result: StoresResult) -> list[Figure]:
    today, table = result.today, result.table
    note = f"{share_text(today.fill_rate)} today" if today else "of units, at once"
    figures = [Figure("Fill rate", share_text(result.fill_rate), 100 * result.fill_rate, "%", note)]
    if result.money:
        note = f"{_money(study, today.money)} today" if today else "on hand and on order"
        figures.append(Figure("Money in stock", _money(study, result.money), result.money, study.currency, note))
    if test := result.back_test:
        note = f"promised {share_text(test.promised_fill_rate)}"
        note += "" if test.today_fill_rate is None else f"; today's levels {share_text(test.today_fill_rate)}"
        label = f"Tried on the last {test.months} months"
        figures.append(Figure(label, share_text(test.fill_rate), 100 * test.fill_rate, "%", note))
    if (ordered := table["order_now"].fillna(0) > 0).any() and result.money:
        worth = float((table["order_now"] * table["price"]).sum())
        excess = _money(study, (table["excess"] * table["price"]).sum())
        note = f"{counted(int(ordered.sum()), 'item')}; {excess} is in excess"
        figures.append(Figure("To order now", _money(study, worth), worth, study.currency, note))
    if len(figures) < 4:
        note = f"{number(rough(today.orders, 2))} today" if today else ""
        figures.append(Figure("Orders a year", number(rough(result.orders, 2)), result.orders, "", note))
    return figures


def _curve(study: StoresStudy, result: StoresResult) -> Chart:
    amounts, shares = np.array([(point.money, 100 * point.fill_rate) for point in result.curve]).T
    marks = {"New": (result.money, 100 * result.fill_rate)}
    if result.today:
        marks["Today"] = (result.today.money, 100 * result.today.fill_rate)
    across, up = zip(*marks.values(), strict=True)
    series = [Series("The most that the money can fill", amounts, shares)]
    series += [
        Series("", [x], [y], "marker", "second" if name == "New" else "bad", labels=[name])
        for name, (x, y) in marks.items()
    ]
    widest = max(1.25 * max(across), min(1.6 * max(across), amounts[-1])) or amounts[-1]
    lowest = max(min(min(up), max(shares[0], 80)) - 8, 0)
    x = Axis(with_unit("Money in stock", study.currency), (0.75 * min(amounts[0], *across), widest))
    return Chart("Fill rate against money", x, Axis("Units issued at once (%)", (lowest, 102)), series)


def _cells(column: pd.Series) -> Values:
    return column.to_numpy(np.float64, na_value=np.nan) if column.dtype.kind in "fiu" else column.tolist()


def _table(title: str, rows: pd.DataFrame, columns: Mapping[str, pd.Series], note: str = "") -> Table:
    """Led by the item and its description, and without the columns that the list has nothing for."""
    named = {"Item": rows["item"], "Description": rows["description"].replace("", None)} | dict(columns)
    shown = {
        name: _cells(column[rows.index].fillna("") if column.dtype.kind not in "fiu" else column[rows.index])
        for name, column in named.items()
        if column[rows.index].notna().any()
    }
    return Table(title, shown, decimals={name: 1 if "%" in name else 0 for name in shown}, note=note)


def _largest_first(table: pd.DataFrame, size: pd.Series, wanted: pd.Series | None = None) -> pd.DataFrame:
    order = size.astype(np.float64).sort_values(ascending=False, kind="stable").index
    return table.loc[order if wanted is None else order[wanted.fillna(False)[order].to_numpy(bool)]]


def _items(study: StoresStudy, table: pd.DataFrame) -> Table:
    change = table["money"] - table["today_money"]
    columns = {
        "Min today": table["today_reorder_point"].clip(lower=0),
        "Max today": table["today_up_to"],
        "New Min": table["reorder_point"].clip(lower=0),
        "New Max": table["up_to"],
        "Fill today (%)": 100 * table["today_fill_rate"],
        "New fill (%)": 100 * table["fill_rate"],
        with_unit("Money needed", study.currency): change.fillna(table["money"]),
        "Reason": table["reason"],
    }
    note = "The largest changes first. Money that is freed is negative. With a Max of 0, it is ordered when needed."
    return _table("Every item", _largest_first(table, change.fillna(table["money"]).abs()), columns, note)


def _lists(study: StoresStudy, result: StoresResult) -> dict[str, Table]:
    table, worth = result.table, with_unit("Worth", study.currency)
    price, stock = table["price"], {"On hand": table["on_hand"], "New Max": table["up_to"]}
    ordered, excess, held = (table[name] * price for name in ("order_now", "excess", "on_hand"))
    urgency = table["yearly_demand"] * table["lead_time"] / (table["on_hand"] + 1) + 1e12 * table["critical"]
    is_kept = (table["on_hand"] > 0) | (table["today_up_to"].fillna(0) > 0)
    idle = {"Months idle, at least": table["idle_months"], "Critical": table["critical"].map({True: "yes"})}
    at_stake = table[["money", "today_money"]].max(axis=1) + 1e12 * table["critical"]
    return {
        "order": _table(
            "To order now",
            _largest_first(table, urgency, table["order_now"] > 0),
            stock | {"Order": table["order_now"], worth: ordered},
            "At or below the new Min: critical items first, then those likeliest to run out. Open orders count only "
            "if the list has them.",
        ),
        "excess": _table(
            "In excess",
            _largest_first(table, excess, table["excess"] > 0),
            stock | {"Excess": table["excess"], worth: excess},
            "Above the new Max. The money comes free only as these are used up, returned or sold.",
        ),
        "idle": _table(
            "Not moving",
            _largest_first(table, held, table["not_moving"] & is_kept),
            stock | idle | {worth: held},
            "No issue in two years, or in all the records.",
        ),
        "check": _table(
            "For you to decide",
            _largest_first(table, at_stake, table["check"] != ""),
            {"Max today": table["today_up_to"], "New Max": table["up_to"], "Why": table["check"]},
        ),
        "left_out": Table(
            "Left out", {"Item": [row.item for row in result.left_out], "Why": [row.why for row in result.left_out]}
        ),
    }


def _back_test(study: StoresStudy, test: BackTest) -> Table:
    rows = [("Chosen without those months", 100 * test.promised_fill_rate, 100 * test.fill_rate, test.money)]
    if test.today_fill_rate is not None and test.today_money is not None:
        rows.append(("Today's", np.nan, 100 * test.today_fill_rate, test.today_money))
    names = ("Levels", "Promised (%)", "Delivered (%)", with_unit("Money in stock", study.currency))
    note = (
        f"The {number(round(test.units))} units asked for in those months, replayed against each set of levels. "
        "Today's levels may have been set with those months in view."
    )
    columns: dict[str, Values] = dict(zip(names, zip(*rows, strict=True), strict=True))
    decimals = dict(zip(names[1:], (1, 1, 0), strict=True))
    return Table(f"Tried on the last {test.months} months", columns, decimals=decimals, note=note)
