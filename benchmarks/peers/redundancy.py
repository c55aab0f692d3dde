"""RePyability's exact allocation, timed. Each problem is a study's `components`, `limits`, `mixing` and `max_units`."""

import json
import sys
from itertools import pairwise

from repyability import ComponentOption, NonRepairableRBD
from surpyval import FixedEventProbability

from benchmarks.measuring import timed


def allocate(problem):
    """From the list of components to the optimum, as Wearout's time is."""
    subsystems = {}
    for row in problem["components"]:
        subsystems.setdefault(row["subsystem"], []).append(row)
    models = {name: FixedEventProbability.from_params(1 - rows[0]["reliability"]) for name, rows in subsystems.items()}
    system = NonRepairableRBD(list(pairwise(["in", *subsystems, "out"])), models)

    def use(row):
        return {resource: row[resource] for resource in problem["limits"]}

    costs = {
        name: [ComponentOption(row["option"], row["reliability"], use(row)) for row in rows]
        if len(rows) > 1
        else use(rows[0])
        for name, rows in subsystems.items()
    }
    rules = {"budget": problem["limits"], "mixing": problem.get("mixing", False), "max_units": problem.get("max_units")}
    return system.allocate_redundancy(costs, **rules)


def measured(problem):
    seconds, found = timed(lambda: allocate(problem))
    return {"seconds": seconds, "reliability": found.reliability}


if __name__ == "__main__":
    print(json.dumps([measured(problem) for problem in json.load(sys.stdin)]))
