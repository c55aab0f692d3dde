"""Ages that cover a life from end to end, and integrals along them."""

from collections.abc import Callable

import numpy as np

from wearout.core.base.arrays import FloatArray
from wearout.core.life.distributions import Ages, Life, at_the_limits

# Cumulative hazards: close together where optima usually lie, and reaching any cost ratio that a study allows.
_HAZARDS = np.concatenate(
    [
        np.geomspace(1e-36, 1e-9, 18, endpoint=False),
        np.geomspace(1e-9, 1e-3, 40, endpoint=False),
        np.geomspace(1e-3, 35, 105),
    ]
)
_BEYOND = np.geomspace(1.05, 1e6, 40)
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_RENEWAL_REACH = 8  # mean lives, after which failures come at their long-run rate


@at_the_limits
def covering_ages(life: Life) -> FloatArray:
    """Rising ages above zero, from the very first failures to far beyond the last."""
    # Just before the end of a failure-free period is often the best age of all.
    ages = np.append(life.quantile(0.0) * np.array([0.5, 1 - 1e-12]), life.quantile(-np.expm1(-_HAZARDS)))
    ages = np.unique(ages[(ages > 1e-290) & (ages < 1e290)])
    return np.append(ages, ages[-1] * _BEYOND)


def integral(function: Callable[[FloatArray], FloatArray], knots: FloatArray) -> Callable[[Ages], FloatArray]:
    """∫ function from 0 to an age, by Gauss-Legendre between the knots. It stays level after the last."""
    knots = np.append(0, knots)

    def between(start: FloatArray, end: FloatArray) -> FloatArray:
        half = np.asarray((end - start) / 2)
        return half * (function((start + half)[..., None] + half[..., None] * _NODES) @ _WEIGHTS)

    totals = np.append(0, between(knots[:-1], knots[1:]).cumsum())

    def up_to(age: Ages) -> FloatArray:
        end = np.minimum(age, knots[-1])
        panel = np.searchsorted(knots, end, "right") - 1
        return totals[panel] + between(knots[panel], end)

    return up_to


def renewal_function(life: Life, points: int) -> Callable[[Ages], FloatArray]:
    """M(t), the failures expected by t when each is followed by a new part.

    M = F + F∗F + …. The first term is exact. The others come from a lattice that keeps the life's mean, summed as
    a geometric series of Fourier transforms, and damped so that the transform's wrap-around vanishes.
    """
    mean = life.mean_life()
    step = min(_RENEWAL_REACH * mean, 200 * float(life.quantile(0.5))) / points
    mass = -np.diff(np.diff(life.mean_up_to(step * np.arange(points + 1.0))) / step, prepend=1)
    damping = 1e-3 ** (np.arange(points) / points)
    transform = np.fft.rfft(mass * damping, 4 * points)
    later = (np.fft.irfft(transform**2 / (1 - transform))[:points] / damping).cumsum().clip(0)
    ages, later = np.append(0, step * (np.arange(points) + 0.5)), np.append(0, later)

    def renewals(age: Ages) -> FloatArray:
        within = np.minimum(age, ages[-1])
        return life.failed_by(within) + np.interp(within, ages, later) + (age - within) / mean

    return renewals
