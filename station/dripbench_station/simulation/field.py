"""A lateral and its pump, as the solver has them, and what a person with a cup and a gauge would read."""

import numpy as np

from dripbench import formulas
from dripbench.model import Campaign, Catch, Tap, Trial
from dripbench.solver import LateralSolution, Orifice, Supply, solve_lateral
from dripbench.units import KPA, LPH, METRE_OF_WATER, ML

_SEED = 1
_HAND_SECONDS = 0.3  # scatter in how long a cup is really held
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
        self.is_leaking = False
        self._random = np.random.default_rng(_SEED)

        assert intact.summary and self.emitter.design_flow
        scatter = self._random.standard_normal(self.lateral.emitters)
        scatter = (scatter - scatter.mean()) / scatter.std(ddof=1)
        factors = intact.summary.mean_flow / self.emitter.design_flow * (1 + intact.summary.cv * scatter)
        supply = Supply.through(_operating_point(intact), _operating_point(leaking))
        self.intact, self.leaking = (
            solve_lateral(self.lateral, self.emitter, supply, leak=leak, flow_factors=factors)
            for leak in (None, self.hole)
        )

    @property
    def state(self) -> LateralSolution:
        return self.leaking if self.is_leaking else self.intact

    def inlet_kpa(self) -> float:
        return self.state.inlet_pressure_kpa + self._random.normal(0, _RIPPLE_KPA)

    def catch(self, emitter: int, seconds: float) -> Catch:
        held = seconds + self._random.normal(0, _HAND_SECONDS)
        marks = round(self.state.flow_lph[emitter - 1] * LPH * held / ML / _CYLINDER_ML)
        return Catch(emitter=emitter, flow=marks * _CYLINDER_ML * ML / seconds, duration=seconds)

    def tap(self, emitter: int) -> Tap:
        kpa = self.state.pressure_kpa[emitter - 1] + self._random.normal(0, _GAUGE_KPA)
        return Tap(emitter=emitter, pressure=round(kpa, 1) * KPA)


def _operating_point(trial: Trial) -> tuple[float, float]:
    inlet = trial.pressure_at(0)
    assert trial.summary and inlet
    return trial.summary.emitters * trial.summary.mean_flow + trial.leak_flow, inlet


def _hole(trial: Trial) -> Orifice:
    pressure = trial.pressure_at(trial.pulled)
    assert trial.leak and trial.leak.diameter and trial.pulled and pressure
    cd = formulas.discharge_coefficient(trial.leak_flow, trial.leak.diameter, pressure / METRE_OF_WATER)
    return Orifice(emitter=trial.pulled, diameter=trial.leak.diameter, cd=cd)
