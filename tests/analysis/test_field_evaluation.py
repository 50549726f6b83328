"""The figures of a block and of a system, against worked cases and arithmetic done by hand."""

import json
from dataclasses import fields
from pathlib import Path

import pytest
from pydantic import ValidationError
from pytest import approx

from dripbench.evaluation.field.report import evaluate
from dripbench.files.field.sheet import read_trials
from dripbench.model import Emitter
from dripbench.model.field import EndPressure, FieldCampaign, PlacePressure
from dripbench.results.field import FieldReport
from dripbench.results.field_block import BlockResult
from dripbench.results.schema import json_model
from dripbench.sheets.options import Options
from support.field_grids import A_QUARTER_CLOGGED, EVEN, LEVEL, block_of, report_of, turbulent_flows

JOBS = Path(__file__).parent / "jobs"
TURBULENT = {"exponent": 0.5}
CROP = {"plant_area": "2 m2", "need": "5 mm/day"}


def block_in(sheet, **settings):
    return report_of(*read_trials(JOBS / sheet, Options()), **settings)[0]


def said(messages):
    return " ".join(map(str, messages))


class TestTheWorkedCases:
    def test_sixteen_catches_with_their_pressures(self):
        block = block_in("field.csv", emitter=TURBULENT, **CROP)
        assert block.uniformity.mean_lph == approx(3.6675)
        assert block.uniformity.du_lq == approx(88.07, abs=0.005)
        assert block.du_pressure == approx(89.38, abs=0.005)
        assert block.cv_pressure == approx(0.1782, abs=5e-5)
        assert block.cv_hydraulic == approx(0.0878, abs=5e-5)
        assert block.cv_emitters == approx(0.0381, abs=5e-5)
        assert block.application_rate_mm_h == approx(1.834, abs=5e-4)
        assert block.run_time_h == approx(3.096, abs=5e-4)
        assert [lateral.mean_lph for lateral in block.laterals] == approx([4.08, 3.695, 3.495, 3.4])

    def test_the_best_fed_emitter_is_not_called_damaged(self):
        block = block_in("field.csv", emitter=TURBULENT)
        assert "emitters" not in block.parts_at_fault
        assert block.uniformity.findings == block.findings
        assert block.uniformity.overflowing == block.uniformity.weak == ()

    def test_two_emitters_to_a_plant(self):
        block = block_in("field-pairs.csv", plant_area="4 m2")
        assert block.uniformity.n == 16
        assert block.uniformity.mean_lph == approx(3.9956, abs=5e-5)
        assert block.uniformity.du_lq == approx(92.73, abs=0.005)
        assert (block.emitters_per_plant, block.emitters_per_plant_source) == (2, "caught")
        assert block.application_rate_mm_h == approx(2 * 3.9956 / 4, abs=1e-4)
        assert block.uniformity.repeatability_cv is None


class TestPressures:
    def test_none_give_nulls(self):
        block = report_of(block_of(EVEN), emitter=TURBULENT)[0]
        assert [block.du_pressure, block.cv_pressure, block.cv_hydraulic, block.cv_emitters] == [None] * 4

    def test_an_assumed_exponent_gives_no_figure(self):
        block = report_of(block_of(EVEN, LEVEL))[0]
        assert (block.exponent, block.exponent_source) == (None, "assumed")
        assert [block.du_pressure, block.cv_hydraulic, block.cv_emitters] == [None] * 3
        assert block.cv_pressure == 0
        assert "--exponent" in said(block.warnings)

    def test_a_fitted_exponent_is_said_to_be_one(self):
        block = block_in("field.csv")
        assert block.exponent_source != "given"
        assert "--exponent" in said(block.warnings)

    def test_those_of_one_lateral_do_not_stand_for_the_block(self):
        block = report_of(block_of(EVEN, LEVEL[:1]), emitter=TURBULENT)[0]
        assert block.du_pressure is None
        assert "4 of 16 plants" in said(block.warnings)

    def test_those_between_the_ends_are_marked_as_estimated(self):
        block = report_of(block_of(EVEN, ends_kpa=[[102, 100]] * 4), emitter=TURBULENT)[0]
        assert all(plant.pressure_is_estimated and plant.pressure_read_kpa is None for plant in block.plants)
        assert all(100 <= plant.pressure_kpa <= 102 for plant in block.plants)
        assert (block.laterals[0].inlet_kpa, block.laterals[0].far_kpa) == (102, 100)

    def test_one_whose_catch_was_lost_is_said_to_be_unused(self):
        block = report_of(block_of([[4, None, 4, 4], *EVEN[1:]], LEVEL))[0]
        assert "for lack of a catch: 1 · 2." in said(block.warnings)

    def test_bar_typed_as_kpa_is_queried(self):
        block = report_of(block_of(EVEN, [[1.2] * 4] * 4), emitter=TURBULENT)[0]
        assert "1.2 kPa is unlikely" in said(block.warnings)


class TestEmittersPerPlant:
    PAIRS = block_of([[(4, 4)] * 4] * 4)

    @pytest.mark.parametrize(
        ("emitter", "count"), [(Emitter(), 2), (Emitter(per_plant=1), 1), ({"per_plant": 6}, 6)]
    )
    def test_what_was_given_survives_being_stored(self, emitter, count):
        campaign = FieldCampaign(title="Farm", trials=[self.PAIRS], emitter=emitter, plant_area="2 m2")
        stored = FieldCampaign.model_validate(json.loads(campaign.model_dump_json()))
        assert evaluate(stored)[0].application_rate_mm_h == approx(count * 4 / 2)

    def test_fewer_than_were_caught_are_queried(self):
        assert "given as 1, but 2 were caught" in said(
            report_of(self.PAIRS, emitter={"per_plant": 1})[0].warnings
        )

    def test_a_lost_catch_does_not_halve_its_plant(self):
        block = report_of(block_of([[4, (4, 4)], [(4, 4), (4, 4)]]))[0]
        assert (block.uniformity.du_lq, block.emitters_per_plant) == (approx(100), 2)
        assert "but not at: 1 · 1." in said(block.warnings)

    def test_a_blocked_one_of_a_pair_is_named(self):
        block = report_of(block_of([[(4, 0), (4, 4)], [(4, 4), (4, 4)]]))[0]
        assert block.uniformity.blocked == ("1 · 1 · B",)
        assert block.uniformity.blocked_missed_pct is None
        assert "1 · 1 · B" in said(block.warnings)


class TestWatering:
    def test_mending_restores_the_rate_as_well_as_the_du(self):
        """Today the clogged plants get 1 mm/h, so 5 h apply 8.75 mm on average. Mended, all get 2 mm/h."""
        block = report_of(block_of(A_QUARTER_CLOGGED, LEVEL), emitter=TURBULENT, **CROP)[0]
        assert (block.run_time_h, block.gross_depth_mm_day) == approx((5, 8.75))
        assert block.mending.to_dict() == approx(
            {
                "du_lq": 100,
                "water_saved_pct": 100 * 3.75 / 8.75,
                "water_saved_mm_day": 3.75,
                "water_saved_l_per_plant_day": 7.5,
                "run_time_h": 2.5,
            }
        )

    def test_even_clogging_costs_hours_but_no_water(self):
        rated = {"design_flow": "8 L/h", "design_pressure": "100 kPa", "exponent": 0.5}
        block = report_of(block_of(EVEN, LEVEL), emitter=rated, **CROP)[0]
        assert (block.run_time_h, block.mending.run_time_h) == approx((2.5, 1.25))
        assert block.mending.water_saved_pct == approx(0, abs=1e-9)

    def test_a_sound_block_has_nothing_to_mend(self):
        assert report_of(block_of(EVEN, LEVEL), emitter=TURBULENT, **CROP)[0].mending is None

    def test_a_du_of_zero_gives_no_run_time(self):
        flows = [[0 if flow == 2 else flow for flow in row] for row in A_QUARTER_CLOGGED]
        block = report_of(block_of(flows, LEVEL), emitter=TURBULENT, **CROP)[0]
        assert (block.uniformity.du_lq, block.run_time_h, block.mending.water_saved_pct) == (0, None, None)
        assert block.mending.run_time_h == approx(2.5)


class TestTheSystem:
    @staticmethod
    def at(kpa, *, is_read=True):
        pressures = [[kpa] * 4] * 4
        return block_of(turbulent_flows(pressures), pressures if is_read else (), name=f"at {kpa}")

    def test_a_lone_block_is_none(self):
        assert evaluate(block_of(EVEN)).system is None

    def test_goes_by_each_blocks_lowest_pressure(self):
        clogged = block_of(A_QUARTER_CLOGGED, LEVEL)
        system = report_of(clogged, self.at(81), self.at(119), emitter=TURBULENT).system
        within = (100 * 2 / 3.5 + 100 + 100) / 3
        assert system.basis == "pressures"
        assert (system.du_within_blocks, system.du_between_blocks) == approx((within, 90))
        assert system.du_lq == approx(0.9 * within)

    def test_goes_by_flows_if_a_block_has_no_pressures(self):
        system = report_of(self.at(81), self.at(121, is_read=False), emitter=TURBULENT).system
        assert system.basis == "flows"
        assert (system.du_lq, system.du_of_all_plants) == approx((100 * 3.6 / 4, 100 * 3.6 / 4))


class TestTheJson:
    def test_no_key_of_a_block_is_one_of_the_reports(self):
        of_the_report = {field.name for field in fields(FieldReport)}
        assert not of_the_report & {field.name for field in fields(BlockResult)}

    @pytest.mark.parametrize(
        "block",
        [
            block_of([[4, 0]]),
            block_of([[4], [3]], [[0], [0]]),
            block_of([[0] * 4, *EVEN[1:]], [[0] * 4, *LEVEL[1:]]),
            block_of([[4, 0, 0, 0], [0] * 4], ends_kpa=[[100, None], [None, 0]]),
        ],
    )
    def test_odd_blocks_give_finite_numbers(self, block):
        result = report_of(block, block.replace(name="B"), emitter=TURBULENT, **CROP).to_dict()
        json.dumps(result, allow_nan=False)
        json_model(FieldReport).model_validate(result)


class TestTheModelRefuses:
    HERE = PlacePressure(lateral="1", place="1", pressure="1 bar")
    INLET = EndPressure(lateral="1", end="inlet", pressure="1 bar")

    @pytest.mark.parametrize(
        ("changes", "complaint"),
        [
            ({"pressures": [HERE, HERE]}, "has two pressures"),
            ({"pressures": [HERE.replace(lateral="9")]}, 'Lateral "9" has a pressure but no catches'),
            ({"pressures": [HERE.replace(place="9")]}, 'Place "9" has a pressure but no catches'),
            ({"end_pressures": [INLET, INLET]}, "two pressures at one end"),
            ({"end_pressures": [INLET.replace(lateral="9")]}, 'Lateral "9" has a pressure but no catches'),
        ],
    )
    def test_pressures_that_fit_no_plant(self, changes, complaint):
        with pytest.raises(ValidationError, match=complaint):
            block_of(EVEN).replace(**changes)

    @pytest.mark.parametrize(
        ("flows", "complaint"), [([[(4, 4)]], "only one plant"), ([[0, 0]], "gave water")]
    )
    def test_catches_that_have_no_uniformity(self, flows, complaint):
        with pytest.raises(ValidationError, match=complaint):
            block_of(flows)
