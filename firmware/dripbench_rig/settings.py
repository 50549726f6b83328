"""The rig's settings file: its defaults, and the checks that keep a slip from becoming a wrong number."""

import json
import sys

from dripbench_rig import calibration_id, chips

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    Settings = dict[str, Any]

FORMAT = 1

UNITS = ("kPa", "bar", "psi", "kgf/cm2", "m")

_NAME_LETTERS = "abcdefghijklmnopqrstuvwxyz0123456789"
_NULL = type(None)
_NUMBER = (float, int)
_INPUT = (int, str, _NULL)
_TEXT = (None, (str,))
_TYPE_NAMES = {
    float: "a number",
    int: "a whole number",
    str: "a text in quotes",
    bool: "true or false",
    list: "a list in square brackets",
}


class SettingsError(Exception):
    def __init__(self, problem: str) -> None:
        super().__init__("settings.json: " + problem)


def _transducer(like: "Settings") -> "Settings":
    return {
        "full_scale_kpa": (like.get("full_scale_kpa"), _NUMBER, 1, 10_000),
        "zero_volts": (like.get("zero_volts", 0.5), _NUMBER, 0, 10),
        "full_volts": (like.get("full_volts", 4.5), _NUMBER, 0, 10),
        "divider": (like.get("divider", 2), _NUMBER, 1, 10),
        "shunt_ohms": (like.get("shunt_ohms"), _NUMBER + (_NULL,), 10, 160),
    }


def _schema(board: str) -> "Settings":
    """Each key's default and types, then a number's range or a text's choices."""
    return {
        "format": (FORMAT, (int,), 1, FORMAT),
        "board": (board, (str,)),
        "rig": ("bench-1", (str,)),
        "rate_hz": (2, _NUMBER, 0.2, 10),
        "serial": (True, (bool,)),
        "simulated": (False, (bool,)),
        "adc_reference_volts": (3.27, _NUMBER, 2.5, 3.4),
        "pins": {
            name: (number, _INPUT if name in ("pressure", "supply") else (int, _NULL), 0, 48)
            for name, number in chips.DEFAULT_PINS[board].items()
        },
        "flow": {"pulses_per_litre": (450, _NUMBER, 1, 100_000), "curve": (None, (list,))},
        "pressure": _transducer({}),
        "supply": {"divider": (3, _NUMBER, 1, 10), "nominal_volts": (5, _NUMBER, 3, 12)},
        "taps": ([], (list,)),
        "display": {
            "unit": ("kPa", (str,), UNITS),
            "language": ("en", (str,), ("en", "es")),
            "backpack": ("usual", (str,), ("usual", "inverted", "mjkdz")),
        },
        "outbox": {"flash": (True, (bool,)), "flush_seconds": (30, (int,), 1, 120)},
        "wifi": {"ssid": _TEXT, "password": _TEXT},
        "mqtt": {
            "host": _TEXT,
            "port": (None, (int,), 1, 65535),
            "user": _TEXT,
            "password": _TEXT,
            "tls": {"ca": _TEXT, "name": _TEXT, "date": _TEXT},
        },
    }


def _require(condition: object, problem: str) -> None:
    if not condition:
        raise SettingsError(problem)


def _fill(given: "Any", schema: "Settings", prefix: str = "") -> "Settings":
    _require(isinstance(given, dict), f"{prefix[:-1] or 'the file'} must hold keys and values between braces")
    for key in given:
        _require(key in schema, f"unknown key {prefix}{key}; use one of: {', '.join(sorted(schema))}")
    filled = {}
    for key, rule in schema.items():
        name = prefix + key
        if isinstance(rule, dict):
            filled[key] = _fill(given.get(key, {}), rule, name + ".")
            continue
        value = filled[key] = given.get(key, rule[0])
        _require(key not in given or type(value) in rule[1], f"{name} must be {_TYPE_NAMES[rule[1][0]]}")
        if len(rule) == 3:
            _require(value in rule[2], f"{name} must be one of: {', '.join(rule[2])}")
        elif len(rule) == 4 and type(value) in _NUMBER:
            _require(rule[2] <= value <= rule[3], f"{name} must be from {rule[2]} to {rule[3]}")
    return filled


def _are_numbers(text: str, separator: str, *limits: int) -> bool:
    parts = text.split(separator)
    return len(parts) == len(limits) and all(p.isdigit() and int(p) <= most for p, most in zip(parts, limits))


def _check_input(name: str, pin: object, pins: "Settings") -> None:
    if isinstance(pin, str):
        is_ads = len(pin) == 7 and pin[:3] + pin[4:6] == "0x4/A" and pin[3] in "89ABab" and pin[6] in "0123"
        _require(is_ads, name + ' must be a pin\'s number, or an ADS1115 input from "0x48/A0" to "0x4B/A3"')
        _require(None not in (pins["sda"], pins["scl"]), name + " needs pins.sda and pins.scl")


def _complete_pressures(settings: "Settings") -> None:
    pins, inlet = settings["pins"], settings["pressure"]
    _require(len(settings["taps"]) <= 5, "taps holds five at most")
    _check_input("pins.supply", pins["supply"], pins)
    fitted = [] if pins["pressure"] is None else [("pressure.", "pins.pressure", pins["pressure"], inlet)]
    schema = _transducer(inlet)
    taps: list[Settings] = []
    schema["pin"] = (None, _INPUT, 0, 48)
    for given in settings["taps"]:
        prefix = f"taps.{len(taps) + 1}."
        taps.append(_fill(given, schema, prefix))
        fitted.append((prefix, prefix + "pin", taps[-1]["pin"], taps[-1]))
    settings["taps"] = taps
    for prefix, pin_name, pin, transducer in fitted:
        _require(pin is not None, pin_name + " is missing")
        _check_input(pin_name, pin, pins)
        # No default can be right for every transducer, and a wrong one would scale every pressure in silence.
        _require(transducer["full_scale_kpa"], prefix + "full_scale_kpa is missing; copy it from the label")
        is_rising = transducer["zero_volts"] < transducer["full_volts"]
        _require(is_rising, f"{prefix}full_volts must be above {prefix}zero_volts")


def _check_curve(curve: "Any") -> None:
    form = "flow.curve must be up to ten points of [L/min, pulses per litre], the flows rising"
    _require(len(curve) <= 10, form)
    last = 0
    for point in curve:
        is_pair = isinstance(point, list) and len(point) == 2
        _require(is_pair and all(type(each) in _NUMBER and 0 < each <= 100_000 for each in point), form)
        _require(point[0] * point[1] > last, form)
        last = point[0] * point[1]


def _complete_broker(broker: "Settings", ssid: str | None) -> None:
    host, tls = broker["host"], broker["tls"]
    # MicroPython's name lookup blocks, which would hold up the sampling.
    is_address = host is None or _are_numbers(host, ".", 255, 255, 255, 255)
    _require(is_address, "mqtt.host must be an IP address, not a name")
    _require(bool(host) == bool(ssid), "mqtt.host and wifi.ssid go together; give both or neither")
    _require(tls["ca"] or not (tls["name"] or tls["date"]), "mqtt.tls.ca is missing")
    is_dated = _are_numbers(tls["date"] or "", "-", 2099, 12, 31)
    _require(is_dated or not tls["ca"], 'mqtt.tls.date must be a date such as "2026-12-31"')
    broker["port"] = broker["port"] or (8883 if tls["ca"] else 1883)


def _board(given: "Any") -> str:
    """Return the board that the settings name, or else the one that this runs on."""
    board = chips.board_of(getattr(sys.implementation, "_machine", "")) or "esp32"
    if isinstance(given, dict):
        board = str(given.get("board", board))
    _require(board in chips.DEFAULT_PINS, "board must be one of: " + ", ".join(sorted(chips.DEFAULT_PINS)))
    return board


def complete(given: "Any") -> "Settings":
    """Return `given` with every default filled in, and two keys that follow from the others.

    `calibration` is the text of what turns raw values into values, and `adc_highest_volts` is the top of the
    range of the board's own ADC.
    """
    board = _board(given)
    settings = _fill(given, _schema(board))

    name = settings["rig"].lower()
    is_plain = 0 < len(name) <= 32 and name[0] in _NAME_LETTERS and not name.strip(_NAME_LETTERS + "-_")
    _require(is_plain, "rig must be up to 32 plain letters, digits, - and _, and start with no sign")
    _complete_pressures(settings)
    _check_curve(settings["flow"]["curve"] or [])
    _complete_broker(settings["mqtt"], settings["wifi"]["ssid"])

    settings["calibration"] = calibration_id.describe(settings)
    settings["adc_highest_volts"] = chips.highest_volts(board, settings["adc_reference_volts"])
    return settings


def load(path: str) -> "Settings":
    try:
        with open(path, "rb") as file:
            data = file.read()
        if data.startswith(b"\xef\xbb\xbf"):  # Notepad's byte-order mark
            data = data[3:]
        given = json.loads(data)
    except OSError:
        raise SettingsError("the file is missing; start from settings.example.json")  # noqa: B904
    except ValueError:
        raise SettingsError("this is not valid JSON in UTF-8; check its commas and quotes")  # noqa: B904
    return complete(given)
