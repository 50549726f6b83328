"""What a family of layouts hands on: its table, and the truth about the catches in it."""

from dataclasses import dataclass
from math import log
from statistics import fmean, linear_regression, stdev


@dataclass(frozen=True)
class Evaluation:
    """`flows` has each emitter's mean flow in L/h. Where `must_ask`, they are of the group to be chosen."""

    block: list
    flows: list
    must_ask: bool = False
    command = "uniformity"

    def truth(self):
        mean_lph = fmean(self.flows)
        return {"n": len(self.flows), "mean_lph": mean_lph, "cv": stdev(self.flows) / mean_lph}


@dataclass(frozen=True)
class PressureTest:
    """`points` has a pressure and a flow for each emitter at each pressure."""

    block: list
    points: list
    must_ask = False
    command = "fit"

    def truth(self):
        log_pressures = [log(pressure) for pressure, _flow in self.points]
        log_flows = [log(flow) for _pressure, flow in self.points]
        return {"n": len(self.points), "exponent": linear_regression(log_pressures, log_flows).slope}
