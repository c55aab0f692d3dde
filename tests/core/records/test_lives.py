"""Lists of lives, as people write them. Nearly every file here holds the same five lives."""

import numpy as np
import pytest

from wearout.core.base.errors import InputError
from wearout.core.records.lives.reading import read_lives
from wearout.core.tables.choices import Choices, Question

AGES = [412.5, 1530, 988.25, 1204, 760.5]
FAILED = [True, False, True, True, False]


def read(text, **choices):
    return read_lives(text if isinstance(text, bytes) else text.encode(), "lives.csv", Choices(**choices))


def lives(text, **choices):
    frame = read(text, **choices).records.frame
    return sorted(zip(frame["age"], frame["failed"], strict=True))


def table(header, yes="F", no="S", separator=",", ages=AGES, extra=()):
    rows = [[str(age), yes if failed else no] for age, failed in zip(ages, FAILED, strict=True)]
    rows = [[*row, *(column[at] for column in extra)] for at, row in enumerate(rows)]
    return "\n".join([header, *(separator.join(row) for row in rows)]).lstrip("\n") + "\n"


PLAIN = table("hours,state")
SAME_LIVES = {
    "letters": PLAIN,
    "no header": table(""),
    "event": table("time,event", "1", "0"),
    "failed, yes or no": table("Age,Failed?", "Yes", "no"),
    "suspended, yes or no": table("Age,Suspended (Y/N)", "N", "Y"),
    "still in service": table("Age,Still in service", "FALSE", "TRUE"),
    "true and false as letters": table("Age,Censored", "F", "T"),
    "a cross for a failure": table("Age,Failed", "x", ""),
    "a word only for suspensions": table("Age,Status", "", "running"),
    "words under an unknown header": table("Age,Xyzzy", "Broken", "Still running"),
    "F and C": table("TTF,Type", "F", "C"),
    "minus signs do not matter in headers": table("Run-hours,Failed/Suspended"),
    "reasons": table("Hours,Removal reason", "Seal leak", "Planned change"),
    "censored among the modes": table("Hours,Failure mode", "Crack", "Censored"),
    "German": table("Betriebsstunden;Zustand", "ausgefallen", "läuft noch", ";").replace(".", ","),
    "French": table("Durée de vie (h);Défaillance", "oui", "non", ";"),
    "Spanish": table("Horas;Falló", "Sí", "No", ";"),
    "Portuguese letters": table("Horas;Falha", "S", "N", ";"),
    "Polish": table("Czas pracy [h];Stan", "awaria", "sprawny", ";"),
    "Turkish capitals": table("ÇALIŞMA SÜRESİ;DURUM", "ARIZALI", "ÇALIŞIYOR", ";"),
    "an unknown header over the only numbers": table("Qwerty,State"),
    "spaces": table("hours state", separator=" "),
    "lined up": table("Hours run    State", "has failed", "still running", "     "),
    "bars": "| hours | state |\n|---|---|\n"
    + "".join(f"| {line} |\n" for line in table("", separator=" | ").splitlines()),
    "declared separator": "sep=;\n" + table("hours;state", separator=";"),
    "old Mac line ends": PLAIN.replace("\n", "\r"),
    "space before a quote": table('hours, "state"', '"failed, badly"', '"running"', ", "),
    "titles that look like data": "Pump report\nPrinted,2025-03-04\nLine,7\n\n" + PLAIN,
    "a title that sounds like a header": "Hours to failure\n" + PLAIN,
    "comments": "# seals, line 2, 2025\n# by shift\n" + PLAIN,
    "a row of units": table("Life,State\n(h),"),
    "a group header": table("Seal data,Seal data\nLife,State"),
    "the header again": PLAIN.replace("1204", "hours,state\n1204"),
    "totals and statistics": PLAIN + "\nTotal,\n",
    "a total without a label": PLAIN + "4895.25,\n",
    "a total labelled on the right": PLAIN + "4895.25,Total\n",
    "a mean": PLAIN + "979.05,Average\n",
    "a footnote": PLAIN + "\nF = failed; S = suspended\n",
    "a count of rows": PLAIN + "(5 rows)\n",
    "units in the cells": table("life,state", ages=[f"{age} h" for age in AGES]),
    "hours and minutes": table("life,state", ages=["412:30", "1530:00", "988:15", "1204:00", "760:30"]),
    "spaces for thousands": table(
        "life;state", separator=";", ages=["412,5", "1 530", "988,25", "1\u202f204", "760,5"]
    ),
    "Swiss thousands": table("life;state", separator=";", ages=["412.5", "1'530", "988.25", "1’204.00", "760.5"]),
    "dots for thousands": table("life;state", separator=";", ages=["412,5", "1.530", "988,25", "1.204", "760,5"]),
    "powers of ten": table("life,state", ages=[f"{age:E}" for age in AGES]),
    "greater than": "life\n412.5\n>1530\n988.25\n1204\n> 760.5\n",
    "one column with decimal commas": "Stunden\n412,5\n1530+\n988,25\n1204\n760,5+\n",
    "no header, decimal commas": "412,5\n1530+\n988,25\n1204\n760,5+\n",
    "side by side": "Failure times (h),Suspension times (h)\n412.5,1530\n988.25,760.5\n1204\n",
    "side by side, short headers": "Failed\tRunning\n412.5\t1530\n988.25\t760.5\n1204\t\n",
    "side by side, one header an age's": "Time to failure,Time to suspension\n412.5,1530\n988.25,760.5\n1204,\n",
    "side by side, letters": "F;S\n412.5;1530\n988.25;760.5\n1204;\n",
    "along one line": "412.5, 1530+, 988.25, 1204, 760.5+",
    "a code fence": f"```csv\n{PLAIN}```\n",
    "full-width digits": PLAIN.replace("412.5", "４１２．５"),
    "failure time beside a flag": table("Failure time,Censored", "0", "1"),
    "yes only for a suspension": table("Failure Time (hrs),Suspension?", "", "Yes"),
    "a negated header": table("Hours,Did not fail", "0", "1"),
    "run-outs": table("Cycles to failure,Runout", "No", "Yes"),
    "a legend": table("Hours,Status (1=failed 0=running)", "1", "0"),
    "a legend against the header": table("Hours,Censored (0=censored; 1=failed)", "1", "0"),
    "a legend after the words": table("Hours,Failure (0) / Suspension (1)", "0", "1"),
    "inflected words": table("Laufzeit,Grund", "ungeplanter Stillstand", "Vorbeugender Austausch"),
    "a fault that sounds like none": table("Hours,Reason", "Running noise", "Preventive"),
    "a failure's number is no count": table("Hours,State,Failure no.", extra=["47968"]),
    "downtime is no age": table("Hours,State,Downtime hours,Repair time", extra=["35829", "12345"]),
    "serial numbers are no parts": table("Hours,State,Part", extra=["abcde"]),
    "a side is no censoring": table("Hours,State,Side", extra=[["Left", "Right"] * 3]),
    "row numbers are no count": table("Hours,State,N", extra=["12345"]),
    "a weight is no count": table("Hours,State,Weight", extra=[["12", "14", "12", "13", "12"]]),
    "a year is no age": table("Hours,State,Year", extra=[["2019", "2020", "2020", "2021", "2024"]]),
    "a clock is no age": table("Hours,State,Date,Time", extra=[["2024-05-17"] * 5, ["08:15"] * 5]),
    "unsettled dates are not needed": table("Hours,State,Removed", extra=[[f"0{day}/02/2024" for day in "13579"]]),
    "a note over two lines": table("Hours,State,Notes", extra=[['"leak,\nreplaced"', "", '5" pipe', "", ""]]),
    "notes without a header": table("Hours,State,", extra=[["leak", "", "", "", ""]]),
    "two flags that agree": table("Hours,Failed,Censored", "1,0", "0,1"),
}


@pytest.mark.parametrize("text", SAME_LIVES.values(), ids=SAME_LIVES)
def test_the_same_lives(text):
    reading = read(text)
    frame = reading.records.frame
    assert sorted(zip(frame["age"], frame["failed"], strict=True)) == sorted(zip(AGES, FAILED, strict=True))
    assert (reading.records.numbers("count", 1) == 1).all()


QUESTIONS = {
    "two ages": ("Age,Mileage\n3,41000\n5,77000\n", "Mileage"),
    "two unknown columns": ("a,b\n3,41000\n5,77000\n", "age"),
    "a status of 1 and 0": (table("hours,status", "1", "0"), "failure or a suspension"),
    "1 and 0 without a header": (table("", "1", "0"), "failure or a suspension"),
    "a status of 1 and 2": (table("hours,status", "2", "1"), "failures"),
    "an unknown status": (table("hours,status", "Failed", "Removed"), "Removed"),
    "an unknown word beside Failed": (table("hours,xyzzy", "Failed", "Removed"), "Removed"),
    "a misspelt status": (PLAIN + "700,Faild\n", "row 7"),
    "flags that disagree": (table("hours,failed,censored", "yes,yes", "no,no"), "disagree"),
    "a decimal or thousands mark": ("hours;state\n1.234;F\n2.345;F\n", "1.234 or 1234"),
    "one number or two": ("412,5\n988,25\n760,5\n", "two columns"),
    "an unknown column beside failures": ("Failures,Qwerty\n412,1530\n988,760\n1204,\n", "suspensions.*Qwerty"),
    "a start and a stop": ("start,stop,event\n0,5,1\n3,9,0\n4,7,1\n", "start.*stop"),
    "no failure mode": (table("Hours,Failure mode", "Crack", ""), "a blank"),
    "a letter over 1 and 0": (table("x,c", "0", "1"), "failure or a suspension"),
    "a flag against the reasons": (table("Hours,Emergency,Type", "no,Breakdown", "no,PM"), "disagree"),
    "codes under Failure": (table("Hours,Failure", "2", "1"), "numbers in"),
    "several parts": ("part,hours\nseal,5\nseal,7\nbelt,9\n", "part"),
}


@pytest.mark.parametrize(("text", "words"), QUESTIONS.values(), ids=QUESTIONS)
def test_doubt_is_a_question_and_each_answer_moves_on(text, words):
    with pytest.raises(Question, match=words) as asked:
        read(text)
    for choices in asked.value.answers.values():
        try:
            assert len(read_lives(text.encode(), "lives.csv", choices).records)
        except Question as following:
            assert following.asked != asked.value.asked  # noqa: PT017


REFUSALS = {
    "a word": ("hours\n120\n340\nabout 500\n610\n", 'row 4.*"hours".*about 500'),
    "a word in the last row": ("hours,state\n120,F\nabout 500,F\n", "row 3"),
    "a word in the first row": ("hours\nabout 500\n120\n340\n", "row 2"),
    "rows count as the file has them": ('Title\n\nhours,note\n120,"a\nb"\n\n-5,\n', "row 6.*negative"),
    "a word under an unknown header": ("qwerty\nabout 500\n120\n340\n", "row 2"),
    "an error in the first row": ("hours\n#DIV/0!\n120\n340\n", "row 2"),
    "a column of mixed units": ("Life,Unit\n5,days\n6,days\n70,km\n", "row 4.*unit"),
    "infinity": ("hours\n1\n2\ninf\n", "row 4"),
    "an overflow": ("hours\n1\n2\n1e999\n", "row 4"),
    "mixed units": ("life\n5 h\n7 h\n2 cycles\n", "row 4.*unit"),
    "a spreadsheet's error": ("life\n5\n7\n#DIV/0!\n9\n", "row 4"),
    "an unquoted decimal comma": ("hours,state\n412,F\n988,25,F\n1204,S\n", "row 3.*more cells"),
    "an open quote": ('hours,note\n412,"5 inch\n988,x\n1204,"y"\n700,z\n', "row 2.*quotation"),
    "an open quote to the end": ('hours,note\n412,x\n988,"5 inch\n1204,y\n', "quotation"),
    "a last good age above the age": ("age,last_good_age\n5,4\n7,9\n", "row 3.*last_good_age"),
    "an entry above the age": ("time,entry\n5,4\n7,9\n", "row 3.*entry"),
    "half a part": ("hours,count\n5,1\n7,1.5\n", "row 3.*whole"),
    "only a header": ("hours,state\n", "empty"),
    "only blanks": (" \n,,\n", "empty"),
    "no numbers": ("name,town\nx,y\n", "no column for the age"),
}


@pytest.mark.parametrize(("text", "words"), REFUSALS.values(), ids=REFUSALS)
def test_a_fault_is_named(text, words):
    with pytest.raises(InputError, match=f"(?s){words}"):
        read(text)


@pytest.mark.parametrize(
    ("cells", "ages"),
    [
        ("988;1.530;2.210", [988, 1530, 2210]),
        ("1530;2.215;3.125", [2.215, 3.125, 1530]),
        ("0.125;1.250", [0.125, 1.25]),
        ("1,530,000;2,500", [2500, 1530000]),
        ("1,5;2.5", [1.5, 2.5]),
    ],
)
def test_the_column_settles_three_digits_after_a_mark(cells, ages):
    assert [age for age, _ in lives("life;state\n" + "".join(f"{cell};F\n" for cell in cells.split(";")))] == ages


def test_another_column_settles_the_decimal_mark():
    assert lives("life;cost\n1.234;17,50\n2.345;3,00\n") == [(1234, True), (2345, True)]


def test_unused_rows_are_listed_with_their_reasons():
    reading = read("hours,state\n5,F\nn/a,F\n7,\n8,S\nTotal,\n")
    assert reading.set_aside.to_dict() == {3: 'nothing in "hours"', 4: 'nothing in "state"', 6: "a total"}
    assert reading.records.frame.index.tolist() == [2, 5]
    assert any("row 6" in remark for remark in reading.remarks)


def test_an_empty_status_column_is_pointed_out():
    assert '"Status" is empty' in read("hours,Status\n5,\n7,\n").remarks[0]


@pytest.mark.parametrize("rows", [9, 900])
def test_short_lines_keep_their_places(rows):
    text = "hours,state\n" + "".join(f"{row},S\n" if row % 3 else f"{row}\n" for row in range(2, rows + 2))
    frame = read(text).records.frame
    assert frame["age"].tolist() == frame.index.tolist() == list(range(2, rows + 2))
    assert frame["failed"].tolist() == [row % 3 == 0 for row in frame.index]


def test_counts_of_failures_and_suspensions_at_each_age():
    frame = read("Months,Failures,Suspensions\n6,2,0\n12,1,40\n18,0,7\n").records.frame
    assert sorted(frame.to_numpy().tolist()) == [[6, True, 2], [12, False, 40], [12, True, 1], [18, False, 7]]


def test_inspections_by_lower_and_upper_age():
    records = read("Lower,Upper,Qty\n,2,1\n2,4,3\n5,5,1\n6,,20\n7,Inf,2\n").records
    assert records.numbers("age").tolist() == [2, 4, 5, 6, 7]
    assert records.frame["failed"].tolist() == [True, True, True, False, False]
    np.testing.assert_array_equal(records.numbers("last_good_age"), [0, 2, np.nan, np.nan, np.nan])


def test_left_censoring_by_word():
    records = read("Hours,Censoring\n5,Left\n7,Exact\n9,Right\n").records
    np.testing.assert_array_equal(records.numbers("last_good_age"), [0, np.nan, np.nan])
    assert records.frame["failed"].tolist() == [True, True, False]


def test_a_named_reason_makes_every_other_row_a_failure():
    text = table("hours,why,failed", "worn,0", "preventive,0")
    assert all(failed for _, failed in lives(text, columns={"reason": "why"}))
    assert lives(text, columns={"reason": "WHY"}, not_failures=["Preventive"]) == lives(PLAIN)


def test_a_reason_that_is_no_failure_finds_its_own_column():
    assert lives(table("hours,qwerty", "alpha", "beta"), not_failures=["beta"]) == lives(PLAIN)
    with pytest.raises(InputError, match="gamma"):
        read(table("hours,reason", "alpha", "beta"), not_failures=["gamma"])


def test_ages_from_dates_of_fitting_and_removal():
    text = "Serial,Installed,Removed\nA,2024-01-01,2024-03-01\nB,2024-02-01,\nC,2024-01-10,2024-04-10\n"
    assert lives(text) == [(60, True), (69, False), (91, True)]
    assert lives(text, until="2024-03-31") == [(59, False), (60, True), (81, False)]


def test_a_running_part_needs_no_failure_mode():
    text = "Installed,Removed,Failure mode\n2024-01-01,2024-03-01,Crack\n2024-02-01,,\n"
    assert lives(text) == [(29, False), (60, True)]


def test_spaces_within_dates_do_not_part_the_cells():
    assert lives("Installed,Removed\n1 Jan 2024,1 Mar 2024\n2 Jan 2024,2 Feb 2024\n") == [(31, True), (60, True)]


def test_a_running_part_ends_when_it_was_last_seen():
    text = "Install date,Failure date,Last seen\n2024-01-01,2024-03-01,\n2024-02-01,,2024-02-11\n"
    assert lives(text) == [(10, False), (60, True)]


def test_a_number_of_failures_is_a_count():
    assert read("Hours,No. of failures\n5,1\n7,3\n").records.numbers("count").tolist() == [1, 3]


def test_ages_from_meter_readings_at_fitting_and_removal():
    text = "Truck,Km at installation,Km at removal,State\nA,1000,41000,F\nA,41000,95000,S\nB,0,38000,F\n"
    assert lives(text) == [(38000, True), (40000, True), (54000, False)]
    assert read(text).time_unit == "kilometres"


@pytest.mark.parametrize(
    ("header", "unit"),
    [("Life (h)", "hours"), ("Runtime_days", "days"), ("Süre (dk)", "minutes"), ("Time to F or S", "")],
)
def test_the_unit_comes_from_the_header(header, unit):
    assert read(f"{header}\n5\n7\n").time_unit == unit


def test_filters_on_one_column_add_up_and_on_two_narrow():
    text = "hours,site,make\n1,A,x\n2,B,x\n3,C,x\n4,a,y\n5,A.,x\n"
    assert lives(text, where=[("site", "a"), ("Site", "B"), ("make", "x")]) == [(1, True), (2, True), (5, True)]
    with pytest.raises(InputError, match='No row has "D"'):
        read(text, where={"site": "D"})


def test_the_commands_count_every_row_and_suggest_only_their_own_flags(wearout_command, tmp_path):
    (path := tmp_path / "lives.csv").write_text("Hours,Site\n0,A\n5,A\n7,A\nNA,A\n9,B\n12,A\nTotal,\n")
    answer = wearout_command("fit", path, "--where", "Site=A", "--json").answer
    counts = [answer[f"rows_{what}"] for what in ("read", "used", "set_aside", "filtered_out")]
    assert (counts, answer["time_unit"]) == ([7, 3, 3, 1], "hours")
    path.write_text("Hours,Cycles\n5,50\n7,90\n")
    (study := tmp_path / "study.json").write_text('{"format": 1, "model": "part-replacement", "records": "lives.csv"}')
    error = wearout_command("run", study).error
    assert 'Head that column "age"' in error
    assert "--" not in error
