import math

import numpy as np
import pytest
from scipy import integrate, stats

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
    stretched,
)
from wearout.core.life.integrals import renewal_function
from wearout.core.life.modes import Combined

LIVES = [
    Weibull(shape=2.5, scale=1000),
    Weibull(shape=0.6, scale=40, location=25),
    Weibull(shape=300, scale=1e9),
    Exponential(mean=3e-6),
    Lognormal(mu=6, sigma=0.5),
    Gamma(shape=4, scale=100),
    Loglogistic(shape=3.5, scale=250),
    Normal(mean=100, sd=80),
    Triangular(low=200, mode=700, high=1000),
    Triangular(low=0, mode=0, high=9),
    Triangular(low=1, mode=9, high=9),
]
SHARES = np.array([1e-5, 0.01, 0.3, 0.5, 0.9, 0.9999])


@pytest.mark.parametrize("life", LIVES, ids=str)
def test_each_distribution_agrees_with_scipy(life):
    theirs = in_scipy(life)
    ages = theirs.ppf(SHARES)
    assert life.quantile(SHARES) == pytest.approx(ages, rel=1e-8)
    assert life.failed_by(ages) == pytest.approx(SHARES, rel=1e-6)
    assert life.density(ages) == pytest.approx(theirs.pdf(ages), rel=1e-6)
    assert life.mean_life() == pytest.approx(theirs.mean(), rel=1e-9)
    assert stretched(life, 3).quantile(SHARES) == pytest.approx(3 * ages, rel=1e-8)


@pytest.mark.parametrize("life", [*LIVES, Loglogistic(shape=0.8, scale=9), Weibull(shape=0.04, scale=9)], ids=str)
def test_the_running_mean_is_the_integral_of_survival(life):
    age = float(life.quantile(0.6))
    breaks = life.quantile(np.array([0, 1e-3, 0.1, 0.3]))
    assert life.mean_up_to(age) == pytest.approx(integrate.quad(life.survival, 0, age, points=breaks)[0], rel=1e-6)


def test_a_sharp_weibull_runs_its_whole_early_life():
    assert Weibull(shape=300, scale=1000).mean_up_to(10.0) == pytest.approx(10)


def test_the_gamma_tail_stays_finite_where_it_underflows():
    # For shape 2, R(t) = (1 + t) e^−t.
    assert Gamma(shape=2, scale=1).log_survival(2000.0) == pytest.approx(math.log(2001) - 2000, rel=1e-9)


def test_a_fixed_time_ends_exactly_then():
    assert Fixed(value=5).survival(np.array([4.999, 5.0])).tolist() == [1, 0]


def test_weibull_modes_of_one_shape_combine_into_a_weibull():
    both = Combined(modes=(Weibull(shape=2, scale=300), Weibull(shape=2, scale=400)))
    one = stats.weibull_min(2, scale=240)  # 1/240² = 1/300² + 1/400²
    assert both.quantile(SHARES) == pytest.approx(one.ppf(SHARES), rel=1e-6)
    assert both.density(100.0) == pytest.approx(one.pdf(100))
    assert both.mean_life() == pytest.approx(one.mean(), rel=1e-9)


def test_the_renewal_function_of_an_erlang_life():
    ages = np.array([0.01, 0.5, 2, 7, 100])
    exact = ages / 2 - (1 - np.exp(-2 * ages)) / 4
    assert renewal_function(Gamma(shape=2, scale=1), 32_768)(ages) == pytest.approx(exact, rel=1e-6)
