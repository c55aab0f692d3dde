"""Figures that are not lives as they stand: each is refused, asked about, or turned into lives."""

import numpy as np
import pytest

from tests.core.records.test_lives import lives, read
from wearout.core.base.errors import InputError
from wearout.core.records.lives.reading import read_lives


def columns(header, *cells):
    return header + "\n" + "".join(",".join(map(str, row)) + "\n" for row in zip(*cells, strict=False))


GAPS = np.array([[243, 311, 109, 147], [473, 126, 198, 266], [210, 279, 301, 152], [332, 422, 434, 362]])
HOURS, EVENTS, MACHINES = GAPS.ravel(), GAPS.cumsum(axis=1).ravel(), np.repeat(["M1", "M2", "M3", "M4"], 4)
BY_AGE, NAMES, YEARS = EVENTS.argsort(), [f"P-{at}" for at in range(16)], 1960 + HOURS % 40
COUNTS, LAST = HOURS % 11, np.tile([0, 0, 0, 1], 4)


def by_age(header, *cells):
    return columns(header, *(np.array(column)[BY_AGE] for column in cells))


NOT_LIVES = {
    "events in order of age": (by_age("Engine,Days", MACHINES, EVENTS), "machine's age"),
    "events, newest first": (columns("Truck,Age at failure", MACHINES[::-1], EVENTS[::-1]), "machine's age"),
    "events under Failure time": (by_age("Machine,Failure time", MACHINES, EVENTS), "machine's age"),
    "events of unknown things": (by_age("Bagger,Tage", MACHINES, EVENTS), "machine's age"),
    "events that end in a flag": (by_age("Truck,Life,Censored", MACHINES, EVENTS, LAST), "machine's age"),
    "events in no order": (
        columns("Machine,Hours", MACHINES, (LAST + [3, 1, 2, 3] * 4) * 99 + COUNTS),
        "machine's age",
    ),
    "one machine's events": (columns("Hours,Event", HOURS.cumsum(), ["Failure"] * 15 + ["End"]), "machine's age"),
    "a year": (columns("Pipe,Year", NAMES, YEARS), "calendar years"),
    "a year of building": (columns("Leitung,Baujahr,Defekt", NAMES, YEARS, LAST), "calendar years"),
    "years with no header": (columns("", YEARS), "calendar years"),
    "serial dates": (columns("Qwerty", HOURS + 44_000), "dates or serial numbers"),
    "a summary": (
        columns("Unit,Calendar days,Failures", NAMES, HOURS, COUNTS),
        f"of {HOURS.sum() / COUNTS.sum():.3g} days",
    ),
    "a summary in German": (columns("Anlage,Betriebsstunden,Störungen", NAMES, HOURS, COUNTS), "time watched"),
    "counts alone": (columns("Machine,Failures", NAMES, COUNTS), "how many failures"),
    "letters": (columns("L,U,T", HOURS, EVENTS, COUNTS), '"T", "L" or "U"'),
    "labour": (columns("Fitter,Hours,Cost", MACHINES, COUNTS, HOURS), "may not be how long"),
    "downtime": (columns("Machine,Duration (min),Reason", NAMES, HOURS, ["Jam", "Leak"] * 8), "each stop"),
    "a register": (columns("Asset,Age (years)", NAMES, COUNTS), "how old each machine"),
    "a stores list": (
        columns("Item,On hand,Min,Max,Price", NAMES, COUNTS, LAST + 1, COUNTS, HOURS),
        "no column.*stores",
    ),
    "prices": (columns("Item,Price", NAMES, HOURS), "no column for the age"),
    "a lone unknown": (columns("Name,Qwerty", NAMES, HOURS), "Nothing says"),
}


@pytest.mark.parametrize(("text", "words"), NOT_LIVES.values(), ids=NOT_LIVES)
def test_numbers_that_are_no_lives_are_not_taken_for_them(text, words):
    with pytest.raises(InputError, match=words) as asked:
        read(text)
    assert getattr(asked.value, "is_event_ages", False) == (words == "machine's age")
    for choices in getattr(asked.value, "answers", {}).values():
        assert len(read_lives(text.encode(), "lives.csv", choices).records)


WELL_HEADED = [
    columns("VIN,Odometer (km),Failed?", NAMES, HOURS, ["Yes", "No"] * 8),
    columns("Serial number,Hour meter,Status", NAMES, HOURS, "FS" * 8),
    columns("Machine,Hours,Failed", MACHINES, HOURS, COUNTS % 2),
    columns("Machine,Life (h)", MACHINES[HOURS.argsort()], sorted(HOURS)),
    columns("Pump,Hours,Status", MACHINES[HOURS.argsort()], sorted(HOURS), ["Failed", "Running"] * 8),
    columns("Specimen,Stress,Cycles", NAMES, EVENTS, HOURS),
    columns("Pipe,Year installed,Life (years),Cost", NAMES, YEARS, HOURS, EVENTS),
    columns("Hours", [*HOURS, 99_999]),
]


@pytest.mark.parametrize("text", WELL_HEADED, ids=lambda text: text.partition("\n")[0])
def test_a_well_headed_list_gets_no_question(text):
    assert [age for age, _ in lives(text)] == sorted(HOURS)


@pytest.mark.parametrize(
    ("header", "words", "choices"),
    [
        ("Engine,Days,Event", ["Replacement", "End"], {}),
        ("Sys,Betriebsstunden,Art", ["Ausfall", "Ende"], {}),
        ("System ID,Cumulative hours,Event", "FE", {}),
        ("Unit,Time,Status", [1, 0], {"columns": {"meter": "Time"}}),
    ],
)
def test_lives_are_the_gaps_between_a_machines_events(header, words, choices):
    text = by_age(header, MACHINES, EVENTS, [words[last] for last in LAST])
    assert lives(text, **choices) == sorted(zip(HOURS, LAST == 0, strict=True))
    assert read(text, **choices).is_event_ages


def test_events_with_a_start_a_repeat_and_a_filter():
    rows = "A,50,Start,\nA,80,Failure,seal\nA,90,Failure,belt\n" + "A,200,Failure,seal\n" * 2 + "A,230,End,\nB,70,End,"
    reading = read(f"Machine,Days,Event,Part\n{rows}\n", where={"Part": "seal"})
    assert reading.records.frame[["age", "failed"]].to_numpy().tolist() == [[120, True], [30, False], [70, False]]
    assert str(reading.counts) == "7 rows read: 3 used, 3 set aside and 1 left out by the filter"


def test_a_year_of_laying_is_taken_at_its_middle():
    reading = read("Pipe,Incident date,Year installed\na,2020-07-02,1980\nb,2021-01-01,2000\nc,2020-02-01,2020\n")
    np.testing.assert_allclose(reading.records.numbers("age"), [40, 20.5, 0.25], atol=0.01)
    assert reading.time_unit == "years"


def test_what_stands_in_for_a_date_of_fitting_or_removal():
    ends = ["2024-02-13", "2099-12-31", "31.12.9999", "NULL", "NA", "#N/A", "2024-03-13"]
    reading = read(columns("Installed,Removed", ["2024-01-13"] * 6 + ["1970-01-01"], ends))
    assert reading.records.frame[["age", "failed"]].to_numpy().tolist() == [[31, True], *[[60, False]] * 3]
    assert [why.split(" in ")[0] for why in reading.set_aside] == ['"NA"', '"#N/A"', '"1970-01-01"']
    told = columns("Installed,Removed,State", ["2024-01-13"] * 3, ["2024-02-13", "NA", ""], "FSF")
    assert (lives(told), read(told).set_aside.index.tolist()) == ([(31, False), (31, True)], [4])


@pytest.mark.parametrize("cells", ["Suspended 0 NA", "Suspended 0 ", "Failed x n/a", "Status Failed unknown"])
def test_unknown_is_no_flag(cells):
    header, known, unknown = cells.split(" ")
    assert lives(columns(f"Hours,{header}", [5, 7, 9], [known, unknown, known])) == [(5, True), (9, True)]


def test_ages_keep_the_files_unit_and_others_are_brought_to_it():
    reading = read("Life (thousands of hours),Entry age (h)\n2.5,500\n3,0\n1200 h,0\n")
    assert reading.records.frame[["age", "entry_age"]].to_numpy().tolist() == [[2.5, 0.5], [3, 0], [1.2, 0]]
    assert reading.time_unit == "thousands of hours"
    assert [age for age, _ in lives("Life,Unit\n5,days\n6,days\n2,weeks\n")] == [5, 6, 14]
