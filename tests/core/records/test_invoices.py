import datetime

import numpy as np
import pandas as pd
import pytest

from wearout.core.base.errors import InputError
from wearout.core.base.rows import Rows
from wearout.core.records.invoices.reading import costs_until, invoices_in, kinds_in, register_in
from wearout.core.records.invoices.schemas import FLEET_FILE, INVOICES, REGISTER
from wearout.core.records.invoices.years import owners_of, yearly_costs
from wearout.core.tables.choices import Choices, Question
from wearout.core.tables.opening import open_table


def table(text):
    return open_table(text.encode(), "export.csv", FLEET_FILE, Choices())


def built(invoices, register, inflation=0.0, left_out=()):
    invoices, register = Rows(invoices, INVOICES), Rows(register, REGISTER)
    days = register.days("purchase_date"), register.days("sale_date")
    return yearly_costs(invoices, owners_of(invoices, register), *days, inflation, left_out)


@pytest.mark.parametrize("seed", range(4))
def test_the_years_are_those_of_a_plain_loop(seed):
    random, day = np.random.default_rng(seed), pd.Timedelta(days=1)
    bought = [
        *pd.to_datetime(["2016-02-29", "2018-01-01"]),
        *pd.Timestamp("2012") + day * random.integers(4000, size=6),
    ]
    sold = [
        pd.NaT,
        pd.Timestamp("2021-01-01"),
        *(one + day * random.integers(3000) for one in bought[2:5]),
        *[pd.NaT] * 3,
    ]
    birthdays = [one + pd.DateOffset(years=3) for one in bought[:2]]
    dates = [
        *birthdays,
        *pd.to_datetime(["2018-01-31", "2023-12-01"]),
        *pd.Timestamp("2018-02") + day * random.integers(2100, size=80),
    ]
    owners = [0, 1, *random.integers(9, size=82)]
    invoices = pd.DataFrame({"vehicle": map(str, owners), "date": dates, "cost": random.normal(300, 300, 84)})
    register = pd.DataFrame(
        {"vehicle": [f"00{place}" for place in range(8)], "purchase_date": bought, "sale_date": sold}
    )
    first, last, expected = pd.Timestamp("2018-01-01"), pd.Timestamp("2023-12-31"), {}
    for place, (start, sale) in enumerate(zip(bought, sold, strict=True)):
        for age in range(1, 15):
            begins, ends = (start + pd.DateOffset(years=years) for years in (age - 1, age))
            if begins >= first and ends - day <= last and not ends > sale:
                own = invoices[(invoices["vehicle"] == str(place)) & invoices["date"].between(begins, ends - day)]
                expected[place, age] = (own["cost"] * 1.04 ** ((last - own["date"]).dt.days / 365.25)).sum()
    found = built(invoices, register, 0.04)
    assert found.frame.set_index(["owner", "age"])["cost"].to_dict() == pytest.approx(expected)
    assert found.frame["invoices"].sum() + sum(row.invoices for row in found.set_aside) == len(invoices)
    assert 'for "8", which the register does not have' in found.warnings[0]


def test_a_category_is_left_out_but_still_shows_how_far_the_records_go():
    rows = [("2020-01-09", 70, "Diesel"), ("2020-05-01", 500, "Repair"), ("2020-12-02", 900, "ACCIDENT")]
    invoices = pd.DataFrame(rows, columns=["date", "cost", "category"]).assign(vehicle="van")
    found = built(invoices, [{"vehicle": "Van", "purchase_date": "2019-01-01"}], left_out=["accident", "Tolls"])
    assert found.frame[["age", "cost"]].to_numpy().tolist() == [[2, 570]]
    assert 'include "Diesel"' in found.warnings[0]
    assert 'the category "tolls"' in found.warnings[1]


@pytest.mark.parametrize(
    ("header", "rows", "costs"),
    [
        ("Amount", ["100", "(30)", "20-"], [100, -30, -20]),
        ("Document,Amount", ["Invoice,100", "Credit note,30", "Credit note,-20"], [100, -30, -20]),
        ("Debit,Credit", ["100,", ",30", ","], [100, -30]),
        ("Parts cost,Labour cost", ["100,50", ",30", "20,"], [150, 30, 20]),
        ("Parts cost,Labour cost,Total cost", ["100,50,160"], [160]),
        ("System status,Actual cost", ["TECO CNF,100", "TECO NCMP,30", "REL PRC,20"], [100]),
        ("Total planned costs,Total actual costs,Due date", ["500,100,2024-04-15"], [100]),
        ("Invoice no,Status,Amount", ["A1,Paid,100", "A2,Open,30", "A3,Cancelled,20"], [100, 30]),
        ("Purchase price,Cost", ["38000,100", "38000,see quote", "38000,20"], [100, 20]),
    ],
)
def test_what_an_export_says_was_spent(header, rows, costs):
    reading = invoices_in(
        table(f"Fleet no,Date,{header}\n" + "".join(f"V1,2024-03-15,{row}\n" for row in rows)), Choices()
    )
    assert reading.frame["cost"].tolist() == costs
    assert len(reading.frame) + len(reading.set_aside) == len(rows)


def test_a_mistyped_year_does_not_stretch_the_records():
    days = [datetime.date(2022, 1, 5) + datetime.timedelta(9 * step) for step in range(40)]
    reading = invoices_in(
        table("Vehicle,Date,Cost\nV1,2012-02-03,5\n" + "".join(f"V1,{day},5\n" for day in days)), Choices()
    )
    assert reading.set_aside.index.tolist() == [2]


def test_several_machines_invoices_are_not_taken_for_one():
    both = table("Machine,Date,Cost\nA,2024-03-15,5\nB,2024-03-16,7\n")
    with pytest.raises(Question, match="2 machines") as asked:
        invoices_in(both, Choices(), of_one_machine=True)
    assert invoices_in(both, asked.value.answers["B"], of_one_machine=True).frame["cost"].tolist() == [7]


def test_a_register_with_database_headers_and_one_years_cost():
    header = "equipmentid,vehicledescription,fuel_type,purchasedate,purchaseprice,mileage,maintenance2023,"
    header += "maintenance2024,cumulative_maintenance\n"
    rows = (
        f"{700 + place},{2014 + place} {model},{'EV' if place < 3 else 'ICE'},{2014 + place}-03-15,"
        f"{price},90000,1,{place},9999\n"
        for place, (model, price) in enumerate([("Small van", 20000), ("TIPPER'", 90000)] * 4)
    )
    export = table(header + "".join(rows))
    reading = register_in(export, Choices())
    assert kinds_in(export, Choices()) == (False, True)
    assert list(reading.frame) == ["vehicle", "purchase_date", "price", "class", "year_cost"]
    assert (set(reading.frame["class"]), costs_until(reading)) == ({"Small van", "TIPPER"}, "2024-12-31")
    assert reading.frame["year_cost"].tolist() == list(range(8))
    assert set(register_in(export, Choices(columns={"class": "fuel_type"})).frame["class"]) == {"EV", "ICE"}


def test_one_file_may_hold_both():
    rows = (f"V{day % 2},2024-03-{day},{day},201{day % 2}-05-20,3{day % 2}000\n" for day in range(13, 23))
    export = table("Vehicle,Invoice date,Cost,Purchase date,Purchase price\n" + "".join(rows))
    assert kinds_in(export, Choices()) == (True, True)
    assert register_in(export, Choices(), repeats_are_usual=True).frame["price"].tolist() == [31000, 30000]
    assert invoices_in(export, Choices()).frame["cost"].sum() == sum(range(13, 23))


def test_a_file_with_no_cost_is_refused():
    with pytest.raises(InputError, match="cost"):
        invoices_in(table("Vehicle,Date\nV1,2024-03-15\n"), Choices())


def test_either_of_an_orders_dates_will_do():
    reading = invoices_in(
        table("Equipment,Basic start date,Basic finish date,Cost\nV1,2024-03-15,2024-03-16,5\n"), Choices()
    )
    assert 'The dates are taken from "Basic start date".' in reading.remarks
