"""Reads an allocation back in the study's own names."""

import math
from typing import Any

import numpy as np

from wearout.core.base.arrays import FloatArray, IntArray
from wearout.core.models.redundancy.allocation import Allocated
from wearout.core.models.redundancy.result import Marginal, Step
from wearout.core.models.redundancy.study import MOST_UNITS, NOT_RESOURCES, RedundancyStudy
from wearout.core.models.redundancy.system import PERFECT, System, least_of_each, loss_of
from wearout.core.models.redundancy.wording import failure_of


class Catalogue:
    """A study's system, with the names of its subsystems and options, and every resource, limited or not."""

    def __init__(self, study: RedundancyStudy) -> None:
        columns = study.components.columns
        places: dict[str, int] = {}
        owner = np.array([places.setdefault(name, len(places)) for name in columns["subsystem"]])
        order = np.argsort(owner, kind="stable")
        table = {name: column[order] for name, column in columns.items()}
        uses = {name: use for name, use in table.items() if name not in NOT_RESOURCES}
        self.subsystems, self.limited = list(places), study.binding
        self.options = table["option"].tolist() if "option" in table else [""] * len(order)
        self.uses = {name: use for name, use in uses.items() if not np.isnan(use).any()}
        with np.errstate(divide="ignore"):
            strength = np.minimum(-np.log1p(-table["reliability"]), PERFECT)
        self.system = System(
            owner=owner[order],
            row=order,
            strength=strength,
            use=np.column_stack([uses[name] for name in self.limited]),
            limits=np.array([study.limits.get(name, 0.0) for name in self.limited]),  # a target may have no budget
            free_units=int(study.limits_cover == "spares"),
            cap=study.max_units or MOST_UNITS,
            mixing=study.mixing and len(places) < len(order),
        )

    def losses(self, units: IntArray) -> FloatArray:
        """Each subsystem's loss with these units of each option."""
        return loss_of(np.add.reduceat(units * self.system.strength, self.system.first))

    def used(self, units: IntArray) -> dict[str, float]:
        paid = units - first_of(self.system, units) if self.system.free_units else units
        return {name: float(f"{paid @ use:.14g}") for name, use in self.uses.items()}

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
    """One unit in each subsystem, of the best kind that it holds."""
    first = np.zeros_like(units)
    first[least_of_each(np.where(units > 0, -system.strength, 0.0), system.owner, system.first)] = 1
    return first
