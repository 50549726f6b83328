"""Nearly regulated emitters in the file for EPANET, which real EPANET must be able to balance."""

import numpy as np
import pytest
from pytest import approx

import dripbench
from support import blocks

KPA_PER_M = 9.80665
EXPONENTS = [1e-6, 0.001, 0.005, 0.01, 0.015, 0.017, 0.02, 0.025, 0.03, 0.05, 0.08, 0.1, 0.2]


def lateral_with(exponent, flow="2 L/h", emitters=200):
    return dripbench.Block(
        supply={"pressure": "12 m"},
        lateral={"inner_diameter": "13.6 mm", "emitters": emitters, "spacing": "0.5 m"}
        | blocks.HAZEN_WILLIAMS,
        emitter={"design_flow": flow, "design_pressure": "10 m", "exponent": exponent},
    )


def check_against_epanet(block, path):
    """Return the file's notes and EPANET's total flow in L/h."""
    solved = dripbench.solve(block)
    notes = dripbench.save_epanet(solved, path)
    heads, flows = blocks.by_epanet(path, block)
    assert "unbalanced" not in path.with_suffix(".rpt").read_text().lower()
    assert np.concatenate(heads) * KPA_PER_M == approx(np.concatenate(solved.pressure_kpa), rel=1e-3)
    assert np.concatenate(flows) == approx(np.concatenate(solved.flow_lph), rel=1e-3)
    return [str(note) for note in notes], np.concatenate(flows).sum()


def test_epanet_finds_the_400_litres_an_hour_of_200_nearly_regulated_emitters(tmp_path):
    notes, total = check_against_epanet(lateral_with(0.05), tmp_path / "block.inp")
    assert total == approx(400, rel=0.005)
    assert notes == []


@pytest.mark.parametrize("exponent", EXPONENTS)
@pytest.mark.parametrize(("flow", "emitters"), [("0.3 L/h", 200), ("2 L/h", 200), ("60 L/h", 10)])
def test_epanet_balances_a_lateral_at_any_small_exponent(tmp_path, exponent, flow, emitters):
    notes, _total = check_against_epanet(lateral_with(exponent, flow, emitters), tmp_path / "block.inp")
    if exponent >= 0.02:
        assert notes == []
    if exponent <= 0.01:
        (note,) = notes
        assert "fixed demand" in note


@pytest.mark.parametrize("exponent", EXPONENTS)
@pytest.mark.parametrize("seed", [0, 2, 12, 18])
def test_epanet_balances_blocks_with_pumps_leaks_and_slopes_at_any_small_exponent(tmp_path, seed, exponent):
    block = blocks.ordinary(seed)
    block = block.replace(emitter=block.emitter.replace(exponent=exponent))
    check_against_epanet(block, tmp_path / "block.inp")
