"""What can be tried of docker/ without a container engine. tests/install has the image's own steps."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from support.programs import (
    DRIPBENCH,
    ROOT,
    free_port,
    health,
    is_listening,
    query,
    require,
    running,
    served,
    wait_for,
)
from support.wires import line, next_reply, pseudo_terminal, reading

DOCKER = ROOT / "docker"
COMPOSE = yaml.safe_load((DOCKER / "compose.yaml").read_text())
PASSWORD = "-a p@ss/w:rd"


def environment(service, **settings):
    """A service's variables. The shell fills in ${…} as Compose does."""
    written = COMPOSE["services"][service]["environment"]
    script = "".join(f'echo "{value}"\n' for value in written.values())
    filled = subprocess.run(
        [require("sh"), "-c", script], env=settings, capture_output=True, text=True, check=True
    )
    return dict(zip(written, filled.stdout.splitlines(), strict=True))


def test_the_compose_file_fits_its_schema():
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    assert subprocess.run([*command, DOCKER / "compose.yaml"]).returncode == 0


def test_no_password_is_built_in():
    example = dict(re.findall(r"^(\w+)=(.*)", (DOCKER / "example.env").read_text(), re.MULTILINE))
    assert set(example) == set(re.findall(r"\$\{(\w+)", (DOCKER / "compose.yaml").read_text()))
    for service in ("station", "mosquitto"):
        with pytest.raises(subprocess.CalledProcessError):
            environment(service, **example | {"STATION_ADDRESS": "pi"})
    started = subprocess.run(
        [require("sh"), DOCKER / "mosquitto/start.sh"], env={}, capture_output=True, text=True
    )
    assert started.returncode and "needs a password" in started.stderr


@pytest.mark.slow
def test_the_station_logs_in_to_the_broker_and_nobody_else_does(tmp_path):
    port = free_port()
    for file in (DOCKER / "mosquitto").iterdir():
        text = file.read_text().replace("/tmp/", f"{tmp_path}/").replace("/mosquitto/config", str(tmp_path))
        (tmp_path / file.name).write_text(
            text.replace("listener 1883", f"user root\nlistener {port} 127.0.0.1")
        )
    programs = {"PATH": f"{Path(require('mosquitto')).parent}{os.pathsep}{os.environ['PATH']}"}
    settings = {"STATION_ADDRESS": "pi", "MQTT_PASSWORD": PASSWORD, "RIG_DEVICE": "/dev/ttyUSB0"}

    with (
        running([require("sh"), tmp_path / "start.sh"], env=programs | environment("mosquitto", **settings)),
        pseudo_terminal() as (rig, device),
    ):
        wait_for(lambda: is_listening(port))
        variables = os.environ | {"XDG_DATA_HOME": str(tmp_path)}
        for name, value in environment("station", **settings).items():
            variables[name] = value.replace("mosquitto:1883", f"127.0.0.1:{port}").replace("/dev/rig", device)
        with served("station", "--db", tmp_path / "a.db", env=variables):
            os.write(rig, line(reading(0)))
            assert next_reply(rig)["ack"] == 0
        for user in ("rig:wrong@", ""):
            with served(
                "station",
                "--db",
                tmp_path / "a.db",
                "--mqtt",
                f"mqtt://{user}127.0.0.1:{port}",
                healthy=False,
            ) as station:
                wait_for(
                    lambda url=station.url: health(url).json()["links"][0]["problem"] == "Not authorized"
                )


@pytest.mark.slow
def test_the_systemd_units_command_starts_a_station_and_stops_cleanly(tmp_path):
    (start,) = re.findall(r"^ExecStart=\S+ (.*)", (DOCKER / "dripbench.service").read_text(), re.MULTILINE)
    port = free_port()
    # Without "--serial auto", which would open this computer's own devices.
    changes = {
        "/var/lib/dripbench": tmp_path.as_posix(),
        "8420": port,
        "1883": free_port(),
        "--serial auto": "",
    }
    arguments = re.sub("|".join(changes), lambda found: str(changes[found[0]]), start)
    with running([*DRIPBENCH, *shlex.split(arguments)]) as station:
        wait_for(lambda: (answer := health(f"http://127.0.0.1:{port}")) and answer.status_code == 200)
    assert station.returncode == 0 or os.name == "nt"
    assert query(tmp_path / "station.db", "SELECT count(*) AS n FROM readings") == [{"n": 0}]
