"""The distributions that a study can name, for lives, repair times and lead times."""

import math
from abc import abstractmethod
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator
from scipy import special

from wearout.core.base.arrays import FloatArray
from wearout.core.base.errors import InputError
from wearout.core.base.study import Amount, Positive, Strict
from wearout.core.base.text import number

Ages = FloatArray | float
# A fit to a few early failures among many survivors can put the scale far beyond any age.
Scale = Annotated[float, Field(strict=True, gt=0)]
LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)
# Ages of zero and far tails give infinities that the formulas turn into the right limits.
at_the_limits = np.errstate(divide="ignore", over="ignore", invalid="ignore")


class Life(Strict):
    """A random time. Methods take one age or an array of them."""

    kind: str

    @abstractmethod
    def log_survival(self, age: Ages) -> FloatArray: ...

    @abstractmethod
    def log_density(self, age: Ages) -> FloatArray: ...

    @abstractmethod
    def quantile(self, share: Ages) -> FloatArray:
        """The age by which this share has failed."""

    @abstractmethod
    def mean_up_to(self, age: Ages) -> FloatArray:
        """The integral of the survival function from zero to `age`."""

    @abstractmethod
    def mean_life(self) -> float: ...

    def survival(self, age: Ages) -> FloatArray:
        return np.exp(self.log_survival(age))

    def failed_by(self, age: Ages) -> FloatArray:
        return -np.expm1(self.log_survival(age))

    def density(self, age: Ages) -> FloatArray:
        return np.exp(self.log_density(age))

    @at_the_limits
    def hazard(self, age: Ages) -> FloatArray:
        return np.exp(self.log_density(age) - self.log_survival(age))

    def parameters(self) -> dict[str, float]:
        return {name: value for name, value in self if name != "kind" and (value or name != "location")}

    def describe(self, digits: int = 4) -> str:
        name = "Weibull" if self.kind == "weibull" else self.kind
        return ", ".join([name, *(f"{key} {number(value, digits)}" for key, value in self.parameters().items())])


class Weibull(Life):
    """No failure comes before `location`."""

    kind: Literal["weibull"] = "weibull"
    shape: Positive
    scale: Scale
    location: Amount = 0.0

    def _scaled(self, age: Ages) -> FloatArray:
        return np.maximum(age - self.location, 0) / self.scale

    @at_the_limits
    def log_survival(self, age: Ages) -> FloatArray:
        return -(self._scaled(age) ** self.shape)

    @at_the_limits
    def log_density(self, age: Ages) -> FloatArray:
        scaled = self._scaled(age)
        value = math.log(self.shape / self.scale) + special.xlogy(self.shape - 1, scaled) - scaled**self.shape
        return np.where(age < self.location, -np.inf, value)

    @at_the_limits
    def quantile(self, share: Ages) -> FloatArray:
        return self.location + self.scale * (-np.log1p(-share)) ** (1 / self.shape)

    @at_the_limits
    def mean_up_to(self, age: Ages) -> FloatArray:
        scaled, power = self._scaled(age), 1 / self.shape
        hazard = scaled**self.shape
        if power < 20:
            ran = np.where(hazard < 1e-17, scaled, math.gamma(1 + power) * special.gammainc(power, hazard))
        else:  # Kummer's form is slower, but holds where the mean overflows.
            ran = scaled * special.hyp1f1(power, 1 + power, -hazard)
        return np.minimum(age, self.location) + self.scale * ran

    def mean_life(self) -> float:
        return self.location + self.scale * float(special.gamma(1 + 1 / self.shape))


class Exponential(Life):
    kind: Literal["exponential"] = "exponential"
    mean: Scale

    def log_survival(self, age: Ages) -> FloatArray:
        return -np.asarray(age) / self.mean

    def log_density(self, age: Ages) -> FloatArray:
        return self.log_survival(age) - math.log(self.mean)

    @at_the_limits
    def quantile(self, share: Ages) -> FloatArray:
        return -self.mean * np.log1p(-share)

    def mean_up_to(self, age: Ages) -> FloatArray:
        return self.mean * self.failed_by(age)

    def mean_life(self) -> float:
        return self.mean


class Lognormal(Life):
    """`mu` and `sigma` are those of the natural logarithm."""

    kind: Literal["lognormal"] = "lognormal"
    mu: Annotated[float, Field(strict=True, ge=-600, le=600)]
    sigma: Positive

    @at_the_limits
    def _standard(self, age: Ages) -> FloatArray:
        return (np.log(age) - self.mu) / self.sigma

    def log_survival(self, age: Ages) -> FloatArray:
        return special.log_ndtr(-self._standard(age))

    @at_the_limits
    def log_density(self, age: Ages) -> FloatArray:
        value = -0.5 * self._standard(age) ** 2 - np.log(age * self.sigma) - LOG_ROOT_TWO_PI
        return np.where(age > 0, value, -np.inf)

    @at_the_limits
    def quantile(self, share: Ages) -> FloatArray:
        return np.exp(self.mu + self.sigma * special.ndtri(share))

    def mean_up_to(self, age: Ages) -> FloatArray:
        failed = np.exp(self.mu + self.sigma**2 / 2 + special.log_ndtr(self._standard(age) - self.sigma))
        return failed + age * self.survival(age)

    @at_the_limits
    def mean_life(self) -> float:
        return float(np.exp(self.mu + self.sigma**2 / 2))


class Gamma(Life):
    kind: Literal["gamma"] = "gamma"
    shape: Positive
    scale: Scale

    def log_survival(self, age: Ages) -> FloatArray:
        return log_upper_gamma(self.shape, np.asarray(age) / self.scale)

    def log_density(self, age: Ages) -> FloatArray:
        scaled = age / self.scale
        return special.xlogy(self.shape - 1, scaled) - scaled - math.lgamma(self.shape) - math.log(self.scale)

    def quantile(self, share: Ages) -> FloatArray:
        return self.scale * special.gammaincinv(self.shape, share)

    def mean_up_to(self, age: Ages) -> FloatArray:
        return self.mean_life() * special.gammainc(self.shape + 1, age / self.scale) + age * self.survival(age)

    def mean_life(self) -> float:
        return self.shape * self.scale


@at_the_limits
def log_upper_gamma(shape: FloatArray | float, scaled: FloatArray) -> FloatArray:
    """ln Q(shape, x), exact where Q is nearly one and finite where it underflows."""
    value = np.asarray(np.log1p(-special.gammainc(shape, scaled)))
    if (late := ~(value > -7)).any():
        shape, far = (np.broadcast_to(given, value.shape)[late] for given in (shape, scaled))
        upper = special.gammaincc(shape, far)
        # Two terms of Legendre's continued fraction, which is all that counts this far out.
        fraction = far + 1 - shape + (shape - 1) / (far + 3 - shape)
        tail = shape * np.log(far) - far - special.gammaln(shape) - np.log(fraction)
        value[late] = np.where((upper > 1e-290) | np.isinf(far), np.log(upper), tail)
    return value


class Loglogistic(Life):
    kind: Literal["loglogistic"] = "loglogistic"
    shape: Positive
    scale: Scale

    @at_the_limits
    def log_survival(self, age: Ages) -> FloatArray:
        return special.log_expit(-self.shape * np.log(age / self.scale))

    def log_density(self, age: Ages) -> FloatArray:
        rising = special.xlogy(self.shape - 1, age / self.scale)
        return math.log(self.shape / self.scale) + rising + 2 * self.log_survival(age)

    @at_the_limits
    def quantile(self, share: Ages) -> FloatArray:
        return self.scale * np.exp(special.logit(share) / self.shape)

    def mean_up_to(self, age: Ages) -> FloatArray:
        power, failed = 1 / self.shape, self.failed_by(age)
        if self.shape <= 1:
            return age * self.survival(age) * special.hyp2f1(1, 1, 1 + power, failed)
        early = special.betainc(power, 1 - power, failed)
        share = np.where(failed < 0.5, early, special.betaincc(1 - power, power, self.survival(age)))
        return np.where(failed < 1e-17, age, self.mean_life() * share)

    def mean_life(self) -> float:
        return self.scale / float(np.sinc(1 / self.shape)) if self.shape > 1 else math.inf


class Normal(Life):
    """Cut at zero: `mean` and `sd` are those before the cut, and what remains is scaled up to a total of one."""

    kind: Literal["normal"] = "normal"
    mean: Amount
    sd: Positive

    def _log_kept(self) -> float:
        return float(special.log_ndtr(self.mean / self.sd))

    def log_survival(self, age: Ages) -> FloatArray:
        return special.log_ndtr((self.mean - age) / self.sd) - self._log_kept()

    def log_density(self, age: Ages) -> FloatArray:
        return -0.5 * np.square((age - self.mean) / self.sd) - math.log(self.sd) - LOG_ROOT_TWO_PI - self._log_kept()

    @at_the_limits
    def quantile(self, share: Ages) -> FloatArray:
        return np.maximum(self.mean - self.sd * special.ndtri_exp(np.log1p(-share) + self._log_kept()), 0)

    def mean_up_to(self, age: Ages) -> FloatArray:
        failed = self.mean * self.failed_by(age) + self.sd**2 * (self.density(0.0) - self.density(age))
        return failed + age * self.survival(age)

    def mean_life(self) -> float:
        return self.mean + self.sd**2 * float(self.density(0.0))


class Triangular(Life):
    """A three-point guess: the least, the most likely and the most."""

    kind: Literal["triangular"] = "triangular"
    low: Amount
    mode: Amount
    high: Amount

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if not self.low <= self.mode <= self.high:
            raise InputError(
                f"low, mode and high must be in that order, but are {self.low:g}, {self.mode:g} and {self.high:g}."
            )
        return self

    def _sides(self, age: Ages) -> tuple[FloatArray, FloatArray, float, float]:
        """How far the age is into the rising side and from the end of the falling one, and each side's curvature."""
        width, rise, fall = self.high - self.low, self.mode - self.low, self.high - self.mode
        into, left = np.clip(age - self.low, 0, rise), np.clip(self.high - age, 0, fall)
        return into, left, 1 / (width * rise) if rise else 0.0, 1 / (width * fall) if fall else 0.0

    @at_the_limits
    def log_survival(self, age: Ages) -> FloatArray:
        into, left, rising, falling = self._sides(age)
        return np.where(age < self.mode, np.log1p(-rising * into**2), np.log(falling * left**2))

    @at_the_limits
    def log_density(self, age: Ages) -> FloatArray:
        into, left, rising, falling = self._sides(age)
        return np.log(2 * np.where(age < self.mode, rising * into, falling * left))

    def quantile(self, share: Ages) -> FloatArray:
        width, rise, fall = self.high - self.low, self.mode - self.low, self.high - self.mode
        early, late = self.low + np.sqrt(share * width * rise), self.high - np.sqrt((1 - share) * width * fall)
        return np.where(share * width < rise, early, late)

    def mean_up_to(self, age: Ages) -> FloatArray:
        into, left, rising, falling = self._sides(age)
        return np.minimum(age, self.mode) + (falling * ((self.high - self.mode) ** 3 - left**3) - rising * into**3) / 3

    def mean_life(self) -> float:
        return (self.low + self.mode + self.high) / 3


class Fixed(Life):
    kind: Literal["fixed"] = "fixed"
    value: Amount

    def log_survival(self, age: Ages) -> FloatArray:
        return np.where(age < self.value, 0.0, -np.inf)

    def log_density(self, age: Ages) -> FloatArray:
        return np.where(age == self.value, np.inf, -np.inf)

    def quantile(self, share: Ages) -> FloatArray:
        return np.full(np.shape(share), self.value)

    def mean_up_to(self, age: Ages) -> FloatArray:
        return np.minimum(age, self.value)

    def mean_life(self) -> float:
        return self.value


Distribution = Annotated[
    Weibull | Exponential | Lognormal | Gamma | Loglogistic | Normal | Triangular | Fixed, Field(discriminator="kind")
]
KINDS: dict[str, type[Life]] = {
    kind.model_fields["kind"].default: kind
    for kind in (Weibull, Exponential, Lognormal, Gamma, Loglogistic, Normal, Triangular, Fixed)
}


def parameter_names(kind: str) -> list[str]:
    return [name for name in KINDS[kind].model_fields if name != "kind"]


def stretched(life: Life, factor: float) -> Life:
    """The distribution of `factor` times this one's values, as when the unit of time changes."""
    if isinstance(life, Lognormal):
        return life.model_copy(update={"mu": life.mu + math.log(factor)})
    return life.model_copy(
        update={name: value * factor for name, value in life.parameters().items() if name != "shape"}
    )
