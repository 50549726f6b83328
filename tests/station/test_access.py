"""Who gets in. Every request goes to the station that the test starts, over loopback."""

import os
import re
import subprocess

import httpx
import psutil
import pytest
from paho.mqtt import MQTTException, publish

from support.programs import free_port, query, served, wait_for
from support.wires import reading


def ask(station, path, method="GET", **options):
    return httpx.request(method, station.url + path, trust_env=False, **options)


def listening(station):
    return {
        each.laddr.ip for each in psutil.Process(station.pid).net_connections() if each.status == "LISTEN"
    }


def test_by_default_only_this_computer_and_only_this_page(tmp_path):
    with served("station", "--db", tmp_path / "db", "--allow-host", "pi.test") as station:
        assert listening(station) == {"127.0.0.1"}
        assert ask(station, "/api/rigs", headers={"Host": "pi.test:80"}).status_code == 200
        assert ask(station, "/api/rigs", headers={"Host": "example.invalid"}).status_code == 400
        for origin, status in (
            (station.url, 204),
            ("http://example.invalid", 403),
            ("http://127.0.0.1:1", 403),
            ("null", 403),
        ):
            assert (
                ask(station, "/api/preferences", "PATCH", json={}, headers={"Origin": origin}).status_code
                == status
            )
        assert ask(station, "/api/campaigns", "POST", content=b" " * 100_001).status_code == 413
        nested = ask(
            station,
            "/api/campaigns",
            "POST",
            content=b"[" * 90_000,
            headers={"Content-Type": "application/json"},
        )
        assert nested.status_code == 400


def test_on_the_network_every_route_but_the_health_check_needs_the_token(tmp_path):
    port = free_port()
    command = ("station", "--db", tmp_path / "db", "--lan", "--mqtt", f"embedded:{port}")
    with served(*command, stdout=subprocess.PIPE, encoding="utf-8") as station:
        printed = "".join(iter(lambda: (line := station.stdout.readline()) * ("Ctrl-C" not in line), ""))
        token = (tmp_path / "db.token").read_text()
        assert "█" in printed and listening(station) == {"0.0.0.0"}
        assert os.name == "nt" or (tmp_path / "db.token").stat().st_mode & 0o77 == 0

        key = {"Authorization": f"Bearer {token}"}
        routes = ask(station, "/api/openapi.json", headers=key).json()["paths"]
        requests = [
            (method, re.sub("{.*?}", "1", path))
            for path in routes
            if path != "/healthz"
            for method in routes[path]
        ]
        others = (
            "/",
            "/?token=wrong",
            "/page/stream",
            "/page/invitation",
            "/page/static/app.js",
            "/api/docs",
            "/api/openapi.json",
        )
        for method, path in [*requests, *(("GET", path) for path in others)]:
            assert ask(station, path, method, headers={"Authorization": "Bearer wrong"}).status_code == 401, (
                path
            )
        assert ask(station, "/healthz").json() == {"ok": True}
        assert ask(station, "/healthz", headers=key).json()["links"]
        assert ask(station, "/", headers=key | {"Host": "example.invalid"}).status_code == 400

        message = {
            "topic": "dripbench/bench-1/readings",
            "payload": reading(0),
            "qos": 1,
            "hostname": "127.0.0.1",
            "port": port,
        }
        for login in (None, {"username": "rig", "password": token}):
            with pytest.raises(MQTTException):
                publish.single(**message, auth=login, keepalive=2)
        publish.single(
            **message, auth={"username": "rig", "password": re.search(r"password (\w+)", printed)[1]}
        )
        wait_for(lambda: query(tmp_path / "db", "SELECT 1 FROM readings"))


@pytest.mark.slow
def test_the_codes_address_lets_a_phone_in_and_it_stays_in_after_a_restart(page, tmp_path):
    command, port = ("station", "--db", tmp_path / "db", "--lan"), free_port()
    with served(*command, port=port) as station:
        page.goto(f"{station.url}/?token={(tmp_path / 'db.token').read_text()}")
        page.wait_for_selector("#waiting")
        assert "token" not in page.url
    with served(*command, port=port):
        page.reload()
        page.wait_for_selector("#waiting")
