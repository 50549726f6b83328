"""A fitted emitter goes to a campaign, a block or a design, and gives what its typed curve would."""

import shutil
import statistics

import pytest

import dripbench
from dripbench import load_campaign
from dripbench.errors import InputError
from dripbench.files.emitter_file import is_emitter_file, load_emitter, save_emitter
from dripbench.library.campaigns import campaign_texts
from dripbench.units import KPA, LPH
from support.compare import leaves
from support.programs import ROOT, refusal, run_json

EXAMPLE = ROOT / "examples/design/emitter.toml"
TYPED = ["--flow", "2.04 L/h", "--pressure", "100 kPa", "--exponent", 0.48, "--cv", 0.035]
LATERAL = ["--diameter", "13.6 mm", "--spacing", "0.5 m", "--barb", "small"]
BLOCK = """
supply = { pressure = "12 m" }
manifold = { inner_diameter = "40 mm", laterals = 4, spacing = "2 m" }
lateral = { inner_diameter = "13.6 mm", emitters = 40, spacing = "0.5 m" }
[emitter]
barb = "small"
"""
CURVE = 'design_flow = "2.04 L/h"\ndesign_pressure = "100 kPa"\nexponent = 0.48\ncv = 0.035\n'

# Each emitter gives this share of the curve's flow at every pressure.
SHARES = [0.95, 0.98, 1, 1.02, 1.05]


def fit_of(flow_at_kpa, pressures=(50, 100, 150, 200), shares=SHARES):
    catches = [
        (kpa, share * flow_at_kpa(kpa), name) for kpa in pressures for name, share in enumerate(shares)
    ]
    return dripbench.fit_emitter(*zip(*catches, strict=True))


def turbulent(kpa):
    return 2 * (kpa / 100) ** 0.46


def write(folder, text, name="mine.toml"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


@pytest.fixture
def folder(tmp_path):
    shutil.copy(EXAMPLE, tmp_path)
    return tmp_path


def figures(answer):
    """The numbers of an answer, without its sentences."""
    return {key: value for key, value in leaves(answer).items() if isinstance(value, int | float)}


def test_from_catches_to_a_design_as_with_the_curve_typed(tmp_path):
    path = save_emitter(fit_of(turbulent), tmp_path / "emitter.toml")
    typed = ["--flow", "2 L/h", "--pressure", "100 kPa", "--exponent", 0.46, "--cv", statistics.stdev(SHARES)]

    command = ["design", "length", *LATERAL, "--eu", "90 %"]
    from_the_file = run_json(*command, "--emitter", path)
    assert figures(from_the_file) == pytest.approx(figures(run_json(*command, *typed)), rel=2e-3)
    assert "tested from 50.0 kPa to 200.0 kPa" in from_the_file["warnings"][0]


def test_a_regulated_emitter_keeps_its_range(tmp_path):
    fit = fit_of(lambda kpa: 4 * min(1, kpa / 100) ** 0.5, pressures=(25, 50, 100, 150, 200, 250, 300))
    emitter = load_emitter(save_emitter(fit, tmp_path / "emitter.toml", lang="es"))

    assert emitter.design_flow / LPH == pytest.approx(4, rel=2e-3)
    assert emitter.exponent == pytest.approx(0, abs=1e-6)
    assert emitter.regulated_range == pytest.approx((100 * KPA, 300 * KPA))


def test_a_fit_of_one_emitter_has_no_cv(tmp_path):
    path = save_emitter(fit_of(turbulent, shares=[1]), tmp_path / "emitter.toml")
    assert "cv" not in path.read_text(encoding="utf-8")


def test_a_file_is_never_overwritten(folder):
    with pytest.raises(InputError, match="exists already"):
        save_emitter(fit_of(turbulent), folder / "emitter.toml")
    assert (folder / "emitter.toml").read_bytes() == EXAMPLE.read_bytes()


@pytest.mark.parametrize(
    ("curve", "shares", "message"),
    [(lambda kpa: 200 / kpa, SHARES, "exponent"), (turbulent, [0.3, 0.4, 1, 1.6, 1.7], "CV")],
)
def test_a_fit_that_is_no_emitters_is_not_saved(tmp_path, curve, shares, message):
    with pytest.raises(InputError, match=message):
        save_emitter(fit_of(curve, shares=shares), tmp_path / "emitter.toml")
    assert not list(tmp_path.iterdir())


def test_only_the_keys_of_the_file_count_as_given():
    assert load_emitter(EXAMPLE).model_fields_set == {"design_flow", "design_pressure", "exponent"}


def test_a_block_file_takes_the_curve_and_the_cv(folder):
    named = dripbench.load_block(write(folder, BLOCK + 'file = "emitter.toml"'))
    assert named == dripbench.load_block(write(folder, BLOCK + CURVE))


def test_keys_beside_the_file_stand_over_its_own(folder):
    write(folder, f"[emitter]\n{CURVE}loss_coefficient = 0.4", "emitter.toml")
    emitter = dripbench.load_block(write(folder, BLOCK + 'file = "emitter.toml"\ncv = 0.07')).emitter
    assert (emitter.exponent, emitter.cv, emitter.barb, emitter.loss_coefficient) == (
        0.48,
        0.07,
        "small",
        None,
    )


def test_a_laterals_campaign_takes_it_and_exports_its_values(folder):
    text = """
        lateral = { inner_diameter = "13.6 mm", emitters = 40, spacing = "0.5 m" }
        emitter = { file = "emitter.toml", per_plant = 2 }
        trial = [{ name = "new", summary = { emitters = 40, mean_flow = "2 L/h", cv = 0.04 } }]
    """
    campaign = load_campaign(write(folder, text))
    assert campaign["new"].emitter == load_emitter(EXAMPLE).replace(per_plant=2)

    (folder / "emitter.toml").unlink()
    assert load_campaign(dripbench.save_campaign(campaign, folder / "out")) == campaign


@pytest.mark.parametrize(
    ("kind", "sheet"), [("field", "field"), ("emitter", "emitter-gauge-readings"), ("series", "clogging")]
)
def test_a_campaign_of_any_other_kind_does_too(folder, kind, sheet):
    shutil.copy(ROOT / f"tests/analysis/jobs/{sheet}.csv", folder / "sheet.csv")
    campaign = load_campaign(
        write(folder, f'kind = "{kind}"\nsheet = "sheet.csv"\n[emitter]\nfile = "emitter.toml"')
    )

    assert campaign.emitter.exponent == 0.48
    exported = campaign_texts(campaign)["campaign.toml"]
    assert 'design_flow = "2.04 L/h"' in exported
    assert "emitter.toml" not in exported


@pytest.mark.parametrize(
    ("emitter_file", "key", "message"),
    [
        ("", 'file = "other.toml"', "mine.toml, line 7, emitter.file: The emitter file"),
        ("", "file = 3", "mine.toml, line 7, emitter.file: It must be a text"),
        ("", 'file = "mine.toml"', "mine.toml: This is not an emitter file"),
        (
            f"format = 2\n[emitter]\n{CURVE}",
            'file = "emitter.toml"',
            "line 1, format: This file comes from a newer",
        ),
        ("[emitter]\nexponent = 0.5", 'file = "emitter.toml"', "emitter.toml, line 1, emitter.design_flow:"),
        (
            f'[emitter]\n{CURVE}file = "emitter.toml"',
            'file = "emitter.toml"',
            "line 6, emitter.file: Unknown key",
        ),
        (
            f"[emitter]\n{CURVE}",
            'file = "emitter.toml"\nexponent = 2',
            "mine.toml, line 8, emitter.exponent:",
        ),
    ],
)
def test_a_mistake_is_blamed_on_the_file_that_has_it(tmp_path, emitter_file, key, message):
    write(tmp_path, emitter_file, "emitter.toml")
    assert message in refusal("solve", write(tmp_path, BLOCK + key))


def test_an_emitter_file_is_told_from_the_others(tmp_path):
    assert is_emitter_file(EXAMPLE)
    assert is_emitter_file(write(tmp_path, "[emitter]\nexponnent = 0.5"))
    assert not is_emitter_file(write(tmp_path, 'kind = "emitter"\n[emitter]\nexponent = 0.5'))
    assert not is_emitter_file(write(tmp_path, "[emitter"))
    assert not is_emitter_file(ROOT / "examples/first-trial/campaign.toml")
    assert not is_emitter_file(ROOT / "examples/design/block.toml")
    assert "This is an emitter file" in refusal("report", EXAMPLE)


@pytest.mark.slow
@pytest.mark.parametrize("command", [["pressure", "--block"], ["manifold"]])
def test_the_option_replaces_a_blocks_curve_whole_and_keeps_its_barb(tmp_path, command):
    regulated = (
        'design_flow = "8 L/h"\ndesign_pressure = "2 bar"\nexponent = 0\nregulated_range = ["1 bar", "4 bar"]'
    )
    replaced = run_json("design", *command, write(tmp_path, BLOCK + regulated), "--emitter", EXAMPLE)
    assert figures(replaced) == figures(run_json("design", *command, write(tmp_path, BLOCK + CURVE)))
    assert "emitter.toml (simulated)" in replaced["warnings"][0]


@pytest.mark.slow
def test_the_option_replaces_the_emitter_that_a_campaign_measured():
    command = ["design", "pressure", *LATERAL, "--outlets", 83, "--slope", "0 %", "--temperature", "18 C"]
    from_files = run_json(*command, "--campaign", ROOT / "examples/study/campaign.toml", "--emitter", EXAMPLE)
    assert figures(from_files) == figures(run_json(*command, *TYPED))


def test_a_pressure_without_its_flow_is_said_to_change_the_curve():
    command = ["design", "pressure", *LATERAL, "--outlets", 20, "--emitter", EXAMPLE]
    assert "no longer the one that was measured" in run_json(*command, "--pressure", "2 bar")["warnings"][1]


def test_a_schedule_takes_the_files_flow():
    command = ["design", "schedule", "--soil", "medium", "--lateral-spacing", "2 m", "--area", "3 ha"]
    command += ["--crop-use", "5 mm/day"]

    assert figures(run_json(*command, "--emitter", EXAMPLE)) == figures(
        run_json(*command, "--flow", "2.04 L/h")
    )
    assert "Give --flow or --emitter" in refusal(*command)
    assert "Give --flow or --emitter" in refusal(*command, "--flow", "4 L/h", "--emitter", EXAMPLE)
