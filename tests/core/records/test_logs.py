import datetime
import itertools

import numpy as np
import pandas as pd
import pytest

from tests.core.records.test_lives import lives, read
from wearout.core.base.errors import InputError
from wearout.core.records.lives.drift import trends
from wearout.core.records.lives.timeline import lives_frame, timeline
from wearout.core.tables.choices import Question
from wearout.ui.widgets.downloads import csv_bytes, xlsx_bytes

LOG = """Order,Asset,Completed,Component,Work type
1,B,2024-12-17,Belt,Breakdown
2,A,2024-04-10,Seal,Preventive
3,A,2024-04-10,Seal,Breakdown
4,A,2024-01-01,Seal,Breakdown
5,B,2024-10-28,seal,Preventive
6,B,2024-09-28,Seal,Breakdown
"""
SEAL = {"where": {"Component": "Seal"}}
DAYS = [datetime.datetime(2023, 1, 17), datetime.datetime(2023, 3, 5), datetime.datetime(2024, 2, 29)]


def test_gaps_are_lives_and_the_last_runs_to_the_machines_last_row():
    assert lives(LOG, **SEAL) == [(30, False), (50, False), (100, True)]
    reading = read(LOG, **SEAL)
    assert (reading.time_unit, reading.set_aside.index.tolist()) == ("days", [3])


def test_a_page_number_is_no_second_part():
    text = "Asset,Date,Part\nA,2023-01-13,Seal\nPage 2,,\nA,2023-02-13,Seal\nA,2023-04-13,Seal\n"
    assert lives(text) == [(31, True), (59, True)]


def test_an_end_date_ends_every_machine_and_drops_later_work():
    assert lives(LOG, until="2024-10-08", **SEAL) == [(10, False), (100, True), (181, False)]
    assert "after the end date" in read(LOG, until="2024-10-08", **SEAL).set_aside[6]
    with pytest.raises(InputError, match="until"):
        read(LOG, until="01/02/2025", **SEAL)


def test_the_user_overrules_the_sound_of_a_kind():
    assert lives(LOG, not_failures=["Breakdown"], failures=["Preventive"], **SEAL) == [
        (30, True),
        (50, False),
        (100, True),
    ]


@pytest.mark.parametrize(
    "spelling",
    [
        *(
            "%d.%m.%Y",
            "%m/%d/%y",
            "%d-%b-%y",
            '"%B %d, %Y"',
            "%Y%m%d",
            "%Y/%m/%d",
            "%d%b%Y",
            '"%A, %d %B %Y"',
            "%d. %m. %Y",
        ),
        *("%Y-%m-%dT08:30:00Z", "%Y-%m-%d 08:30:00+01:00", "%m/%d/%Y 8:30 PM", "%d/%m/%Y 08:30:15.5", "%a %d/%m/%Y"),
    ],
)
def test_spellings_of_dates(spelling):
    for text in ("date\n{}\n{}\n{}\n", "machine,date\nA,{}\nA,{}\nA,{}\n"):
        assert lives(text.format(*(day.strftime(spelling) for day in DAYS))) == [(47, True), (361, True)]


@pytest.mark.parametrize(
    "cells",
    ["44943;44990;45351", "17 Ocak 2023;5 Mart 2023;29 Şubat 2024", "17 de enero de 2023;5. März 2023;29 févr. 2024"],
)
def test_serial_numbers_and_names_of_months(cells):
    assert lives("Makine;Tarih\n" + "".join(f"A;{cell}\n" for cell in cells.split(";"))) == [(47, True), (361, True)]


def test_two_digit_years_may_come_first():
    assert lives("date\n23-01-02\n23-02-28\n23-03-15\n23-04-04\n") == [(15, True), (20, True), (57, True)]


def test_the_whole_column_settles_day_or_month_even_in_rows_filtered_out():
    text = "machine,date,part\nA,01/02/2024,seal\nA,01/03/2024,seal\n"
    with pytest.raises(Question, match="day-first"):
        read(text)
    assert lives(text, day_first=False) == [(1, True)]
    assert lives(text + "B,13/03/2024,belt\n", where={"part": "seal"}) == [(29, True)]


@pytest.mark.parametrize(
    ("dates", "choices", "words"),
    [
        ("13/01/2024 01/14/2024", {}, "mixed.*row 2.*row 3"),
        ("13/01/2024 31/02/2024 14/03/2024", {}, "row 3.*31/02/2024"),
        ("01/02/2024 13/02/2024", {"day_first": False}, "row 3"),
        ("2024-01-01 soon 2024-03-01", {}, "row 3.*soon"),
    ],
)
def test_bad_dates_name_their_row(dates, choices, words):
    with pytest.raises(InputError, match=words):
        read("machine,date\n" + "".join(f"A,{date}\n" for date in dates.split()), **choices)


def test_jobs_on_one_day_are_one_replacement_unless_lives_are_that_short():
    slow = "date\n2024-01-01 08:00\n2024-01-01 15:00\n2024-03-01 08:00\n2024-05-01 08:00\n"
    assert lives(slow) == [(60, True), (61, True)]
    assert lives("date\n2024-01-01 06:00\n2024-01-01 12:00\n2024-01-02 00:00\n") == [(0.25, True), (0.5, True)]


def metered(header, readings):
    days = [datetime.date(2024, 1, 13) + datetime.timedelta(30 * at) for at in range(len(readings))]
    return f"machine,date,{header}\n" + "".join(f"A,{day},{value}\n" for day, value in zip(days, readings, strict=True))


def test_lives_are_differences_of_readings():
    reading = read(metered("Hour meter", [1000, 1400, 1900]))
    assert (reading.records.numbers("age").tolist(), reading.time_unit) == ([400, 500], "hours")
    assert lives("truck,odometer\nA,9000\nA,1000\nA,4000\n") == [(3000, True), (5000, True)]


def test_a_meter_that_is_reset_loses_one_life():
    reading = read(metered("meter", [5000, 5400, 100, 550, 900]))
    assert reading.records.numbers("age").tolist() == [400, 450, 350]
    assert "backwards" in reading.set_aside[3]


def test_a_misread_meter_loses_the_lives_on_both_sides():
    reading = read(metered("meter", [5000, 5400, 580, 6250, 6600, 7000]))
    assert (reading.records.numbers("age").tolist(), reading.set_aside.index.tolist()) == ([400, 350, 400], [3, 4])


def test_hours_beside_dates_may_be_a_meter_an_age_or_labour():
    assert [age for age, _ in lives(metered("Hours", range(1000, 4000, 400)))] == [400] * 7
    assert [age for age, _ in lives(metered("Hours", [500, 300, 700, 400]))] == [300, 400, 500, 700]
    assert [age for age, _ in lives(metered("Labour hours", [2, 1.5, 4, 3]))] == [30] * 3
    for readings in ([2, 1.5, 4, 3], [1000, 1400, 1900, 2500]):
        with pytest.raises(Question, match="meter reading"):
            read(metered("Hours", readings))


@pytest.mark.parametrize(
    "text",
    [
        metered("Duration", [120, 90, 240]),
        metered("Minutes", [120, 90, 240]),
        metered("Hours", [2000, 2900, 4100]),
        "Odometer,State\n41000,F\n12000,S\n77000,F\n",
        "Machine,Hours\nA,1000\nA,2100\nA,2900\nA,4000\nB,500\nB,1700\nB,2500\n",
    ],
)
def test_numbers_that_may_be_no_ages_are_asked_about(text):
    with pytest.raises(Question, match="meter reading"):
        read(text)


def test_one_reading_for_each_machine_is_an_age():
    assert lives("Vehicle,Odometer,State\nA,41000,F\nB,12000,S\n") == [(12000, False), (41000, True)]


def test_a_machine_named_once_above_its_rows():
    text = "Machine,Date\nA,2024-01-13\n,2024-03-13\n,2024-04-13\nB,2024-01-20\n,2024-05-13\n"
    assert lives(text) == [(31, True), (60, True), (114, True)]


def test_a_time_of_day_in_the_next_column_and_dates_without_a_day():
    assert lives("Date,Time\n2024-01-13,06:00\n2024-01-13,12:00\n2024-01-14,00:00\n") == [(0.25, True), (0.5, True)]
    assert lives("Date\nJan 2023\n2023-06\n02/2024\n") == [(151, True), (245, True)]


def test_a_stand_in_for_no_date_is_set_aside_and_a_far_date_pointed_out():
    reading = read("Date\n1900-01-01\n2023-01-13\n2023-06-13\n2024-02-13\n2042-05-13\n")
    assert reading.set_aside.index.tolist() == [2]
    assert any("row 6" in remark and "years away" in remark for remark in reading.remarks)


def test_the_start_and_end_of_a_job_are_no_life():
    text = "asset,start date,end date\nA,2024-01-01,2024-01-02\nA,2024-02-01,2024-02-01\nA,2024-04-01,2024-04-02\n"
    assert lives(text) == [(30, True), (61, True)]


def test_a_jobs_status_does_not_say_whether_the_part_failed():
    text = "asset,date,status\nA,2024-01-01,Closed\nA,2024-01-20,Cancelled\nA,2024-02-01,Closed\nA,2024-03-01,OK\n"
    assert lives(text) == [(29, True), (31, True)]


def test_an_unknown_column_that_may_name_machines_is_asked_about():
    with pytest.raises(Question, match=r"machine.*Qwerty"):
        read("Qwerty,date\nP1,2024-01-01\nP2,2024-01-15\nP1,2024-02-01\nP2,2024-03-01\n")


def test_positions_keep_their_own_lives():
    text = "truck,date,position\nA,2024-01-01,L\nA,2024-01-11,R\nA,2024-01-31,L\n"
    assert lives(text) == lives(text.replace("position", "location")) == [(20, False), (30, True)]
    elsewhere = text.replace("position", "location").replace(",L", ",Pit").replace(",R", ",Yard")
    assert any("position" in remark for remark in read(elsewhere).remarks)
    assert lives(elsewhere) == [(10, True), (20, True)]


def test_positions_in_the_text_and_a_job_on_both_sides():
    jobs = ["01-01,replace LH and RH brake pads", "01-11,c/o L/H brake pad", "01-31,replace right brake pad"]
    text = "truck,date,description\n" + "".join(f"A,2024-{job}\n" for job in jobs)
    assert lives(text) == [(10, True), (20, False), (30, True)]


def test_an_inspection_renews_nothing():
    text = "asset,date,type\nA,2024-01-01,Breakdown\nA,2024-01-20,Inspection\nA,2024-02-01,Breakdown\n"
    assert lives(text) == [(31, True)]
    assert "inspection" in read(text).set_aside[3]


def of_gaps(gaps):
    return "machine,meter\n" + "".join(f"A,{reading}\n" for reading in np.cumsum([0, *gaps]))


def test_the_trend_statistic_against_every_order_of_the_lives():
    def laplace(gaps):
        return (np.cumsum(gaps)[:-1] - sum(gaps) / 2).sum()

    gaps = [100, 10, 5, 7, 40]
    expected = laplace(gaps) / np.std([laplace(order) for order in itertools.permutations(gaps)])
    assert trends(read(of_gaps(gaps)).log.lives, 1)[0] == pytest.approx(expected)


@pytest.mark.parametrize("shape", [0.5, 0.7, 1, 3])
@pytest.mark.parametrize(("machines", "each"), [(1, 30), (8, 5)])
def test_the_trend_warning_holds_its_five_per_cent(shape, machines, each):
    parts, size = 4000, machines * each
    table = {
        "part": np.arange(parts).repeat(size),
        "series": np.arange(parts * machines).repeat(each),
        "running": False,
    }
    found = trends(pd.DataFrame(table | {"age": np.random.default_rng(1).weibull(shape, parts * size)}), parts)
    # The standard error of a share of 0.05 among 4,000 is 0.0034.
    assert 0.03 < np.mean(np.abs(found) > 1.96) < 0.058


def test_a_trend_is_warned_of_and_steady_lives_are_not():
    falling = [200, 180, 150, 140, 100, 80, 60, 40, 30, 20]
    assert any("shorter" in remark for remark in read(of_gaps(falling)).remarks)
    assert any("longer" in remark for remark in read(of_gaps(falling[::-1])).remarks)
    for steady in ([100] * 10, [150, 40, 200, 20, 100, 180, 30, 140, 60, 80]):
        assert not any("trend" in remark for remark in read(of_gaps(steady)).remarks)


@pytest.mark.parametrize("encode", [csv_bytes, xlsx_bytes])
def test_the_downloaded_lives_read_back_the_same(encode):
    for text, choices in ((LOG, SEAL), (metered("Hour meter", [1000, 1400, 1900, 2500, 3200]), {})):
        assert lives(encode(lives_frame(read(text, **choices).log))) == lives(text, **choices)


def test_the_timeline_marks_each_life_on_its_machine():
    chart = timeline(read(LOG, **SEAL).log)
    marks = {series.name: [chart.y.ticks[lane] for lane in series.y] for series in chart.series if series.name}
    assert marks == {"Failed": ["A"], "Changed unfailed": ["B"], "Still running": ["B"]}
