"""The tidy table keeps all that a sheet says of each catch, whether or not uniformity needs it."""

from pytest import approx

from dripbench.sheets.options import Options
from dripbench.sheets.pressure_test import read_pressure_tests
from dripbench.sheets.reading import read_sheet


def test_a_catch_keeps_its_labels_its_measurements_and_its_conditions(sheet):
    path = sheet(
        "Block,Date,Lateral,Position,Plant,Repeat,Gross (g),Tare (g),Time (s),Pressure (bar),Temp (°F)\n"
        "North,2026-05-04,1,First,3,1,104.9,45,60,1.1,68\n"
        "North,2026-05-04,1,First,3,2,106.2,46,60,1.1,68\n"
        "North,2026-05-04,2,Last,40,1,73.1,44,30,1.0,77\n"
        "North,2026-05-04,2,Last,40,2,74.8,45,30,1.0,77\n"
    )
    catch = read_sheet(path, Options()).catches[2]
    assert str(catch.address) == "G4"
    assert (catch.lateral, catch.place, catch.plant, catch.repeat) == ("2", "Last", "40", "1")
    assert (catch.amount, catch.unit.spelling, catch.tare, catch.seconds) == (73.1, "g", 44, 30)
    assert catch.flow == approx(29.1 / 0.9982 / 30 * 1e-6)
    assert (catch.conditions.pressure, catch.conditions.temperature) == approx((1e5, 25))
    groups = [(group.role, group.label) for group in catch.conditions.groups]
    assert groups == [("block", "North"), ("date", "2026-05-04")]


def test_pressures_that_go_up_and_down_keep_their_direction(sheet):
    path = sheet("Flow (L/h)\nEmitter,50 kPa,100 kPa,50 kPa\n1,2.1,2.9,2.0\n2,2.2,3.1,2.1\n")
    (test,) = read_pressure_tests(path, Options())
    conditions = [catch.conditions for catch in test.sheet.catches[:3]]
    steps = [(each.pressure, each.direction) for each in conditions]
    assert steps == [(5e4, "rising"), (1e5, "rising"), (5e4, "falling")]


def test_the_pressures_at_a_laterals_ends_are_kept_apart_from_its_catches(sheet):
    path = sheet(
        "Flow (L/h)\nLateral,First,Middle,Last,Inlet (kPa),End (kPa)\n"
        "1,4.1,4.0,3.8,110,95\n2,4.0,3.7,3.9,105,90\n"
    )
    read = read_sheet(path, Options())
    assert len(read.catches) == 6
    gauges = [(gauge.name, gauge.pressure) for gauge in read.gauges if gauge.lateral == "2"]
    assert gauges == [("Inlet (kPa)", 105e3), ("End (kPa)", 90e3)]
