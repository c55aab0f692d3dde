"""Any mix of blemishes in a clean table gives the clean result, or a message that names the cause."""

import datetime
import quopri

from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from tests.core.records.test_lives import read
from tests.core.tables.test_files import workbook
from wearout.core.base.errors import InputError
from wearout.core.base.schema import Role, Schema
from wearout.core.tables.reading import read_table

ISSUES = Schema(
    "issues",
    (
        Role("item", "Item", "text", required=True, is_id=True),
        Role("date", "Date", "date", required=True),
        Role("lead_time", "Lead time", required=True, minimum=0, unit="days"),
        Role("cost", "Cost", required=True, per="years"),
    ),
    is_export=True,
)


def framed(rows):
    widths = [max(len(row[at]) for row in rows) + 1 for at in range(len(rows[0]))]
    lines = ["|" + "|".join(map(str.ljust, row, widths)) + "|" for row in rows]
    return "\n".join(["-" * len(lines[0]), *lines]).encode()


def page(rows):
    return ("<table>" + "".join("<tr><td>" + "<td>".join(row) for row in rows)).encode()


def archive(rows):
    head = b"MIME-Version: 1.0\nContent-Type: text/html\nContent-Transfer-Encoding: quoted-printable\n\n"
    return head + quopri.encodestring(page(rows))


def with_stray(rows):
    return workbook(lambda book: book["Data"].cell(500_000, 30, "x"), Data=rows)


def text(rows):
    return "\n".join(map(";".join, rows)).encode("cp1252")


def blemished(draw, header, rows, bad_rows):
    """The file, and how many rows were added to it."""
    write = draw(st.sampled_from([text, text, framed, page, archive, with_stray]))
    added = draw(st.lists(st.sampled_from(bad_rows), max_size=2))
    if write is text and draw(st.booleans()):
        added.append([rows[0][0], "one", "too many", *rows[0][2:]])
    rows = [*rows]
    for row in added:
        rows.insert(draw(st.integers(0, len(rows))), row)
    return write([header, *rows]), len(added) + (write is with_stray)


def day(number):
    return str(datetime.date(2021, 1, 1) + datetime.timedelta(number))


@settings(max_examples=50, phases=[Phase.generate])
@given(st.data(), st.lists(st.tuples(*[st.integers(1, 99)] * 3), min_size=10, max_size=14))
def test_an_export(data, records):
    draw = data.draw
    unit, per_week = draw(st.sampled_from([("(days)", 7), ("in weeks", 1), ("[h]", 168), ("", 7)]))
    cost, per_year = draw(st.sampled_from([("Cost", 12_000), ("Monthly cost", 1000), ("Cost (k€/month)", 1)]))
    rows = [
        [
            draw(st.sampled_from(["{}", "{:012}", "{}.0"])).format(4500 + at % 3),
            draw(st.sampled_from(["leak", "DE|NDE"])) if at == 4 else "worn",
            day(days),
            draw(st.sampled_from([f"{weeks * per_week}", f"{weeks} weeks", f"{weeks * 168}:00"])),
            draw(st.sampled_from(["-{}", "{}-"])).format(amount * per_year),
        ]
        for at, (days, weeks, amount) in enumerate(records)
    ]
    faults = [(2, "1970-01-01"), (2, "31.12.9999"), (2, "#REF!"), (3, "NA"), (3, "-3"), (4, "#DIV/0!"), (0, "")]
    bad_rows = [[*rows[0][:at], cell, *rows[0][at + 1 :]] for at, cell in faults]
    content, added = blemished(draw, ["Item", "Text", "Date", f"Lead time {unit}", cost], rows, bad_rows)
    reading = read_table(content, "issues", ISSUES)
    found = [[int(float(item)), str(date)[:10], *rest] for item, date, *rest in reading.frame.to_numpy().tolist()]
    assert found == [
        [4500 + at % 3, day(days), 7 * weeks, -12_000 * amount] for at, (days, weeks, amount) in enumerate(records)
    ]
    assert (len(reading.set_aside), reading.frame["item"].nunique()) == (added, 3)


@settings(max_examples=50, phases=[Phase.generate])
@given(st.data(), st.lists(st.tuples(st.integers(0, 99), st.integers(30, 400), st.booleans()), min_size=9, max_size=12))
def test_pairs_of_dates(data, records):
    records = [(0, 600, True), (5, 90, True), *records]
    running = data.draw(st.sampled_from(["", "-", "NULL", "2099-12-31", "9999-12-31", "73050", "in service"]))
    rows = [
        [f"S{at}", "seal", day(start), day(start + life) if failed else running]
        for at, (start, life, failed) in enumerate(records)
    ]
    bad_rows = [["X", "seal", day(9), cell] for cell in ("NA", "#N/A", "?", "#REF!")] + [
        ["X", "seal", "1970-01-01", day(9)]
    ]
    content, added = blemished(data.draw, ["Serial", "Note", "Installed", "Removed"], rows, bad_rows)
    try:
        reading = read(content)
    except InputError as error:
        assert "#REF!" in str(error)  # noqa: PT017
        return
    lives = reading.records.frame[["age", "failed"]].to_numpy().tolist()
    assert lives == [[life if failed else 600 - start, failed] for start, life, failed in records]
    assert (reading.counts.used, reading.counts.set_aside, len(reading.set_aside)) == (len(records), added, added)
