"""A block's catches and pressures, gathered by plant."""

import numpy as np
import pytest
from pytest import approx

import dripbench
from dripbench.evaluation.field.plants import by_lateral, plants_of
from dripbench.model.field import FieldTrial
from dripbench.units import KPA, LPH


def trial_of(places_by_lateral, **pressures):
    catches = [
        {"lateral": lateral, "place": place, "flow": "2 L/h"}
        for lateral, places in places_by_lateral.items()
        for place in places
    ]
    return FieldTrial(name="block", catches=catches, **pressures)


def ends(inlet_kpa, far_kpa):
    return [
        {"lateral": "A", "end": "inlet", "pressure": inlet_kpa * KPA},
        {"lateral": "A", "end": "far", "pressure": far_kpa * KPA},
    ]


def columns(plants):
    return [[plant.place_index for plant in lateral] for lateral in by_lateral(plants)]


def test_a_plant_has_the_mean_of_its_emitters_and_each_of_those_the_mean_of_its_repeats():
    rows = [("1", "a", 1), ("1", "a", 2), ("1", "a", 3), ("1", "b", 0), ("2", "a", 4)]
    catches = [
        {"lateral": "A", "place": place, "emitter": label, "flow": lph * LPH} for place, label, lph in rows
    ]

    first, _second = plants_of(FieldTrial(name="block", catches=catches))

    assert [emitter.flow / LPH for emitter in first.emitters] == approx([2, 0])
    assert first.flow / LPH == approx(1)
    assert first.name_of(first.emitters[1]) == "A · 1 · b"
    assert (first.pressure, first.pressure_source) == (None, "unknown")


@pytest.mark.parametrize(
    ("places_by_lateral", "expected"),
    [
        ({"A": "acd", "B": "abcd"}, [[0, 2, 3], [0, 1, 2, 3]]),
        ({"A": "bcd", "B": "abd"}, [[1, 2, 3], [0, 1, 3]]),
        ({"A": "abd", "B": "acd", "C": "bcd"}, [[0, 1, 3], [0, 2, 3], [1, 2, 3]]),
        ({"A": "abc", "B": "cba"}, [[0, 1, 2], [0, 1, 2]]),
        ({"A": "123", "B": "456"}, [[0, 1, 2], [0, 1, 2]]),
    ],
)
def test_a_missing_catch_leaves_a_gap_in_the_grid(places_by_lateral, expected):
    assert columns(plants_of(trial_of(places_by_lateral))) == expected


def test_pressures_between_the_ends_are_those_of_a_solved_lateral():
    lateral = dripbench.Lateral(inner_diameter="13.6 mm", emitters=200, spacing="0.5 m")
    emitter = dripbench.Emitter(design_flow="2 L/h", design_pressure="1 bar", exponent=0.5)
    solved = dripbench.solve_lateral(lateral, emitter, dripbench.Supply(pressure="1.2 bar"))
    numbers = np.array([1, 20, 50, 120, 200])
    true_kpa = solved.pressure_kpa[numbers - 1]

    plants = plants_of(trial_of({"A": map(str, numbers)}, end_pressures=ends(true_kpa[0], true_kpa[-1])))

    assert true_kpa[0] - true_kpa[-1] > 15
    assert [plant.pressure / KPA for plant in plants] == approx(true_kpa, abs=0.5)
    assert {plant.pressure_source for plant in plants} == {"ends"}


def test_a_pressure_that_the_ground_raises_does_so_evenly():
    plants = plants_of(trial_of({"A": "abc"}, end_pressures=ends(100, 140)))

    assert plants[1].pressure == approx(120 * KPA)


def test_places_without_a_reading_take_it_from_others_on_their_lateral_only():
    readings = [("A", "a", 100), ("A", "c", 80), ("B", "a", 90)]
    pressures = [
        {"lateral": lateral, "place": place, "pressure": kpa * KPA} for lateral, place, kpa in readings
    ]

    first, second = by_lateral(plants_of(trial_of({"A": "abcd", "B": "abcd"}, pressures=pressures)))

    assert [plant.pressure_source for plant in first] == ["read", "places", "read", "places"]
    assert first[0].pressure > first[1].pressure > first[2].pressure > first[3].pressure > 75 * KPA
    assert [plant.pressure_source for plant in second] == ["read", "unknown", "unknown", "unknown"]
