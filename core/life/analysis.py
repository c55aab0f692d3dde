"""One fit to one table of records, with everything that follows from it worked out once, on first use."""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from wearout.core.base.caching import kept_with
from wearout.core.base.errors import InputError
from wearout.core.base.rows import Rows
from wearout.core.base.text import counted
from wearout.core.life.bounds import Region, likelihood_region
from wearout.core.life.distributions import Life
from wearout.core.life.draws import DRAWS, plausible_lives
from wearout.core.life.empirical import Empirical, empirical
from wearout.core.life.families import FAMILIES
from wearout.core.life.fitting import corrected_aic, fit_life
from wearout.core.life.goodness import SEED, FitTest, anderson_darling, fit_test
from wearout.core.life.lives import Lives, Records, records_of
from wearout.core.life.modes import combined, lives_by_mode
from wearout.core.life.weibull import NoEstimate

FEW_FAILURES = 10
_POOR_FIT = 0.05


@dataclass(frozen=True)
class Mode:
    reason: str
    lives: Lives
    life: Life


@dataclass(frozen=True)
class Rival:
    """Another family's fit to the same records. With no `life`, it has no maximum."""

    kind: str
    life: Life | None = None
    aicc: float | None = None
    statistic: float | None = None


@dataclass(frozen=True, eq=False)
class Analysis:
    records: Records
    life: Life
    modes: tuple[Mode, ...]
    is_shape_assumed: bool
    _regions: dict[float, Region] = field(default_factory=dict)

    @property
    def lives(self) -> Lives:
        return self.records.lives

    @cached_property
    def oldest(self) -> float:
        return float(self.lives.age.max())

    @cached_property
    def test(self) -> FitTest:
        if len(self.modes) > 1:
            return FitTest(anderson_darling(self.lives, self.life))
        return fit_test(self.lives, self.life, is_shape_assumed=self.is_shape_assumed)

    @cached_property
    def empirical(self) -> Empirical:
        return empirical(self.lives)

    @cached_property
    def rivals(self) -> tuple[Rival, ...]:
        return tuple(self._rival(kind) for kind in FAMILIES) if self.lives.failures else ()

    def _rival(self, kind: str) -> Rival:
        try:
            life = fit_life(self.lives, kind)
        except NoEstimate:
            return Rival(kind)
        return Rival(kind, life, corrected_aic(self.lives, life), anderson_darling(self.lives, life))

    @cached_property
    def draws(self) -> list[Life] | None:
        """Equally plausible lives, or None if the records cannot bound them. Modes are paired at random."""
        random, shuffled = np.random.default_rng(SEED), []
        for mode in self.modes or (Mode("", self.lives, self.life),):
            try:
                own = plausible_lives(mode.lives, mode.life, is_shape_assumed=self.is_shape_assumed)
            except NoEstimate:
                return None
            if own is None:
                return None
            shuffled.append([own[place] for place in random.permutation(DRAWS)])
        return [combined(list(modes)) for modes in zip(*shuffled, strict=True)]

    def region(self, confidence: float) -> Region | None:
        """None for several modes, or with no failure: there is then no single likelihood with a top."""
        if len(self.modes) > 1 or not self.lives.failures:
            return None
        if confidence not in self._regions:
            with suppress(NoEstimate):
                found = likelihood_region(self.lives, self.life, confidence, is_shape_assumed=self.is_shape_assumed)
                self._regions[confidence] = found
        return self._regions.get(confidence)

    @cached_property
    def doubts(self) -> tuple[str, ...]:
        failures, doubts = self.lives.failures, self.records.remarks()
        if not failures:
            doubts.append("No part has failed yet, so the life is a cautious estimate: a 63 % lower bound.")
        elif failures < FEW_FAILURES:
            doubts.append(f"This rests on only {counted(failures, 'failure')}, so treat it as a first estimate.")
        if self.test.p_value is not None and self.test.p_value < _POOR_FIT:
            chance = "below 0.01" if self.test.p_value < 0.01 else f"{self.test.p_value:.3f}"
            doubts.append(
                f"The distribution fits these records poorly (Anderson-Darling p-value {chance}). "
                "Try another, or one fit for each failure mode."
            )
        return tuple(doubts)


@kept_with()
def analyse(
    rows: Rows,
    distribution: str = "weibull",
    assumed_shape: float | None = None,
    not_failures: tuple[str, ...] = (),
    by_mode: bool = False,
) -> Analysis:
    """Kept, so that a change of cost never refits."""
    records = records_of(rows, not_failures)
    if not by_mode or not records.lives.failures:
        return Analysis(records, fit_life(records.lives, distribution, assumed_shape), (), bool(assumed_shape))
    modes = []
    for reason, lives in lives_by_mode(records).items():
        try:
            modes.append(Mode(reason, lives, fit_life(lives, distribution, assumed_shape)))
        except NoEstimate as error:
            raise InputError(f'The mode "{reason}" cannot be fitted. {error}', "by_mode") from None
    return Analysis(records, combined([mode.life for mode in modes]), tuple(modes), bool(assumed_shape))
