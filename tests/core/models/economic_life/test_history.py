import json

import pytest

from wearout.core.base.errors import InputError
from wearout.core.base.sensitivity import moved
from wearout.core.models.economic_life import MODEL
from wearout.core.solving import example, parse_study, solve, summarise

MACHINE = {"format": 1, "model": "economic-life", "price": 32_000, "resale": {"retained": 0}}


def machine(ages, cost=lambda age: 500 + 1000 * age, **keys):
    """In service since 2010. With the usual costs its best age is √(2 × 32,000 ÷ 1,000) = 8, at 9,000 a year."""
    invoices = [{"date": f"{2009 + age}-{month}-20", "cost": cost(age) / 2} for age in ages for month in ("01", "12")]
    return MACHINE | {"invoices": invoices, "in_service": "2010-01-01"} | keys


def advice(given):
    parsed = parse_study(given)
    return "".join(summarise(parsed, solve(parsed)).answer)


@pytest.mark.parametrize("first", [1, 9])
def test_a_machine_that_was_old_when_the_records_began_gets_the_same_answer(first):
    result = solve(machine(range(first, 13)))
    assert (result.optimal_years, result.annual_cost, result.estimated_years) == (8, pytest.approx(9000), first - 1)
    assert (result.next_year.year, result.next_year.cost) == (13, pytest.approx(13_500))
    assert ("estimated: from 1,500" in " ".join(result.warnings)) == (first > 1)
    assert advice(machine(range(first, 13))).startswith("Replace this machine now. It is 12 years old")


def test_another_year_counts_the_value_lost_and_the_interest():
    coming = solve(machine(range(1, 4), resale={"retained": 0.5}, discount_rate=0.1)).next_year
    assert coming.cost == pytest.approx(4500 + 4000 * 1.1 - 2000)


def test_one_that_has_been_cheap_since_an_overhaul_is_kept():
    assert advice(machine(range(1, 13), lambda age: 90_000 if age == 7 else 1000)).startswith(
        "Keep this machine another"
    )


def test_too_few_years_of_an_old_machine_need_its_first_years_cost():
    with pytest.raises(InputError, match="first_year_cost: the records hold 1 whole year, from age 12"):
        solve(machine([12]))
    assert solve(machine([12], first_year_cost=1500)).annual_cost == pytest.approx(9000)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"in_service": None}, "in_service: invoices need"),
        ({"in_service": "2012-06-01"}, "holds no whole year"),
        ({"operating_cost": [1]}, "not both"),
        ({"operating_cost": [1], "invoices": None}, "in_service: this applies only to invoices"),
    ],
)
def test_bad_input_is_named(keys, words):
    with pytest.raises(InputError, match=words):
        solve(machine(range(1, 4), **keys))


def test_dated_rows_are_not_years(wearout_command, tmp_path):
    (tmp_path / "van.csv").write_text("Paid on,Cost\n2024-01-15,300\n2024-03-20,450\n")
    (tmp_path / "study.json").write_text(json.dumps(MACHINE | {"operating_cost": "van.csv"}))
    assert 'date, in the column "Paid on"' in wearout_command("run", tmp_path / "study.json").error


def test_the_example_is_saved_and_its_cost_growth_can_be_moved():
    loader = example("economic-life-invoices")
    assert parse_study(json.loads(json.dumps(loader.to_dict()))) == loader
    assert solve(moved(loader, {MODEL.levers(loader)[1]: 2})).annual_cost > solve(MODEL.deciding(loader)).annual_cost
