"""Times the peers' fits, optimal ages and bootstrap. Each answer is {peer: [seconds, figures]}."""

import json
import sys
import warnings

import numpy as np
import surpyval
from reliability.Fitters import Fit_Weibull_2P
from reliability.Repairable_systems import optimal_replacement_time
from relife.lifetime_models import Weibull
from relife.policies import AgeReplacementPolicy
from repyability.non_repairable import NonRepairable
from scipy import stats
from surpyval.diagnostics.univariate import bootstrap

from benchmarks.measuring import timed
from benchmarks.samples import suspended_lives

FAMILIES = {
    "weibull": (surpyval.Weibull, lambda scale, shape: [shape, scale]),
    "lognormal": (surpyval.LogNormal, lambda mu, sigma: [mu, sigma]),
    "gamma": (surpyval.Gamma, lambda shape, rate: [shape, 1 / rate]),
    "loglogistic": (surpyval.LogLogistic, lambda scale, shape: [shape, scale]),
    "exponential": (surpyval.Exponential, lambda rate: [1 / rate]),
}


def weibull_fits(size):
    age, failed = suspended_lives(size)
    failures, suspensions, censored = age[failed], age[~failed], (~failed).astype(int)

    entry = np.zeros(size)  # without it, ReLife compares every age with every other

    def with_scipy():
        shape, _, scale = stats.weibull_min.fit(stats.CensoredData(failures, right=suspensions), floc=0)
        return [shape, scale]

    def with_relife():
        shape, rate = Weibull().fit(age, failed, entry).get_params()
        return [shape, 1 / rate]

    def with_reliability():
        fit = Fit_Weibull_2P(failures, suspensions, show_probability_plot=False, print_results=False)
        return [fit.beta, fit.alpha]

    peers = {"SciPy": with_scipy, "ReLife": with_relife, "reliability": with_reliability}
    peers["SurPyval"] = lambda: list(surpyval.Weibull.fit(age, censored).params[::-1])
    return {name: timed(work) for name, work in peers.items()}


def family_fit(kind, size):
    age, failed = suspended_lives(size)
    (family, ours), censored = FAMILIES[kind], (~failed).astype(int)
    return {"SurPyval": timed(lambda: ours(*family.fit(age, censored).params))}


def optimal_age(shape, scale, planned, failure):
    for_relife, for_repyability = Weibull(shape, 1 / scale), surpyval.Weibull.from_params([scale, shape])
    quiet = {"show_time_plot": False, "show_ratio_plot": False, "print_results": False}
    peers = {
        "ReLife": lambda: AgeReplacementPolicy(for_relife).compute_optimal_ar(cp=planned, cf=failure),
        "RePyability": lambda: NonRepairable(
            for_repyability, planned_cost=planned, unplanned_cost=failure
        ).find_optimal_replacement(),
        "reliability": lambda: optimal_replacement_time(planned, failure, scale, shape, **quiet).ORT,
    }
    return {name: timed(lambda work=work: [float(np.squeeze(work()))]) for name, work in peers.items()}


def fit_test(kind, size, resamples):
    age, failed = suspended_lives(size)
    model = FAMILIES[kind][0].fit(age, (~failed).astype(int))
    seconds, found = timed(lambda: bootstrap(model, resamples, random_state=1), 0.2)
    return {"SurPyval": [seconds, [found["observed"]["AD"], found["p"]["AD"]]]}


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print(json.dumps([globals()[name](*arguments) for name, *arguments in json.load(sys.stdin)]))
