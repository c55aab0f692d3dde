"""New minimums and maximums for a whole storeroom."""

from wearout.core.base.model import Model
from wearout.core.plant.stores.solver import solve
from wearout.core.plant.stores.study import StoresStudy, read_items, read_movements
from wearout.core.plant.stores.summary import summarise
from wearout.core.plant.stores.what_if import deciding, keep, levers, outcome, sensitivities

FILES = {"items": read_items, "movements": read_movements}
MODEL = Model(StoresStudy, solve, summarise, levers, outcome, keep, deciding, FILES, for_reports=sensitivities)
