"""The solver on whole blocks: against EPANET, against the laws of mass and energy, and from its file."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import dripbench
from dripbench import formulas
from support import blocks
from support.programs import ROOT, refusal, run, run_json

G = KPA_PER_M = 9.80665
EXAMPLE = ROOT / "examples" / "design" / "block.toml"
SMALL = """
[supply]
pressure = "12 m"
[manifold]
inner_diameter = "40 mm"
laterals = 4
spacing = "2 m"
sides = 2
[lateral]
inner_diameter = "16 mm"
emitters = 50
spacing = "1 m"
slope = "2 %"
friction = "hazen-williams"
[emitter]
design_flow = "4 L/h"
design_pressure = "10 m"
exponent = 0.5
"""


@pytest.fixture
def written(tmp_path):
    def write(more="", **changes):
        text = SMALL
        for key, value in changes.items():
            line = next(line for line in text.splitlines() if line.startswith(key + " ="))
            text = text.replace(line, value, 1)
        (path := tmp_path / "block.toml").write_text(text + more)
        return path

    return write


def agrees_with_epanet(block, path):
    solved = dripbench.solve(block)
    notes = dripbench.save_epanet(solved, path)
    heads, flows = (np.concatenate(each) for each in blocks.by_epanet(path, block))
    assert np.concatenate(solved.pressure_kpa) == approx(heads * KPA_PER_M, rel=1e-3, abs=1e-2)
    assert np.concatenate(solved.flow_lph) == approx(flows, rel=1e-3)
    return " ".join(map(str, notes))


@pytest.mark.parametrize("seed", range(30))
def test_every_emitter_is_within_a_thousandth_of_epanets(seed, tmp_path):
    assert agrees_with_epanet(blocks.ordinary(seed), tmp_path / "block.inp") == ""


@pytest.mark.parametrize(
    ("more", "changes", "said"),
    [
        ('regulated_range = ["11.5 m", "30 m"]', {"exponent": "exponent = 0"}, "fixed demand"),
        ('microtube = {length = "1 m", inner_diameter = "1 mm"}', {}, "cannot express: 400"),
        ("[[different]]\nlaterals = [2]\nexponent = 0.8", {}, "cannot express: 50"),
        ("", {"slope": 'slope = "29 %"'}, "Dry emitters"),
    ],
)
def test_what_epanet_cannot_take_is_matched_and_said(written, tmp_path, more, changes, said):
    assert said in agrees_with_epanet(dripbench.load_block(written(more, **changes)), tmp_path / "block.inp")


def test_another_friction_law_is_said_to_differ_in_epanet(written, tmp_path):
    path = written(friction="")
    result = run_json("solve", path, "--epanet", tmp_path / "block.inp")
    heads, _flows = blocks.by_epanet(tmp_path / "block.inp", dripbench.load_block(path))
    assert "friction law" in result["epanet_notes"][0]
    assert np.array(result["pressure_kpa"]) == approx(np.array(heads) * KPA_PER_M, rel=0.01)


def gradient(pipe, flow):
    """Written apart from the solver, from the published formulas."""
    bore = pipe.inner_diameter
    if pipe.friction == "hazen-williams":
        return 10.667 * (flow / pipe.hazen_williams_c) ** 1.852 / bore**4.871
    speed = flow / (np.pi * bore**2 / 4)
    re = np.maximum(speed * bore / 1.01e-6, 1e-30)
    turbulent, weight = (
        getattr(formulas, pipe.friction)(np.maximum(re, 2000)),
        np.clip((re - 2000) / 20, 0, 1),
    )
    return (weight * turbulent + (1 - weight) * 64 / re) / bore * speed**2 / (2 * G)


def outflow(block, lateral, heads, flows):
    """What each outlet of a lateral gives at these heads in the hose, in m³/s."""
    emitter = block.emitter
    is_other = lateral == 0 and any(odd.exponent for odd in block.different)
    x, start = (0.7, 0) if is_other else (emitter.exponent, 5 if emitter.regulated_range else 0)
    lph = flows * 3.6e6
    past = heads - (4.82 * lph**1.75 / 3**4.77 + 0.119 * lph**2 / 2.5**4) / KPA_PER_M * bool(
        emitter.microtube
    )
    given = emitter.design_flow * (np.maximum(past, start) / 10) ** x * (past > 0)
    given *= np.sqrt(np.clip(past / start, 0, 1)) if start else 1
    given[0] *= not any(odd.blocked for odd in block.different)
    for leak in block.leak if lateral == 0 else ():
        head = max(0, heads[leak.emitter - 1])
        given[leak.emitter - 1] = 0.61 * np.pi * leak.diameter**2 / 4 * np.sqrt(2 * G * head)
    return given


@settings(max_examples=150)
@given(st.integers(0, 10**6))
@pytest.mark.slow
def test_long_steep_starved_and_half_dry_blocks_balance(seed):
    block = blocks.hard(seed)
    solved = dripbench.solve(block)
    assert solved.inlet_flow_lph == approx(sum(row.sum() for row in solved.flow_lph))
    (_none, top), (flow, lower) = block.supply.curve or [
        (0, block.supply.pressure),
        (1, block.supply.pressure),
    ]
    sag = (top - lower) * (solved.inlet_flow_lph / 3.6e6 / flow) ** 2
    assert solved.inlet_pressure_kpa == approx((top - sag) / 1000, abs=1e-6)

    sides = len(block.hoses)
    if pipe := block.manifold:
        taken = np.reshape([row.sum() / 3.6e6 for row in solved.flow_lph], (-1, sides)).sum(axis=1)
        total = solved.manifold_pressure_kpa / KPA_PER_M + pipe.slope * pipe.spacing * np.arange(len(taken))
        onward = np.cumsum(taken[::-1])[::-1][pipe.feed_after + 1 :]
        assert -np.diff(total[pipe.feed_after :]) == approx(gradient(pipe, onward) * pipe.spacing, abs=1e-6)

    for lateral, (kpa, lph) in enumerate(zip(solved.pressure_kpa, solved.flow_lph, strict=True)):
        hose, heads, flows = block.hoses[lateral % sides], kpa / KPA_PER_M, lph / 3.6e6
        carried, along = np.cumsum(flows[::-1])[::-1], hose.spacing * np.arange(1, hose.emitters + 1)
        barbs = (
            block.emitter.loss_coefficient * (carried / (np.pi * hose.inner_diameter**2 / 4)) ** 2 / (2 * G)
        )
        rise = (
            np.interp(along, *np.transpose(hose.profile)) - hose.profile[0][1]
            if hose.profile
            else hose.slope * along
        )
        inlet = solved.manifold_pressure_kpa[lateral // sides] / KPA_PER_M
        assert heads == approx(
            inlet - np.cumsum(gradient(hose, carried) * hose.spacing + barbs) - rise, abs=1e-6
        )
        assert np.all(flows >= outflow(block, lateral, heads - 2e-6, flows) * (1 - 2e-6))
        assert np.all(flows <= outflow(block, lateral, heads + 2e-6, flows) * (1 + 2e-6))


def test_emitters_above_the_water_give_nothing_and_are_reported(written):
    result = run_json("solve", written(slope='slope = "29 %"'))
    # 12 m of head reach 41.4 m up a slope of 29 %, less the friction.
    assert result["dry"] == [[lateral, emitter] for lateral in (1, 3, 5, 7) for emitter in range(42, 51)]
    assert result["flow_lph"][0][41:] == [0] * 9
    assert "give nothing: 36" in result["warnings"][0]


def test_water_that_passes_a_hill_above_its_head_is_warned_of(written):
    hill = 'profile = [["0 m", "0 m"], ["20 m", "15 m"], ["50 m", "0 m"]]'
    assert "draw air" in " ".join(run_json("solve", written(slope=hill, sides=""))["warnings"])


def test_the_manufacturing_cv_enters_the_uniformity(written):
    still = {"slope": "", "inner_diameter": 'inner_diameter = "900 mm"', "emitters": "emitters = 2"}
    result = run_json("solve", written("cv = 0.05\nper_plant = 4", **still))["uniformity"]
    assert result["cv"] == approx(0.05, abs=1e-6)
    assert result["eu_keller_karmeli_1975"] == approx(100 * (1 - 1.27 * 0.05 / 2), abs=1e-3)


def test_the_second_side_may_be_shorter_and_runs_the_other_way(written):
    solved = dripbench.solve(dripbench.load_block(written("[opposite]\nemitters = 20")))
    assert [len(row) for row in solved.flow_lph] == [50, 20] * 4
    assert solved.pressure_kpa[1][-1] - solved.pressure_kpa[1][0] == approx(0.02 * 19 * KPA_PER_M, rel=0.04)
    assert solved.uniformity.n == len(solved.to_frame()) == 280


@pytest.mark.parametrize("lang", ["en", "es"])
def test_the_example_prints_and_draws(tmp_path, lang):
    result = run("solve", EXAMPLE, "--plot", tmp_path / "map.png", "--lang", lang, "--units", "mca")
    assert "12.00" in result.stdout
    assert (tmp_path / "map.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("more", "changes", "cause"),
    [
        ("", {"exponent": ""}, "emitter.exponent"),
        ("", {"pressure": "pressure = 12"}, "with its unit"),
        ("", {"pressure": 'curve = [["0 L/h", "9 m"], ["90 L/h", "12 m"]]'}, "supply.curve"),
        ("", {"sides": "side = 2"}, 'Did you mean "sides"'),
        ("", {"slope": 'profile = [["0 m", "0 m"], ["20 m", "1 m"]]'}, "at 50 m"),
        ("", {"slope": 'profile = [["0 m", "0 m"], ["50 m", "1 m"]]'}, "[opposite]"),
        ("", {"slope": 'reductions = [{after = 50, inner_diameter = "13 mm"}]'}, "before the last outlet"),
        ("", {"laterals": "laterals = 10000", "emitters": "emitters = 10000"}, "up to 2000000"),
        ('[[leak]]\nlateral = 9\nemitter = 1\ndiameter = "2 mm"', {}, "no lateral 9"),
        ("[[different]]\nemitters = [51]\nblocked = true", {}, "beyond the lateral"),
        ("[[different]]\nemitters = [5]", {}, "how they differ"),
        (
            '[[different]]\nregulated_range = ["3 bar", "1 bar"]',
            {},
            "different #1, regulated_range: Give two",
        ),
        ("[[different]]\nemitters = []\nblocked = true", {}, "emitters"),
    ],
)
def test_a_mistake_names_its_place(written, more, changes, cause):
    assert cause in refusal("solve", written(more, **changes))


def test_the_block_file_in_the_manual_is_sound(tmp_path):
    text = (ROOT / "docs" / "design.md").read_text(encoding="utf-8").split("```toml")[1].split("```")[0]
    (tmp_path / "block.toml").write_text(text)
    assert run_json("solve", tmp_path / "block.toml")["uniformity"]["n"] == 30 * (160 + 100) - 1
