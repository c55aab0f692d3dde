import numpy as np
import pytest
from scipy import integrate, stats

from benchmarks.samples import suspended_lives
from tests.core.life.oracles import in_scipy
from tests.core.life.test_fitting import lives_of, mixed_lives
from wearout.core.life.empirical import empirical
from wearout.core.life.fitting import fit_life
from wearout.core.life.goodness import _refitted_hazards, anderson_darling, fit_test
from wearout.core.life.lives import Lives


def kaplan_meier(lives):
    return stats.ecdf(stats.CensoredData(lives.age[lives.failed], right=lives.age[~lives.failed])).cdf


def test_kaplan_meier_agrees_with_scipy():
    age, failed = suspended_lives(60)
    lives = Lives(age.round(-2) + 1, failed)  # with ties
    curve = empirical(lives)
    assert curve.failed_by == pytest.approx(kaplan_meier(lives).evaluate(curve.age))


def test_a_part_is_at_risk_only_after_its_entry_age():
    curve = empirical(lives_of([5, 8], [6, 9], entry_age=[0, 7, 0, 7]))
    assert curve.failed_by == pytest.approx([1 / 2, 3 / 4])


def test_turnbull_on_inspections_at_common_ages_is_the_share_found_failed():
    curve = empirical(lives_of([100, 200, 300], [300], count=[2, 5, 7, 6], last_good_age=[0, 100, 200, np.nan]))
    assert curve.position == pytest.approx([2 / 20, 7 / 20, 14 / 20])


def test_turnbull_shares_a_wide_interval_in_proportion():
    curve = empirical(lives_of([1, 2, 2], count=[1, 3, 4], last_good_age=[np.nan, np.nan, 0]))
    assert curve.failed_by == pytest.approx([1 / 4, 1], abs=1e-6)


def test_the_statistic_of_complete_data_is_the_textbook_sum():
    ages = np.sort(suspended_lives(25)[0])
    lives = lives_of(ages)
    life = fit_life(lives, "lognormal")
    share, odd = in_scipy(life).cdf(ages), 2 * np.arange(25) + 1
    assert anderson_darling(lives, life) == pytest.approx(-25 - np.mean(odd * np.log(share * (1 - share[::-1]))))


def test_the_statistic_with_suspensions_is_the_integral_that_defines_it():
    lives = lives_of([120, 340, 515, 610], [200, 400, 800])
    model, steps = in_scipy(fit_life(lives)), kaplan_meier(lives)

    def gap(age):
        return (steps.evaluate(age) - model.cdf(age)) ** 2 / (model.cdf(age) * model.sf(age)) * model.pdf(age)

    assert anderson_darling(lives, fit_life(lives)) == pytest.approx(
        7 * integrate.quad(gap, 0, 800, points=lives.age)[0]
    )


def test_counts_stand_for_repeated_rows():
    counted, repeated = lives_of([3, 9], [5], count=[2, 3, 4]), lives_of([3, 3, 9, 9, 9], [5] * 4)
    assert anderson_darling(counted, fit_life(counted)) == pytest.approx(anderson_darling(repeated, fit_life(repeated)))


@pytest.mark.parametrize(
    "sample",
    [lambda seed: Lives(*suspended_lives(40, seed)), lambda seed: mixed_lives(30 * seed + 7)],
    ids=["suspended", "late"],
)
def test_bootstrap_p_values_are_uniform_when_the_distribution_is_right(sample):
    samples = [sample(seed) for seed in range(200)]
    p_values = [fit_test(lives, fit_life(lives), resamples=199).p_value for lives in samples]
    assert stats.kstest(p_values, "uniform").pvalue > 0.01


@pytest.mark.parametrize("kind", ["weibull", "lognormal", "gamma", "loglogistic", "exponential"])
def test_the_bootstrap_rejects_two_populations(kind):
    random = np.random.default_rng(1)
    lives = lives_of([*random.normal(100, 5, 30), *random.normal(1000, 50, 30)], random.uniform(1, 900, 15))
    assert fit_test(lives, fit_life(lives, kind), resamples=99).p_value <= 0.02


@pytest.mark.parametrize("kind", ["weibull", "lognormal", "gamma", "loglogistic", "exponential"])
@pytest.mark.parametrize("seed", [2, 7], ids=["from new", "late entry"])
def test_resamples_fitted_together_agree_with_each_fitted_alone(kind, seed):
    lives = mixed_lives(seed)
    ages = lives.age * np.random.default_rng(1).uniform(1, 1.5, (5, len(lives.age)))
    failed, entry = np.tile(lives.failed, (5, 1)), lives.entry_age
    with np.errstate(divide="ignore"):
        together = _refitted_hazards(ages, failed, entry, fit_life(lives, kind), False)
    for age, hazard in zip(ages, together, strict=True):
        alone = in_scipy(fit_life(Lives(age, lives.failed, entry_age=entry), kind))
        assert hazard == pytest.approx(alone.logsf(0 if entry is None else entry) - alone.logsf(age), rel=2e-3)
