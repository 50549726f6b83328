"""A rig's settings on their way to a board: the firmware's own checks, and those of the board's pins."""

import json
from collections import Counter
from pathlib import Path
from typing import Any

from dripbench.errors import InputError
from dripbench.i18n import _, listing
from dripbench.text import FileError, read_text
from dripbench_station.resources import make_firmware_importable

Settings = dict[str, Any]

_LARGEST_FILE = 4000
_ESP32_OUTPUTS = {4, 5, 13, 14, 15, 16, 17, 18, 19, 21, 22, 23, 25, 26, 27, 32, 33}
_PICO_PINS = {*range(23), 26, 27, 28}
# An ESP32's 36 and 39 make phantom pulses, 34 to 39 cannot drive or pull a line, 0, 2 and 12 decide how it
# boots, and Wi-Fi takes the ADC of every pin below 32.
_USABLE = {
    "esp32": {"analogue": {32, 33, 34, 35, 36, 39}, "flow": _ESP32_OUTPUTS | {34, 35}, "bus": _ESP32_OUTPUTS},
    "pico-w": {"analogue": {26, 27, 28}, "flow": _PICO_PINS, "bus": _PICO_PINS},
}
_HIGHEST_VOLTS = {"esp32": 2.45, "pico-w": 3.2, "ads1115": 3.25}


def read(path: Path) -> Settings:
    text = read_text(path)
    if len(" ".join(text.split())) > _LARGEST_FILE:
        raise FileError(
            path, _("The file is longer than the limit of {size} characters.", size=_LARGEST_FILE)
        )
    return parse(text, path)


def parse(text: str, path: Path) -> Settings:
    def once_each(pairs: list[tuple[str, Any]]) -> Settings:
        for key, count in Counter(key for key, _value in pairs).items():
            if count > 1:
                raise FileError(path, _('The key "{key}" is there twice. Keep one.', key=key))
        return dict(pairs)

    try:
        given = json.loads(text.removeprefix("\ufeff"), object_pairs_hook=once_each)
    except (json.JSONDecodeError, RecursionError) as error:
        problem = _("This is not valid JSON. Check its commas, quotes and braces.")
        raise FileError(path, problem, line=getattr(error, "lineno", None)) from None
    if not isinstance(given, dict):
        raise FileError(path, _("This is not valid JSON. Check its commas, quotes and braces."))
    return given


def for_board(given: Settings, board: str) -> Settings:
    """`given`, checked, with its board and every pin written out. Messages of the firmware are in English."""
    make_firmware_importable()
    from dripbench_rig import settings as firmware

    if given.get("board", board) != board:
        raise InputError(
            _("These settings are not for this board, which is of the kind {board}.", board=board)
        )
    try:
        whole = firmware.complete(given | {"board": board})
    except firmware.SettingsError as error:
        raise InputError(str(error).partition(": ")[2] + ".") from None
    _check_pins(whole)
    _check_voltages(whole)
    return {"format": firmware.FORMAT, **given, "board": board, "rig": whole["rig"], "pins": whole["pins"]}


def fitted_pins(settings: Settings) -> dict[str, int | str]:
    """By the name of their key."""
    pins = {f"pins.{name}": pin for name, pin in settings["pins"].items() if pin is not None}
    return pins | {f"taps.{number}.pin": tap["pin"] for number, tap in enumerate(settings.get("taps", ()), 1)}


def _check_pins(settings: Settings) -> None:
    taken: dict[str, str] = {}
    for key, pin in fitted_pins(settings).items():
        if (other := taken.setdefault(str(pin).lower(), key)) != key:
            raise InputError(_("{one} and {other} are the same pin. Move one.", one=other, other=key))
        uses = {"pins.flow": "flow", "pins.temperature": "bus", "pins.sda": "bus", "pins.scl": "bus"}
        usable = _USABLE[settings["board"]][uses.get(key, "analogue")]
        if isinstance(pin, int) and pin not in usable:
            raise InputError(
                _(
                    "{key}: Pin {pin} cannot do this. Use one of: {pins}.",
                    key=key,
                    pin=pin,
                    pins=listing(sorted(usable), 30),
                )
            )
    sda, scl = settings["pins"]["sda"], settings["pins"]["scl"]
    if settings["board"] == "pico-w" and None not in (sda, scl) and (sda % 2 or scl % 4 != sda % 4 + 1):
        raise InputError(_("On a Pico, take an even pin for pins.sda and the next for pins.scl."))


def _check_voltages(settings: Settings) -> None:
    """A signal that the converter cannot follow would be a fault at high pressure only, out in the field."""
    signals = {"pins.supply": 1.05 * settings["supply"]["nominal_volts"] / settings["supply"]["divider"]}
    transducers = {f"taps.{number}.pin": tap for number, tap in enumerate(settings["taps"], 1)}
    for key, each in (transducers | {"pins.pressure": settings["pressure"]}).items():
        signals[key] = (
            0.02 * each["shunt_ohms"] if each["shunt_ohms"] else each["full_volts"] / each["divider"]
        )
    for key, pin in fitted_pins(settings).items():
        highest = _HIGHEST_VOLTS["ads1115" if isinstance(pin, str) else settings["board"]]
        if signals.get(key, 0) > highest:
            raise InputError(
                _(
                    "{key}: The signal reaches {volts:.2f} V, and this input reads up to {highest} V. "
                    "Use a larger divider or a smaller shunt.",
                    key=key,
                    volts=signals[key],
                    highest=highest,
                )
            )
