"""The settings file: the firmware's own checks, and those that `firmware install` adds."""

import pytest

from dripbench import InputError
from dripbench_rig import settings
from dripbench_station.boards.settings import for_board
from support.bench import GIVEN
from support.programs import ROOT


def test_the_example_settings_load_even_from_notepad(tmp_path):
    path = tmp_path / "settings.json"
    path.write_bytes(b"\xef\xbb\xbf" + (ROOT / "firmware/settings.example.json").read_bytes())
    assert settings.load(str(path))["pressure"]["full_scale_kpa"] == 500


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"pressure": {}}, "full_scale_kpa is missing"),
        ({"pressure": {"full_scale_kpa": "5 bar"}}, "pressure.full_scale_kpa must be a number"),
        ({"flow": {"pulses_per_liter": 450}}, "unknown key flow.pulses_per_liter"),
        ({"rate_hz": 0}, "rate_hz must be from"),
        ({"format": 2}, "format must be"),
        ({"rig": 'a"b'}, "rig must be"),
        ({"board": "uno"}, "board must be one of: esp32, esp32-c3"),
        ({"mqtt": {"host": "broker.invalid"}}, "IP address"),
        ({"mqtt": {"host": "127.0.0.1"}}, "wifi.ssid"),
        ({"mqtt": {"tls": {"name": "broker"}}}, "mqtt.tls.ca is missing"),
        ({"mqtt": {"tls": {"ca": "ca.der"}}}, "mqtt.tls.date"),
        ({"display": {"unit": "atm"}}, "display.unit must be one of: kPa"),
        ({"flow": {"curve": [[12, 451], [2, 480]]}}, "flows rising"),
        ({"flow": {"curve": [2, 480]}}, "flow.curve"),
        ({"pins": {"pressure": "0x50/A0"}}, "ADS1115 input"),
        ({"pins": {"pressure": "0x48/A0", "sda": None}}, "needs pins.sda"),
        ({"taps": [{}]}, "taps.1.pin is missing"),
        ({"taps": [{"pin": 35}] * 6}, "five at most"),
    ],
)
def test_a_mistake_in_the_settings_is_named(change, cause):
    with pytest.raises(settings.SettingsError, match=cause):
        settings.complete(GIVEN | change)


@pytest.mark.parametrize(
    ("board", "change", "cause"),
    [
        ("esp32", {"pins": {"pressure": 25}}, "pins.pressure: Pin 25"),  # ADC2
        ("esp32", {"pins": {"flow": 36}}, "pins.flow: Pin 36"),
        ("esp32", {"pins": {"flow": 12}}, "pins.flow: Pin 12"),
        ("esp32", {"pins": {"temperature": 35}}, "pins.temperature: Pin 35"),
        ("esp32", {"taps": [{"pin": 34}]}, "pins.pressure and taps.1.pin"),
        ("esp32", {"pressure": {"full_scale_kpa": 500, "divider": 1.5}}, "reaches 3.00 V"),
        ("esp32", {"pins": {"supply": 35}, "supply": {"divider": 2}}, "pins.supply: The signal"),
        ("esp32", {"board": "pico-w"}, "not for this board"),
        ("esp32-s3", {"pins": {"flow": 27}}, "pins.flow: Pin 27"),  # flash
        ("esp32-s3", {"pins": {"sda": 19}}, "pins.sda: Pin 19"),  # USB
        ("esp32-s3", {"pins": {"pressure": 11}}, "pins.pressure: Pin 11"),  # ADC2
        ("esp32-s3", {"board": "esp32-c3"}, "not for this board"),
        ("esp32-c3", {"pins": {"pressure": 2}}, "Use one of: 0, 1, 3, 4"),  # it decides how the chip boots
        ("esp32-c3", {"pressure": {"full_scale_kpa": 500, "divider": 1.6}}, "reads up to 2.5 V"),
        ("pico-2-w", {"pins": {"scl": 7}}, "even pin"),
        ("pico-w", {"pins": {"pressure": 29}}, "Use one of: 26, 27, 28"),
        ("pico-w", {"pins": {"scl": 7}}, "even pin"),
    ],
)
def test_wiring_that_the_board_cannot_serve_is_refused_before_it_is_installed(board, change, cause):
    with pytest.raises(InputError, match=cause):
        for_board(GIVEN | change, board)


def test_the_first_releases_settings_keep_their_meaning():
    given = GIVEN | {"format": 1, "wifi": {"ssid": "a"}, "mqtt": {"host": "127.0.0.1"}}
    whole = settings.complete(given)
    assert whole["mqtt"]["port"] == 1883
    assert whole["calibration"] == (
        '{"divider":2,"full_scale_kpa":500,"full_volts":4.5,"pulses_per_litre":450,"zero_volts":0.5}'
    )
