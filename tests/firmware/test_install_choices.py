"""What `install` decides from a board's description of itself. This board only answers and keeps files."""

import json
import re
from contextlib import nullcontext

import pytest

from dripbench_rig.chips import board_of
from support.board import over_wifi
from support.hardware import MACHINES
from support.programs import ROOT, refusal, run, run_json

INSTALL = ("firmware", "install", "--serial", "COM9")
RANGE = {"pressure": {"full_scale_kpa": 500}}
CLASSIC_PINS = {"flow": 27, "temperature": 4, "pressure": 34, "supply": None, "sda": 21, "scl": 22}
TLS = over_wifi(8883, tls={"ca": "ca.der", "date": "2026-01-01"})
TOO_FAST = {"rate_hz": 10, "taps": [{"pin": f"0x48/A{number}"} for number in range(4)]}


class DescribedBoard:
    port = "COM9"

    def __init__(self):
        self.files = {}
        self.description = {
            "version": [1, 26],
            "bytecode": 6,
            "has_firmware": False,
            "id": "e6614c311b4a2c21",
        }
        self.become("esp32")

    def become(self, kind):
        platform = "rp2" if kind.startswith("pico") else "esp32"
        self.description |= {"platform": platform, "machine": MACHINES[kind]}

    def hold(self, settings, **description):
        """As a rig that was installed with these settings."""
        self.description |= {"has_firmware": True, "settings": json.dumps(RANGE | settings), **description}

    @property
    def settings(self):
        return json.loads(self.files["settings.json"])

    def ask(self, script):
        return self.description if "unique_id" in script else None

    def copy(self, folder):
        self.files |= {path.name: path.read_text() for path in folder.iterdir()}


@pytest.fixture
def board(monkeypatch):
    board = DescribedBoard()
    monkeypatch.setattr("dripbench_station.boards.install.stopped_board", lambda _port: nullcontext(board))
    monkeypatch.setattr("dripbench_station.boards.install.bundle", lambda _folder, _version: None)
    monkeypatch.setattr("dripbench_station.boards.install.wait_for_a_reading", lambda _board: None)
    return board


@pytest.fixture
def from_file(tmp_path):
    def options(settings):
        (tmp_path / "rig.json").write_text(json.dumps(RANGE | settings))
        return "--settings", tmp_path / "rig.json"

    return options


@pytest.mark.parametrize(
    ("chip", "kind"),
    [  # every family of MICROPY_HW_MCU_NAME in MicroPython's boards, from 1.22 to 1.29
        *((chip, "esp32") for chip in ("ESP32", "ESP32-D2WD", "ESP32-PICO-D4", "ESP32-UNICORE")),
        *((chip, "esp32-s3") for chip in ("ESP32S3", "ESP32-S3", "ESP32-S3-PICO-1-N8R2")),
        *((chip, "esp32-c3") for chip in ("ESP32C3", "ESP32-C3FH4")),
        *((chip, None) for chip in ("ESP32S2", "ESP32-C2", "ESP32-C5", "ESP32C6", "ESP32-H2", "ESP32-P4")),
        *(("RP2040", "pico-w"), ("RP2350", "pico-2-w"), ("RP2350-RISCV", "pico-2-w"), ("ESP8266", None)),
    ],
)
def test_a_board_is_known_by_its_chip(chip, kind):
    assert board_of(f"Generic ESP32 module with SPIRAM with {chip}") == kind


def test_another_chip_is_refused_by_name(board):
    board.description["machine"] = "ESP32C6 module with ESP32C6"
    assert "This is ESP32C6 module with ESP32C6" in refusal(*INSTALL, "--full-scale", "5 bar")
    assert board.files == {}


@pytest.mark.parametrize(
    ("kind", "pins"),
    [
        ("esp32-s3", {"flow": 5, "temperature": 4, "pressure": 1, "supply": 2, "sda": 8, "scl": 9}),
        ("esp32-c3", {"flow": 5, "temperature": 10, "pressure": 3, "supply": 4, "sda": 6, "scl": 7}),
    ],
)
def test_a_board_that_was_given_the_classic_pins_gets_its_own(board, kind, pins):
    board.become(kind)
    board.hold({"board": "esp32", "rig": "plot-7", "pins": CLASSIC_PINS | {"supply": 35}})
    assert run_json(*INSTALL)["board"] == kind
    assert (board.settings["rig"], board.settings["pins"]) == ("plot-7", pins)


@pytest.mark.parametrize(
    ("kind", "installed_as", "pins"),
    [
        ("esp32-s3", "esp32", CLASSIC_PINS | {"flow": 13, "pressure": "0x48/A0", "scl": 18}),
        (
            "pico-2-w",
            "pico-w",
            {"flow": 3, "temperature": 14, "pressure": 26, "supply": 27, "sda": 4, "scl": 5},
        ),
    ],
)
def test_a_board_that_worked_under_another_kinds_name_keeps_its_wiring(board, kind, installed_as, pins):
    board.become(kind)
    board.hold({"board": installed_as, "pins": pins})
    run_json(*INSTALL)
    assert (board.settings["board"], board.settings["pins"]) == (kind, pins)


def test_new_boards_get_names_of_their_own_even_from_the_example_settings(board):
    example = ("--settings", ROOT / "firmware/settings.example.json")
    names = []
    for unique_id in ("e6614c311b4a2c21", "e6614c311b4a2c22", "e6604c311b4a2c21", "e6614c311b4a2c21"):
        board.description["id"] = unique_id
        names.append(run_json(*INSTALL, *example)["rig"])
    assert len(set(names)) == 3 and names[0] == names[3]
    assert re.fullmatch("rig-[0-9a-f]{6}", names[0])
    assert run_json(*INSTALL, "--full-scale", "5 bar")["rig"] == names[0]


@pytest.mark.parametrize(("installed", "name"), [({"rig": "plot-7"}, "plot-7"), ({}, "bench-1")])
def test_an_installed_rig_keeps_its_name_unless_it_is_given_another(board, from_file, installed, name):
    board.hold(installed)
    assert run_json(*INSTALL)["rig"] == name
    assert run_json(*INSTALL, *from_file({}))["rig"] == name
    assert run_json(*INSTALL, *from_file({"rig": "north"}))["rig"] == "north"
    assert run_json(*INSTALL, *from_file({"rig": "north"}), "--rig", "south")["rig"] == "south"


def test_a_name_outlives_damaged_settings_and_another_programs_settings_give_none(board, from_file):
    board.description["settings"] = '{"rig": "plot-7", "pressure": {'
    assert run_json(*INSTALL, *from_file({}))["rig"] == "plot-7"
    board.description["settings"] = '{"colour": "red"}'
    assert run_json(*INSTALL, *from_file({}))["rig"].startswith("rig-")


def test_tls_is_refused_before_micropython_1_25_whether_it_is_new_or_kept(board, from_file):
    board.hold(TLS, version=[1, 24])
    assert "TLS needs MicroPython 1.25 or later, and this board has 1.24" in refusal(*INSTALL)
    assert "TLS needs MicroPython 1.25" in refusal(*INSTALL, *from_file(TLS))
    assert board.files == {}
    run_json(*INSTALL, *from_file(over_wifi(1883)))
    board.description["version"] = [1, 25]
    run_json(*INSTALL)
    assert board.settings["mqtt"]["tls"]["ca"] == "ca.der"


def test_a_rate_that_cannot_be_kept_is_refused_but_does_not_bar_an_upgrade(board, from_file):
    assert "cannot keep 10 readings a second" in refusal(*INSTALL, *from_file(TOO_FAST))
    assert board.files == {}
    board.hold(TOO_FAST)
    upgrade = run(*INSTALL)
    assert (upgrade.exit_code, board.settings["rate_hz"]) == (0, 10)
    assert "cannot keep 10 readings a second" in upgrade.stderr


def test_only_a_calibration_id_in_an_earlier_spelling_is_handed_on(board):
    board.hold({}, calibration='{"divider":2,"full_scale_kpa":500}')
    run_json(*INSTALL)
    assert "issued.json" not in board.files
    board.hold({}, calibration='{"divider":2,"full_scale_kpa":500.0}')
    run_json(*INSTALL)
    assert board.files["issued.json"] == '{"divider":2,"full_scale_kpa":500.0}'
