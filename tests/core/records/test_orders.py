"""What a row of an export means."""

import datetime

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.core.records.test_lives import lives, read
from wearout import InputError
from wearout.core.plant.overview.study import OverviewStudy
from wearout.core.records.orders.jobs import log_of
from wearout.core.records.orders.joining import read_orders
from wearout.core.records.orders.status import state_of
from wearout.core.tables.choices import Choices


def log(*files, corrections=None, **choices):
    named = [file if isinstance(file, tuple) else (file, f"log{place}.csv") for place, file in enumerate(files)]
    orders = read_orders([(text.encode(), name) for text, name in named], Choices(**choices))
    return log_of(OverviewStudy(orders=orders.rows, corrections=corrections or {}))


def jobs(found, *columns):
    return found.jobs[list(columns)].to_numpy().tolist()


STATUSES = {
    "done": "TECO CNF  GMPS PRC, CLSD CNF  CANC GMPS, REL  CNF  JBFI, TABG RÜCK, COMP, Closed, Work completed, "
    "Erledigt, Concluída, TECO PRC | INIT",
    "open": "CRTD NMAT PRC, REL  PCNF GMPS, FREI VOKL, WAPPR, INPRG, On Hold, Waiting for parts, Partly completed, "
    "REL  PRC | COMP",
    "never": "CLSD NCMP NMAT, TECO CNF  DLFL, ABGS LÖVM, CAN, CANC, Rejected, Closed - cancelled, Not completed, "
    "Storniert, TECO PRC | RJCT",
    "unknown": "Z7, OK",
}


@pytest.mark.parametrize("state", STATUSES)
def test_statuses(state):
    statuses = STATUSES[state].split(", ")
    assert {status: state_of(status) for status in statuses} == dict.fromkeys(statuses, state)


HEADER = "Order,Equipment,Date,Part,Activity,Work type,Status,Cost"
GAPS = np.random.default_rng(3).integers(60, 400, (3, 5))
CLEAN = [
    [7000 + 10 * machine + at, 1000 + machine, datetime.date(2019, 1, 13) + datetime.timedelta(int(day)), "Seal"]
    for machine, gaps in enumerate(GAPS)
    for at, day in enumerate(np.cumsum([0, *gaps]))
]
CLEAN = [[*row, "Replace", "Breakdown", "TECO CNF", 500 + row[0] % 7] for row in CLEAN]


def _beside(row, days, *, number=5000, **cells):
    changed = dict(zip(HEADER.lower().split(","), row, strict=True)) | cells
    changed |= {"order": row[0] + number, "date": cells.get("date") or row[2] + datetime.timedelta(days)}
    return [row, list(changed.values())]


BLEMISHES = {
    "never released": lambda row: _beside(row, 9, status="CRTD NMAT"),
    "closed unworked": lambda row: _beside(row, 11, status="CLSD NCMP"),
    "repair": lambda row: _beside(row, -9, activity="Repair"),
    "inspection": lambda row: _beside(row, -5, activity="Inspect"),
    "second day": lambda row: _beside(row, 2, number=0, cost=0),
    "repeated": lambda row: [row, row],
    "dummy date": lambda row: _beside(row, 0, date="1970-01-01"),
    "far date": lambda row: _beside(row, 0, date="2099-12-31"),
    "padded": lambda row: [[row[0], f"{row[1]:018}", *row[2:]]],
    "bad cost": lambda row: [[*row[:-1], "#DIV/0!"]],
    "shifted": lambda row: [row, [*row[:3], "Seal", " cut", *row[4:]]],
}


@settings(max_examples=20)
@given(st.dictionaries(st.integers(0, len(CLEAN) - 1), st.sampled_from(sorted(BLEMISHES)), max_size=6), st.randoms())
def test_any_mix_of_blemishes_gives_the_clean_lives(blemishes, random):
    rows = [new for at, row in enumerate(CLEAN) for new in BLEMISHES.get(blemishes.get(at), lambda row: [row])(row)]
    random.shuffle(rows)
    text = "\n".join([HEADER, *(",".join(map(str, row)) for row in rows)])
    assert lives(text) == sorted((gap, True) for gap in GAPS.ravel().tolist())
    assert len(read(text).set_aside) == len(rows) - len(CLEAN)
    assert log(text).rows["row"].tolist() == list(range(2, len(rows) + 2))


def test_a_bad_cost_is_named_and_its_job_still_counts():
    text = "Asset,Date,Part,Cost\nA,2024-01-13,Seal,5\nA,2024-02-13,Seal,#DIV/0!\nA,2024-03-13,Seal,7\n"
    assert any("row 3" in remark and "#DIV/0!" in remark for remark in read_orders([(text.encode(), "a")]).remarks)
    assert len(log(text).jobs) == 3


@pytest.mark.parametrize(
    ("headers", "cells", "cost"),
    [
        ("Total planned costs,Total actual costs", "90,70", 70),
        ("Labour cost,Material cost", "20,50", 70),
        ("Labour cost,Material cost,Total cost", "20,40,70", 70),
        ("Cost center,Cost (k€)", "4711,0.07", 70),
    ],
)
def test_the_cost_is_what_was_spent(headers, cells, cost):
    assert log(f"Asset,Date,Part,{headers}\nA,2024-01-13,Seal,{cells}\n").jobs["cost"].tolist() == [pytest.approx(cost)]


def test_one_order_is_one_job_for_each_part_that_it_replaced():
    lines = ["13,isolate pump,10", "14,replace seal,200", "14,replace bearing,300", "15,test run,5"]
    text = "Order,Asset,Date,Description,Cost\n" + "".join(f"71,A,2024-01-{line}\n" for line in lines)
    found = log(text + "72,A,2024-03-13,inspect seal,1\n")
    assert jobs(found, "part", "cost") == [["seal", 215], ["bearing", 300], ["seal", 1]]
    assert found.jobs["date"].iloc[1] == (datetime.date(2024, 1, 13) - datetime.date(1970, 1, 1)).days


def test_an_orders_total_on_each_line_counts_once():
    text = "Order,Asset,Date,Part,Cost\n" + "".join(
        f"7{n},A,2024-0{n}-1{day},Seal,{n}00\n" for n in (1, 2) for day in (3, 4)
    )
    assert jobs(log(text), "cost") == [[100], [200]]


@pytest.mark.parametrize(
    ("header", "issue", "back", "receipt"),
    [("Movement type,Quantity", "261,1-", "262,1", "101,5"), ("Issue type,Qty", "ISSUE,-1", "RETURN,1", "TRANSFER,1")],
)
def test_a_reversed_issue_and_a_receipt_are_no_replacement(header, issue, back, receipt):
    moves = {
        "01-13": issue,
        "02-13": issue,
        "02-15": back,
        "03-01": receipt,
        "04-13": issue,
        "05-13": issue,
        "05-14": back,
    }
    text = f"Asset,Date,Material,{header}\n" + "".join(f"A,2023-{day},Seal,{move}\n" for day, move in moves.items())
    assert lives(text) == [(90, True)]
    assert read(text).set_aside.index.tolist() == [3, 4, 5, 7, 8]


@pytest.mark.parametrize(("place", "slip"), [(0, 0), (5, 1_000_000), (0, 1200)])
def test_a_first_or_last_reading_far_off_the_rate_of_use_is_named(place, slip):
    days, random = np.arange(6) * 100, np.random.default_rng(1)
    readings = 12_000 + np.cumsum(random.normal(3000, 300, (4, 6)), axis=1).round()

    def text():
        first = datetime.date(2020, 1, 13)
        rows = [
            f"T{n},{first + datetime.timedelta(int(day))},{km:.0f}\n"
            for n in range(4)
            for day, km in zip(days, readings[n], strict=True)
        ]
        return "Truck,Date,Odometer\n" + "".join(rows)

    assert read(text()).set_aside.empty
    readings[0, place] = slip
    assert "rate of use" in read(text()).set_aside[place + 2]
    assert max(age for age, _ in lives(text())) < 4000


TYPED = "Asset,Date,Description,Order type\n" + "".join(
    f"A,2024-01-{day},{text},{kind}\n"
    for day, (text, kind) in enumerate(
        [("replace broken belt", "Z1"), ("pump leaking", "Z1"), ("500 hr service", "Z2"), ("replace belt", "Z2")], 13
    )
)


def test_order_types_are_guessed_from_the_texts_and_said_to_be():
    found = log(TYPED)
    assert jobs(found, "action", "failure") == [
        ["replace", True],
        ["unknown", True],
        ["service", False],
        ["replace", False],
    ]
    assert any("guess" in remark and "Z2" in remark for remark in found.remarks)
    assert any("unknown for 1 job" in remark for remark in found.remarks)
    assert jobs(log(TYPED, corrections={"types": {"z2": True}}), "failure") == [[True]] * 4
    assert jobs(log(TYPED, not_failures=["Z1"]), "failure") == [[False], [False], [True], [True]]


def test_with_no_order_type_that_is_said():
    assert any(
        "every row is taken as a failure" in remark for remark in log("Asset,Date,Part\nA,2024-01-13,Seal\n").remarks
    )


def test_corrections():
    wording = log(TYPED).jobs["wording"].iloc[1]
    corrections = {
        "wordings": {wording: {"part": "seal", "action": "replace"}},
        "parts": {"belt": "drive", "drive": "v-belt"},
    }
    assert jobs(log(TYPED, corrections=corrections), "part", "renews")[:2] == [["v-belt", True], ["seal", True]]
    text = "Asset,Date,Part,Status\nA,2024-01-13,Seal,Closed\nA,2024-01-14,Seal,Open\n"
    assert [len(log(text, corrections=told).jobs) for told in ({}, {"statuses": {"open": True}})] == [1, 2]


def test_a_fault_with_no_verb_is_a_replacement_only_by_its_materials():
    rows = [("replace pump", 900)] * 4 + [("pump leaking", 880), ("pump leaking", 15), ("pump leaking", 0)]
    text = "Asset,Date,Description,Material cost\n" + "".join(
        f"A,2024-01-{13 + n},{a},{b}\n" for n, (a, b) in enumerate(rows)
    )
    assert jobs(log(text), "action", "sure")[4:] == [["replace", False], ["unknown", True], ["unknown", True]]


def test_a_coded_cell_wins_over_the_text():
    text = (
        "Asset,Date,Description,Component,Activity\nA,2024-01-13,replace hose,Seal,Repair\nA,2024-01-14,c/o seals,,\n"
    )
    assert jobs(log(text), "part", "action") == [["Seal", "repair"], ["Seal", "replace"]]


@pytest.mark.parametrize("numbered", [True, False])
def test_overlapping_exports_count_an_order_once_as_the_newer_has_it(numbered):
    def export(*rows):
        return (
            "Order," * numbered
            + "Asset,Date,Part,Status\n"
            + "".join(f"{n}," * numbered + f"A,2024-0{n}-13,Seal,{status}\n" for n, status in rows)
        )

    found = log(export((2, "Closed"), (3, "Closed")), export((1, "Closed"), (2, "Open")))
    assert jobs(found, "file", "row") == [["log0.csv", 2], ["log0.csv", 3], ["log1.csv", 2]]
    assert found.set_aside["aside"].tolist() == ["it is in another file too"]


@pytest.mark.parametrize("order", [1, -1])
def test_a_list_of_failures_marks_the_replacements(order):
    changes = "date,machine,comp\n" + "".join(f"2024-0{month}-13,1,fan\n" for month in (1, 2, 3))
    failures = "date,machine,failure\n2024-02-12,001,fan\n2024-05-13,001,fan\n"
    found = log(*[changes, failures][::order])
    assert found.jobs.sort_values("date")["failure"].tolist() == [False, True, False, True]
    assert found.jobs["machine"].nunique() == len(found.set_aside) == 1


def test_a_log_of_nothing_but_open_orders_says_so():
    with pytest.raises(InputError, match="2 because the order is still open"):
        log("Asset,Date,Part,System status\nA,2024-01-13,Seal,CRTD PRC\nA,2024-02-13,Seal,REL PRC\n")


def test_fit_takes_a_raw_export_in_several_files(wearout_command, tmp_path):
    jobs = [
        ("01-13", "c/o mech seal"),
        ("02-02", "replace belt"),
        ("03-13", "renew mechanical seals"),
        ("06-13", "inspect seal"),
    ]
    jobs += [("06-21", "replace failed mechanical seal"), ("07-01", "replace belt")]
    files = tmp_path / "first.csv", tmp_path / "second.csv"
    for file, own in zip(files, (jobs[:3], jobs[2:]), strict=True):
        file.write_text("Asset,Date,Description\n" + "".join(f"A,2024-{day},{text}\n" for day, text in own))
    for some in (files, files[1:]):
        assert '--part "' in wearout_command("fit", *some).error
    answer = wearout_command(
        "fit", *files, "--part", "Mechanical seal", "--distribution", "exponential", "--json"
    ).answer
    assert (answer["life"]["mean"], answer["rows_read"], answer["rows_used"]) == ((60 + 100 + 10) / 2, 7, 3)
    assert "Did you mean belt" in wearout_command("fit", files[1], "--part", "belz").error


@pytest.mark.parametrize(
    ("header", "done", "others"),
    [
        ("İşlem", "Değişim", ["Tamir", "Kontrol"]),
        ("Attività", "Sostituzione", ["Riparazione", "Ispezione"]),
        ("Activity", "RPL", ["INS", "ADJ"]),
        ("Job type", "Replacement", ["Repair", "Inspection"]),
        ("Progress", "Completed", ["Cancelled", "Open"]),
        ("Stage", "Signed off", ["Cancelled", "Awaiting parts"]),
        ("Ablauf", "Abgenommen", ["Storniert", "Storniert"]),
        ("Completed?", "Yes", ["No", "No"]),
        ("Cancelled", "No", ["Yes", "Yes"]),
        ("Deletion flag", "", ["X", "X"]),
        ("Status", "Closed complete", ["Closed incomplete", "Closed skipped"]),
        ("Systemstatus", "TABG RÜCK", ["EROF KMAT", "ABGS LÖVM"]),
    ],
)
def test_other_systems_say_what_was_done_in_their_own_words(header, done, others):
    cells = zip(("01-13", "01-20", "02-13", "02-20", "04-13"), (done, others[0], done, others[1], done), strict=True)
    assert lives(f"Asset,Date,Part,{header}\n" + "".join(f"A,2023-{day},Seal,{cell}\n" for day, cell in cells)) == [
        (31, True),
        (59, True),
    ]


@pytest.mark.parametrize(("header", "word"), [("Activity", "Activity"), ("Status", "the status")])
def test_actions_and_statuses_that_are_not_known_do_not_go_unread(header, word):
    text = f"Asset,Date,Part,{header}\nA,2023-01-13,Seal,Z01\nA,2023-02-13,Seal,Z02\nA,2023-04-13,Seal,Z01\n"
    assert any(word in remark and "Z02" in remark for remark in read(text).remarks)


@pytest.mark.parametrize(
    ("header", "cells", "jobs_done"),
    [("Phase", ["Closed", "Closed", "Open", "Parked"], 3), ("Finding", ["Open", "Short", "Void", "Crack"], 4)],
)
def test_under_an_unknown_header_only_a_column_that_reads_like_statuses_sets_orders_aside(header, cells, jobs_done):
    rows = "".join(f"A,2023-0{month}-13,Seal,{cell}\n" for month, cell in enumerate(cells, 1))
    assert len(log(f"Asset,Date,Part,{header}\n{rows}").jobs) == jobs_done
