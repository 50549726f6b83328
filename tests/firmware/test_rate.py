"""The rate of readings, on a bus that takes its time. An ESP32's sleeps end on a tick of 10 ms."""

from contextlib import contextmanager

import pytest

from dripbench import InputError
from dripbench_rig import settings
from dripbench_station.boards.rate import check_rate, fastest_rate_hz
from support.bench import GIVEN, Bench

INPUTS = ["0x48/A0", "0x48/A1", "0x48/A2", "0x48/A3", "0x49/A0", "0x49/A1"]
BOARDS = pytest.mark.parametrize("board", ["esp32", "pico-w"])


def on_ads1115s(inputs, rate_hz):
    taps = [{"pin": pin} for pin in INPUTS[1:inputs]]
    return {"rate_hz": rate_hz, "pins": {"pressure": INPUTS[0]}, "taps": taps}


@contextmanager
def rig(board, **given):
    with Bench(board, **given) as bench:
        bench.loop.tick = None if bench.is_pico else 0.01
        for converter in bench.converters:
            converter.inputs = [1.05] * 4
        yield bench


@BOARDS
def test_ten_readings_a_second_of_six_ads1115_inputs_are_refused_and_if_installed_are_a_fault(board):
    given = on_ads1115s(6, rate_hz=10)
    with pytest.raises(InputError, match="rate_hz"):
        check_rate(settings.complete(GIVEN | given | {"board": board}))

    with rig(board, **given) as bench:
        last = bench.run(4.9)
    assert last["seq"] < 5 * 10 / 2
    assert (last["faults"], last["pressure"]) == (["rate_low"], 200)
    assert bench.lcd.lines[1].strip() == "Rate not kept"


@BOARDS
@pytest.mark.parametrize("inputs", [1, 2, 4, 6])
def test_the_fastest_rate_that_is_installed_is_kept(board, inputs):
    whole = settings.complete(GIVEN | on_ads1115s(inputs, 2) | {"board": board})
    rate_hz = min(fastest_rate_hz(whole), 10)
    assert rate_hz >= 2  # the default
    with rig(board, **on_ads1115s(inputs, rate_hz)) as bench:
        last = bench.run(4)
    assert last["seq"] + 1 == round(last["ms"] * rate_hz / 1000)
    assert not any("faults" in reading for reading in bench.host.heard)


def test_one_stall_is_no_fault_and_the_fault_ends_with_the_stalls():
    with rig("pico-w", rate_hz=10) as bench:
        bench.run(1)
        bench.spend(4)
        assert "faults" not in bench.run(1)
        for _stall in range(2):
            bench.spend(0.3)
            bench.run(1)
        assert bench.run(0.2)["faults"] == ["rate_low"]
        assert "faults" not in bench.run(3)
