import datetime
import math

import numpy as np
import pytest
from scipy import integrate, optimize, stats

import wearout
from tests.core.plant.invented import Part, followed, invented_plant, plant_of, score
from wearout import ROOT, InputError
from wearout.core.plant.overview import behind
from wearout.core.plant.overview.study import OverviewStudy
from wearout.core.records.orders.joining import read_orders
from wearout.core.solving import decode_study, encode_study, example, parse_study, solve, summarise

EXAMPLE = ROOT / "data" / "work_orders.csv"
HEADER = "machine,date,part,type,cost\n"
MACHINES = [f"M-{number}" for number in range(12)]


def orders(part, lives, planned_at=np.inf, costs=(100, 1000), machine="A"):
    """One machine's log of a part that lasts `lives` days, or is changed at `planned_at`. It ends as 2025 begins."""
    days = np.cumsum([0, *np.minimum(lives, planned_at)])
    failed, end = [True, *(np.asarray(lives) < planned_at)], datetime.datetime(2025, 1, 1)
    return "".join(
        f"{machine},{end + datetime.timedelta(day):%Y-%m-%d %H:%M:%S},{part},"
        f"{'Breakdown' if fails else 'PM'},{costs[int(fails)]}\n"
        for day, fails in zip((days - days[-1]).tolist(), failed, strict=True)
    )


def plan_of(text, header=HEADER, **keys):
    rows = read_orders([((header + text).encode(), "log.csv")]).rows
    return solve({"format": 1, "model": "plant-overview", "orders": rows} | keys)


def weibull(shape, size, seed=1):
    """Evenly spread over the distribution, in a random order, so that the sample's truth is the distribution's."""
    return 100 * np.random.default_rng(seed).permutation(stats.weibull_min(shape).ppf((np.arange(size) + 0.5) / size))


def cost_rate(life, age):
    return (100 * life.sf(age) + 1000 * life.cdf(age)) / integrate.quad(life.sf, 0, age)[0]


@pytest.mark.parametrize("planned_at", [np.inf, 90])
def test_the_saving_against_scipy(planned_at):
    life, costs = stats.weibull_min(3, scale=100), [{"part": "SEAL", "planned": 100, "failure": 1000}]
    (row,) = plan_of(orders("Seal", weibull(3, 400), planned_at), costs=costs).parts
    best = optimize.minimize_scalar(lambda age: cost_rate(life, age), bounds=(5, 200))
    # The ages on offer are 6 % apart, and 400 lives leave a little doubt.
    assert row.optimal_age == pytest.approx(best.x, rel=0.05)
    assert row.saving == pytest.approx(365.25 * (cost_rate(life, planned_at) - best.fun), rel=0.03)
    assert row.saving_interval[0] < row.saving < row.saving_interval[1]
    assert (row.weak_evidence, row.current_age) == (
        False,
        None if np.isinf(planned_at) else pytest.approx(90, abs=0.01),
    )


def test_two_machines_save_twice_as_much_unless_one_is_long_gone():
    one, other = (orders("Seal", weibull(3, 200, seed), machine=name) for seed, name in ((2, "A"), (3, "B")))
    gone = "".join(line for line in other.splitlines(True) if line < "B,2015")
    alone = plan_of(one, ratio=10).saving
    assert plan_of(one + other, ratio=10).saving == pytest.approx(2 * alone, rel=0.03)
    assert plan_of(one + gone, ratio=10).saving == pytest.approx(alone, rel=0.05)


def test_a_good_schedule_is_kept():
    (row,) = plan_of(orders("Seal", weibull(3, 600), 40)).parts
    assert (row.advice, row.optimal_age, row.saving, row.weak_evidence) == (
        "keep",
        pytest.approx(40, abs=0.01),
        0,
        False,
    )


@pytest.mark.parametrize(
    ("name", "keys", "doubt"),
    [
        ("Sensor", {}, ""),
        ("Service brakes", {}, "safety-critical"),
        ("Sensor", {"critical": {"sensor": True}}, "safety-critical"),
        ("Brake light", {"critical": {"Brake light": False}}, ""),
    ],
)
def test_a_schedule_for_a_part_that_does_not_wear_is_waste_unless_it_is_critical(name, keys, doubt):
    plan = plan_of(orders(name, weibull(0.7, 200) + 1, 60), **keys)
    assert (plan.parts[0].advice, plan.parts[0].doubt) == ("run to failure", doubt)
    assert (plan.saving > 0, len(plan.tasks)) == (not doubt, not doubt)


@pytest.mark.parametrize(("every", "doubt"), [(5, ""), (2, "often found worn")])
def test_a_schedule_is_seen_though_some_of_its_jobs_say_worn(every, doubt):
    lines = orders("replace liner{}", weibull(0.7, 200) + 1, 60).splitlines(True)
    header = HEADER.replace("part", "description")
    plain = plan_of("".join(line.format("") for line in lines), header).parts[0]
    worded = (line.format(" - found worn" * (",PM," in line and at % every == 0)) for at, line in enumerate(lines))
    row = plan_of("".join(worded), header).parts[0]
    assert (row.advice, row.current_age, row.doubt) == ("run to failure", pytest.approx(60), doubt)
    assert row.saving == pytest.approx(plain.saving)


def invented(*parts, seed=4):
    plant = plant_of(np.random.default_rng(seed), list(parts), MACHINES, 8 * 365, bad=False)
    return plant, plant.plan()


@pytest.mark.parametrize("shape", [1, 3.5])
def test_changes_after_an_inspection_are_no_schedule(shape):
    plant, plan = invented(Part("liner", shape, 300, 500, 2500, caught=0.6))
    assert (plan.parts[0].current_age, plan.parts[0].advice) == (None, "keep" if shape == 1 else "change")
    assert followed(plant, plan)["held"].all()


@pytest.mark.parametrize("habit", [{"lateness": 0.15}, {"by_calendar": True}])
def test_a_schedule_that_is_kept_loosely_or_by_the_calendar(habit):
    plant, plan = invented(Part("liner", 1, 300, 500, 2500, schedule=120, **habit))
    (row,) = followed(plant, plan).itertuples()
    assert plan.parts[0].advice == "run to failure"
    assert row.promised == pytest.approx(row.real, rel=0.2)


def test_what_makes_a_row_weak():
    text = orders("Rare", [90, 100], machine="A") + orders("Few", [90, 100, 105, 96], machine="B")
    text += orders("Fading", np.linspace(150, 50, 30), machine="C") + orders("Hose", weibull(0.8, 40) + 1, machine="E")
    text += orders("Overhauled", weibull(3, 40), 90, costs=(9000, 1000), machine="D")
    text += orders("Uncosted", weibull(3, 40), costs=(0, 0), machine="F")
    plan = plan_of(text)
    assert {row.part: row.doubt or row.advice for row in plan.parts} == {
        "Rare": "too little data",
        "Few": "few failures",
        "Fading": "lives get shorter",
        "Hose": "several parts under one name",
        "Overhauled": "planned costs more",
        "Uncosted": "costs assumed",
    }
    assert (plan.saving, plan.parts[-1].part) == (0, "Rare")


@pytest.mark.parametrize(
    ("texts", "doubt"),
    [
        (["replace liner"], ""),
        (["replace liner", "replace left liner"], "positions unknown"),
        (["replace liner on chute", "replace liner on hopper"], "several parts under one name"),
        (["replace liner", "liner cracked"], "coding uncertain"),
    ],
)
def test_doubtful_texts_make_a_row_weak(texts, doubt):
    lines = orders("{}", weibull(3, 60)).splitlines(True)
    text = "".join(line.format(texts[at % len(texts)]) for at, line in enumerate(lines))
    assert plan_of(text, HEADER.replace("part", "description"), ratio=10).parts[0].doubt == doubt


def test_firm_advice_earns_what_it_says_on_invented_plants():
    # A small form of the benchmark, so the bounds are wider than its own.
    found = score([invented_plant(seed, parts=14) for seed in range(4)])
    assert found["captured"] > 0.6
    assert found["losing"] < 0.08
    assert 0.75 < found["promised"] < 1.25
    assert found["held"] > 0.7
    assert (found["found"], found["worsening found"]) == (1, 1)
    assert found["blamed"] < 0.06


def test_shapes_above_one_by_chance_give_no_firm_advice():
    random = np.random.default_rng(1)
    text = "".join(orders(f"P{n}", 100 * random.weibull(1, 8) + 1, machine=f"M{n}") for n in range(150))
    plan = plan_of(text, ratio=10)
    assert max(row.life.shape for row in plan.parts) > 2
    assert plan.saving == 0


COSTED = """A,2024-01-01,Seal,Breakdown,600
A,2024-01-01,Seal,Breakdown,600
A,2024-01-01,Seal,PM,200
A,2024-02-01,Seal,Breakdown,1000
A,2024-03-01,Seal,Breakdown,0
A,2024-04-01,Seal,PM,100
A,2024-05-01,Seal,PM,300
A,2024-01-01,Belt,Breakdown,400
A,2024-03-01,Belt,Breakdown,600
A,2024-03-01,Fan,Breakdown,
B,2025-04-01,NA,Breakdown,5
"""


def costs_in(plan):
    return {row.part: (row.planned_cost, row.failure_cost, row.cost_source) for row in plan.parts}


def test_costs_come_from_the_user_then_the_log_then_the_ratio():
    assert costs_in(plan_of(COSTED, ratio=4, lost_output=50)) == {
        "Seal": (200, 950, "from the log"),
        "Belt": (125, 550, "ratio assumed"),
        "Fan": (162.5, 700, "assumed"),
    }
    learnt = costs_in(plan_of(COSTED, costs=[{"part": "FAN", "planned": 10, "failure": 20}]))
    assert learnt["Belt"] == (pytest.approx(500 / math.sqrt(4.5 * 2)), 500, "ratio of other parts")
    for wrong in ({"part": "Hose", "planned": 5}, {"part": "Belt", "planned": 0}, {"part": "Belt"}):
        with pytest.raises(InputError):
            plan_of(COSTED, costs=[wrong])


def test_the_spend_adds_up_every_way():
    spend = plan_of(COSTED).spend
    assert (spend.total, spend.on_failures, spend.years, spend.by_year) == (3805, 3205, (2024, 2025), (3800, 5))
    for rows in (spend.by_kind, spend.by_machine, spend.by_part):
        assert np.sum([row.years for row in rows], axis=0).tolist() == [3800, 5]


def test_mtbf_and_its_bounds_against_the_chi_square():
    (machine,) = plan_of(orders("Seal", [50] * 9)).machines
    assert (machine.failures, machine.mtbf) == (10, 45)
    assert machine.mtbf_interval == pytest.approx(900 / stats.chi2.ppf([0.95, 0.05], [22, 20]))


def test_what_is_due_against_the_true_life():
    text = orders("Seal", weibull(3, 400)) + "A,2025-01-21,,PM,1\n"
    plan, life = plan_of(text, ratio=10), stats.weibull_min(3, scale=100)
    ((due,), (task,)) = plan.due, plan.tasks
    assert (due.age, due.chance) == (pytest.approx(20), pytest.approx(1 - life.sf(110) / life.sf(20), abs=0.02))
    assert task.first_due == due.due == str(datetime.date(2025, 1, 1) + datetime.timedelta(task.interval))


def test_the_forecast_holds_and_its_back_test_never_sees_the_last_year():
    random, held = np.random.default_rng(1), []

    def log(days):
        dates = np.datetime64("2019-01-01") + np.sort(days).astype("timedelta64[D]")
        return "".join(f"M{at % 3},{date},,Breakdown,1\n" for at, date in enumerate(dates))

    for _ in range(10):
        days = np.append(random.uniform(0, 1826, random.poisson(500)), [0, 1826])
        row = plan_of(log(days)).back_test.rows[0]
        held.append(row.interval[0] <= row.actual <= row.interval[1])
    assert sum(held) >= 8
    assert row.expected == pytest.approx(100, rel=0.2)
    surge = plan_of(log(np.append(days, random.uniform(1500, 1800, 300))))
    assert surge.back_test.rows[0].expected == pytest.approx(row.expected)
    assert (surge.back_test.rows[0].actual, surge.forecast.failures.expected > 200) == (row.actual + 300, True)


def test_a_log_of_meter_readings():
    readings = np.cumsum(10 * weibull(3, 60))
    plan = plan_of("".join(f"A,{km:.0f},Seal\n" for km in readings), "truck,odometer,part\n")
    assert (plan.period, plan.forecast, plan.parts[0].life.scale) == (
        "over the log",
        None,
        pytest.approx(1000, rel=0.03),
    )


def test_every_part_has_the_same_figures_on_its_own_page():
    plan = solve(example("plant-overview"))
    for row in (row for row in plan.parts if row.life):
        study = parse_study(behind.part_study(plan, row))
        result = solve(study)
        assert (result.advice, result.optimal_age, result.life) == (row.advice, row.optimal_age, row.life)
        # The page's costs have six figures.
        assert (result.yearly_saving, *result.yearly_saving_interval) == pytest.approx(
            (row.saving, *row.saving_interval), abs=1
        )
        assert ("not firm" in "".join(summarise(study, result).answer)) == row.weak_evidence


def test_a_saved_plan_gives_the_same_answer():
    study = example("plant-overview").model_copy(update={"lost_output": 300.0})
    again = parse_study(decode_study(encode_study(study)))
    assert isinstance(again, OverviewStudy)
    assert wearout.solve(again).to_dict() == wearout.solve(study).to_dict()


def test_the_command(wearout_command, tmp_path):
    (costs := tmp_path / "costs.csv").write_text("Component;Planned cost;Failure cost\nImpeller;1.000,00;90.000,00\n")
    answer = wearout_command("overview", EXAMPLE, "--costs", costs, "--json", "--out", tmp_path / "plan.csv").answer
    assert [answer["parts"][0][key] for key in ("part", "planned_cost", "failure_cost")] == ["impeller", 1e3, 9e4]
    assert (answer["currency"], answer["time_unit"], answer["period"]) == ("€", "days", "a year")
    assert answer["rows_used"] + answer["set_aside"] == answer["rows_read"] == len(EXAMPLE.read_text().splitlines()) - 3
    assert "P-101,impeller,,Replace" in (tmp_path / "plan.csv").read_text()
    assert "Start with impeller" in wearout_command("overview", EXAMPLE).out


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--ratio", "0.5"], "ratio"),
        (["--ratio", "nan"], "ratio"),
        (["--where", "Part"], "HEADER=VALUE"),
        (["--column", "prat=x"], "part"),
    ],
)
def test_bad_flags(wearout_command, flags, words):
    finished = wearout_command("overview", EXAMPLE, *flags)
    assert finished.status == 2
    assert words in finished.error
