import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as some
from scipy import integrate, optimize

from tests.core.life.oracles import in_scipy
from wearout.core.life.distributions import (
    Exponential,
    Fixed,
    Gamma,
    Loglogistic,
    Lognormal,
    Normal,
    Triangular,
    Weibull,
)
from wearout.core.models.part_replacement.policies import EventCosts, Policy, best_age

ONE_TO_FIVE = EventCosts(1, 5)


def test_reliasofts_published_example():
    assert best_age(Weibull(shape=2.5, scale=1000), ONE_TO_FIVE).age == pytest.approx(493.047, abs=5e-4)


@given(some.floats(1.05, 400), some.floats(-6, 9), some.floats(0.02, 12))
def test_the_weibull_shortcut_agrees_with_the_scan_of_the_whole_life(shape, log_scale, log_ratio):
    life, costs = Weibull(shape=shape, scale=10**log_scale), EventCosts(1, 10**log_ratio)
    quick, scanned = best_age(life, costs), Policy(life).optimum(costs)
    assert quick.cost_rate == pytest.approx(scanned.cost_rate, rel=1e-9)
    assert (quick.age or math.inf) == pytest.approx(scanned.age or math.inf, rel=1e-4)


@pytest.mark.parametrize("discount", [0, 0.002])
@pytest.mark.parametrize(
    "life",
    [
        Weibull(shape=1.8, scale=400, location=250),
        Lognormal(mu=6, sigma=0.5),
        Gamma(shape=4, scale=100),
        Loglogistic(shape=4, scale=400),
        Normal(mean=400, sd=150),
        Triangular(low=200, mode=700, high=1000),
    ],
    ids=str,
)
def test_the_age_policy_against_brute_force(life, discount):
    model, ages = in_scipy(life), np.linspace(0, 1000, 100_001)
    worth = np.exp(-discount * ages)
    running, failing = (integrate.cumulative_trapezoid(worth * of(ages), ages) for of in (model.sf, model.pdf))
    rates = ((worth * model.sf(ages))[1:] + 5 * failing) / running
    found = best_age(life, ONE_TO_FIVE, discount=discount)
    assert found.age == pytest.approx(ages[1 + rates.argmin()], abs=0.02)
    assert found.cost_rate == pytest.approx(rates.min(), rel=1e-6)


@pytest.mark.parametrize("policy", ["age", "block"])
@pytest.mark.parametrize("life", [Fixed(value=250), Weibull(shape=0.8, scale=100, location=250)], ids=str)
def test_the_best_age_can_be_the_end_of_a_failure_free_period(life, policy):
    found = best_age(life, ONE_TO_FIVE, policy)
    assert (found.age, found.cost_rate) == pytest.approx((250, 1 / 250), rel=1e-6)


@pytest.mark.parametrize("policy", ["age", "block", "minimal-repair"])
@pytest.mark.parametrize("life", [Weibull(shape=0.9, scale=9), Weibull(shape=1, scale=9), Exponential(mean=9)], ids=str)
def test_without_wear_no_policy_has_an_optimum(life, policy):
    found = best_age(life, ONE_TO_FIVE, policy)
    assert (found.age, found.cost_rate) == (None, pytest.approx(5 / in_scipy(life).mean()))


def test_a_saving_under_a_hundredth_of_a_per_cent_is_run_to_failure():
    assert best_age(Weibull(shape=1.1, scale=1000), EventCosts(1, 2)).age is None


@pytest.mark.parametrize(("shape", "planned"), [(2.5, 1), (1.05, 400), (8, 1e-3)])
def test_minimal_repair_has_a_closed_form(shape, planned):
    found = best_age(Weibull(shape=shape, scale=1000), EventCosts(planned, 5), "minimal-repair")
    assert found.age == pytest.approx(1000 * (planned / (5 * (shape - 1))) ** (1 / shape), rel=1e-5)


def test_block_replacement_of_an_erlang_life():
    def rate(age):
        return (1 + 10 * (age / 2 - (1 - math.exp(-2 * age)) / 4)) / age

    exact = optimize.minimize_scalar(rate, bounds=(0.1, 5), options={"xatol": 1e-9})
    found = best_age(Gamma(shape=2, scale=1), EventCosts(1, 10), "block")
    assert found.age == pytest.approx(exact.x, rel=2e-4)
    assert found.cost_rate == pytest.approx(exact.fun, rel=1e-6)


def test_discounted_run_to_failure_of_an_exponential_life_is_cost_over_mean():
    assert best_age(Exponential(mean=20), ONE_TO_FIVE, discount=0.3).cost_rate == pytest.approx(5 / 20)


def test_the_near_optimal_range_ends_at_one_per_cent():
    policy = Policy(Weibull(shape=2.5, scale=1000))
    optimum = policy.optimum(ONE_TO_FIVE)
    ends = np.array(policy.near_optimum(ONE_TO_FIVE, optimum, 0.01))
    assert ends[0] < optimum.age < ends[1]
    assert policy.cost_rate(ONE_TO_FIVE, ends) == pytest.approx(1.01 * optimum.cost_rate, rel=1e-5)
