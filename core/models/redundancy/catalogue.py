"""Reads an allocation back in the study's own names."""

import math
from typing import Any

import numpy as np

from wearout.core.base.arrays import FloatArray, IntArray
from wearout.core.models.redundancy.allocation import Allocated
from wearout.core.models.redundancy.result import Marginal, Step, SubsystemRow
from wearout.core.models.redundancy.study import MOST_UNITS, RedundancyStudy, arranged
from wearout.core.models.redundancy.system import PERFECT, System, least_of_each, loss_of, starts_of
from wearout.core.models.redundancy.voting import Voting
from wearout.core.models.redundancy.wording import failure_of


class Catalogue:
    """A study's system, with the names of its subsystems and options, and every resource, limited or not."""

    def __init__(self, study: RedundancyStudy) -> None:
        columns = study.components.columns
        places: dict[str, int] = {}
        owner = np.array([places.setdefault(name, len(places)) for name in columns["subsystem"]])
        order = np.argsort(owner, kind="stable")
        self.subsystems, self.limited = list(places), study.binding
        self.options = columns["option"][order].tolist() if "option" in columns else [""] * len(order)
        uses = {name: columns[name][order] for name in [*study.resources, *self.limited]}
        self.uses = {name: use for name, use in uses.items() if not np.isnan(use).any()}
        self.system = _system(study, owner[order], order, np.column_stack([uses[name] for name in self.limited]))

    def losses(self, units: IntArray) -> FloatArray:
        """Each subsystem's loss with these units of each option."""
        system, held = self.system, np.flatnonzero(units)
        if system.voting is None:
            return loss_of(np.add.reduceat(units * system.strength, system.first))
        kinds, losses = np.bincount(system.owner[held]), np.empty(len(system.first))
        alone = held[kinds[system.owner[held]] == 1]
        losses[system.owner[alone]] = system.loss(alone, units[alone])
        for subsystem in np.flatnonzero(kinds > 1).tolist():
            options = system.options_of(subsystem)
            losses[subsystem] = system.voting.mixed_loss(options, units[None, options])[0]
        return losses

    def used(self, units: IntArray) -> dict[str, float]:
        paid = units - np.minimum(first_of(self.system, units), self.system.free)
        return {name: float(f"{paid @ use:.14g}") for name, use in self.uses.items()}

    def subsystem_rows(self, units: IntArray, before: FloatArray, after: FloatArray) -> tuple[SubsystemRow, ...]:
        system, first = self.system, first_of(self.system, units)
        kind, voting = np.flatnonzero(first), system.voting
        needed = voting.needed[kind] if voting else np.ones(len(kind), dtype=int)
        standby = voting.standby[kind] if voting else np.zeros(len(kind), dtype=bool)
        columns = (-np.expm1(-before), -np.expm1(-after), first[kind], system.installed[kind], needed, standby)
        kinds = [self.options[option] for option in kind.tolist()]
        return tuple(map(SubsystemRow, self.subsystems, *(column.tolist() for column in columns), kinds))

    def allocation(self, found: Allocated, picks: IntArray) -> dict[str, Any]:
        """The fields of an `Allocation`."""
        system, units = self.system, found.designs.units(self.system, picks)
        loss, by_row = float(found.designs.loss[picks].sum()), np.empty_like(units)
        by_row[system.row] = units
        return {
            "reliability": math.exp(-loss),
            "failure": failure_of(loss),
            "units": tuple(np.add.reduceat(units, system.first).tolist()),
            "options": tuple(self._kinds(found, picks)),
            "used": self.used(units),
            "loss": loss,
            "by_row": tuple(by_row.tolist()),
        }

    def marginal(self, found: Allocated) -> Marginal:
        designs, path = found.designs, found.path
        least = float(designs.loss[path.picks(designs, path.affordable + 1)].sum())
        steps = () if found.steps is None else self._steps(found, found.steps)
        fields = self.allocation(found, found.marginal)
        return Marginal(**fields, upper_bound=math.exp(-least), steps=steps, least_loss=least)

    def _steps(self, found: Allocated, count: int) -> tuple[Step, ...]:
        designs, path = found.designs, found.path
        after, losses = path.after[:count], path.losses(designs, count)
        names = [None, *(self.subsystems[owner] for owner in designs.owner[after].tolist())]
        used = [dict(zip(self.limited, use, strict=True)) for use in path.use(designs, count).tolist()]
        kinds = [{}, *self._kinds(found, after)]
        return tuple(map(Step, names, kinds, np.exp(-losses).tolist(), (-np.expm1(-losses)).tolist(), used))

    def _kinds(self, found: Allocated, picks: IntArray) -> list[dict[str, int]]:
        designs, kinds = found.designs, []
        columns = (column[picks].tolist() for column in (designs.owner, designs.option, designs.number))
        for owner, option, number in zip(*columns, strict=True):
            if option >= 0:
                kinds.append({self.options[option]: number})
            else:
                mix = enumerate(designs.mixes[owner][number].tolist(), self.system.first[owner])
                kinds.append({self.options[place]: count for place, count in mix if count})
        return kinds


def first_of(system: System, units: IntArray) -> IntArray:
    """Each subsystem without its spares: the units installed, or else the fewest of the best kind that it holds."""
    could_be = (units >= system.least) & system.stands_alone
    first, kind = np.zeros_like(units), least_of_each(-system.strength * could_be, system.owner, system.first)
    first[kind] = system.least[kind]
    return first


def _system(study: RedundancyStudy, owner: IntArray, row: IntArray, use: FloatArray) -> System:
    def column(name: str, default: float) -> FloatArray:
        return arranged(study.components, name, default)[row]

    first, cap = starts_of(owner), study.max_units or MOST_UNITS
    needed, installed = column("needed", 1).astype(np.int64), column("installed", 0).astype(np.int64)
    standby, least, home = column("standby", 0) > 0, np.maximum(needed, installed), np.arange(len(row))
    if installed.any():
        there = least_of_each(-installed.astype(float), owner, first)[owner]
        home = np.where(installed[there] > 0, there, home)
    with np.errstate(divide="ignore"):
        strength = loss_of(study.hazards[row]) if study.mission else -np.log1p(-study.reliabilities[row])
    strength = np.minimum(strength, PERFECT)
    voting, floor, useful = None, np.zeros(len(first)), np.ceil(PERFECT / strength)
    may_mix = study.mixing & (np.bincount(owner) > 1)
    if needed.max() > 1 or standby.any() or study.common_cause:
        voting = Voting(study.hazards[row], needed, standby, column("switch", 1), study.common_cause or 0.0)
        floor = np.minimum.reduceat(voting.floor, first)
        useful = voting.most_useful(floor[owner])
        may_mix &= np.bincount(owner, standby | (needed != needed[first][owner])) == 0
    return System(
        owner=owner,
        row=row,
        strength=strength,
        use=use,
        limits=np.array([study.limits.get(name, 0.0) for name in study.binding]),  # a target may have no budget
        least=least,
        free=least * (home == np.arange(len(row))) * (study.limits_cover == "spares"),
        useful=np.maximum(np.minimum(useful, cap), least).astype(np.int64),
        installed=installed,
        home=home,
        floor=floor,
        cap=cap,
        mixable=np.flatnonzero(may_mix),
        voting=voting,
    )
