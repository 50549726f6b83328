"""One id for one set of numbers, and the ids that firmware 0.1.0 issued."""

import json
import struct
import zlib

import pytest
from pytest import approx

from dripbench_rig import calibration_id, settings
from support.bench import Bench

# What 0.1.0 hashed for a range of 500 kPa: from the example settings, and from `--full-scale "5 bar"`.
ISSUED = {
    "500": '{"divider":2,"full_scale_kpa":500,"full_volts":4.5,"pulses_per_litre":450,"zero_volts":0.5}',
    "500.0": '{"divider":2,"full_scale_kpa":500.0,"full_volts":4.5,"pulses_per_litre":450,"zero_volts":0.5}',
}
EVERY_NUMBER = """{
    "pins": {"supply": 35},
    "flow": {"pulses_per_litre": 450#, "curve": [[2#, 480#], [12#, 451.37]]},
    "pressure": {"full_scale_kpa": 1034.214, "zero_volts": 0#, "full_volts": 5#, "divider": 3#},
    "supply": {"divider": 3#, "nominal_volts": 5#},
    "taps": [{"pin": 32, "full_scale_kpa": 10000#, "shunt_ohms": 100#}, {"pin": 33, "zero_volts": 0.33}]
}"""


def id_of(text):
    return f"{zlib.crc32(text.encode()):08x}"


def store_calibration(folder, text):
    """As 0.1.0 does. The line gives 203 kPa for the bench's 2.1 V, where the label gives 200."""
    stored = {"number": 7, "base": id_of(text), "flow": None, "pressure": [130, -70]}
    (folder / "outbox1.cal").write_text(json.dumps(stored))


def first_reading(folder, **given):
    with Bench(flash=folder / "outbox1", **given) as bench:
        return bench.run(0.7)


def as_32_bits(text):
    return struct.unpack("f", struct.pack("f", float(text)))[0]


@pytest.mark.parametrize("parse_float", [float, as_32_bits])
@pytest.mark.parametrize("ending", [".0", ".000", "e0"])
def test_every_spelling_of_every_number_has_one_id(ending, parse_float):
    plain = settings.complete(json.loads(EVERY_NUMBER.replace("#", "")))
    other = settings.complete(json.loads(EVERY_NUMBER.replace("#", ending), parse_float=parse_float))
    assert other["calibration"] == plain["calibration"]
    assert json.loads(plain["calibration"])["full_scale_kpa"] == 1034.214


@pytest.mark.parametrize("installed", [500, 500.0], ids=repr)
@pytest.mark.parametrize("issued", ISSUED)
def test_a_stored_calibration_stays_in_force_under_the_id_it_was_issued(tmp_path, issued, installed):
    store_calibration(tmp_path, ISSUED[issued])
    reading = first_reading(tmp_path, pressure={"full_scale_kpa": installed})
    assert (reading["cal"], reading["pressure"]) == (id_of(ISSUED[issued]) + ".7", approx(203))


def test_so_does_one_whose_settings_mixed_the_spellings(tmp_path):
    issued = '{"curve":[[2,480.0],[12.0,451]],' + ISSUED["500.0"][1:]
    store_calibration(tmp_path, issued)
    upgraded = {"flow": {"curve": [[2, 480.0], [12.0, 451]]}, "pressure": {"full_scale_kpa": 500.0}}
    assert first_reading(tmp_path, **upgraded)["cal"] == id_of(issued) + ".7"

    (tmp_path / calibration_id.ISSUED_FILE).write_text(issued)  # as `install` does
    respelled = {"flow": {"curve": [[2, 480], [12, 451]]}, "pressure": {"full_scale_kpa": 500}}
    assert first_reading(tmp_path, **respelled)["cal"] == id_of(issued) + ".7"


def test_another_range_drops_the_calibration_and_the_id(tmp_path):
    store_calibration(tmp_path, ISSUED["500.0"])
    (tmp_path / calibration_id.ISSUED_FILE).write_text(ISSUED["500.0"])
    reading = first_reading(tmp_path, pressure={"full_scale_kpa": 1000.0})
    assert (reading["cal"], reading["pressure"]) == (id_of(ISSUED["500"].replace("500", "1000")), 400)


@pytest.mark.parametrize("damaged", [b"", b"\xff\xfe", b"[1]", b'{"base": [1], "divider": [null]}'])
def test_damaged_files_leave_the_plain_id(tmp_path, damaged):
    for name in ("outbox1.cal", calibration_id.ISSUED_FILE):
        (tmp_path / name).write_bytes(damaged)
    assert first_reading(tmp_path)["cal"] == id_of(ISSUED["500"])


def test_a_backlog_keeps_the_id_that_it_was_taken_under(tmp_path):
    issued = tmp_path / calibration_id.ISSUED_FILE
    issued.write_text(ISSUED["500.0"])
    with Bench(flash=tmp_path / "outbox1") as bench:
        bench.host.is_deaf = lambda: True
        earlier = bench.run(31)["boot"]
        bench.cut_power()
        issued.unlink()
        bench.host.is_deaf = lambda: False
        assert bench.run(2)["cal"] == id_of(ISSUED["500"])
    assert {reading["cal"] for reading in bench.host.boots[earlier].values()} == {id_of(ISSUED["500.0"])}
