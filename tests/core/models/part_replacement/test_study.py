import dataclasses
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as some
from scipy import stats

import wearout
from benchmarks.bench_coverage import holds
from benchmarks.samples import suspended_lives
from wearout import InputError, solve
from wearout.core.life import analysis
from wearout.core.life.distributions import Weibull
from wearout.core.life.draws import plausible_lives
from wearout.core.life.fitting import fit_life
from wearout.core.life.lives import Lives
from wearout.core.models.part_replacement.policies import EventCosts, best_age
from wearout.core.solving import example, parse_study, summarise

BASE = {"format": 1, "model": "part-replacement", "costs": {"planned": 1, "failure": 5}}


def bladders(**changes):
    return example("part-replacement").to_draft() | changes


def records(failures, suspensions=()):
    return [{"age": age} for age in failures] + [{"age": age, "failed": False} for age in suspensions]


def sentence(study):
    study = parse_study(study)
    return "".join(summarise(study, solve(study)).answer)


def test_boran_and_others_bladders():
    result = solve(bladders())
    assert (result.life.shape, result.life.scale) == pytest.approx((4.32948, 540.674), rel=2e-6)
    assert (result.planned_cost, result.failure_cost) == pytest.approx((147.00, 530.67), abs=0.005)
    assert (round(result.optimal_age), round(result.cost_rate, 4)) == (329, 0.5874)
    assert sentence(bladders()).startswith("Change this part every 329 minutes. That costs €0.587 a minute, 46 % less")


@pytest.mark.parametrize(
    ("name", "values", "papers_ages"),
    [
        ("scrap_count", [1, 2, 3, 4, 5, 6], [368, 346, 329, 315, 305, 295]),
        ("change_time", [10, 11, 12, 13, 14, 15], [322, 324, 327, 329, 331, 333]),
        ("idle_time", [30, 35, 40, 45, 50, 55], [341, 337, 333, 329, 326, 322]),
    ],
)
def test_the_papers_three_sensitivity_tables(name, values, papers_ages):
    rows = solve(bladders()).sensitivity[name]
    assert [row.value for row in rows] == values
    assert [row.optimal_age for row in rows] == pytest.approx(papers_ages, abs=1)  # the paper searched whole minutes


def test_the_bladders_anderson_darling_test():
    test = wearout.fit(wearout.ROOT / "data" / "curing_bladders.csv").anderson_darling
    assert test.statistic == pytest.approx(0.7345, abs=5e-5)
    assert test.p_value == pytest.approx(0.055, abs=0.003)  # the paper's is Minitab's, from a table


def test_completed_lives_as_suspensions_in_any_letter_case():
    result = solve(bladders(not_failures=["Life Completed"]))
    assert (result.life.shape, result.life.scale) == pytest.approx((3.45335, 567.375), rel=2e-6)


def test_a_change_of_cost_neither_refits_nor_resamples(monkeypatch):
    solve(bladders())
    for name in ("fit_life", "fit_test", "plausible_lives"):
        monkeypatch.setattr(analysis, name, None)
    dearer = bladders()
    dearer["costs"]["scrap_count"] = 6
    assert round(solve(dearer).optimal_age) == 296


def test_study_and_result_are_frozen():
    with pytest.raises(dataclasses.FrozenInstanceError):
        solve(bladders()).optimal_age = 1
    with pytest.raises(ValueError, match="frozen"):
        example("part-replacement").current_age = 1


def test_ages_of_zero_are_set_aside_and_reported():
    result = solve(BASE | {"records": records([0, 140, 260, 390], [0, 0])})
    assert result.life == solve(BASE | {"records": records([140, 260, 390])}).life
    assert "1 failure at age 0" in result.warnings[0]
    assert "2 suspensions at age 0" in result.warnings[1]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"life": {"kind": "weibull", "shape": 0.9, "scale": 9}}, "does not wear out"),
        ({"life": {"kind": "exponential", "mean": 9}}, "does not wear out"),
        (
            {"life": {"kind": "gamma", "shape": 3, "scale": 9}, "costs": {"planned": 6, "failure": 5}},
            "as much as a failure",
        ),
        ({"life": {"kind": "weibull", "shape": 1.1, "scale": 9}, "costs": {"planned": 1, "failure": 2}}, "too mildly"),
    ],
)
def test_run_to_failure_says_why(changes, words):
    assert sentence(BASE | changes).startswith("Run this part to failure.")
    assert words in sentence(BASE | changes)


def test_the_age_is_rounded_but_never_past_a_cliff():
    # ReliaSoft's example, a hundred times as long: 49,304.7.
    assert "every 49,300 " in sentence(BASE | {"life": {"kind": "weibull", "shape": 2.5, "scale": 100_000}})
    assert "every 1,256 " in sentence(BASE | {"life": {"kind": "fixed", "value": 1256}})


def test_doubts_are_said():
    assert "only 3 failures" in solve(BASE | {"records": records([100, 200, 300])}).warnings[0]
    beyond = solve(BASE | {"records": records([90], [100] * 500), "assumed_shape": 3})
    assert any("beyond the oldest record" in warning for warning in beyond.warnings)
    mixed = solve(BASE | {"records": records([*range(90, 110), *range(990, 1010)])})
    assert any("fits these records poorly" in warning for warning in mixed.warnings)


def test_it_says_when_the_distribution_changes_the_decision():
    ages = stats.lognorm(0.9, scale=400).ppf((np.arange(60) + 0.5) / 60).tolist()
    result = solve(BASE | {"records": records(ages), "costs": {"planned": 1, "failure": 60}})
    assert min(result.distributions, key=lambda row: row.aicc).kind == "lognormal"
    assert any("The distribution matters" in warning and "lognormal" in warning for warning in result.warnings)
    assert solve(bladders()).warnings == ()


def test_each_mode_is_fitted_with_the_others_as_suspensions():
    wear, shock = [400, 450, 520, 600], [90, 300, 700]
    rows = [{"age": age, "reason": "Wear"} for age in wear] + [{"age": age, "reason": "shock"} for age in shock]
    rows[0]["reason"] = "WEAR"
    result = solve(BASE | {"records": [*rows, {"age": 500, "failed": False, "reason": "running"}], "by_mode": True})
    alone = solve(BASE | {"records": records(wear, [*shock, 500])})
    assert [mode.reason for mode in result.modes] == ["WEAR", "shock"]
    assert result.modes[0].life.shape == pytest.approx(alone.life.shape)
    assert result.modes[1].saving_if_removed == pytest.approx(result.cost_rate - alone.cost_rate)


def test_draws_of_an_exponential_mean_follow_its_chi_squared_law():
    lives = Lives(np.array([1.0, 2, 3, 6]), np.ones(4, bool))
    means = [life.mean for life in plausible_lives(lives, fit_life(lives, "exponential"))]
    assert np.quantile(means, [0.05, 0.5, 0.95]) == pytest.approx(24 / stats.chi2(8).isf([0.05, 0.5, 0.95]), rel=0.015)


def test_draws_of_a_lognormal_follow_students_law():
    logs = np.array([4.1, 5.0, 5.2, 5.9, 6.3, 6.6])
    lives = Lives(np.exp(logs), np.ones(6, bool))
    draws, shares = plausible_lives(lives, fit_life(lives, "lognormal")), [0.05, 0.5, 0.95]
    exact = stats.t(5, logs.mean(), stats.sem(logs)).ppf(shares)
    assert np.quantile([life.mu for life in draws], shares) == pytest.approx(exact, abs=0.04)  # a tenth of a deviation
    exact = logs.std(ddof=1) * np.sqrt(5 / stats.chi2(5).isf(shares))
    assert np.quantile([life.sigma for life in draws], shares) == pytest.approx(exact, rel=0.02)


@pytest.mark.parametrize("policy", ["age", "block", "minimal-repair"])
def test_the_interval_and_chances_are_those_of_deciding_for_each_draw(policy):
    age, failed = suspended_lives(30)
    study = parse_study(BASE | {"records": records(age[failed], age[~failed]), "confidence": 0.9, "policy": policy})
    result = solve(study)
    ages = [
        best_age(life, EventCosts(1, 5), policy).age or math.inf
        for life in study.analysis().draws[:: 1 if policy != "block" else 4]
    ]
    exact = np.quantile(ages, [0.05, 0.95], method="inverted_cdf")
    assert result.optimal_age_interval == pytest.approx(exact, rel=0.06 if policy == "block" else 0.003)


def test_the_chance_of_beating_todays_age():
    result = solve(bladders(current_age=650.0))
    assert (result.chance_beats_current_age, result.chance_beats_run_to_failure) == (1, 1)
    # An age that is off by less than the interval's width is close to a toss-up.
    assert 0.4 < solve(bladders(current_age=331.0)).chance_beats_current_age < 0.65


def test_the_interval_holds_the_true_age_about_nine_times_in_ten():
    assert 0.81 <= np.mean([holds(30, 2.5, seed) for seed in range(100)]) <= 0.98  # three standard errors


def test_an_interval_that_holds_run_to_failure_has_no_upper_end():
    answer = solve(BASE | {"records": records([150, 420, 610, 980]), "confidence": 0.9}).to_dict()
    assert answer["optimal_age_interval"][0] < answer["optimal_age"]
    assert answer["optimal_age_interval"][1] is None
    assert "too narrow" in answer["warnings"][-1]


def test_one_failure_gives_no_interval_and_says_so():
    result = solve(BASE | {"records": records([500], [300, 800]), "confidence": 0.9})
    assert result.optimal_age_interval is None
    assert "too few to put an interval" in result.warnings[-1]


ROW = some.fixed_dictionaries(
    {"age": some.sampled_from([0, 1e-3, 1, 99, 100, 100.001, 250, 900, 1e7])},
    optional={
        "failed": some.booleans(),
        "count": some.sampled_from([0, 1, 3, 100_000]),
        "entry_age": some.sampled_from([0, 0, 1e-3]),
        "last_good_age": some.sampled_from([0, 1e-3]),
        "reason": some.sampled_from(["a", "b"]),
    },
)
OPTIONS = {
    "distribution": some.sampled_from(["weibull", "lognormal", "gamma", "loglogistic", "exponential"]),
    "policy": some.sampled_from(["age", "block", "minimal-repair"]),
    "confidence": some.just(0.9),
    "current_age": some.sampled_from([1e-6, 100, 1e12]),
    "by_mode": some.booleans(),
}


@given(some.fixed_dictionaries({"records": some.lists(ROW, min_size=1, max_size=7)}, optional=OPTIONS))
def test_odd_records_give_an_answer_or_a_message(changes):
    try:
        study = parse_study(BASE | changes)
        result = solve(study)
    except InputError:
        return
    assert math.isfinite(result.cost_rate)
    assert "nan" not in "".join(summarise(study, result).answer)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"records": records([100, -5])}, "records: row 2, age: must be at least 0, but is -5"),
        ({"records": records([100, "about 500"])}, 'row 2, age: must be a number, but is "about 500"'),
        ({"records": [{"age": 1}, {"failed": True}]}, "row 2, age: must be filled in"),
        ({"records": [{"age": 1, "failed": "no"}]}, "row 1, failed: must be true or false"),
        ({"records": [{"age": 1, "count": 1.5}]}, "row 1, count: must be a whole number"),
        ({"records": [{"age": 1, "faild": True}]}, "faild is not known. Did you mean failed"),
        ({"records": [{"age": 5}, {"age": 9, "last_good_age": 12}]}, "row 2, last_good_age: must not be above the age"),
        ({"records": [{"age": 5}, {"age": 9, "entry_age": 12}]}, "row 2, entry_age: must not be above the age"),
        ({"records": []}, "the table is empty"),
        ({"records": "lives.csv"}, "only the command line opens"),
        ({"records": records([], [300])}, "no failure"),
        ({"records": [{"age": 5, "part": "Seal"}, {"age": 9, "part": "Rope"}]}, "several parts"),
        ({"records": [{"age": 5, "reason": "worn"}], "not_failures": ["wron"]}, 'no record has the reason "wron"'),
        (
            {"records": [*({"age": age, "reason": "a"} for age in (5, 7)), {"age": 0, "reason": "b"}], "by_mode": True},
            '"b" has no failures',
        ),
        (
            {"records": [{"age": 5, "reason": "a"}, {"age": 9, "reason": "b"}], "by_mode": True},
            'mode "b" cannot be fitted',
        ),
        ({}, "either life"),
        ({"life": {"kind": "weibul"}}, 'kind "weibul" is not known'),
        ({"life": {"kind": "weibull", "shape": 2}}, "life.scale: this is missing"),
        ({"life": {"kind": "fixed", "value": 0}}, "life: its median must be above 0"),
        (
            {"life": Weibull(shape=2, scale=9), "curent_age": 5},
            "curent_age: this key is not known here. Did you mean current_age",
        ),
        ({"life": Weibull(shape=2, scale=9), "format": 2}, "from a later Wearout"),
        ({"life": Weibull(shape=2, scale=9), "confidence": 90}, "0.9 for 90 %"),
        ({"life": Weibull(shape=2, scale=9), "costs": {"planned": -1, "failure": 5}}, "costs.planned: must be above 0"),
        (
            {"life": Weibull(shape=2, scale=9), "costs": {"planned": True, "failure": 5}},
            "costs.planned: must be a number",
        ),
        ({"life": Weibull(shape=2, scale=9), "sensitivity": {"scrap_count": [1]}}, "needs the eleven cost figures"),
        ({"life": Weibull(shape=2, scale=9), "policy": "block", "discount_per_time": 0.1}, "age policy only"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(InputError) as refusal:
        solve(BASE | changes)
    assert message in str(refusal.value)
