"""Sizing against the paper and the chapter that docs/design.md names."""

import shlex

import numpy as np
import pytest
from pytest import approx

import dripbench
from dripbench.formulas import sizing
from support.programs import ROOT, STUDY, refusal, run, run_json

KPA_PER_M = 9.80665
PAPER = '--spacing "12 m" --flow "0.5 L/s" --allowed-variation "7 m" --hazen-williams 130'
DRIP = '--spacing "0.3 m" --flow "2 L/h" --pressure "10 m" --exponent 0.5'
BLOCK = ROOT / "examples" / "design" / "block.toml"

# By slope in %. Table 1 is the cubic's outlets for 101 mm; table 2 has continuous, discrete and cubic.
TABLE_1 = {5: 10.71, 4: 13.08, 3: 16.42, 2: 21.05, 1: 26.97, 0.5: 30.26, 0: 33.66, -0.5: 36.51, -1: 38.90}
TABLE_1 |= {-2: 42.98, -3: 46.47, -4: 16.01, -5: 11.84}
DIPS = {-0.5: (9.50, -0.36), -1: (14.03, -1.07), -2: (20.62, -3.17), -3: (25.79, -5.97), -5: (34.14, -13.20)}
TABLE_2 = {
    (76, 5): (10.19, 10.04, 9.71),
    (76, 4): (11.78, 11.58, 11.30),
    (76, 3): (13.70, 13.43, 13.23),
    (76, 2): (15.93, 15.58, 15.46),
    (76, 1): (18.40, 17.97, 17.92),
    (76, 0.5): (19.69, 19.23, 19.21),
    (76, 0): (21.01, 20.52, 20.52),
    (76, -0.5): (22.19, 21.67, 21.68),
    (76, -1): (23.22, 22.67, 22.69),
    (76, -2): (25.06, 24.46, 24.49),
    (76, -3): (26.71, 26.06, 26.09),
    (76, -5): (29.65, 28.91, 28.88),
    (51, 5): (7.44, 7.14, 6.97),
    (51, 4): (8.03, 7.68, 7.55),
    (51, 3): (8.65, 8.26, 8.16),
    (51, 2): (9.29, 8.87, 8.80),
    (51, 1): (9.95, 9.50, 9.46),
    (51, 0.5): (10.29, 9.82, 9.80),
    (51, 0): (10.63, 10.14, 10.14),
    (51, -2): (11.79, 11.24, 11.29),
    (51, -4): (12.76, 12.15, 12.26),
    (51, -6): (13.62, 12.97, 13.12),
    (51, -8): (14.42, 13.72, 13.91),
    (51, -10): (15.17, 14.43, 14.64),
}
# Table 3: the head at each outlet from the closed end, and last at the inlet.
TABLE_3 = """34.167 33.930 33.702 33.487 33.290 33.114 32.964 32.843 32.756 32.705 32.694 32.727 32.808 32.939
33.125 33.369 33.675 34.046 34.486 34.999 35.589 36.260 37.016 37.863 37.918 37.998 38.104 38.236 38.395
38.583 38.800 39.047 39.325"""


def design(line, *more):
    return run_json("design", *shlex.split(line), *more)


def paper_length(bore, slope):
    return design(f'length {PAPER} --diameter "{bore} mm" --slope="{slope} %"')


@pytest.mark.parametrize("slope", TABLE_1)
def test_the_papers_table_1(slope):
    assert paper_length(101, slope)["outlets"]["cubic"] == approx(TABLE_1[slope], abs=0.01)
    if slope in DIPS:
        assert sizing.dip(2.9644e-4, 1.852, 0.12 * slope) == approx(DIPS[slope], abs=0.01)


@pytest.mark.parametrize(("bore", "slope"), TABLE_2)
def test_the_papers_table_2(bore, slope):
    outlets = paper_length(bore, slope)["outlets"]
    assert [outlets[key] for key in ("continuous", "discrete", "cubic")] == approx(
        TABLE_2[bore, slope], abs=0.01
    )
    # The solver's friction constant is 0.36 % larger, which may cost the last outlet.
    assert outlets["discrete"] - 1.05 < outlets["solver"] <= outlets["discrete"]


def test_the_papers_longest_line():
    assert paper_length(101, 0)["best_slope"] == approx({"length_m": 581.385, "slope_pct": -3.2651}, rel=1e-4)


def test_the_papers_table_3():
    c = 130 * (10.667 / 10.629) ** (1 / 1.852)  # turns the solver's constant into the paper's
    block = dripbench.Block(
        supply={"pressure": "39.325 m"},
        lateral={"inner_diameter": "101 mm", "emitters": 32, "spacing": "12 m", "slope": "-2 %"}
        | {"friction": "hazen-williams", "hazen_williams_c": c}
        | {"reductions": [{"after": 9, "inner_diameter": "76 mm"}]},
        emitter={"design_flow": "0.0845 L/s", "design_pressure": "1 m", "exponent": 0.5},
    )
    solved = dripbench.solve(block)
    assert solved.pressure_kpa[0][::-1] / KPA_PER_M == approx(
        np.array(TABLE_3.split()[:-1], float), abs=0.004
    )
    assert solved.inlet_flow_lph / 3600 == approx(16.000, abs=0.002)


def test_the_papers_telescopic_example():
    line = f'diameter {PAPER} --outlets 32 --slope="-2 %" --size "76 mm" --size "101 mm"'
    assert design(line)["diameter_mm"] == approx({"solver": 101, "hand": 101, "theoretical": 84.26}, abs=0.01)
    assert design(line, "--telescopic")["small_outlets"] == approx(
        {"paper": 24.50, "paper_with_dip": 22.94, "deniculi": 303.149 / 12, "montalvo": 24.49, "solver": 22},
        abs=0.015,
    )
    # With the outlets' flow following their pressure, the paper finds that 23 keep within 20 %.
    varying = design(line, "--telescopic", "--pressure", "35 m", "--exponent", 0.5)
    assert varying["small_outlets"]["solver"] == 23


def test_the_chapters_sprayers():
    line = 'pressure --diameter "20.6 mm" --outlets 22 --spacing "5 m" --flow "62.8 L/h" --pressure "138 kPa"'
    line += ' --exponent 0 --barb small --temperature "21.1 C"'
    assert design(line, "--hazen-williams", 143)["hand"]["friction_kpa"] == approx(34.4, abs=0.4)
    laid_long = design(line, "--hazen-williams", 143, "--extra-length", "2.5 %")
    assert laid_long["hand"]["friction_kpa"] == approx(35, abs=0.4)
    # Its chart gives 32.4 kPa, and it expects methods to differ by a tenth.
    pressures = design(line, "--extra-length", "2.5 %")["profile"]["pressure_kpa"]
    assert pressures[0] - pressures[-1] == approx(35, rel=0.04)


def test_the_chapters_manifold_on_a_slope():
    line = (
        'placement --length "183 m" --diameter "15.9 mm" --spacing "1.22 m" --slope "2 %" --flow "3.78 L/h"'
    )
    line += ' --pressure "103.4 kPa" --exponent 0.55 --temperature "26.7 C" --extra-length "1.5 %" --cv 0.03'
    large, small = (design(line, "--emitters-per-plant", 2, "--barb", barb) for barb in ("large", "small"))
    assert large["uphill_m"]["solver"] == approx(34.7, abs=0.61)
    assert large["uniformity"]["du_lq_product"] == approx(95, abs=1)
    # Its 31 m by Keller and Bliesner rests on a friction read from a chart, and on a share rounded up.
    assert small["uphill_m"]["keller_bliesner"] == approx(31, abs=1.5)


def test_on_level_ground_the_manifold_goes_in_the_middle():
    assert design(f'placement {DRIP} --diameter "16 mm" --length "120 m"')["uphill_m"] == approx(
        {"solver": 60, "keller_bliesner": 60}
    )


@pytest.mark.parametrize("slope", [2, 0, -3])
@pytest.mark.parametrize(
    ("limit", "key", "sign", "bound"),
    [
        ('--flow-variation "10 %"', "flow_variation_pct", 1, 10),
        ('--eu "90 %"', "eu_keller_karmeli_1975", -1, 90),
    ],
)
def test_the_longest_lateral_keeps_its_limit_and_one_more_outlet_does_not(slope, limit, key, sign, bound):
    line = f'{DRIP} --diameter "13.6 mm" --slope="{slope} %" --cv 0.04'
    longest = design(f"length {line} {limit}")
    one_more = design(f"pressure {line} --outlets {longest['outlets']['solver'] + 1}")
    assert sign * longest["uniformity"][key] <= sign * bound < sign * one_more["uniformity"][key]
    assert longest["outlets"]["discrete"] == approx(longest["outlets"]["solver"], rel=0.2)


def test_the_inlet_pressure_for_another_flow():
    result = design(f'pressure {DRIP} --diameter "16 mm" --length "60 m" --slope "1 %" --mean-flow "2.4 L/h"')
    assert result["uniformity"]["mean_lph"] == approx(2.4)
    assert result["uniformity"]["mean_kpa"] == approx(14.4 * KPA_PER_M, rel=1e-3)
    assert result["hand"]["inlet_kpa"] == approx(result["inlet_pressure_kpa"], rel=0.005)


def test_a_campaign_gives_its_lateral_and_the_emitter_as_measured():
    result = design("length --campaign", STUDY)
    assert (result["uniformity"]["mean_lph"], result["uniformity"]["cv"]) == approx((3.844, 0.047), abs=1e-3)
    low, high = dripbench.load_campaign(STUDY)["level"].emitter.regulated_range
    assert result["uniformity"]["min_kpa"] == approx(low / 1000)
    assert result["inlet_pressure_kpa"] == approx(high / 1000, rel=0.02)
    assert 'trial "level"' in result["warnings"][0]


@pytest.mark.slow
def test_a_manifold_is_tapered_to_its_limit(tmp_path):
    result = design('manifold --flow-variation "20 %"', BLOCK)
    assert 19 < result["uniformity"]["flow_variation_pct"] <= 20
    assert sum(stretch["outlets"] for stretch in result["stretches"]) == 100
    assert result["feed_after"] == {"solver": 50, "hand": 50}
    assert result["diameter_mm"]["theoretical"] == approx(result["diameter_mm"]["solver"], rel=0.2)
    assert result["hand"]["inlet_kpa"] == approx(result["inlet_pressure_kpa"], rel=0.04)
    assert result["outlet"]["exponent"] == approx(0.5, abs=0.02)

    sloping = tmp_path / "block.toml"
    sloping.write_text(BLOCK.read_text().replace("laterals = 100", 'laterals = 100\nslope = "-0.3 %"'))
    feed = design('manifold --flow-variation "20 %"', sloping)["feed_after"]
    assert feed["solver"] < 45 and feed["hand"] == approx(feed["solver"], abs=2)


@pytest.mark.parametrize("lang", ["en", "es"])
@pytest.mark.parametrize("command", ["length", "diameter --telescopic", "pressure", "placement", "manifold"])
def test_each_answer_prints_and_draws(tmp_path, command, lang):
    source = [BLOCK, "--flow-variation", "20 %"] if command == "manifold" else ["--block", BLOCK]
    result = run("design", *command.split(), *source, "--plot", tmp_path / "a.svg", "--lang", lang)
    assert ("Pressure along" if lang == "en" else "Presión a lo largo") in result.stdout
    assert "<svg" in (tmp_path / "a.svg").read_text()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f"length {DRIP}", "--diameter: It is missing"),
        (f"length {DRIP} --diameter 16", 'Write it like "16 mm"'),
        ('length --diameter "16 mm" --spacing "1 m" --flow "2 L/h"', "--pressure"),
        (f'length {DRIP} --diameter "16 mm" --eu "95 %" --cv 0.1', "87.3 % at most"),
        (f'length {DRIP} --diameter "16 mm" --eu "90 %" --flow-variation "10 %"', "only one"),
        (f'length {DRIP} --diameter "16 mm" --exponent 0', "regulated range"),
        (f'length {DRIP} --diameter "16 mm" --plot a.txt', ".png"),
        (f"diameter {DRIP}", "--outlets"),
        (f'diameter {DRIP} --length "200 m" --slope "10 %"', "None of the sizes"),
        (f'pressure {DRIP} --diameter "4 mm" --outlets 2000', "No inlet pressure"),
        (f'length --campaign "{STUDY}" --trial nope', "level"),
        (f'manifold "{BLOCK}" --flow-variation "5 %"', "Size them first"),
    ],
)
def test_a_mistake_names_its_cause(line, cause):
    assert cause in refusal("design", *shlex.split(line))
