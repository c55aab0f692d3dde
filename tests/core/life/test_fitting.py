import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as some
from scipy import stats

from tests.core.life.oracles import likelihood, profile
from wearout.core.life.bounds import likelihood_region
from wearout.core.life.families import FAMILIES
from wearout.core.life.fitting import corrected_aic, fit_life, log_likelihood
from wearout.core.life.lives import Lives
from wearout.core.life.weibull import NoEstimate


def lives_of(failures, suspensions=(), **more):
    failed = np.arange(len(failures) + len(suspensions)) < len(failures)
    return Lives(
        np.array([*failures, *suspensions], float), failed, **{key: np.array(of, float) for key, of in more.items()}
    )


def mixed_lives(seed, size=40, shape=2.0, scale=100.0, watch=3.0):
    """Counts, suspensions, late entry and inspections, each in some samples."""
    random = np.random.default_rng(seed)
    entry = scale * random.uniform(0, 0.5, size) * (random.random(size) < 0.4 * (seed % 2))
    life = scale * (random.exponential(size=size) + (entry / scale) ** shape) ** (1 / shape)
    watched = entry + scale * random.uniform(0.1, watch, size)
    age, failed = np.minimum(life, watched), life <= watched
    good = np.where(random.random(size) < 0.4, entry + (age - entry) * random.choice([0, 0.9], size), np.nan)
    count = random.integers(1, 5, size).astype(float)
    return Lives(
        age, failed, count if seed % 5 < 2 else None, entry if seed % 2 else None, good if seed % 3 == 0 else None
    )


def assert_is_maximum(lives, life, nudge=1e-4):
    best = likelihood(lives, life)
    assert log_likelihood(lives, life) == pytest.approx(best, rel=1e-8, abs=1e-8)
    for name, value in life.parameters().items():
        for change in (-nudge, nudge):
            other = value + change if name == "mu" else value * (1 + change)
            assert likelihood(lives, life.model_copy(update={name: other})) < best


@given(some.integers(0, 10**6), some.sampled_from([0.5, 1, 3, 12]), some.sampled_from([1e-6, 1, 1e9]))
def test_every_fit_beats_its_neighbours_on_any_mix_of_records(seed, shape, scale):
    lives = mixed_lives(seed, shape=shape, scale=scale)
    for kind in FAMILIES:
        assert_is_maximum(lives, fit_life(lives, kind))


@pytest.mark.parametrize("kind", FAMILIES)
@pytest.mark.parametrize(
    "lives",
    [
        lives_of([3, 40, 200], [2000], count=[1, 1, 1, 5000]),
        lives_of([500], [300, 800, 1100]),
        lives_of([990, 1000, 1004, 1011]),
        lives_of([720] * 4, [1000] * 2),
        lives_of([1e-3, 1, 1e3, 1e6]),
        mixed_lives(3, size=3000),
        mixed_lives(2, size=40_000),
    ],
    ids=["many survivors", "one failure", "sharp", "tied", "wide", "long and mixed", "longer"],
)
def test_hard_records(kind, lives):
    assert_is_maximum(lives, fit_life(lives, kind))


def test_nothing_overflows_at_shape_500_and_age_1e9():
    ages = 1e9 * np.random.default_rng(1).weibull(500, 2000)
    life = fit_life(lives_of(ages))
    assert life.shape == pytest.approx(500, rel=0.06)  # three standard errors
    assert life.scale == pytest.approx(1e9, rel=2e-4)


def test_a_lognormal_fit_to_complete_data_is_the_mean_and_spread_of_the_logs():
    ages = [150, 420, 610, 980]
    life = fit_life(lives_of(ages), "lognormal")
    assert (life.mu, life.sigma) == pytest.approx((np.log(ages).mean(), np.log(ages).std()), rel=1e-6)


def test_weibayes():
    assert fit_life(lives_of([], [300, 400]), assumed_shape=2).scale == pytest.approx(500)
    assert fit_life(lives_of([300, 400], [500]), assumed_shape=2).scale == pytest.approx(500)
    assert fit_life(lives_of([500], entry_age=[300]), assumed_shape=2).scale == pytest.approx(400)
    # One of four failed by 100, so exp(−(100/scale)²) = 3/4.
    inspected = lives_of([100], [100], count=[1, 3], last_good_age=[0, np.nan])
    assert fit_life(inspected, assumed_shape=2).scale == pytest.approx(100 / math.sqrt(math.log(4 / 3)), rel=1e-6)


@pytest.mark.parametrize("kind", ["weibull", "lognormal", "gamma", "loglogistic"])
@pytest.mark.parametrize(
    "lives",
    [
        lives_of([], [300, 450]),
        lives_of([900], [300, 450]),
        lives_of([500, 500, 500]),
        lives_of([100], [100], count=[3, 7], last_good_age=[0, np.nan]),
        lives_of([200, 300], last_good_age=[100, 150]),
        lives_of([100, 200], last_good_age=[0, 0]),
    ],
    ids=["no failure", "longest", "all alike", "one inspection", "overlapping", "all before"],
)
def test_a_likelihood_with_no_maximum_is_refused(kind, lives):
    with pytest.raises(NoEstimate, match="assumed_shape"):
        fit_life(lives, kind)


def test_late_entry_that_drives_the_shape_to_zero_is_refused():
    with pytest.raises(NoEstimate, match="no maximum"):
        fit_life(lives_of([10.1, 10.2], [9000], entry_age=[10, 10, 10]))


def test_aicc_of_an_exponential():
    lives = lives_of([1, 2, 3, 6])  # the mean is 3, so the log-likelihood is −4 ln 3 − 4
    assert corrected_aic(lives, fit_life(lives, "exponential")) == pytest.approx(8 * math.log(3) + 8 + 2 + 2)


@pytest.mark.parametrize("kind", ["weibull", "lognormal", "gamma", "loglogistic"])
@pytest.mark.parametrize(
    "lives",
    [lives_of([150, 420, 610, 980]), mixed_lives(3), mixed_lives(4, 900, watch=0.3)],
    ids=["four failures", "mixed", "mostly suspended"],
)
def test_at_each_bound_the_profile_likelihood_has_dropped_by_half_chi_squared(kind, lives):
    life = fit_life(lives, kind)
    for name, ends in likelihood_region(lives, life, 0.95).parameter_bounds().items():
        assert ends[0] < getattr(life, name) < ends[1]
        for end in ends:
            drop = likelihood(lives, life) - profile(lives, life, name, end)
            assert drop == pytest.approx(stats.chi2.ppf(0.95, 1) / 2, abs=4e-3)


def test_bounds_on_one_parameter():
    lives = lives_of([1, 2, 3, 6])
    for mean in likelihood_region(lives, fit_life(lives, "exponential"), 0.9).parameter_bounds()["mean"]:
        assert 4 * math.log(mean / 3) + 12 / mean - 4 == pytest.approx(stats.chi2.ppf(0.9, 1) / 2, abs=1e-5)


def test_a_bound_that_the_records_leave_open_is_not_the_edge_of_the_search():
    lives = lives_of([100, 200], [100, 200], count=[2, 3, 3, 2], last_good_age=[0, 0, np.nan, np.nan])
    assert likelihood_region(lives, fit_life(lives), 0.95).parameter_bounds()["shape"][0] == 0
