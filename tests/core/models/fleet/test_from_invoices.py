import json
import math

import numpy as np
import pandas as pd
import pytest

from wearout.core.base.errors import InputError
from wearout.core.base.sensitivity import moved
from wearout.core.models.fleet import MODEL
from wearout.core.models.fleet.repairs import judge_repair
from wearout.core.solving import example, parse_study, solve, summarise
from wearout.ui.reports.contents import report_of
from wearout.ui.reports.workbook import workbook_report

MONEY = {"format": 1, "model": "fleet-replacement", "inflation": 0, "discount_rate": 0, "tax_rate": 0}
MONEY |= {"down_hour_cost": 0}


def vehicles(name, count, price, rise, *, extra=lambda place: 0, sold=()):
    """Aged 1, 2, … at the end of 2024, with one invoice of rise × age a year since 2019. The last is the oldest."""
    register, invoices = [], []
    for place in range(count):
        bought = 2024 - place % 12
        row = {"vehicle": f"{name}{place}", "class": name, "purchase_date": f"{bought}-01-01", "price": price}
        register.append(row | ({"sale_date": "2024-01-01", "sale_price": price / 4} if place in sold else {}))
        for year in range(max(bought, 2019), 2024 + (place not in sold)):
            cost = rise * (year - bought + 1) + extra(place)
            invoices += [
                {"vehicle": row["vehicle"], "date": f"{year}-{month}-15", "cost": cost / 2} for month in ("01", "12")
            ]
    return register, invoices


def fleet(*classes, **keys):
    register, invoices = ([row for rows in part for row in rows] for part in zip(*classes, strict=True))
    return MONEY | {"register": register, "invoices": invoices, "retained": 0} | keys


# With no resale and no discounting, the best age is √(2 × price ÷ rise): 8 for these vans, and 5 for the trucks.
VANS, TRUCKS = vehicles("Van", 12, 32_000, 1000), vehicles("Truck", 8, 100_000, 8000)


def test_each_class_has_its_own_price_and_answer_and_a_thin_one_borrows():
    result = solve(fleet(VANS, TRUCKS, vehicles("Crane", 2, 400_000, 1)))
    found = [(row.name, row.price, row.optimal_age, row.weak_evidence) for row in result.classes]
    assert found[:2] == [("Van", 32_000, 8, False), ("Truck", 100_000, 5, False)]
    assert result.classes[0].annual_cost == pytest.approx(32_000 / 8 + 1000 * 4.5)
    assert result.classes[0].near_best_ages == (7, 9)  # 8,571 and 8,556 against 8,500; then 8,833 and 8,700
    assert result.classes[2].weak_evidence
    assert 5 <= result.classes[2].optimal_age <= 8
    assert 'Too little evidence for "Crane"' in result.warnings[0]
    assert judge_repair(result, 3, 25_000, vehicle_class="Truck").is_worth_it
    assert not judge_repair(result, 3, 25_000, vehicle_class="Van").is_worth_it
    alone = solve(fleet(VANS, TRUCKS, vehicle_class="Truck", classes={"Truck": {"price": 144_000}}))
    assert (alone.optimal_age, len(alone.vehicles), alone.classes) == (6, 8, ())


def planned(result):
    return [[row.vehicle for row in result.replacements if row.year == year] for year in range(1, 6)]


def test_the_plan_takes_first_those_that_cost_most_to_keep():
    free, tight = solve(fleet(VANS)), solve(fleet(VANS, budget=70_000))
    assert planned(free) == [["Van11", "Van10", "Van9", "Van8", "Van7", "Van6"], ["Van5"], ["Van4"], ["Van3"], ["Van2"]]
    assert free.replacements[0].cost_of_keeping == pytest.approx(13_000 - 8500)
    assert [row.purchase for row in free.capital] == [192_000, *[32_000] * 4]
    assert planned(tight)[:3] == [["Van11", "Van10"], ["Van9", "Van8"], ["Van7", "Van6"]]
    assert [row.waiting for row in tight.capital] == [4, 3, 2, 1, 0]
    assert tight.capital[0].cost_of_waiting == pytest.approx(2500 + 1500 + 500 + 500)
    assert "too small to catch up" in " ".join(solve(fleet(VANS, budget=40_000)).warnings)
    assert planned(solve(fleet(VANS, TRUCKS, budget=140_000)))[0] == ["Truck7", "Van11"]


def test_an_age_limit_brings_the_plan_forward_and_successors_fall_due_again():
    result = solve(fleet(vehicles("Van", 4, 32_000, 1000), age_limit=3))
    assert [row.vehicles for row in result.capital] == [3, 1, 2, 1, 1]
    assert sorted(planned(result)[2]) == ["Van2's successor", "Van3's successor"]
    assert [row.vehicles for row in result.due] == [2, 1, 1, 2, 1, 1]


def test_a_vehicle_that_is_always_dear_goes_sooner_but_not_one_with_one_dear_year():
    register, invoices = vehicles("Van", 36, 32_000, 1000, extra=lambda place: 4000 * (place == 5))
    always = {row.vehicle: row for row in solve(fleet((register, invoices))).vehicles}
    assert (always["Van5"].verdict, always["Van17"].verdict) == ("replace", "keep")
    register, invoices = vehicles("Van", 36, 32_000, 1000)
    once = [*invoices, {"vehicle": "Van5", "date": "2024-06-01", "cost": 5000}]
    row = next(row for row in solve(fleet((register, once))).vehicles if row.vehicle == "Van5")
    assert (row.over_limit, row.verdict) == (True, "keep")


def test_resale_comes_from_the_sales_and_selling_the_worst_is_noticed():
    sold = (4, 6, 8, 10)
    worst = solve(
        fleet(vehicles("Van", 36, 32_000, 1000, extra=lambda place: 2000 * (place in sold), sold=sold), retained=None)
    )
    assert worst.retained == pytest.approx(math.exp(math.log(0.25) * sum(sold) / sum(age**2 for age in sold)), rel=1e-3)
    assert len(worst.vehicles) == 32
    assert "sold first" in " ".join(worst.warnings)
    assert "sold first" not in " ".join(solve(fleet(vehicles("Van", 36, 32_000, 1000, sold=sold))).warnings)


def test_the_interval_from_resampling_vehicles_holds_the_true_slope():
    """Each vehicle has a rise of its own, so its years are far from independent."""
    random, held = np.random.default_rng(0), np.zeros(2)
    for _ in range(60):
        names, ages = np.divmod(np.arange(200), 10)
        costs = 5000 + random.normal(1000, 250, 20)[names] * (ages + 1)
        records = pd.DataFrame({"vehicle": names.astype(str), "age": ages + 1, "cost": costs})
        lines = solve(MONEY | {"price": 32_000, "retained": 0, "records": records, "brief": True}).group.lines
        held += [low < 1000 < high for low, high in (lines.resampled, lines.maintenance.slope_interval)]
    assert 53 <= held[0] < 60
    assert held[1] < held[0]


def test_one_years_cost_is_compared_at_equal_use():
    distances = [30_000 - 2000 * age + 3000 * (age % 3) for age in range(12)]
    register = [
        {"vehicle": f"V{age}", "purchase_date": f"{2024 - age}-01-01", "price": 32_000, "year_distance": far}
        | {"year_cost": 1000 * (age + 1) + 0.5 * far}
        for age, far in enumerate(distances)
    ]
    new = {"vehicle": "New", "purchase_date": "2024-10-01", "year_cost": 5}
    result = solve(MONEY | {"register": [*register, new], "retained": 0, "costs_until": "2024-12-31"})
    assert (result.maintenance.slope, result.maintenance.points, result.optimal_age) == (pytest.approx(1000), 12, 8)
    assert next(row.latest_cost for row in result.vehicles if row.vehicle == "New") is None


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"register": None, "price": 1}, "register: invoices need"),
        ({"invoices": None}, "Add the invoices"),
        ({"retained": None}, "retained: the register has no vehicle"),
        ({"down_hour_cost": 5}, "down_hour_cost: the records have no down hours"),
        ({"vehicle_class": "Bus"}, 'no class "Bus"'),
        ({"invoices": VANS[1][:1]}, "no vehicle has a whole year"),
        ({"register": VANS[0] + VANS[0][:1]}, "row 13, vehicle: must differ"),
        ({"costs_until": "31/12/2024"}, "costs_until: must be a date"),
    ],
)
def test_bad_input_is_named(keys, words):
    with pytest.raises(InputError, match=words):
        solve(fleet(VANS) | keys)


def test_yearly_totals_need_no_down_hours_and_may_be_monthly(wearout_command, tmp_path):
    (tmp_path / "totals.csv").write_text("Vehicle,Age,Monthly cost\nA,1,100\nB,2,200\nC,3,300\n")
    (tmp_path / "study.json").write_text(json.dumps(MONEY | {"price": 9e3, "retained": 0, "records": "totals.csv"}))
    assert wearout_command("run", tmp_path / "study.json", "--json").answer["maintenance"]["slope"] == pytest.approx(
        1200
    )


def test_the_mixed_example_is_saved_reported_and_moved_by_every_lever():
    mixed = example("fleet-invoices")
    result, brief = solve(mixed), MODEL.deciding(mixed)
    assert parse_study(json.loads(json.dumps(mixed.to_dict()))) == mixed
    assert sum(summarise(mixed, result).tables["yearly"].columns["Invoices"]) + sum(
        row.invoices for row in result.set_aside
    ) == len(mixed.invoices)
    assert workbook_report(report_of(mixed, result)).startswith(b"PK")
    cost = MODEL.outcome(mixed, result).cost
    assert MODEL.outcome(brief, solve(brief)).cost == pytest.approx(cost)
    for lever in MODEL.levers(mixed)[:3]:
        for start in (mixed, brief):
            dearer = moved(start, {lever: 1.5 if lever.multiply else 90})
            found = solve(dearer)
            assert MODEL.keep(dearer, found, result) >= MODEL.outcome(dearer, found).cost > cost


def test_a_fleet_of_thin_classes_asks_for_an_age_limit_and_says_what_one_costs():
    thin = parse_study(fleet(*(vehicles(name, 4, 32_000, 1000) for name in "ABCD"), VANS))
    summary = summarise(thin, solve(thin))
    assert summary.answer[0] == "These records are too thin to plan by cost alone."
    first = [column[0] for column in summary.tables["age_limits"].columns.values()]
    assert first == pytest.approx([6, 7, 28 * 32_000 / 6, 28 * (32_000 / 6 + 3500 - 8500)])


def test_both_tables_may_be_sheets_of_one_workbook(wearout_command, tmp_path):
    with pd.ExcelWriter(tmp_path / "fleet.xlsx") as book:
        for name, rows in zip(("Vehicles", "Workshop"), VANS, strict=True):
            pd.DataFrame(rows).to_excel(book, sheet_name=name, index=False)
    (tmp_path / "study.json").write_text(json.dumps(fleet(VANS, invoices="fleet.xlsx", register="fleet.xlsx")))
    assert wearout_command("run", tmp_path / "study.json", "--json").answer["optimal_age"] == 8


def test_the_plan_buys_at_todays_price_and_sells_at_the_age_reached():
    register, invoices = VANS
    older = [row | {"price": 32_000 / 1.1 ** (place + 1)} for place, row in enumerate(register)]
    result = solve(fleet((older, invoices), retained=0.55, inflation=0.1, discount_rate=0.1, age_limit=2))
    assert result.price == pytest.approx(32_000, rel=1e-3)
    resale = {row.vehicle: row.resale for row in result.replacements if row.year == 1}
    assert [resale["Van0"], resale["Van2"]] == pytest.approx([32_000 * 0.5**2, 32_000 * 0.5**3], rel=5e-3)
