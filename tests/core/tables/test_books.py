"""Workbooks and printed lists whose cells are not what they seem."""

import base64
import io
import quopri
import struct
import zipfile

import pandas as pd
import pytest
import xlsxwriter
import xlwt

from tests.core.records.test_lives import lives, read
from tests.core.tables.test_files import frame_of, workbook
from wearout.core.base.errors import InputError

SPANS = [["Installed", "Removed"], ["2024-01-13", "2024-02-13"], ["2024-01-13", "2024-03-13"], ["2024-01-13"]]


def old_workbook(rows, change):
    book, content = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Data")
    for down, row in enumerate(rows):
        for across, cell in enumerate(row):
            sheet.write(down, across, cell)
    change(sheet)
    book.save(content)
    return content.getvalue()


def uncalculated(*formulas):
    """XlsxWriter saves 0 for a formula whose value it is not given."""
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Hours", "Failed"])
        for row, (hours, value) in enumerate(formulas, 1):
            sheet.write(row, 0, hours)
            sheet.write_formula(row, 1, f"=1*(A{row + 1}<6)", value=value)
    return content.getvalue()


def cell(text, more=""):
    return f'<table:table-cell office:value-type="string" {more}><text:p>{text}</text:p></table:table-cell>'


def open_workbook(*rows):
    """A row is a list of cells' XML, or a number of empty rows."""
    pd.DataFrame([[1]]).to_excel(plain := io.BytesIO(), engine="odf")
    xml = "".join(
        f'<table:table-row table:number-rows-repeated="{row}"><table:table-cell/></table:table-row>'
        if isinstance(row, int)
        else f"<table:table-row>{''.join(row)}</table:table-row>"
        for row in rows
    )
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(packed := io.BytesIO(), "w") as copy:
        for name in source.namelist():
            text = source.read(name).decode()
            if name == "content.xml":
                text = text[: text.index("<table:table-row")] + xml + text[text.index("</table:table>") :]
            copy.writestr(name, text)
    return packed.getvalue()


def open_spans(last):
    return open_workbook(*(list(map(cell, row)) for row in SPANS[:3]), [cell(SPANS[3][0]), last])


ERROR = '<table:table-cell table:formula="of:=#REF!" office:value-type="string" office:string-value="">'
UNKNOWN = {
    "xlsx error": (lambda: workbook(lambda book: book["Data"].cell(4, 2, "#REF!"), Data=SPANS), "#REF!"),
    "xlsx formula": (lambda: workbook(lambda book: book["Data"].cell(4, 2, "=A4+9"), Data=SPANS), "no saved value"),
    "xls error": (lambda: old_workbook(SPANS, lambda sheet: sheet.row(3).set_cell_error(1, 0x17)), "#REF!"),
    "xls formula": (lambda: old_workbook(SPANS, lambda sheet: sheet.write(3, 1, xlwt.Formula("A4+9"))), "no saved"),
    "xls formula that fails": (
        lambda: old_workbook(SPANS, lambda sheet: sheet.write(3, 1, xlwt.Formula("1/0"))).replace(
            struct.pack("<Q", 0xFFFF000000000003), struct.pack("<Q", 0xFFFF000000070002)
        ),
        "#DIV/0!",
    ),
    "ods error": (lambda: open_spans(f"{ERROR}<text:p>#REF!</text:p></table:table-cell>"), "#REF!"),
    "ods formula": (lambda: open_spans('<table:table-cell table:formula="of:=[.A4]+9"/>'), "no saved value"),
}


@pytest.mark.parametrize(("content", "words"), UNKNOWN.values(), ids=UNKNOWN)
def test_an_error_cell_is_not_a_part_still_running(content, words):
    with pytest.raises(InputError, match=f'row 4, column "Removed".*{words}'):
        read(content())


def test_a_whole_column_of_formulas_without_values_is_not_passed_over():
    with pytest.raises(InputError, match=r'column "Failed".*no saved value'):
        read(workbook(Data=[["Hours", "Failed"], [5, "=A2<6"], [7, "=A3<6"]]))


def test_the_zeros_of_formulas_that_were_never_calculated_are_no_values():
    with pytest.raises(InputError, match=r'column "Failed".*no saved value'):
        read(uncalculated((5, 0), (7, 0)))
    assert lives(uncalculated((5, 1), (7, 0))) == [(5, True), (7, False)]


LIVES = [["Hours", "Count", "State"], [5, 1, "F"], [7, 1, "S"]]
STRAYS = {
    1_000_000: lambda: workbook(lambda book: book["Data"].cell(1_000_000, 26, "x"), Data=LIVES),
    1_048_576: lambda: workbook(lambda book: book["Data"].cell(1_048_576, 16_384, 3), Data=LIVES),
    9_000: lambda: workbook(lambda book: book["Data"].cell(9_000, 1, 3), Data=LIVES),
    65_536: lambda: old_workbook(LIVES, lambda sheet: sheet.write(65_535, 255, "x")),
    900_004: lambda: open_workbook(*(list(map(cell, row)) for row in LIVES), 900_000, [cell("x")]),
}


@pytest.mark.parametrize("row", STRAYS)
def test_a_stray_cell_is_set_aside_by_its_own_row_number(row):
    reading = read(STRAYS[row]())
    assert reading.records.frame[["age", "failed"]].to_dict("index") == {
        2: {"age": 5, "failed": True},
        3: {"age": 7, "failed": False},
    }
    assert reading.set_aside.to_dict() == {row: "a stray cell far below the table"}


def test_a_sheet_past_a_limit_does_not_refuse_the_others():
    wide = [list(range(600))] * 2
    remark = read(workbook(Plan=wide, Lives=LIVES)).remarks[0]
    assert '"Plan" is left out' in remark
    for sheets, choices in (({"About": [["Notes"], ["None"]]}, {}), ({"Lives": LIVES}, {"sheet": "Plan"})):
        with pytest.raises(InputError, match="limit of 500"):
            read(workbook(Plan=wide, **sheets), **choices)


def test_merged_cells_in_open_workbooks_and_web_pages():
    book = open_workbook(
        [cell("Reliability"), cell("Subsystem")],
        [cell("0.9"), cell("Pump", 'table:number-rows-spanned="2"')],
        [cell("0.8"), "<table:covered-table-cell/>"],
        [cell("0.7"), cell("Fan")],
        [cell("0.6"), cell("Valve")],
    )
    page = "<table><tr><td>Subsystem<td>Reliability<tr><td rowspan=2>Pump<td>0.9<tr><td>0.8"
    for content in (book, f"{page}<tr><td>Fan<td>0.7<tr><td>Valve<td>0.6"):
        frame = frame_of(content)
        assert frame["subsystem"].tolist() == ["Pump", "Pump", "Fan", "Valve"]
        assert frame["reliability"].tolist() == [0.9, 0.8, 0.7, 0.6]


@pytest.mark.parametrize(
    ("coding", "encode"), [("quoted-printable", quopri.encodestring), ("base64", base64.b64encode)]
)
def test_a_web_archive(coding, encode):
    page = '<table><tr><td class="h">Durée<td>État<tr><td>5<td>Défaillant<tr><td>7<td>En service</table>'
    head = 'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="b"\n\n--b\n'
    head += f"Content-Transfer-Encoding: {coding}\nContent-Type: text/html; charset=windows-1252\n\n"
    assert lives(head.encode() + encode(page.encode("cp1252")) + b"\n--b--\n") == [(5, True), (7, False)]


def test_a_bar_or_a_quotation_mark_in_a_framed_list_belongs_to_its_cell():
    text = (
        '|Reason  |Hours|\n|--------------|\n|DE|NDE  |    5|\n|"5 pipe |    7|\n|Leak    |    9|\n|Leak    |   11|\n'
    )
    assert read(text).records.frame["reason"].tolist() == ["DE|NDE", '"5 pipe', "Leak", "Leak"]


def test_bars_within_the_cells_of_a_file_with_commas():
    text = "Hours,Reason\n" + "".join(f"{hours},{'|'.join('abc'[: hours % 3 + 1])}x\n" for hours in range(10, 100, 7))
    assert len(lives(text)) == 13
