"""Units, ids, bad cells, shifted rows, dummy dates and filters, in any table."""

import datetime
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tests.core.tables.test_files import workbook
from wearout.core.base.errors import InputError
from wearout.core.base.schema import Role, Schema
from wearout.core.models.fleet.study import RECORDS
from wearout.core.tables.choices import Choices
from wearout.core.tables.dates import dummy_dates
from wearout.core.tables.opening import open_table
from wearout.core.tables.reading import read_table
from wearout.core.tables.units import unit_of

ITEMS = Schema(
    "items",
    (
        Role("item", "Item", "text", required=True, is_id=True),
        Role("lead_time", "Lead time", minimum=0, unit="hours"),
        Role("cost", "Cost", minimum=0, per="years"),
        Role("price", "Price"),
        Role("date", "Date", "date"),
    ),
)


def read(text, schema=ITEMS, **choices):
    return read_table(text if isinstance(text, bytes) else text.encode(), "table", schema, Choices(**choices))


HEADERS = {
    "days": ["Lead time (days)", "Lieferzeit in Tagen", "lead_time_days", "Délai [jours]", "Min lead time (d)"],
    "working days": ["Lead time (business days)", "Lieferzeit Arbeitstage"],
    "hours": ["Repair [h]:mm", "Run time (hh:mm)", "Life at 1000 rpm (h)", "Pump 100 hours"],
    "thousands of hours": [
        *("Life (thousands of hours)", "Life (1000 h)", "Hours x1000", "Hours (000s)", "Life (kh)", "Hours ('000)"),
        *("Vida (miles de horas)", "Laufzeit in Tsd. Stunden", "Life (10^3 hours)", "Ömür (bin saat)", "Life, k hours"),
    ],
    "hundreds of cycles": ["Life (hundreds of cycles)", "Cycles (x100)", "Cycles (100s)"],
    "millions of cycles": ["Million cycles", "Revolutions (10⁶)", "Lastwechsel (Mio.)", "Life (M cycles)"],
    "thousands of cycles": ["Kilocycles"],
    "thousands of €": ["Cost (k€)", "Kosten TEUR", "Kosten (T€)", "Cost €k", "Cost (EUR 000)", "Coût kEUR"],
    "millions of $": ["Cost ($M)", "Cost in USD millions"],
    "a month": ["Monthly cost", "Cost per month", "Cost/mo", "Monatskosten", "Coste mensual", "Kosten pro Monat"],
    "a year": ["Annual usage", "Cost p.a.", "Jahresverbrauch", "Coût par an"],
    "in 24 months": ["Usage last 24 months"],
    "hours a month": ["Down hours per month"],
    "": ["Min stock", "Bin", "Cost per 1000 km", "Length (m)", "Weight (t)", "Cost per km", "Cycle time", "Cost 2000"],
}


@pytest.mark.parametrize("unit", HEADERS)
def test_a_header_names_its_unit(unit):
    assert {header: str(unit_of(header)) for header in HEADERS[unit]} == dict.fromkeys(HEADERS[unit], unit)


@pytest.mark.parametrize(
    "content",
    [
        "Item,Lead time (days)\na,14\nb,1.5\n",
        "Item,Lead time\na,2 weeks\nb,36 h\n",
        "Item,Lead time (days)\na,2 wks\nb,1.5\n",
        "Item;Lead time\na;2 Wochen\nb;1d 12h\n",
        "Item,Lead time,Unit\na,2,weeks\nb,36,h\n",
        "Item,Lead time\n,days\na,14\nb,1.5\n",
        "Item,Lead time (min)\na,20160:00\nb,2160:00\n",
        "Item,Lead time\na,10 working days\nb,36:00\n",
        workbook(Data=[["Item", "Lead time (days)"], ["a", datetime.timedelta(14)], ["b", 1.5]]),
    ],
    ids=range(9),
)
def test_durations_are_converted_and_that_is_said(content):
    reading = read(content)
    assert reading.frame["lead_time"].tolist() == [336, 36]
    assert any("to give hours" in remark for remark in reading.remarks)


def test_amounts_are_brought_to_their_period_and_multiplied():
    reading = read("Item,Monthly cost (k€),Price\na,1.5,€2.5k\nb,0.3/year,€7\n")
    assert reading.frame[["cost", "price"]].to_numpy().tolist() == [[18_000, 2500], [300, 7]]
    assert (reading.currency, reading.units["cost"], reading.units["price"]) == ("€", "thousands of € a month", "")


def test_credits_and_debits():
    text = 'Item,Price\na,"1,200.50 CR"\nb,30.25DR\nc,£7.10 CR\n'
    assert read(text).frame["price"].tolist() == [-1200.5, 30.25, -7.1]


def test_a_vehicles_age_in_months():
    assert read("Vehicle,Age (months),Cost\na,12,5\na,24,7\n", RECORDS).frame["age"].tolist() == [1, 2]


def test_a_unit_of_another_kind_is_refused():
    with pytest.raises(InputError, match="kilometres, which cannot be turned into hours"):
        read("Item,Lead time (km)\na,5\n")


def test_padded_ids_are_one_and_rounded_ones_are_refused():
    cells = ["000010004501", "10004501", "10004501.0", "1.0004501E+7", "P-01", "p-01", "P-1", "0", "00", "10.10"]
    names = read("Item,Price\n" + "".join(f"{cell},1\n" for cell in cells)).frame["item"].tolist()
    assert names == [*["000010004501"] * 4, "P-01", "P-01", "P-1", "0", "0", "10.10"]
    with pytest.raises(InputError, match=r"row 3.*1.00001E\+11.*as Text"):
        read("Item,Price\n7,1\n1.00001E+11,1\n")


def test_in_an_export_a_bad_cell_costs_only_its_row_or_itself():
    roles = tuple(replace(role, required=role.name in ("item", "date")) for role in ITEMS.roles)
    text = "Item,Date,Cost\na,2024-01-13,5\nb,soon,6\nc,2024-02-01,#DIV/0!\nd,1970-01-01,8\ne,2024-03-01,9-\n"
    reading = read(text, Schema("items", roles, is_export=True))
    assert reading.frame["cost"].fillna(0).to_dict() == {2: 5, 4: 0, 6: 0}
    assert [why.split(" in ")[0] for why in reading.set_aside] == ['"soon"', '"1970-01-01"']
    assert all(words in " ".join(reading.remarks) for words in ("#DIV/0!", '"9-" is negative'))
    with pytest.raises(InputError, match="row 4"):
        read(text, Schema("items", roles))


def test_readable_numbers_mark_bad_cells_but_not_blanks():
    table = open_table(b"Item;Cost\na;1.234,50-\nb;#REF!\nc;\nd;2-\ne;1e999\n", "table", ITEMS, Choices())
    numbers, bad = table.readable_numbers(table.column("Cost"), Choices())
    np.testing.assert_array_equal(numbers.values, [-1234.5, np.nan, np.nan, -2, np.nan])
    assert bad.tolist() == [False, True, False, False, True]


@pytest.mark.parametrize(
    ("dates", "dummies"),
    [
        ("2019-05-01 2021-01-01 2023-02-02 1970-01-01 2099-12-31 2000-01-01 2150-06-06", 4),
        ("1972-05-01 1990-01-01 2020-02-02 1970-01-01", 0),
        ("2019-05-01 2023-02-02 2009-03-17", 0),
        ("1970-01-01 1980-01-01 1990-01-01", 0),
    ],
)
def test_dummy_dates(dates, dummies):
    days = (pd.to_datetime(dates.split()) - pd.Timestamp(0)).days.to_numpy(float)
    assert dummy_dates(days).tolist() == [at >= len(days) - dummies for at in range(len(days))]


@pytest.mark.parametrize("row", ["x,won,t swing,PM01", "x,won,t swing,PM01,5"])
def test_a_shifted_row_is_set_aside(row):
    text = (
        "Item,Text,Type,Cost\n" + "".join(f"i{at},job {at},PM01,{at}\n" for at in range(9)) + f"{row}\nz,job,PM01,1\n"
    )
    table = open_table(text.encode(), "table", ITEMS, Choices())
    assert (table.rows_read, len(table), list(table.notes.set_aside.index)) == (11, 10, [11])
    assert "wrong columns" in table.notes.set_aside[11]


def test_a_filter_may_match_part_of_a_cell():
    text = "Item,Text\n001,Main pump leak\n2,PUMP\n3,fan [a]\n4,pumps\n"

    def items(header, value):
        reading = read(text, where={header: value})
        return reading.frame["item"].tolist(), any("have it in them" in remark for remark in reading.remarks)

    assert items("Text", "pump") == (["2"], False)
    assert items("Text", "*pump*") == (["001", "2", "4"], False)
    assert items("Text", "pump*") == (["2", "4"], False)
    assert items("Text", "[a]") == (["3"], True)
    assert items("Item", "1") == (["001"], False)
