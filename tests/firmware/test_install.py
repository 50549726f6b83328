"""`dripbench firmware`, through the real mpremote, on real MicroPython with a real littlefs."""

import json
import re
import zlib

import pytest
import trustme
from pytest import approx

from dripbench_station.boards.remote import stopped_board
from support.board import Board, over_wifi
from support.programs import free_port, health, mosquitto, query, refusal, run, run_json, served, wait_for
from support.wires import pseudo_terminal


def install(board, *options):
    return run_json("firmware", "install", "--serial", board.port, *options)


def readings_said(board):
    messages = re.findall(rb'({"v":1,"rig".*})\*[0-9a-f]{8}', bytes(board.cable.said))
    return [json.loads(message) for message in messages]


def check(board):
    result = run("firmware", "check", "--serial", board.port, "--json")
    assert result.stdout, result.stderr
    found = json.loads(result.stdout)
    assert result.exit_code == (0 if found["ok"] else 1)
    return {part["part"]: (part["ok"], part["detail"]) for part in found["parts"]}


@pytest.mark.slow
def test_install_ends_with_a_reading_even_from_a_rig_that_does_not_send_over_usb(tmp_path):
    (tmp_path / "rig.json").write_text(json.dumps({"serial": False, "pressure": {"full_scale_kpa": 500}}))
    with Board(tmp_path, "esp32-c3") as board:
        done = install(board, "--settings", tmp_path / "rig.json")
        assert (done["board"], done["pins"]["pins.pressure"]) == ("esp32-c3", 3)
        assert done["rig"].startswith("rig-")
        first = readings_said(board)[0]
    assert (first["rig"], first["pressure"]) == (done["rig"], approx(205.5, abs=0.2))


@pytest.mark.soak
def test_a_rig_that_does_not_start_is_not_reported_as_running(tmp_path):
    with Board(tmp_path, "pico-w") as board:
        board.hardware.board = "esp32-c3"  # which gives it no pin 15
        problem = refusal("firmware", "install", "--serial", board.port, "--full-scale", "5 bar")
    assert "sends no reading" in problem
    assert problem.endswith("ValueError: invalid pin")


@pytest.mark.soak
def test_an_s3_as_0_1_0_left_it_gets_its_own_pins_and_keeps_its_name_and_calibration_id(tmp_path):
    issued = '{"divider":2,"full_scale_kpa":500.0,"full_volts":4.5,"pulses_per_litre":450,"zero_volts":0.5}'
    classic = {"flow": 27, "temperature": 4, "pressure": 34, "supply": None, "sda": 21, "scl": 22}
    files = {
        "settings.json": json.dumps(
            {"board": "esp32", "pins": classic, "pressure": {"full_scale_kpa": 500.0}}
        ),
        "dripbench_rig/__init__.py": "",
        "dripbench_rig/start.py": f"def load_settings(): return {{'calibration': {issued!r}}}",
    }
    (tmp_path / "rig.json").write_text('{"pressure": {"full_scale_kpa": 500}}')
    with Board(tmp_path, "esp32-s3") as board:
        with stopped_board(str(board.port)) as prompt:
            prompt.ask(
                f"import os\nos.mkdir('dripbench_rig')\nfor name, text in {files!r}.items():\n"
                "    with open(name, 'w') as file: print(file.write(text))"
            )
        for options in ((), ("--settings", tmp_path / "rig.json")):
            assert install(board, *options)["pins"]["pins.flow"] == 5
            last = readings_said(board)[-1]
            assert (last["rig"], last["cal"]) == ("bench-1", f"{zlib.crc32(issued.encode()):08x}")


@pytest.mark.soak
def test_from_a_blank_board_to_a_log_with_a_check_and_an_upgrade_on_the_way(tmp_path):
    with Board(tmp_path, "pico-w") as board:
        with stopped_board(str(board.port)) as prompt:
            prompt.ask("with open('main.py', 'w') as file: print(file.write('pass'))")
        assert "--full-scale" in refusal("firmware", "install", "--serial", board.port)
        done = install(board, "--full-scale", "5 bar", "--rig", "plot-7")
        assert (done["board"], done["pins"]["pins.flow"], done["kept"]) == ("pico-w", 15, "main.old")
        wait_for(lambda: b'"seq":3,' in board.cable.said)

        board.hardware.probe.is_plugged = False
        found = check(board)
        assert found["pressure"] == (True, "205.4 kPa")
        assert (found["temperature"][0], found["lcd"]) == (False, (True, "I2C 0x3f"))
        assert found["flow"][1].endswith("L/min, counted in hardware")

        assert install(board) == done | {"kept": None}
        with served("station", "--db", tmp_path / "db", "--serial", board.port):
            assert "stop any station" in refusal("firmware", "check", "--serial", board.port)
            # The run before the check was never heard, and was saved as the rig stopped.
            wait_for(
                lambda: query(tmp_path / "db", "SELECT 1 FROM readings WHERE time_uncertain AND seq = 3")
            )
    (row, *_others) = run_json("export", "--db", tmp_path / "db", "--rig", "plot-7")["readings"]
    assert row["pressure_kpa"] == approx(205.5, abs=0.2)


@pytest.mark.soak
def test_tls_from_the_rig_and_from_the_station(tmp_path):
    port, authority = free_port(), trustme.CA()
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    trustme.CA().cert_pem.write_to_path(tmp_path / "other.pem")
    authority.issue_cert("127.0.0.1", "broker.test").private_key_and_cert_chain_pem.write_to_path(
        tmp_path / "broker.pem"
    )
    listener = [
        "allow_anonymous true",
        *(f"{key} {tmp_path / 'broker.pem'}" for key in ("certfile", "keyfile")),
    ]

    def settings(ca):
        given = over_wifi(port, tls={"ca": ca, "name": "broker.test"}) | {"pressure": {"full_scale_kpa": 500}}
        (tmp_path / "rig.json").write_text(json.dumps(given), encoding="utf-16")
        return "--settings", tmp_path / "rig.json"

    def station(ca, **options):
        link = ("--mqtt", f"mqtts://127.0.0.1:{port}", "--mqtt-ca", tmp_path / ca)
        return served("station", "--db", tmp_path / "db", *link, **options)

    with mosquitto(tmp_path, port, *listener), Board(tmp_path, "esp32", heap="heapsize=120k") as board:
        install(board, *settings("other.pem"))
        is_ok, why = check(board)["mqtt"]
        assert not is_ok and "certificate" in why.lower()
        with station("other.pem", healthy=False) as doubting:
            wait_for(lambda: "CERTIFICATE_VERIFY_FAILED" in health(doubting.url).text)

        install(board, *settings("ca.pem"))
        board.cable.said.clear()  # of mpremote's own dealings
        with station("ca.pem"):
            wait_for(
                lambda: len(query(tmp_path / "db", "SELECT 1 FROM readings WHERE NOT time_uncertain")) > 5
            )
            wait_for(lambda: board.hardware.lcd.lines[0].endswith("MQTT"))
        assert board.complaints() == []


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"rig": "a",\n}', "rig.json, line 2: This is not valid JSON"),
        ('{"rig": "a", "rig": "b"}', '"rig" is there twice'),
        ("[" * 3000, "not valid JSON"),
        ("0," * 3000, "limit of 4000"),
    ],
    ids=["comma", "twice", "nested", "long"],
)
def test_a_bad_file_is_refused_before_the_board_is_touched(tmp_path, text, cause):
    (tmp_path / "rig.json").write_text(text)
    assert cause in refusal(
        "firmware", "install", "--serial", tmp_path / "none", "--settings", tmp_path / "rig.json"
    )


def test_a_port_without_micropython_is_named(monkeypatch):
    monkeypatch.setattr("dripbench_station.boards.remote._STOP_SECONDS", 0.1)
    with pseudo_terminal() as (_rig, name):
        assert "No MicroPython answers" in refusal("firmware", "check", "--serial", name)
