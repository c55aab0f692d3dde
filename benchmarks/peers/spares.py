"""RePyability's compiled engine on parts in series. It has no stock, and its parts age all the time."""

import json
import sys
from itertools import pairwise

import surpyval
from repyability import RepairableRBD

from benchmarks.measuring import timed

study = json.load(sys.stdin)
parts = {
    part["name"]: {
        "reliability": surpyval.Weibull.from_params([part["life"]["scale"], part["life"]["shape"]]),
        "repairability": surpyval.LogNormal.from_params([part["repair"]["mu"], part["repair"]["sigma"]]),
    }
    for part in study["parts"]
}
plant = RepairableRBD(list(pairwise(["in", *parts, "out"])), parts)
# Its quickest settings: no curve over time to speak of, and no exact side calculations.
fastest = {"engine": "numba", "curve_points": 1, "control_variate": False, "conditional": False, "seed": 1}
plant.availability(study["horizon"], mc_samples=10, **fastest)
seconds, result = timed(lambda: plant.availability(study["horizon"], mc_samples=study["runs"], **fastest), 4)
error = result.uptimes.std() / study["horizon"] / study["runs"] ** 0.5
answer = {"availability": result.sample_mean_availability, "standard_error": error, "runs": len(result.uptimes)}
print(json.dumps({"seconds": seconds} | answer))
