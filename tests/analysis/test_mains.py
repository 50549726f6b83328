"""The mains and the schedule, against geometry, a general minimiser and the water balance."""

import math
import shlex

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import minimize

from dripbench.formulas.mains import fermat_point
from support.programs import ROOT, refusal, run, run_json

FARM = ROOT / "examples" / "design" / "farm.toml"
CROP = shlex.split('design schedule --flow "4 L/h" --soil medium --lateral-spacing "2 m" --area "3 ha"')


def farm(tmp_path, places, more=""):
    text = '[head]\nx = "0 m"\ny = "0 m"\nloss = "4 m"\nelevation = "0 m"\n'
    for number, (x, y, *rest) in enumerate(places):
        text += f'[[unit]]\nname = "{number}"\nx = "{x} m"\ny = "{y} m"\nflow = "10 L/s"\npressure = "15 m"\n'
        text += "".join(f"{line}\n" for line in rest or ['elevation = "0 m"'])
    (path := tmp_path / "farm.toml").write_text(text + more)
    return run_json("design", "mains", path)


@given(
    st.lists(st.builds(complex, st.integers(-9, 9), st.integers(-9, 9)), min_size=3, max_size=3),
    st.lists(st.integers(1, 9), min_size=3, max_size=3),
)
def test_no_point_is_cheaper_than_the_fermat_point(points, weights):
    def cost(at):
        return np.dot(weights, np.abs(np.array(points) - at))

    found = minimize(lambda at: cost(complex(*at)), [0.1, 0.2], method="Nelder-Mead")
    assert cost(fermat_point(points, weights)) <= found.fun + 1e-9


def test_the_shortest_mains_of_a_square_are_steiners(tmp_path):
    lengths = farm(tmp_path, [(100, 0), (100, 100), (0, 100)])["length_m"]
    assert (lengths["direct"], lengths["shortest"]) == approx((300, 100 * (1 + math.sqrt(3))))


@pytest.mark.parametrize("seed", range(5))
def test_every_unit_of_a_large_farm_is_reached_by_less_pipe(tmp_path, seed):
    result = farm(tmp_path, np.random.default_rng(seed).integers(-9, 9, (25, 2)) * 50)
    assert 0.86 < result["length_m"]["shortest"] / result["length_m"]["direct"] < 1  # Steiner's ratio is √3/2
    assert {pipe["to"] for pipe in result["pipes"]} >= {str(number) for number in range(25)}


def test_the_head_serves_the_largest_shift_at_the_worst_placed_unit(tmp_path):
    size = '[[size]]\ninner_diameter = "100 mm"\nprice_per_metre = 5\n'
    result = farm(tmp_path, [(100, 0), (200, 0), (300, 0, "shift = 2", 'elevation = "8 m"')], size)
    friction = 10.667 * (0.01 / 150) ** 1.852 / 0.1**4.871 * 300
    assert result["head"] == approx({"flow_lph": 72_000, "pressure_kpa": (15 + 8 + 4 + friction) * 9.80665})
    assert result["pipes"][0]["bresse_mm"] == approx(1200 * math.sqrt(0.02))
    assert result["pipes"][2]["marquardt_mm"] == approx(120 * 0.5**0.25)


def test_the_economic_bore_is_where_the_derivative_of_the_cost_is_zero(tmp_path):
    sizes = "".join(
        f'[[size]]\ninner_diameter = "{mm} mm"\nprice_per_metre = {mm / 20}\n' for mm in range(80, 180)
    )
    costs = '[costs]\nprice_per_kwh = 0.1\ndays_a_year = 100\nyears = 10\ninterest = "0 %"\n'
    pumping = 9.80665 * 0.01 * 10.667 * (0.01 / 150) ** 1.852 / 0.7 * 2400 * 0.1  # over D^4.871
    best = (4.871 * pumping / (50 / 10)) ** (1 / 5.871)
    assert farm(tmp_path, [(100, 0)], sizes + costs)["pipes"][0]["inner_diameter_mm"] == approx(
        1000 * best, abs=0.6
    )


def test_the_cheapest_junctions_cost_less_than_the_shortest():
    result = run_json("design", "mains", FARM)
    assert result["cost"]["cheapest"] < result["cost"]["shortest"]
    assert result["length_m"]["cheapest"] > result["length_m"]["shortest"]
    assert "orchard" in run("design", "mains", FARM, "--lang", "es").stdout


def test_a_unit_whose_elevation_was_forgotten_is_not_put_at_sea_level(tmp_path):
    (tmp_path / "farm.toml").write_text(FARM.read_text().replace('elevation = "109 m"', ""))
    assert 'unit "hill": Give an elevation' in refusal("design", "mains", tmp_path / "farm.toml")


def test_a_schedule_supplies_what_the_crop_uses():
    result = run_json(
        *CROP, "--pan-evaporation", "7.5 mm/day", "--pan-factor", 0.72, "--interval", 2, "--hours-a-day", 20
    )
    assert (result["advised_spacing_m"], result["wetted_pct"]) == approx(
        (1, 60)
    )  # Keller and Karmeli's table
    assert (result["net_depth_mm"], result["run_time_h"], result["units"]) == approx((10.8, 6, 6))
    litres = result["capacity_lph"] * result["run_time_h"] * result["units"]
    assert litres * 0.9 == approx(5.4 * 2 * 30_000)


def test_a_schedule_warns_of_runoff_and_of_a_soil_that_runs_dry():
    soil = ["--infiltration", "3 mm/h", "--root-depth", "0.5 m", "--available-water", "12 %", "--interval", 3]
    runoff, dry = run_json(*CROP, "--crop-use", "5.4 mm/day", *soil)["warnings"]
    assert "3.3 mm/h" in runoff and "2.0 days" in dry


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ([], "--crop-use"),
        (["--crop-use", "5"], "mm/day"),
        (["--crop-use", "9 mm/day", "--hours-a-day", 4], "5.0 h a day"),
    ],
)
def test_a_mistake_in_a_schedule_is_named(more, cause):
    assert cause in refusal(*CROP, *more)
