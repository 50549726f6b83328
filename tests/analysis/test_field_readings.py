"""Partial readings, slips of a unit, uneven ground and unlike blocks, with flows by the emitter's law."""

import numpy as np
import pytest
from pytest import approx

from dripbench.report.field import tables, verdict, watering
from support.field_grids import block_of, report_of

SCATTER = np.random.default_rng(5).normal(1, 0.02, (4, 4))
TURBULENT = {"exponent": 0.5}
RATED = TURBULENT | {"design_flow": "4 L/h", "design_pressure": "1 bar"}
REGULATED = {"exponent": 0, "regulated_range": ("80 kPa", "400 kPa")}

SOUND = np.outer([112, 110, 108, 107], [1, 0.97, 0.95, 0.94])
LONG_LATERALS = np.outer([120, 119, 118, 118], [1, 0.66, 0.52, 0.5])
NARROW_MANIFOLD = np.outer([120, 80, 63, 60], [1, 0.98, 0.97, 0.97])
PARTS = {
    "inlets": np.s_[:, 0],
    "tails": np.s_[:, 3],
    "one middle": np.s_[:, 2],
    "middles": np.s_[:, 1:3],
    "first lateral": np.s_[0],
    "last lateral": np.s_[3],
    "last plant": np.s_[3, 3],
}


def flows_at(kpa):
    return 0.4 * np.sqrt(kpa) * SCATTER


def only(part, kpa):
    readings = np.full((4, 4), None)
    readings[PARTS[part]] = kpa[PARTS[part]]
    return readings


def evaluated(flows, readings=(), emitter=TURBULENT, **more):
    return report_of(block_of(flows, readings, **more), emitter=emitter)[0]


def blamed(block):
    return [(finding.at_fault, finding.certain) for finding in block.findings]


class TestAReadingHoldsOnlyWhereItWasTaken:
    @pytest.mark.parametrize("part", PARTS)
    @pytest.mark.parametrize(
        ("kpa", "at_fault"), [(SOUND, ()), (LONG_LATERALS, ("laterals",)), (NARROW_MANIFOLD, ("manifold",))]
    )
    def test_only_the_faulty_pipe_is_blamed(self, part, kpa, at_fault):
        assert evaluated(flows_at(kpa), only(part, kpa), RATED).parts_at_fault == at_fault

    @pytest.mark.parametrize(
        ("part", "certain"), [("inlets", True), ("tails", False), ("last lateral", False)]
    )
    def test_a_low_supply_is_certain_only_if_the_head_was_read(self, part, certain):
        assert blamed(evaluated(flows_at(SOUND / 2), only(part, SOUND / 2), RATED)) == [("supply", certain)]

    def test_starved_tails_do_not_blame_the_supply(self):
        kpa = LONG_LATERALS * 0.8
        block = evaluated(flows_at(np.minimum(kpa, 80)), only("tails", kpa), REGULATED)
        assert block.parts_at_fault == ("laterals",)

    def test_tails_do_not_prove_a_loss_in_the_manifold(self):
        block = evaluated(flows_at(NARROW_MANIFOLD), only("tails", NARROW_MANIFOLD))
        assert blamed(block) == [("manifold", False)]

    def test_a_leak_on_the_one_lateral_read_is_not_the_others(self):
        kpa = np.vstack([SOUND[:3], SOUND[3] * [1, 0.7, 0.5, 0.45]])
        block = evaluated(flows_at(kpa), only("last lateral", kpa), RATED)
        assert [(finding.at_fault, finding.laterals) for finding in block.findings] == [("laterals", ("4",))]


class TestASlipOfTheUnit:
    @pytest.mark.parametrize("part", ["first lateral", "last lateral", "inlets", "one middle", "middles"])
    @pytest.mark.parametrize("factor", [14.5, 1 / 6.9])
    @pytest.mark.parametrize("emitter", [RATED, {}])
    def test_is_set_aside(self, part, factor, emitter):
        readings = SOUND.copy()
        readings[PARTS[part]] *= factor
        block = evaluated(flows_at(SOUND), readings, emitter)
        assert not block.findings
        assert "were not used" in str(block.unchecked[0])
        assert [plant.pressure_kpa for plant in block.plants if plant.pressure_kpa] == approx(
            [105] * sum(plant.pressure_kpa is not None for plant in block.plants), abs=10
        )

    def test_is_set_aside_where_the_laterals_lose_most_of_their_pressure(self):
        kpa = np.outer([120, 119, 118, 118], [1, 0.45, 0.22, 0.2])
        block = evaluated(flows_at(kpa), kpa * [[1], [14.5], [1], [1]])
        assert blamed(block) == [("laterals", True)]

    def test_is_set_aside_at_the_ends(self):
        assert not evaluated(flows_at(SOUND), ends_kpa=SOUND[:, [0, 3]] * [14.5, 1]).findings

    def test_is_not_a_pinch_that_the_flows_bear_out(self):
        kpa = SOUND * [[1], [0.15], [1], [1]]
        assert blamed(evaluated(flows_at(kpa), kpa)) == [("laterals", True)]

    def test_nothing_is_certain_by_pressures_that_contradict_the_curve(self):
        kpa = np.outer([1, 0.99, 0.98, 0.98], [300, 190, 110, 40])
        block = evaluated(flows_at(np.minimum(kpa, 70)), kpa)
        assert blamed(block) == [("laterals", False)]


@pytest.mark.parametrize(
    ("kpa", "said"),
    [
        ([70, 90, 115, 90], "rises from 70 kPa to 115 kPa and then falls to 90 kPa"),
        ([115, 70, 75, 110], "falls from 115 kPa to 70 kPa and then rises to 110 kPa"),
    ],
)
@pytest.mark.parametrize("part", ["laterals", "manifold"])
def test_uneven_ground_is_described_as_it_lies(kpa, said, part):
    grid = np.outer([1, 1.001, 0.999, 1], kpa)
    grid = grid if part == "laterals" else grid.T
    (finding,) = evaluated(flows_at(grid), grid).findings
    assert finding.at_fault == part
    assert said in str(finding.evidence)
    assert "would not help" in str(finding.remedy)


class TestABlockUnlikeTheOthers:
    @staticmethod
    def farm(flows, readings, others=3):
        sound = [block_of(flows_at(SOUND), SOUND, name=f"S{number}") for number in range(others)]
        return report_of(block_of(flows, readings, name="Odd"), *sound, emitter=TURBULENT)

    @pytest.mark.parametrize("others", [1, 3])
    @pytest.mark.parametrize(
        ("readings", "cause"),
        [(SOUND, "emitters"), (SOUND * 0.36, "pressure"), (SOUND * 0.6, "both"), ((), "unknown")],
    )
    def test_is_named_with_its_cause(self, readings, cause, others):
        report = self.farm(0.6 * flows_at(SOUND), readings, others)
        (unlike,) = report.to_dict()["system"]["unlike_blocks"]
        assert (unlike["name"], unlike["relative_flow_pct"], unlike["cause"]) == ("Odd", approx(60), cause)
        assert verdict.of_a_report(report)[0].startswith("Odd is unlike")
        assert verdict.remedies(report)
        assert "no water to save" not in " ".join(watering.of_several_blocks(report))

    def test_keeps_the_system_from_being_called_excellent(self):
        report = self.farm(0.6 * flows_at(SOUND), SOUND)
        assert "misses the difference" in verdict.of_a_report(report)[-1]
        assert "excellent" not in str(tables.system(report.system).rows)

    @pytest.mark.parametrize(("share", "count"), [(0.9, 0), (1.1, 0), (1.5, 1)])
    def test_must_be_far_from_them(self, share, count):
        assert len(self.farm(share * flows_at(SOUND), SOUND).system.unlike_blocks) == count
