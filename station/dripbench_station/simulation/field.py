"""A lateral and its pump, as the solver has them, and what a person with a cup and a gauge would read."""

import numpy as np

from dripbench import formulas
from dripbench.model import Campaign, Trial
from dripbench.solver import LateralSolution, Orifice, Supply, solve_lateral
from dripbench.units import LPH, METRE_OF_WATER, ML

_SEED = 1
_HAND_SCATTER = 0.005  # in how long a cup is really held: 0.3 s in a minute
_CYLINDER_ML = 0.5  # the finest mark
_GAUGE_KPA = 0.5  # scatter in a reading
_RIPPLE_KPA = 0.4  # of the pump


class Field:
    """Modelled on an intact trial and a leak trial given as summaries.

    The emitters have the intact trial's mean flow and CV, the supply passes through both trials'
    inlet readings, and the hole has the leak's Cd. The emitters then follow their curve, which those
    of a real leak trial may not.
    """

    def __init__(self, campaign: Campaign, leak_trial: str) -> None:
        leaking = campaign[leak_trial]
        intact = campaign[leaking.baseline or ""]
        self.lateral, self.emitter = intact.lateral, intact.emitter
        self.tap_places = [tap.emitter for tap in intact.taps if tap.emitter]
        self.hole = _hole(leaking)
        self.pulled: int | None = None
        self.valve = 1.0  # the supply's pressure at no flow, as a share of the study's
        self._random = np.random.default_rng(_SEED)

        assert intact.summary and self.emitter.design_flow
        scatter = self._random.standard_normal(self.lateral.emitters)
        scatter = (scatter - scatter.mean()) / scatter.std(ddof=1)
        self._factors = (
            intact.summary.mean_flow / self.emitter.design_flow * (1 + intact.summary.cv * scatter)
        )
        self._supply = Supply.through(_operating_point(intact), _operating_point(leaking))
        self.state = self._solve()

    def change(self, valve: float, pulled: int | None) -> None:
        self.valve, self.pulled = valve, pulled
        self.state = self._solve()

    def _solve(self) -> LateralSolution:
        supply = self._supply.replace(pressure=self.valve * self._supply.pressure)
        leak = self.hole.replace(emitter=self.pulled) if self.pulled else None
        return solve_lateral(self.lateral, self.emitter, supply, leak=leak, flow_factors=self._factors)

    def inlet_kpa(self) -> float:
        return self.state.inlet_pressure_kpa + self._random.normal(0, _RIPPLE_KPA)

    def cup_ml(self, emitter: int, seconds: float) -> float:
        held = seconds * (1 + self._random.normal(0, _HAND_SCATTER))
        marks = round(self.state.flow_lph[emitter - 1] * LPH * held / ML / _CYLINDER_ML)
        return float(marks * _CYLINDER_ML)

    def gauge_kpa(self, emitter: int) -> float:
        kpa = self.state.pressure_kpa[emitter - 1] + self._random.normal(0, _GAUGE_KPA)
        return round(float(kpa), 1)


def _operating_point(trial: Trial) -> tuple[float, float]:
    inlet = trial.pressure_at(0)
    assert trial.summary and inlet
    return trial.summary.emitters * trial.summary.mean_flow + trial.leak_flow, inlet


def _hole(trial: Trial) -> Orifice:
    pressure = trial.pressure_at(trial.pulled)
    assert trial.leak and trial.leak.diameter and trial.pulled and pressure
    cd = formulas.discharge_coefficient(trial.leak_flow, trial.leak.diameter, pressure / METRE_OF_WATER)
    return Orifice(emitter=trial.pulled, diameter=trial.leak.diameter, cd=cd)
