"""Subsystems that need k units out of n, keep spares in cold standby, or share a cause of failure."""

from dataclasses import dataclass, replace

import numpy as np

from wearout.core.base.arrays import BoolArray, FloatArray, IntArray

# A chance of failure under this counts as none.
NO_CHANCE = 1e-250
_SPARES_TRIED = np.array([0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 128, 256, 512, 1024, 2048])


@dataclass(frozen=True)
class Voting:
    """One entry per option. `hazard` is −ln(one unit's reliability), and a loss is −ln(a subsystem's).

    The share `common_cause` of the hazard strikes all of a subsystem's units at once: the beta factor.
    """

    hazard: FloatArray
    needed: IntArray
    standby: BoolArray
    switch: FloatArray
    common_cause: float

    @property
    def floor(self) -> FloatArray:
        """The loss that no number of units removes: the common cause, and change-overs that fail."""
        own = self.needed * self.hazard * (1 - self.common_cause)
        return self.common_cause * self.hazard + self.standby * own * (1 - self.switch)

    def loss(self, option: IntArray, units: IntArray) -> FloatArray:
        return self.floor[option] + self._curable(option, units)

    def _curable(self, option: IntArray, units: IntArray) -> FloatArray:
        """A binomial tail where all units run, and a Poisson tail where the spares wait cold."""
        from scipy.special import betainc, gammainc, gammaincc  # slow to load, and plain systems do without

        needed, hazard, is_cold = (
            self.needed[option],
            self.hazard[option] * (1 - self.common_cause),
            self.standby[option],
        )
        fatal, expected = units - needed + 1, needed * hazard * self.switch[option]
        fails = np.where(is_cold, gammainc(fatal, expected), betainc(fatal, needed, -np.expm1(-hazard)))
        works = np.where(is_cold, gammaincc(fatal, expected), betainc(needed, fatal, np.exp(-hazard)))
        return _loss(fails, works)

    def mixed_loss(self, options: IntArray, units: IntArray) -> FloatArray:
        """For each row of `units`, a count of each of these options, all running.

        A cause that takes every unit can be no commoner than in the best kind. The rest of each hazard is its own.
        """
        from scipy.special import bdtrc, binom

        hazards, needed = self.hazard[options], int(self.needed[options[0]])
        shared = self.common_cause * np.where(units > 0, hazards, np.inf).min(axis=1, keepdims=True)
        working = np.arange(needed)
        # The chances that exactly 0, 1, … k − 1 units work, and that more do.
        short, works = np.tile(1.0 * (working == 0), (len(units), 1)), np.zeros(len(units))
        for hazard, count in zip(hazards, units.T[:, :, None], strict=True):
            own = np.maximum(hazard - shared, 0)
            lasts, lost = np.exp(-own), -np.expm1(-own)
            works += (short * bdtrc(np.minimum(needed - 1 - working, count), count, lasts)).sum(axis=1)
            chances = binom(count, working) * lasts**working * lost ** np.maximum(count - working, 0)
            short = np.column_stack([(short[:, : up + 1] * chances[:, up::-1]).sum(axis=1) for up in working])
        return shared[:, 0] + _loss(short.sum(axis=1), works)

    def most_useful(self, least_floor: FloatArray) -> IntArray:
        """For each option, a number of units past which more would change no digit of the loss."""
        units = self.needed[:, None] + _SPARES_TRIED
        left = replace(self, common_cause=0.0)._curable(np.arange(len(units))[:, None], units)
        is_enough = left <= 1e-17 * least_floor[:, None]
        is_enough[:, -1] = True
        return self.needed + _SPARES_TRIED[is_enough.argmax(axis=1)]


def _loss(fails: FloatArray, works: FloatArray) -> FloatArray:
    """From whichever of the two chances is small, as that one has all its digits."""
    loss = np.where(fails < 0.5, -np.log1p(-np.minimum(fails, 0.5)), -np.log(np.maximum(works, 1e-300)))
    return np.where(fails < NO_CHANCE, 0.0, loss)
