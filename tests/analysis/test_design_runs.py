"""The typical barb, the longest run at an inlet pressure, regulated lines by hand, and sampled trials.

The expected values come from marching along the lateral from its closed end, written here apart from the
product.
"""

import math
import shlex

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from support.programs import ROOT, refusal, run, run_json

KPA_PER_M = 9.80665
BORE, SPACING = 0.015, 0.5
LARGE_BARB = 0.183  # m of 15 mm hose, in Boswell's table
PIPE = '--spacing "0.5 m" --flow "2 L/h" --hazen-williams 140'
HOSE = f'{PIPE} --diameter "15 mm"'
REGULATED = '--regulated-range "5 m" "40 m"'
TURBULENT = '--pressure "10 m" --exponent 0.5'
NO_LOSS = "No local loss was given"
BLOCK = """
[supply]
pressure = "12 m"
[manifold]
inner_diameter = "40 mm"
laterals = 20
spacing = "2 m"
[lateral]
inner_diameter = "15 mm"
emitters = 100
spacing = "0.5 m"
friction = "hazen-williams"
[emitter]
design_flow = "2 L/h"
design_pressure = "10 m"
"""


def design(line, *more):
    return run_json("design", *shlex.split(line), *more)


def march(end_head, count, exponent, slope=0.0, barb=0.0):
    """Return the inlet's head, and the emitters' heads in m and flows in L/h from the inlet on."""
    head, carried, heads, flows = end_head, 0, [], []
    for _emitter in range(count):
        heads.append(head)
        flows.append(2 * (max(head, 0) / 10) ** exponent)
        carried += flows[-1] / 3.6e6
        head += 10.667 * (carried / 140) ** 1.852 / BORE**4.871 * (SPACING + barb) + slope * SPACING
    return head, np.array(heads[::-1]), np.array(flows[::-1])


def fed_at(inlet_head, count, exponent, **line):
    end_head = brentq(lambda head: march(head, count, exponent, **line)[0] - inlet_head, -50, 200)
    return march(end_head, count, exponent, **line)[1:]


def warned(result, words):
    return any(words in warning for warning in result["warnings"])


@pytest.fixture
def block_file(tmp_path):
    def write(emitter, text=BLOCK):
        path = tmp_path / "block.toml"
        path.write_text(text + emitter)
        return path

    return write


@pytest.mark.parametrize(
    "line",
    [
        f"length {HOSE}",
        f'length {HOSE} --inlet-pressure "12 m"',
        f"diameter {PIPE} --outlets 200",
        f"diameter {PIPE} --outlets 200 --telescopic",
        f"pressure {HOSE} --outlets 200",
        f'placement {HOSE} --outlets 300 --slope "1 %"',
    ],
)
def test_an_unknown_loss_is_warned_of_and_answered_with_a_typical_barb_too(line):
    line += f" {TURBULENT}"
    unknown, large = design(line), design(line, "--barb", "large")
    assert warned(unknown, NO_LOSS)
    assert warned(unknown, large["answer"])
    assert unknown["with_typical_barb"] == large
    assert "Typical" in run("design", *shlex.split(line)).stdout

    for none in (["--loss-coefficient", 0], ["--equivalent-length", "0 m"]):
        chosen = design(line, *none)
        assert chosen["answer"] == unknown["answer"]
        assert not warned(chosen, NO_LOSS)
        assert "with_typical_barb" not in chosen


@pytest.mark.parametrize("command", [["solve"], ["design", "manifold"]])
def test_a_block_file_with_no_loss_gets_the_typical_barb_too(block_file, command):
    unknown = run_json(*command, block_file("exponent = 0.5"))
    large = run_json(*command, block_file('exponent = 0.5\nbarb = "large"'))
    chosen = run_json(*command, block_file("exponent = 0.5\nloss_coefficient = 0"))
    assert warned(unknown, NO_LOSS) and warned(unknown, "typical barb")
    assert unknown["with_typical_barb"]["uniformity"] == large["uniformity"]
    assert not warned(chosen, "barb") and "with_typical_barb" not in chosen


def test_a_design_that_the_typical_barb_would_break_is_still_answered():
    most = design(f"length {HOSE} {TURBULENT}")["outlets"]["solver"]
    line = f'diameter {PIPE} {TURBULENT} --outlets {most} --size "15 mm"'
    assert design(line)["diameter_mm"]["solver"] == 15
    assert "None of the sizes" in design(line)["with_typical_barb"]["answer"]
    assert "There is no answer" in " ".join(run("design", *shlex.split(line)).stdout.split())


@pytest.mark.parametrize("slope", [5, 0, -2])
@pytest.mark.parametrize("inlet", [8, 20, 35])
def test_a_regulated_run_ends_where_its_lowest_pressure_would_leave_the_range(inlet, slope):
    unknown = design(f'length {HOSE} {REGULATED} --inlet-pressure "{inlet} m" --slope="{slope} %"')
    for result, barb in ((unknown, 0), (unknown["with_typical_barb"], LARGE_BARB)):
        count = result["outlets"]["solver"]
        lowest, with_one_more = (
            fed_at(inlet, outlets, 0, slope=slope / 100, barb=barb)[0].min() for outlets in (count, count + 1)
        )
        assert with_one_more < 5 <= lowest
        assert result["inlet_pressure_kpa"] == approx(inlet * KPA_PER_M)
        assert result["outlets"]["discrete"] == approx(count + 0.5, abs=1.5)


def test_a_steep_regulated_run_ends_where_it_would_pass_the_top_of_the_range():
    result = design(f'length {HOSE} {REGULATED} --inlet-pressure "35 m" --slope="-30 %"')
    count = result["outlets"]["solver"]
    assert fed_at(35, count, 0, slope=-0.3)[0].max() <= 40 < fed_at(35, count + 1, 0, slope=-0.3)[0].max()
    assert result["outlets"]["discrete"] == approx(count + 0.5, abs=0.6)


def test_a_long_run_downhill_is_found_though_a_shorter_one_would_pass_the_top():
    result = design(f'length {HOSE} {REGULATED} --inlet-pressure "40 m" --slope="-2 %"')
    heads, _flows = fed_at(40, result["outlets"]["solver"], 0, slope=-0.02)
    assert 5 <= heads.min() < 5.3
    assert warned(result, "A shorter run")


@pytest.mark.parametrize("slope", [2, 0, -1])
@pytest.mark.parametrize("inlet", [6, 11.5, 25])
def test_a_turbulent_run_keeps_its_flow_variation_at_the_given_pressure(inlet, slope):
    result = design(f'length {HOSE} {TURBULENT} --inlet-pressure "{inlet} m" --slope="{slope} %"')
    count = result["outlets"]["solver"]
    flows, longer = (fed_at(inlet, outlets, 0.5, slope=slope / 100)[1] for outlets in (count, count + 1))
    assert np.ptp(flows) / flows.max() <= 0.1 < np.ptp(longer) / longer.max()
    assert result["uniformity"]["mean_lph"] == approx(flows.mean(), rel=1e-4)
    assert result["outlets"]["discrete"] == approx(count, rel=0.05)
    assert warned(result, "not their design flow") == (inlet != 11.5)


def test_a_limit_wider_than_the_inlet_pressure_leaves_no_emitter_dry():
    result = design(f'length {HOSE} --allowed-variation "20 m" --inlet-pressure "5 m" --slope "5 %"')
    count = result["outlets"]["solver"]
    assert fed_at(5, count + 1, 0, slope=0.05)[0].min() < 0 < fed_at(5, count, 0, slope=0.05)[0].min()
    assert result["outlets"]["discrete"] == approx(count + 0.5, abs=1)


@pytest.mark.parametrize(
    ("inlet", "cause"),
    [
        ("3 m", "outside the regulated range"),
        ("45 m", "outside the regulated range"),
        ("5 m", "Not even one outlet"),
        ("0 m", "--inlet-pressure"),
        ("20", "--inlet-pressure"),
    ],
)
def test_an_inlet_pressure_that_cannot_work_is_refused(inlet, cause):
    assert cause in refusal("design", *shlex.split(f"length {HOSE} {REGULATED}"), "--inlet-pressure", inlet)


@pytest.mark.parametrize("slope", [5, 0, -2, -10])
def test_by_hand_the_lowest_regulated_emitter_gets_the_bottom_of_its_range(slope):
    hand = design(f'pressure {HOSE} {REGULATED} --outlets 300 --slope="{slope} %"')["hand"]
    inlet, heads, _flows = march(0, 300, 0, slope=slope / 100)
    lift = 5 - heads.min()
    assert hand["inlet_kpa"] == approx((inlet + lift) * KPA_PER_M, rel=0.005)
    assert hand["last_outlet_kpa"] == approx(lift * KPA_PER_M, rel=0.005)
    assert hand["lowest_kpa"] == approx(5 * KPA_PER_M)


@pytest.mark.parametrize("slope", [5, 0, -5])
@pytest.mark.slow
def test_by_hand_a_manifold_of_regulated_laterals_agrees_with_the_solver(block_file, slope):
    sloping = BLOCK.replace("laterals = 20", f'laterals = 20\nslope = "{slope} %"')
    path = block_file('exponent = 0\nregulated_range = ["5 m", "40 m"]', sloping)
    result = run_json("design", "manifold", path)
    assert result["hand"]["inlet_kpa"] == approx(result["inlet_pressure_kpa"], rel=0.01)


def test_a_regulated_emitter_gets_its_range_beyond_its_microtube(block_file):
    tube = 'microtube = {length = "1 m", inner_diameter = "0.8 mm"}'
    path = block_file(f'exponent = 0\nregulated_range = ["5 m", "40 m"]\n{tube}')
    result = run_json("design", "pressure", "--block", path)
    in_tube = 4.82 * 2**1.75 / 0.8**4.77  # kPa, by Bowsmith's formula
    assert result["uniformity"]["min_lph"] == approx(2, rel=1e-4)
    assert result["uniformity"]["min_kpa"] == approx(5 * KPA_PER_M + in_tube, rel=1e-4)
    assert result["hand"]["lowest_kpa"] == approx(5 * KPA_PER_M + in_tube)


def test_a_hand_pressure_below_zero_is_never_given_without_comment():
    result = design(f'pressure {HOSE} {TURBULENT} --outlets 300 --slope "14 %" --barb small')
    assert result["hand"]["last_outlet_kpa"] < 0
    assert warned(result, '"Pressure at its last outlet, by hand" comes to -')
    sound = design(f"pressure {HOSE} {TURBULENT} --outlets 100 --barb small")
    assert not warned(sound, "by hand")


def test_a_slope_by_hand_that_no_ground_has_is_never_given_without_comment():
    result = design(f'length {PIPE} {REGULATED} --diameter "2 mm"')
    assert result["best_slope"]["slope_pct"] < -100
    assert warned(result, "fall more than its length")


def test_a_control_head_far_above_its_units_is_commented_on(tmp_path):
    farm = (ROOT / "examples" / "design" / "farm.toml").read_text()
    (tmp_path / "farm.toml").write_text(farm.replace('elevation = "100 m"', 'elevation = "200 m"'))
    assert warned(run_json("design", "mains", tmp_path / "farm.toml"), "The fall alone")


@pytest.mark.parametrize("caught", [[1, 2, 3, 4], [497, 498, 499, 500], [1, 167, 333, 500]])
@pytest.mark.parametrize("taps", [[0], [0, 500], [0, 100, 250, 500], [250, 500]])
def test_a_few_catches_anywhere_on_a_long_tape_give_the_emitters_true_curve(tmp_path, caught, taps):
    inlet, heads, flows = march(5, 500, 0.5)
    assert inlet > 2 * heads[-1]
    read = [float([inlet, *heads][tap]) for tap in taps]
    rows = [f"{emitter},{flows[emitter - 1]:.5f}" for emitter in caught]
    (tmp_path / "catches.csv").write_text("\n".join(["emitter,flow (L/h)", *rows]))
    (tmp_path / "campaign.toml").write_text(f"""
        [lateral]
        inner_diameter = "15 mm"
        emitters = 500
        spacing = "0.5 m"
        friction = "hazen-williams"
        [emitter]
        exponent = 0.5
        loss_coefficient = 0
        [[trial]]
        name = "tape"
        catches = "catches.csv"
        pressures = {{ unit = "m", emitter = {taps}, value = {read} }}
    """)
    lone = run_json("design", "pressure", "--campaign", tmp_path / "campaign.toml", "--outlets", 1)
    head = lone["uniformity"]["mean_kpa"] / KPA_PER_M
    assert head == approx(heads.mean(), rel=1e-3)
    assert lone["uniformity"]["mean_lph"] == approx(2 * math.sqrt(head / 10), rel=1e-3)
