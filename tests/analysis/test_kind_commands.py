"""The commands and functions of a block, an emitter test and a series, as a user calls them.

The expected figures of the sheets in `jobs` were worked out apart from dripbench.
"""

from pathlib import Path

import pytest
from pytest import approx

import dripbench
from support.programs import ROOT, refusal, run, run_json

JOBS = Path(__file__).parent / "jobs"
BLOCK = JOBS / "field.csv"
UP_AND_DOWN = JOBS / "emitter-up-and-down.csv"
CLOGGING = JOBS / "clogging.csv"
SHEET_OF_COMMAND = {"field": BLOCK, "fit": UP_AND_DOWN, "series": CLOGGING}


def test_a_lone_block_has_its_keys_at_the_top():
    result = run_json("field", BLOCK, "--exponent", "0.5", "--plant-area", "2 m2", "--need", "5 mm/day")

    assert result["uniformity"]["du_lq"] == approx(88.07, abs=0.005)
    assert result["du_pressure"] == approx(89.38, abs=0.005)
    assert result["run_time_h"] == approx(3.096, abs=0.0005)
    assert result["blocks"][0]["run_time_h"] == result["run_time_h"]


def test_a_lone_fit_has_its_keys_at_the_top():
    result = run_json("fit", UP_AND_DOWN, "--design-flow", "2 L/h", "--design-pressure", "200 kPa")

    assert result["deviation_pct"] == approx(-3.10, abs=0.005)
    assert result["hysteresis_pct"] == approx(10.7, abs=0.05)
    assert result["fits"][0]["pressures"] == result["pressures"]


def test_the_keys_of_a_lone_part_hide_none_of_its_report():
    blocks = dripbench.field_sheet(BLOCK)
    tests = dripbench.compare_emitters(UP_AND_DOWN)

    assert not blocks.to_dict().keys() & blocks.blocks[0].to_dict().keys()
    assert not tests.to_dict().keys() & tests.fits[0].to_dict().keys()


def test_a_series_gives_its_test_at_each_later_visit():
    result = run_json("series", CLOGGING)

    assert result["tests"][-1]["hours"] == 400
    assert result["tests"][-1]["p"] == approx(0.000127, abs=5e-7)
    assert result == dripbench.series_sheet(CLOGGING).to_dict()


def test_a_series_may_be_given_as_its_campaign_file():
    campaign = ROOT / "examples/series/campaign.toml"
    assert run_json("series", campaign) == run_json("report", campaign)


@pytest.mark.parametrize(("command", "sheet"), SHEET_OF_COMMAND.items())
def test_each_command_writes_a_workbook_and_explains_its_sheet(command, sheet, tmp_path):
    workbook = tmp_path / "informe.xlsx"

    assert "El informe está en" in run(command, sheet, "-o", workbook, "--lang", "es").output
    assert workbook.stat().st_size > 0
    assert run_json(command, sheet, "--explain")["refusal"] is None


def test_a_fitted_emitter_gives_a_block_its_exponent(tmp_path):
    emitter_file = tmp_path / "emitter.toml"
    fit = run_json("fit", JOBS / "emitter-gauge-readings.csv", "--save-emitter", emitter_file)

    handed_on = run_json("field", BLOCK, "--emitter", emitter_file)
    retyped = run_json("field", BLOCK, "--exponent", str(fit["exponent"]))
    assert handed_on["du_pressure"] == approx(retyped["du_pressure"], abs=0.01)

    overruled = run_json("field", BLOCK, "--emitter", emitter_file, "--exponent", "1")
    assert overruled["du_pressure"] == approx(100 * 0.8938**2, abs=0.02)


@pytest.mark.parametrize(
    ("flag", "values"),
    [
        ("--exponent", ["5"]),
        ("--exponent", ["nan"]),
        ("--design-flow", ["4"]),
        ("--design-pressure", ["4 L/h"]),
        ("--regulated-range", ["4 bar", "1 bar"]),
        ("--emitters-per-plant", ["0"]),
        ("--plant-area", ["6"]),
        ("--need", ["5 mm/h"]),
    ],
)
def test_a_wrong_flag_is_named(flag, values):
    assert refusal("field", BLOCK, flag, *values).startswith(f"{flag}: ")


@pytest.mark.parametrize(
    "function", [dripbench.field_sheet, dripbench.compare_emitters, dripbench.series_sheet]
)
def test_a_misspelt_keyword_is_refused_before_the_sheet_is_read(function):
    with pytest.raises(dripbench.InputError, match=r"^durration: .*duration"):
        function("no such file.csv", durration="1 min")


@pytest.mark.parametrize("command", ["field", "fit"])
def test_a_campaign_file_is_sent_to_report(command):
    assert "dripbench report" in refusal(command, ROOT / "examples/field/campaign.toml")


def test_one_fit_is_not_returned_for_several_models():
    with pytest.raises(dripbench.InputError, match="--select"):
        dripbench.fit_sheet(Path(__file__).parent / "sheets/fit_two_models.csv")


def test_a_lone_fit_has_a_report_that_says_if_it_is_simulated():
    tests = dripbench.evaluate(dripbench.load_campaign(ROOT / "examples/emitter/campaign.toml"))
    assert "imulated" in dripbench.to_html(tests["turbulent"])


@pytest.mark.parametrize(("sheet", "command"), [(CLOGGING, "series"), (UP_AND_DOWN, "fit"), (BLOCK, "field")])
def test_uniformity_names_the_command_that_suits_a_sheet(sheet, command):
    assert f"dripbench {command}" in " ".join(run("uniformity", sheet).output.split())


@pytest.mark.parametrize(
    ("name", "is_simulated"), [("plot-simulated", True), ("simulated wastewater", False)]
)
def test_a_sheet_may_say_by_its_name_that_it_is_simulated(name, is_simulated, tmp_path):
    sheet = tmp_path / f"{name}.csv"
    sheet.write_bytes(BLOCK.read_bytes())
    assert run_json("field", sheet)["simulated"] is is_simulated


def test_a_campaign_of_sheets_shows_its_trials_in_a_notebook():
    campaign = dripbench.load_campaign(ROOT / "examples/field/campaign.toml")
    assert "<th>North</th><td>16</td>" in campaign._repr_html_()
