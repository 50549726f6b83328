"""Copied pressures, kinks, slopes and a grower's own units, in blocks that follow the emitter's law."""

import numpy as np
import pytest
from pytest import approx

from dripbench import InputError
from dripbench.files.given import parse_crop
from dripbench.report.field import watering
from dripbench.results.field_block import BlockResult
from dripbench.results.schema import json_model
from dripbench.units.display import use_units
from support.field_grids import A_QUARTER_CLOGGED, EVEN, LEVEL, block_of, report_of, turbulent_flows

SCATTER = np.random.default_rng(2).normal(1, 0.02, (4, 4))
FALLING = [110, 85, 65, 48]
RISING = FALLING[::-1]
SOUND = [110, 107, 105, 104]


def flows_at(pressures_kpa):
    return (SCATTER * turbulent_flows(pressures_kpa)).tolist()


def evaluated(*grids, **readings):
    return report_of(block_of(*grids, **readings), emitter={"exponent": 0.5})[0]


def blamed(block):
    return [(finding.at_fault, finding.certain) for finding in block.findings]


def warned(block):
    return " ".join(map(str, block.warnings))


def across(inlets_kpa):
    return [[kpa, kpa - 1, kpa - 2, kpa - 2] for kpa in inlets_kpa]


@pytest.mark.parametrize("copied", [[110] * 4, [110, 109, 108, 108]])
def test_a_copied_pressure_does_not_hide_a_loss_along_the_laterals(copied):
    block = evaluated(flows_at([FALLING] * 4), [[kpa] * 4 for kpa in copied])
    assert blamed(block) == [("laterals", False)]
    assert block.du_pressure is None
    assert "taken for one reading" in warned(block)


def test_a_copied_inlet_pressure_does_not_hide_a_loss_along_the_manifold():
    block = evaluated(flows_at(across(FALLING)), ends_kpa=[[110]] * 4)
    assert blamed(block) == [("manifold", False)]


def test_equal_pressures_stand_where_the_flows_are_level_and_the_user_is_told():
    block = evaluated(EVEN, LEVEL)
    assert block.du_pressure == approx(100)
    assert "as read at each place" in warned(block)


@pytest.mark.parametrize("first_beyond", [1, 2, 3])
@pytest.mark.parametrize("beyond_kpa", [0, 30])
def test_a_kink_is_found_from_the_pressures_at_the_ends(first_beyond, beyond_kpa):
    pressures = np.array([SOUND] * 4)
    pressures[2, first_beyond:] = beyond_kpa
    block = evaluated(flows_at(pressures), ends_kpa=pressures[:, [0, -1]].tolist())

    assert blamed(block) == [("laterals", True)]
    assert block.findings[0].laterals == ("3",)
    assert [plant.pressure_kpa for plant in block.plants] == approx(pressures.ravel(), abs=6)


def test_a_dry_end_beyond_the_last_reading_is_not_surely_clogged():
    flows = flows_at([SOUND, SOUND, [110, 107, 0, 0], SOUND])
    block = evaluated(flows, [SOUND, SOUND, [110, 107, None, None], SOUND])
    assert ("emitters", True) not in blamed(block)


@pytest.mark.parametrize(
    ("pressures", "said", "not_said"),
    [
        (across(RISING), "rises along the manifold", "lay a wider"),
        (across(RISING), "Fit a pressure regulator", "leak"),
        (across(FALLING), "lay a wider one", "downhill"),
        (across([60, 110, 110, 60]), "each arm", "from its middle"),
        ([RISING] * 4, "along the contour", "leak"),
    ],
)
def test_the_remedy_fits_the_course_of_the_pressure(pressures, said, not_said):
    text = str(evaluated(flows_at(pressures), pressures).findings[0].text)
    assert said in text
    assert not_said not in text


def test_a_crop_may_be_given_in_feet_and_by_the_week():
    crop = parse_crop("100 ft²", "7 in/week", medium="command")
    assert crop.plant_area == approx(9.290304)
    assert crop.need == approx(0.0254 / 86_400)
    assert parse_crop(None, "35 mm/semana", medium="command").need == approx(0.005 / 86_400)


@pytest.mark.parametrize("need", ["30 L/day", "8 gal per day", "30 litros/planta/día"])
def test_a_need_as_a_volume_is_refused_with_the_way_to_convert_it(need):
    with pytest.raises(InputError, match="Divide"):
        parse_crop(None, need, medium="command")


def test_depths_and_areas_follow_the_unit_of_length():
    report = report_of(block_of(EVEN), plant_area="64 ft2", need="0.2 in/day")
    with use_units("ft"):
        text = " ".join(watering.of_one_block(report))
    assert "0.026 in/h" in text
    assert "64 ft²" in text
    assert "the 0.2 in that" in text


def test_the_schema_has_every_key_of_a_blocks_findings():
    printed = evaluated(A_QUARTER_CLOGGED).to_dict()
    described = json_model(BlockResult).model_validate(printed).model_dump()
    assert printed["findings"]
    assert described["uniformity"]["findings"] == printed["uniformity"]["findings"]
