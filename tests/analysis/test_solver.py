import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import fsolve

import dripbench
from dripbench import Emitter, Lateral, Orifice, Supply, solve_lateral
from support.programs import STUDY

G, KPA_PER_M = 9.80665, 9.80665
TURBULENT = Emitter(design_flow="4 L/h", design_pressure="10 m", exponent=0.5, loss_coefficient=0.3)
REGULATED = TURBULENT.replace(exponent=0, regulated_range=("10 m", "35 m"))
HOSE = Lateral(inner_diameter="13 mm", emitters=40, spacing="1 m", friction="hazen-williams")


def segment_losses(lateral, outflows_lph):
    """Hazen-Williams, barbs and slope in m, written out apart from the product."""
    flow, bore = np.cumsum(outflows_lph[::-1])[::-1] / 3.6e6, lateral.inner_diameter
    friction = 10.667 * (flow / 140) ** 1.852 / bore**4.871 * lateral.spacing
    return friction + 0.3 * (flow / (np.pi * bore**2 / 4)) ** 2 / (2 * G) + lateral.slope * lateral.spacing


def test_agrees_with_a_newton_solution_of_all_the_equations_at_once():
    lateral = HOSE.replace(slope="2 %")

    def outflows(heads):
        flows = 4 * np.sqrt(heads / 10)
        flows[24] = 0.6 * np.pi * 0.001**2 * np.sqrt(2 * G * heads[24]) * 3.6e6
        return flows

    def residuals(heads):
        inlet = 20 - 5 * (outflows(heads).sum() / 500) ** 2
        return inlet - np.cumsum(segment_losses(lateral, outflows(heads))) - heads

    heads = fsolve(residuals, np.full(40, 15.0))
    supply = Supply.through(("500 L/h", "15 m"), ("0 L/h", "20 m"))
    solved = solve_lateral(lateral, TURBULENT, supply, leak=Orifice(emitter=25, diameter="2 mm", cd=0.6))
    assert solved.pressure_kpa == approx(heads * KPA_PER_M, rel=1e-6)
    assert solved.to_frame()["flow_lph"].to_numpy() == approx(outflows(heads), rel=1e-6)


@given(
    emitters=st.integers(1, 120),
    slope=st.floats(-0.05, 0.2),
    head=st.floats(3, 40),
    sag=st.floats(0, 1e13),
    emitter=st.sampled_from([TURBULENT, REGULATED, TURBULENT.replace(exponent=1)]),
)
def test_mass_and_energy_balance(emitters, slope, head, sag, emitter):
    lateral = HOSE.replace(emitters=emitters, slope=slope)
    solved = solve_lateral(lateral, emitter, Supply(pressure=head * 9806.65, resistance=sag))
    assert solved.inlet_flow_lph == approx(solved.flow_lph.sum())
    assert solved.inlet_pressure_kpa == approx(
        head * KPA_PER_M - sag * (solved.inlet_flow_lph / 3.6e6) ** 2 / 1e3
    )
    lost = np.cumsum(segment_losses(lateral, solved.flow_lph)) * KPA_PER_M
    assert solved.pressure_kpa == approx(solved.inlet_pressure_kpa - lost, abs=1e-4)
    assert np.all((solved.flow_lph > 0) == (solved.pressure_kpa > 0))


def test_a_regulated_emitter_is_an_orifice_below_its_range():
    stub = HOSE.replace(emitters=1, inner_diameter="100 mm")
    flows = [
        solve_lateral(stub, REGULATED, Supply(pressure=head)).inlet_flow_lph for head in ("2.5 m", "30 m")
    ]
    assert flows == approx([2, 4])


def test_the_jump_where_laminar_flow_ends_does_not_defeat_it():
    # At 20 °C, Re is 2000 at 74.3 L/h: these pressures carry the one segment across it.
    lateral = Lateral(inner_diameter="13 mm", emitters=1, spacing="50 m")
    nozzle = Emitter(design_flow="74.3 L/h", design_pressure="1 m", exponent=0.5)
    heads = np.linspace(1.1, 1.3, 21)
    flows = [solve_lateral(lateral, nozzle, Supply(pressure=head * 9806.65)).inlet_flow_lph for head in heads]
    assert flows == sorted(flows)
    assert flows[0] < 74.3 < flows[-1]


def test_the_studys_lateral_loses_what_the_study_printed():
    trial = dripbench.load_campaign(STUDY)["level"]
    supply = Supply(pressure="2.096 kgf/cm2")
    solved = solve_lateral(trial.lateral, trial.emitter, supply, flow_factors=3.844 / 3.785)
    assert 2.096 - solved.pressure_kpa[-1] / 98.0665 == approx(0.1295, abs=0.003)


def test_an_all_or_nothing_emitter_gives_what_the_pipe_can_bring():
    """With x = 0 and no range, it would take 1000 L/h. The whole head goes in bringing it less."""
    switch = Emitter(design_flow="1000 L/h", design_pressure="10 m", exponent=0, loss_coefficient=0.3)
    lateral = HOSE.replace(emitters=1, spacing="50 m")
    solved = solve_lateral(lateral, switch, Supply(pressure="1 m"))
    assert segment_losses(lateral, solved.flow_lph) == approx([1], abs=1e-5)


def test_a_state_that_does_not_balance_is_not_returned(monkeypatch):
    monkeypatch.setattr("dripbench.solver.balance._NEWTON_STEPS", 1)
    monkeypatch.setattr("dripbench.solver.balance._INTERIOR_STEPS", 2)
    with pytest.raises(dripbench.ConvergenceError):
        solve_lateral(HOSE, TURBULENT, Supply(pressure="10 m"))


@pytest.mark.parametrize(
    ("emitter", "options", "cause"),
    [
        (Emitter(), {}, "design_flow"),
        (TURBULENT, {"leak": Orifice(emitter=41, diameter="2 mm")}, "beyond the lateral"),
        (TURBULENT, {"flow_factors": [1, 1]}, "each emitter"),
    ],
)
def test_mistakes_are_named(emitter, options, cause):
    with pytest.raises(dripbench.InputError, match=cause):
        solve_lateral(HOSE, emitter, Supply(pressure="1 bar"), **options)
