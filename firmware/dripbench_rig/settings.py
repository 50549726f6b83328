"""The rig's settings file: its defaults, and the checks that keep a slip from becoming a wrong number."""

import json
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    Settings = dict[str, Any]

FORMAT = 1

_PINS = {
    "esp32": {"flow": 27, "temperature": 4, "pressure": 34, "sda": 21, "scl": 22},
    "pico-w": {"flow": 15, "temperature": 14, "pressure": 26, "sda": 4, "scl": 5},
}
_NAME_LETTERS = "abcdefghijklmnopqrstuvwxyz0123456789"
_NUMBER = (float, int)
_TYPE_NAMES = {float: "a number", int: "a whole number", str: "a text in quotes", bool: "true or false"}


class SettingsError(Exception):
    def __init__(self, problem: str) -> None:
        super().__init__("settings.json: " + problem)


def _schema(board: str) -> "Settings":
    """Each key's default, its types and, for a number, its range."""
    return {
        "format": (FORMAT, (int,), 1, FORMAT),
        "board": (board, (str,)),
        "rig": ("bench-1", (str,)),
        "rate_hz": (2, _NUMBER, 0.2, 10),
        "serial": (True, (bool,)),
        "simulated": (False, (bool,)),
        "pins": {name: (number, (int, type(None)), 0, 48) for name, number in _PINS[board].items()},
        "flow": {"pulses_per_litre": (450, _NUMBER, 1, 100_000)},
        "pressure": {
            "full_scale_kpa": (None, _NUMBER, 1, 10_000),
            "zero_volts": (0.5, _NUMBER, 0, 10),
            "full_volts": (4.5, _NUMBER, 0, 10),
            "divider": (2, _NUMBER, 1, 10),
        },
        "wifi": {"ssid": (None, (str,)), "password": (None, (str,))},
        "mqtt": {
            "host": (None, (str,)),
            "port": (1883, (int,), 1, 65535),
            "user": (None, (str,)),
            "password": (None, (str,)),
        },
    }


def _fill(given: "Any", schema: "Settings", prefix: str = "") -> "Settings":
    if not isinstance(given, dict):
        raise SettingsError(f"{prefix[:-1] or 'the file'} must hold keys and values between braces")
    for key in given:
        if key not in schema:
            raise SettingsError(f"unknown key {prefix}{key}; use one of: {', '.join(sorted(schema))}")
    filled = {}
    for key, rule in schema.items():
        if isinstance(rule, dict):
            filled[key] = _fill(given.get(key, {}), rule, prefix + key + ".")
            continue
        value = filled[key] = given.get(key, rule[0])
        if key in given and type(value) not in rule[1]:
            raise SettingsError(f"{prefix}{key} must be {_TYPE_NAMES[rule[1][0]]}")
        if value is not None and len(rule) > 2 and not rule[2] <= value <= rule[3]:
            raise SettingsError(f"{prefix}{key} must be from {rule[2]} to {rule[3]}")
    return filled


def _is_address(host: str) -> bool:
    parts = host.split(".")
    return len(parts) == 4 and all(part.isdigit() and int(part) < 256 for part in parts)


def complete(given: "Any") -> "Settings":
    """`given` with every default filled in. Raises `SettingsError` for anything amiss."""
    board = "pico-w" if sys.platform == "rp2" else "esp32"
    if isinstance(given, dict):
        board = str(given.get("board", board))
    if board not in _PINS:
        raise SettingsError("board must be esp32 or pico-w")
    settings = _fill(given, _schema(board))

    name, pressure, host = settings["rig"].lower(), settings["pressure"], settings["mqtt"]["host"]
    if not 0 < len(name) <= 32 or name[0] not in _NAME_LETTERS or name.strip(_NAME_LETTERS + "-_"):
        raise SettingsError("rig must be up to 32 plain letters, digits, - and _, and start with no sign")
    # No default can be right for every transducer, and a wrong one would scale every pressure in silence.
    if settings["pins"]["pressure"] is not None and pressure["full_scale_kpa"] is None:
        raise SettingsError("pressure.full_scale_kpa is missing; copy it from the transducer's label")
    if pressure["zero_volts"] >= pressure["full_volts"]:
        raise SettingsError("pressure.full_volts must be above pressure.zero_volts")
    # MicroPython's name lookup blocks, which would hold up the sampling.
    if host is not None and not _is_address(host):
        raise SettingsError("mqtt.host must be an IP address, not a name")
    if bool(host) != bool(settings["wifi"]["ssid"]):
        raise SettingsError("mqtt.host and wifi.ssid go together; give both or neither")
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
