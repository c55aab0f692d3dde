import datetime
import io

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, stats

from wearout import ROOT
from wearout.core.base.errors import InputError
from wearout.core.plant.overview.costs import Assumptions, costs_of, given_costs
from wearout.core.plant.overview.fits import fit_parts
from wearout.core.plant.overview.plant import read_plant
from wearout.core.plant.overview.ranking import rank
from wearout.core.plant.overview.summary import summarise
from wearout.core.records.lives.reading import read_lives
from wearout.core.solving import solve
from wearout.core.tables.choices import Choices

EXAMPLE = ROOT / "data" / "plant_log.csv"
HEADER = "machine,date,part,type,cost\n"


def orders(part, lives, planned_at=np.inf, costs=(100, 1000), machine="A"):
    """One machine's log of a part that lasts `lives` days, or is changed at `planned_at`."""
    days = np.cumsum([0, *np.minimum(lives, planned_at)])
    failed = [True, *(np.asarray(lives) < planned_at)]
    start = datetime.datetime(1990, 1, 1)
    return "".join(
        f"{machine},{start + datetime.timedelta(day):%Y-%m-%d %H:%M:%S},{part},"
        f"{'Breakdown' if fails else 'PM'},{costs[int(fails)]}\n"
        for day, fails in zip(days.tolist(), failed, strict=True)
    )


def overview_of(text, **assumptions):
    plant = read_plant((HEADER + text).encode(), "log.csv")
    return rank(plant, fit_parts(plant), Assumptions(**assumptions))


def weibull(shape, size, seed):
    return 100 * np.random.default_rng(seed).weibull(shape, size)


def cost_rate(life, age):
    return (100 * life.sf(age) + 1000 * life.cdf(age)) / integrate.quad(life.sf, 0, age)[0]


@pytest.mark.parametrize("planned_at", [np.inf, 90])
def test_the_saving_against_scipy(planned_at):
    lives = weibull(3, 80, 1)

    (row,) = overview_of(orders("Seal", lives, planned_at), given={"seal": (100, 1000)}).parts
    data = stats.CensoredData(lives[lives < planned_at], right=np.full((lives >= planned_at).sum(), planned_at))
    life = stats.weibull_min(*stats.weibull_min.fit(data, 3, floc=0, scale=100))
    best = optimize.minimize_scalar(lambda age: cost_rate(life, age), bounds=(5, 200))
    # SciPy's fit stops at about four figures.
    assert row.optimal_age == pytest.approx(best.x, rel=1e-3)
    assert row.saving == pytest.approx(365.25 * (cost_rate(life, planned_at) - best.fun), rel=1e-3)
    assert not row.weak_evidence


def test_two_machines_save_twice_as_much():
    one, other = (orders("Seal", weibull(3, 30, 1), machine=machine) for machine in "AB")
    assert overview_of(one + other).saving == pytest.approx(2 * overview_of(one).saving)


def test_planned_changes_of_a_part_that_does_not_wear_are_waste():
    (row,) = overview_of(orders("Sensor", weibull(0.7, 200, 2) + 0.01, 60)).parts
    assert (row.advice, row.weak_evidence) == ("run to failure", False)
    assert row.saving > 0


def test_shapes_above_one_by_chance_rank_below_a_real_but_cheap_wear_out():
    chance = "".join(orders(f"P{n}", weibull(1, 6, n) + 1, costs=(1e3, 1e5), machine=f"M{n}") for n in range(150))
    overview = overview_of(chance + orders("Belt", weibull(3, 40, 1)))
    assert overview.parts[0].part == "Belt"
    assert overview.parts[1].saving > overview.parts[0].saving
    assert overview.saving == overview.parts[0].saving
    assert [row.weak_evidence for row in overview.parts if row.advice == "change"].count(False) == 1


@pytest.mark.parametrize("failures", [5, 20])
def test_the_evidence_is_calibrated_when_nothing_wears(failures):
    text = "".join(orders(f"P{n}", weibull(1, failures, n) + 1e-3, machine=f"M{n}") for n in range(1000))
    # Readings, since jobs on one day would merge and cut off the shortest lives.
    frame = pd.read_csv(io.StringIO(HEADER + text), parse_dates=["date"])
    frame["meter"] = (frame.pop("date") - pd.Timestamp("1990")).dt.total_seconds()
    deviations = [fit.deviations for fit in fit_parts(read_plant(frame.to_csv(index=False).encode(), "log"))]
    # The standard error of a share of 0.05 among 1,000 is 0.007.
    assert np.mean(np.array(deviations) > 1.645) == pytest.approx(0.05, abs=0.02)


def test_few_failures_a_trend_and_dear_planned_jobs_are_no_clear_case():
    text = orders("Rare", [90, 100], machine="A") + orders("Few", [90, 100, 105, 96], machine="B")
    text += orders("Fading", np.linspace(150, 50, 30), machine="C")
    text += orders("Overhauled", weibull(3, 40, 1), 90, costs=(9000, 1000), machine="D")
    overview = overview_of(text)
    assert {row.part: row.doubt or row.advice for row in overview.parts} == {
        "Rare": "too little data",
        "Few": "few failures",
        "Fading": "lives get shorter",
        "Overhauled": "planned costs more",
    }
    assert (overview.saving, overview.parts[-1].part) == (0, "Rare")
    assert "No part shows a clear saving" in summarise(overview).answer


COSTED = f"""{HEADER}A,2024-01-01,Seal,Breakdown,600
A,2024-01-01,Seal,Breakdown,600
A,2024-01-01,Seal,PM,200
A,2024-02-01,Seal,Breakdown,1000
A,2024-03-01,Seal,Breakdown,0
A,2024-04-01,Seal,PM,100
A,2024-05-01,Seal,PM,300
A,2024-01-01,Belt,Breakdown,400
A,2024-03-01,Belt,Breakdown,600
A,2024-03-01,Fan,Breakdown,
A,2024-04-01,NA,Breakdown,5
"""


def test_costs_come_from_the_log_then_from_the_ratio():
    plant = read_plant(COSTED.encode(), "log")
    assert costs_of(plant, Assumptions(ratio=4, lost_output=50)).to_numpy().tolist() == [
        ["Seal", 200, 950, "from the log"],
        ["Belt", 125, 550, "ratio assumed"],
        ["Fan", 162.5, 700, "assumed"],
    ]
    assert "no part" in plant.set_aside[12]


def test_given_costs_come_first():
    plant = read_plant(COSTED.encode(), "log")
    given = given_costs(pd.DataFrame({"part": ["BELT"], "planned": [50.0]}), plant)
    assert costs_of(plant, Assumptions(given=given)).iloc[1].tolist() == ["Belt", 50, 500, "given"]
    for wrong in ({"part": ["Hose"], "planned": [5]}, {"part": ["Belt"], "planned": [0]}, {"part": ["Belt"]}):
        with pytest.raises(InputError):
            given_costs(pd.DataFrame(wrong), plant)


def test_every_part_agrees_with_its_own_page():
    content = EXAMPLE.read_bytes()
    plant = read_plant(content, "log")
    for row in rank(plant, fit_parts(plant), Assumptions()).parts[:4]:
        records = read_lives(content, "log", Choices(where={"Component": row.part})).records
        assert records == plant.records(row.part)
        costs = {"planned": row.planned_cost, "failure": row.failure_cost}
        result = solve({"format": 1, "model": "part-replacement", "records": records, "costs": costs, "brief": True})
        assert result.optimal_age == pytest.approx(row.optimal_age)


def test_the_command(wearout_command, tmp_path):
    (costs := tmp_path / "costs.csv").write_text(
        "Component;Planned cost;Failure cost\nMain bearing;1.000,00;90.000,00\n"
    )
    answer = wearout_command("overview", EXAMPLE, "--costs", costs, "--json").answer
    assert [answer["parts"][0][key] for key in ("part", "planned_cost", "failure_cost")] == ["Main bearing", 1e3, 9e4]
    assert (answer["currency"], answer["time_unit"], answer["period"]) == ("€", "days", "a year")
    finished = wearout_command("overview", EXAMPLE)
    assert "Start with Mechanical seal" in finished.out
    assert "assumed to cost 5 times" in finished.error


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--ratio", "0.5"], "ratio"),
        (["--ratio", "nan"], "ratio"),
        (["--where", "Component"], "HEADER=VALUE"),
        (["--column", "prat=x"], "part"),
    ],
)
def test_bad_flags(wearout_command, flags, words):
    finished = wearout_command("overview", EXAMPLE, *flags)
    assert finished.status == 2
    assert words in finished.error
