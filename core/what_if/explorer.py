"""What moves a decision, for any model: everything here is `solve` with some levers moved."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from wearout.core.base.errors import InputError
from wearout.core.base.model import Lever, Outcome
from wearout.core.base.sensitivity import moved, value_of, values_around
from wearout.core.base.study import Progress, Result, Study, no_progress
from wearout.core.base.text import UNNAMED_TIME, listed, rough
from wearout.core.solving import model_named, solve

SWING = 0.25
_LADDER = (1.05, 1.15, 1.3, 1.6, 2, 3, 5, 10, 30, 100)
_MOST_LEVERS = 14
_CLEARLY_WORSE = 0.05


@dataclass(frozen=True)
class Point:
    study: Study
    result: Result
    outcome: Outcome


@dataclass(frozen=True)
class Swing:
    """One lever at a low and a high value. An outcome is None where the model refuses that value."""

    lever: Lever
    values: tuple[float, float]
    outcomes: tuple[Outcome | None, Outcome | None]


@dataclass(frozen=True)
class Flip:
    """The nearest value at which the decision changes. With no `outcome`, it held as far as `value`."""

    value: float
    outcome: Outcome | None


class Explorer:
    """One study's what-ifs. Settings are values by lever path."""

    def __init__(self, study: Study) -> None:
        self.model = model_named(study.model)
        self.study = self.model.deciding(study.model_copy(update={"what_if": None}))
        self.levers = {lever.path: lever for lever in self.model.levers(self.study)}
        self.values = {path: value_of(self.study, lever) for path, lever in self.levers.items()}
        self.unit = lambda lever: lever.unit_in(study.currency, study.time_unit or UNNAMED_TIME)
        self._progress: Progress = no_progress
        self._solved = lru_cache(maxsize=32)(self._solve)

    @property
    def can_explore(self) -> bool:
        return bool(self.levers) and not math.isnan(self.at({}).outcome.cost)

    def changes(self, settings: Mapping[str, float]) -> dict[str, float]:
        if unknown := [path for path in settings if path not in self.levers]:
            raise InputError(f"what_if: {unknown[0]} is no input of this study. They are {listed(list(self.levers))}.")
        return {path: value for path, value in settings.items() if value != self.values[path]}

    def at(self, settings: Mapping[str, float], progress: Progress = no_progress) -> Point:
        self._progress = progress
        return self._solved(frozenset(self.changes(settings).items()))

    def _solve(self, changes: frozenset[tuple[str, float]]) -> Point:
        study = moved(self.study, {self.levers[path]: value for path, value in changes})
        result = solve(study, self._progress)
        return Point(study, result, self.model.outcome(study, result))

    def cost_of_keeping(self, point: Point) -> float | None:
        """The baseline's decision, costed in the scenario. None where it can no longer be kept."""
        return self.model.keep(point.study, point.result, self.at({}).result)

    def _outcomes(self, many: Sequence[Mapping[str, float]], progress: Progress) -> Iterator[Outcome | None]:
        for done, settings in enumerate(many):
            yield self._outcome(settings, _part_of(progress, done, len(many)))

    def _outcome(self, settings: Mapping[str, float], progress: Progress) -> Outcome | None:
        progress(0.0, "")
        try:
            return self.at(settings, progress).outcome
        except InputError:
            return None

    def _stretched(self, path: str, factor: float, start: float | None = None) -> float:
        """The lever's value times `factor`, kept inside its range. From zero, it rises by its usual step."""
        lever, value = self.levers[path], self.values[path] if start is None else start
        wanted = value + (factor - 1) * (abs(value) or 4 * max(values_around(lever, 0.0, 3)))
        if not lever.minimum <= wanted < lever.maximum:
            end = lever.minimum if wanted < lever.minimum else lever.maximum
            wanted = end + (value - end) / max(factor, 1 / factor, 2)
        if lever.whole:
            return max(math.ceil(wanted) if factor > 1 else math.floor(wanted), lever.minimum)
        return value if factor == 1 else rough(wanted, 6)

    def tornado(self, progress: Progress = no_progress) -> list[Swing]:
        """Each lever a quarter down and a quarter up, one at a time; the widest swing in cost first."""
        paths = list(self.levers)[:_MOST_LEVERS]
        ends = {path: (self._stretched(path, 1 - SWING), self._stretched(path, 1 + SWING)) for path in paths}
        outcomes = self._outcomes([{path: end} for path in paths for end in ends[path]], progress)
        swings = [Swing(self.levers[path], ends[path], (next(outcomes), next(outcomes))) for path in paths]
        cost = self.at({}).outcome.cost
        return sorted(swings, key=lambda swing: -sum(abs(end.cost - cost) for end in swing.outcomes if end))

    def grid(
        self, across: str, up: str, progress: Progress = no_progress
    ) -> tuple[list[float], list[float], list[list[Outcome | None]]]:
        """Two levers, from half to one and a half times their values: those values, and the rows of outcomes."""
        factors = np.linspace(0.5, 1.5, 3 if self.model.slow else 5).tolist()
        columns, rows = (sorted({self._stretched(path, factor) for factor in factors}) for path in (across, up))
        outcomes = self._outcomes([{across: column, up: row} for row in rows for column in columns], progress)
        return columns, rows, [[next(outcomes) for _ in columns] for _ in rows]

    def flips(
        self, path: str, progress: Progress = no_progress, settings: Mapping[str, float] | None = None
    ) -> tuple[Flip, Flip]:
        """Downwards and upwards from `settings`, by up to a hundredfold."""
        start = {path: self.values[path], **(settings or {})}
        down = self._flip(path, start, [1 / factor for factor in _LADDER], _part_of(progress, 0, 2))
        return down, self._flip(path, start, _LADDER, _part_of(progress, 1, 2))

    def _flip(self, path: str, start: dict[str, float], factors: Sequence[float], progress: Progress) -> Flip:
        holds, before = start[path], self.at(start, progress)

        def tried(value: float) -> Flip | None:
            """None where the model refuses the value."""
            if (outcome := self._outcome(settings := start | {path: value}, progress)) is None:
                return None
            return Flip(value, outcome if self._has_flipped(before, self.at(settings, progress)) else None)

        for factor in factors:
            if (flip := tried(self._stretched(path, factor, start[path]))) is None:
                break
            if flip.outcome:
                return self._narrowed(path, holds, flip, tried)
            holds = flip.value
        return Flip(holds, None)

    def _narrowed(self, path: str, holds: float, flip: Flip, tried: Callable[[float], Flip | None]) -> Flip:
        for _ in range(4 if self.model.slow else 16):
            middle = (holds + flip.value) / 2
            middle = round(middle) if self.levers[path].whole else middle
            if middle in (holds, flip.value) or (found := tried(middle)) is None:
                break
            holds, flip = (holds, found) if found.outcome else (middle, flip)
        return flip

    def _has_flipped(self, before: Point, point: Point) -> bool:
        """A simulation's best policy shifts a little by chance, so there the old one must also be clearly worse."""
        if point.outcome.choice == before.outcome.choice:
            return False
        kept = self.model.keep(point.study, point.result, before.result) if self.model.slow else None
        return kept is None or kept > (1 + _CLEARLY_WORSE) * point.outcome.cost


def _part_of(progress: Progress, done: int, parts: int) -> Progress:
    def report(share: float, doing: str) -> None:
        if share < 0:
            progress(share, doing)
        else:
            progress((done + share) / parts, "Trying other values")

    return report
