"""Encodings, workbooks, limits, and tables written at random in every dialect."""

import csv
import datetime
import io
import zipfile

import openpyxl
import pandas as pd
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.core.records.test_lives import lives, read
from wearout.core.base import limits
from wearout.core.base.errors import InputError
from wearout.core.base.rows import Rows
from wearout.core.base.schema import Role, Schema
from wearout.core.records.lives.reading import read_lives
from wearout.core.tables.choices import Choices, Question
from wearout.core.tables.reading import read_table
from wearout.ui.widgets.downloads import csv_bytes, xlsx_bytes

UNITS = Schema(
    "units",
    (
        Role("subsystem", "Subsystem", "text", required=True),
        Role("reliability", "Reliability", "share", required=True),
        Role("kind", "Kind of stock", "text", options=("up_to", "fixed")),
        Role("sealed", "Sealed", "flag"),
    ),
    other_numbers=True,
)
FLEET = Schema(
    "fleet",
    (
        Role("vehicle", "Vehicle", "text", required=True),
        Role("age", "Age", required=True),
        Role("cost", "Cost", required=True),
        Role("down_hours", "Down hours"),
        Role("distance", "Distance"),
    ),
)


def frame_of(text, schema=UNITS, **choices):
    return read_table(text if isinstance(text, bytes) else text.encode(), "table", schema, Choices(**choices)).frame


def workbook(change=None, **sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize(
    ("word", "encodings"),
    [
        ("Dichtung gerißen, Öl", "cp1252 cp850 mac_roman utf-8-sig utf-16 utf-16-le utf-16-be utf-32"),
        ("Joint usé à côté", "cp1252"),
        ("Sızdırmazlık aşınmış", "cp1254"),
        ("Pęknięcie łożyska", "cp1250"),
        ("Netěsnost těsnění, čerpadlo", "cp1250"),
        ("Διαρροή λαδιού", "cp1253"),
        ("Трещина корпуса", "cp1251"),
        ("Течь масла, износ", "cp1251"),
    ],
)
def test_encodings(word, encodings):
    for encoding in encodings.split():
        assert read(f"hours;reason\n5;{word}\n".encode(encoding)).records.frame["reason"].tolist() == [word], encoding


def test_a_stray_byte_does_not_garble_a_utf8_file():
    content = "hours;reason\n5;Çalışıyor\n".encode() + "7;usé\n".encode("cp1252")
    assert read(content).records.frame["reason"].tolist() == ["Çalışıyor", "usé"]


def test_an_encoding_that_is_only_likely_is_pointed_out():
    assert "cp1251" in read("hours;reason\n5;Трещина корпуса\n".encode("cp1251")).remarks[0]


def test_every_kind_of_workbook():
    rows = [
        ["Seals", ""],
        ["", ""],
        ["Machine", "Date"],
        ["A", datetime.date(2024, 1, 2)],
        ["A", datetime.date(2024, 2, 3)],
    ]
    old, xls, ods = xlwt.Workbook(), io.BytesIO(), io.BytesIO()
    sheet = old.add_sheet("Log")
    for down, row in enumerate(rows):
        for across, cell in enumerate(row):
            sheet.write(down, across, cell, xlwt.easyxf(num_format_str="DD/MM/YY"))
    old.save(xls)
    pd.DataFrame(rows).to_excel(ods, engine="odf", header=False, index=False)
    for content in (workbook(Log=rows), xls.getvalue(), ods.getvalue()):
        assert lives(content) == [(32, True)]
        assert read(content).records.frame.index.tolist() == [4]


def test_a_stored_number_is_never_taken_for_thousands():
    assert [age for age, _ in lives(workbook(Data=[["hours"], [1.234], ["2.345,5"], ["3.456"]]))] == [
        1.234,
        2345.5,
        3456,
    ]


def test_the_sheet_is_found_or_asked_for():
    seals, belts = [["hours"], [5], [7]], [["hours"], [9]]
    assert lives(workbook(About=[["Prices"], ["Seal", 3], ["Belt", 4]], Empty=[], Seals=seals)) == [
        (5, True),
        (7, True),
    ]
    with pytest.raises(Question, match='"Seals" and "Belts"'):
        read(workbook(Seals=seals, Belts=belts))
    assert lives(workbook(Seals=seals, Belts=belts), sheet="belts") == [(9, True)]


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_sheet_is_read_only_when_it_is_named(state):
    content = workbook(
        lambda book: setattr(book["Old"], "sheet_state", state), Seals=[["hours"], [5]], Old=[["hours"], [9], [8]]
    )
    assert lives(content) == [(5, True)]
    assert lives(content, sheet="Old") == [(8, True), (9, True)]


def test_a_merged_cell_speaks_for_its_rows():
    rows = [["Subsystem", "Reliability"], ["Pump", 0.9], [None, 0.95]]
    content = workbook(lambda book: book["Data"].merge_cells("A2:A3"), Data=rows)
    assert frame_of(content)["subsystem"].tolist() == ["Pump", "Pump"]


REPEATED = (
    '<table:table table:name="a"><table:table-row table:number-rows-repeated="900000">'
    '<table:table-cell office:value-type="float" office:value="1" table:number-columns-repeated="400"/>'
)


def zipped(name, content):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return packed.getvalue()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"%PDF-1.7\n1 0 obj", "PDF"),
        (bytes(range(256)) * 9, "neither text"),
        (b'{"format": 1}', "JSON"),
        (b"\xd0\xcf\x11\xe0" + bytes(600) + "EncryptedPackage".encode("utf-16-le"), "password"),
        (workbook(Data=[["hours"], [5]])[:900], "damaged"),
        (zipped("word/document.xml", "<w/>"), "no workbook"),
        ((b"1," * 500 + b"1\n") * 2, "limit of 500"),
        ((b"1," * 400 + b"1\n") * 2 + b"\n" * 900_000, "250 MB"),
        (zipped("content.xml", REPEATED), "250 MB"),
        (b"hours\n" + b"5\n" * (limits.ROWS + 1), "limit of 1,000,000"),
        (b"<table>" + b"<tr><td>5" * (limits.ROWS + 300), "limit of 1,000,000"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_table_or_past_a_limit_is_refused(content, words):
    with pytest.raises(InputError, match=words):
        read(content)


def test_size_limits_come_before_any_reading(monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 2**20)
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 2**21)
    with pytest.raises(InputError, match="limit of 1 MB"):
        read(b"5\n" * 2**20)
    with pytest.raises(InputError, match="unpacks to more than the limit of 2 MB"):
        read(zipped("xl/sharedStrings.xml", bytes(2**22)))


def test_a_web_page_saved_as_a_workbook():
    page = (
        "<html><body><h1>Seals</h1><table><tr><th>Hours<th>State<tr><td>1,530.5<td><b>F</b><tr><td>7&nbsp;<td>S</table>"
    )
    assert lives(page) == [(7, False), (1530.5, True)]
    rows = "<Row><Cell><Data>Pump</Data></Cell><Cell><Data>Hours</Data></Cell></Row>"
    rows += '<Row><Cell ss:Index="2"><Data>7</Data></Cell></Row>'
    assert lives(f'<?xml version="1.0"?><Workbook><Worksheet ss:Name="a"><Table>{rows}</Table>') == [(7, True)]


@pytest.mark.parametrize("cells", ["reliability 0,9 0,75", "Reliability 90% 75%", "R(%) 90 75", "Güvenilirlik %90 %75"])
def test_shares(cells):
    header, first, second = cells.split()
    assert frame_of(f"Stage;{header}\na;{first}\nb;{second}\n")["reliability"].tolist() == [0.9, 0.75]


def test_a_share_among_fractions_is_not_taken_for_per_cent():
    with pytest.raises(InputError, match="row 3"):
        frame_of("subsystem,reliability\na,0.9\nb,9.5\n")


def test_other_numbers_are_kept_but_not_row_numbers_or_notes():
    frame = frame_of('No.,Subsystem,Reliability,Cost,Notes\n1,a,0.9,"$1,200.50",x\n2,b,0.8,$3,\n3,c,0.8,$4,\n')
    assert frame.columns.tolist() == ["subsystem", "reliability", "Cost"]
    assert frame["Cost"].tolist() == [1200.5, 3, 4]


@pytest.mark.parametrize(
    "header",
    [
        "Truck no.;Year;Age (years);Maintenance cost (€);Downtime hours;km",
        "Kennzeichen;Jahr;Alter;Instandhaltungskosten;Ausfallstunden;Laufleistung",
        "Όχημα;Έτος;Ηλικία;Κόστος συντήρησης;Ώρες ακινησίας;Χιλιόμετρα",
        "PLAKA;YIL;ARAÇ YAŞI;BAKIM MALİYETİ;DURUŞ SÜRESİ (SAAT);MESAFE",
    ],
)
def test_fleet_headers(header):
    assert frame_of(f"{header}\n17;2023;3;1.200,50 €;40;9000\n", FLEET).iloc[0].tolist() == ["17", 3, 1200.5, 40, 9000]


def test_a_calendar_year_is_no_age():
    with pytest.raises(InputError, match="age"):
        frame_of("vehicle,year,cost\nA,2022,5\nA,2023,7\n", FLEET)


def test_two_costs_are_a_question():
    with pytest.raises(Question, match='"Parts cost" or "Labour cost"'):
        frame_of("vehicle,age,Parts cost,Labour cost\nA,1,5,6\n", FLEET)


@pytest.mark.parametrize("encode", [csv_bytes, xlsx_bytes])
@pytest.mark.parametrize("headed", ["name", "label"])
def test_downloads_read_back_the_same(encode, headed):
    rows = [
        {"subsystem": "=1+1", "reliability": 0.125, "kind": "up_to", "sealed": True, "cost": 1.234},
        {"subsystem": 'Pump; "big", 2\nstage', "reliability": 1.0, "sealed": False, "cost": 2.345},
        {"subsystem": "-5 V", "reliability": 0.9, "kind": "fixed", "cost": 1e-7},
        {"subsystem": "Max", "reliability": 0.5, "cost": 7},
    ]
    table = Rows(rows, UNITS)
    content = encode(table.frame.rename(columns={role.name: getattr(role, headed) for role in UNITS.roles}))
    assert Rows(frame_of(content), UNITS) == table


def written(draw, header, rows):
    """With titles, blank rows, row numbers and padding, in any letter case, separator and encoding."""
    case = draw(st.sampled_from([str, str.upper, str.lower]))
    order = draw(st.permutations(range(len(header))))
    rows = [[case(row[at]) for at in order] for row in [header, *rows]]
    if draw(st.booleans()):
        rows = [[str(number or "No."), *row] for number, row in enumerate(rows)]
    rows.insert(draw(st.integers(1, len(rows))), draw(st.sampled_from([[], [""] * len(header)])))
    rows = draw(st.sampled_from([[], [["Seal history, line 2"], []], [["Exported", "2025-03-04"], ["Plant 7"]]])) + rows
    dialect = {
        "delimiter": draw(st.sampled_from(",;\t|")),
        "lineterminator": draw(st.sampled_from(["\n", "\r\n"])),
        "quoting": draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
    }
    csv.writer(text := io.StringIO(), **dialect).writerows(rows)
    return text.getvalue().encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"])))


FLAGS = [("Status", "F", "S"), ("Event", "1", "0"), ("Censored", "0", "1"), ("État", "Défaillant", "En service")]


@settings(max_examples=150)
@given(st.data(), st.lists(st.tuples(st.integers(1, 10**8), st.booleans()), min_size=2, max_size=12))
def test_random_lists_in_random_dialects(data, records):
    name, yes, no = data.draw(st.sampled_from(FLAGS))
    thousands, mark = data.draw(st.sampled_from([("", "."), (",", "."), ("", ","), (".", ","), (" ", ","), ("'", ".")]))
    marks = str.maketrans({",": thousands, ".": mark})
    rows = [[f"{age / 100:,.2f}".translate(marks), yes if failed else no] for age, failed in records]
    content = written(data.draw, [data.draw(st.sampled_from(["Hours", "Life (km)", "Durée"])), name], rows)
    assert lives(content) == sorted((age / 100, failed) for age, failed in records)


@settings(max_examples=100)
@given(st.data(), st.dictionaries(st.tuples(st.sampled_from("AB"), st.integers(0, 900)), st.booleans(), max_size=12))
def test_random_logs_in_random_dialects(data, jobs):
    jobs |= {("A", -10): True, ("A", 1000): True}  # 22 December 2019 settles the order of day and month
    spelling = data.draw(
        st.sampled_from(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%d %b %Y", "%d-%m-%Y 07:00"])
    )
    rows = [
        [
            machine,
            (datetime.date(2020, 1, 1) + datetime.timedelta(day)).strftime(spelling),
            "Breakdown" if failed else "PM",
        ]
        for (machine, day), failed in jobs.items()
    ]
    ordered = sorted(jobs)
    pairs = zip(ordered, ordered[1:], strict=False)  # noqa: RUF007
    expected = sorted((later[1] - first[1], jobs[later]) for first, later in pairs if first[0] == later[0])
    assert lives(written(data.draw, ["Equipment", "Date", "Type"], rows)) == expected


PIECES = [
    *',;\t\n\n\n"- +%',
    "hours",
    "date",
    "failed",
    "machine",
    "meter",
    "lower",
    "upper",
    "count",
    "Total",
    "F",
    "S",
]
PIECES += [
    "0",
    "1",
    "1.234",
    "5,5",
    "2024-01-13",
    "01/02/24",
    "12:30",
    "1e400",
    "\0",
    "é",
    "٣",
    "²",
    "installed",
    "failures",
]


@settings(max_examples=300)
@given(st.lists(st.sampled_from(PIECES), max_size=30).map("".join))
def test_nonsense_is_read_or_refused_but_never_crashes(text):
    try:
        records = read_lives(text.encode(), "odd").records
    except InputError:
        return
    assert (records.numbers("age") >= 0).all()
