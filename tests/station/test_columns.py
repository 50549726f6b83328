"""A board that prints bare numbers."""

import os

import pytest
from pytest import approx

from dripbench_station.links.columns import Columns
from dripbench_station.protocol import ProtocolError
from support.programs import health, query, refusal, served, wait_for
from support.wires import next_reply, pseudo_terminal

USUAL = "flow:L/min,temperature:C,pressure:kPa"


def decode(columns, line):
    reading = Columns.parse(columns, "uno").decoder()(line)
    return reading.flow, reading.temperature, reading.pressure, reading.faults


def test_an_arduino_is_logged_and_never_written_to(tmp_path):
    db = tmp_path / "station.db"
    with pseudo_terminal() as (board, name):
        options = ("--serial", name, "--columns", USUAL, "--baud", 9600, "--rig", "uno")
        with served("station", "--db", db, *options) as station:
            os.write(board, b"1,18.1,205.4\r\nflow,temp,pressure\r\n5.31,18.1,205.4\r\n5.3\r\n5.32,-127.00,2")
            os.write(board, b"05.5\r\n")
            wait_for(lambda: len(query(db, "SELECT 1 FROM readings")) == 2)
            assert health(station.url).json()["links"][0]["rejected"] == 2
            assert next_reply(board, seconds=0.3) is None
    sql = "SELECT name, seq, flow_lpm, temperature_c, pressure_kpa, faults FROM readings, rigs"
    assert [tuple(row.values()) for row in query(db, sql)] == [
        ("uno", 0, 5.31, 18.1, 205.4, None),  # the first line was the tail of one
        ("uno", 1, 5.32, None, 205.5, "temperature_absent"),
    ]


@pytest.mark.parametrize(
    "line",
    [
        b"5.31, 18.1, 205.4,",
        b"5,31;18,1;205,4",
        b"5.31\t18.1\t205.4\r",
        b" 5.31  18.1 205.4 ",
        b"Flow:5.31,T:18.1,P1 = 205.4",
    ],
)
def test_the_ways_in_which_sketches_print(line):
    assert decode(USUAL, line) == (5.31, 18.1, 205.4, None)


def test_units_skipped_columns_and_sensors_that_fail():
    columns = "skip, Caudal: L/h, presión: psi, temperature: °F"
    assert decode(columns, b"12:00,318.6,30,64.4")[:3] == approx((5.31, 18, 206.843), abs=0.001)
    assert decode(columns, b"1,nan,ovf,185") == (None, None, None, "temperature_invalid")
    assert decode(columns, b"1,,1,-196.6")[3] == "temperature_absent"


@pytest.mark.parametrize(
    "line", [b"5,31,18,1,205,4", b"5.31,18.1", b"5.31,18.1,2\xff5.4", b"5.35.31,1,2", b"1,2,1e99"]
)
def test_a_line_that_could_be_misread_is_refused(line):
    with pytest.raises(ProtocolError):
        decode(USUAL, line)


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ("flow", "flow:L/min"),
        ("flow:kPa", "not a unit of flow"),
        ("flow:lph,flow:lpm", "at most once"),
        ("skip", "Name flow"),
    ],
)
def test_a_mistake_in_the_columns_is_named(tmp_path, columns, cause):
    assert cause in refusal(
        "station", "--db", tmp_path / "db", "--serial", tmp_path / "tty", "--columns", columns
    )
    assert "one --serial" in refusal("station", "--db", tmp_path / "db", "--columns", columns)
