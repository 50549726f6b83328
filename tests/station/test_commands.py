"""What the station tells a rig, and under which of its settings."""

import json

from pytest import approx

from dripbench_station import protocol
from dripbench_station.alarms.teller import Teller
from support.api import SETTINGS, at

PATH = "/rigs/bench-1/calibrations"
FULLEST = {
    "number": 16777214,
    "base": "0123abcd",
    "flow": [[10.25 + point, 451.25] for point in range(10)],
    "pressure": [125.1234, -62.5678],
    "flow_s": 1_800_000_000,
    "pressure_s": 1_800_000_000,
}


def rounds(seconds):
    """Return what a rig that never obeys is sent, four rounds to the second."""
    teller, sent = Teller(), []
    for number in range(4 * seconds):
        sent.append([])
        teller.tell(sent[-1].append, {"calibration": FULLEST}, 250 * number)
    return sent


def test_the_fullest_calibration_goes_in_parts_that_each_fit_an_esp32s_input_beside_an_acknowledgement():
    sent = rounds(4)
    acknowledgement = protocol.frame(protocol.acknowledgement("9f3c1a77", 2**31))
    assert max(sum(len(protocol.frame(each)) for each in one) for one in sent) + len(acknowledgement) <= 260
    parts = [json.loads(each)["part"] for one in sent for each in one]
    assert [part[:2] for part in parts] == [[index, len(parts)] for index in range(len(parts))]
    assert json.loads("".join(text for _index, _count, text in parts))["calibration"] == FULLEST


def test_a_rig_that_does_not_take_the_parts_is_sent_the_whole_next():
    commands = [json.loads(each)["command"] for one in rounds(11) for each in one]
    assert commands == ["part"] * 4 + ["calibration"] + ["part"] * 4


def test_a_calibration_holds_for_the_same_settings_under_another_id(api):
    api.log(0, 20, lambda second: {"volts": 1.3 if second < 10 else 2.1}, cal="old")
    gauges = [
        {"start_ms": at(1), "end_ms": at(6), "reference": 105},
        {"start_ms": at(11), "end_ms": at(16), "reference": 205},
    ]
    assert api.ask("POST", PATH, {"sensor": "pressure", "points": gauges})["numbers"] == approx([125, -57.5])
    api.log(20, 21, lambda _second: {}, cal="new", calibration=SETTINGS | {"full_scale_kpa": 500.0})
    assert api.get(PATH)[0]["in_force"]
    api.log(21, 22, lambda _second: {}, cal="other", calibration=SETTINGS | {"full_scale_kpa": 1000})
    assert not api.get(PATH)[0]["in_force"]


def test_pulses_that_were_counted_with_noise_calibrate_nothing(api):
    api.log(0, 80, lambda second: {"pulses": int(45 * second), "faults": ["flow_invalid"] * (second == 30)})
    bucket = {"start_ms": at(10), "end_ms": at(70), "reference": 6}
    assert "noise" in api.refusal("POST", PATH, {"sensor": "flow", "points": [bucket]})
