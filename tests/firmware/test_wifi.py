"""The way to the broker, in simulated time: a dead link, an old MicroPython, and two rigs of one name."""

import asyncio
import errno
import json
from collections import defaultdict

import pytest

from support.bench import Bench
from support.board import over_wifi

NO_SENSORS = {"flow": None, "temperature": None, "sda": None}


class Broker:
    """An MQTT 3.1.1 broker, with a station behind it that acknowledges to all who are logged in."""

    def __init__(self, wlan):
        self.wlan = wlan
        self.is_running = True
        self.missed_boot = None
        self.logins = []
        self.clients = {}
        self.stored = defaultdict(set)

    async def open_connection(self, _host, _port):
        if self.wlan.is_dead:
            await asyncio.Event().wait()
        if not self.is_running:
            raise OSError(errno.ECONNRESET, "lwIP's word for a closed port")
        client = Client(self)
        return client.reader, client

    def log_in(self, client, name):
        if name in self.clients:  # section 3.1.4 of the standard
            self.clients[name].reader.feed_eof()
        self.clients[name] = client
        self.logins.append(name)
        client.reader.feed_data(b"\x20\x02\0\0")

    def store(self, reading):
        if reading["boot"] == self.missed_boot:
            return
        stored = self.stored[reading["boot"]]
        stored.add(reading["seq"])
        wanted = reading["held"]
        while wanted in stored:
            wanted += 1
        body = b"\0\3ack" + json.dumps({"boot": reading["boot"], "ack": wanted - 1}).encode()
        for client in self.clients.values():
            client.reader.feed_data(bytes([0x30, len(body)]) + body)


class Client:
    def __init__(self, broker):
        self.reader = asyncio.StreamReader()
        self._broker = broker

    def write(self, packet):
        if self._broker.wlan.is_dead:
            return
        if packet[0] == 0x10:
            payload = packet[packet.index(b"MQTT") + 8 :]
            self._broker.log_in(self, payload[2 : 2 + int.from_bytes(payload[:2])])
        elif packet[0] == 0x30:
            self._broker.store(json.loads(packet[packet.index(b'{"v"') :]))

    async def drain(self):
        await asyncio.sleep(0)

    def close(self):
        pass

    wait_closed = drain


def wireless_rig(**given):
    return Bench("pico-w", pins=NO_SENSORS, serial=False, **over_wifi(1883), **given)


@pytest.fixture
def bench(monkeypatch):
    with wireless_rig() as bench:
        bench.broker = Broker(bench.wlan)
        monkeypatch.setattr(asyncio, "open_connection", bench.broker.open_connection)
        yield bench


@pytest.fixture
def twin(bench):
    twin = wireless_rig(loop=bench.loop)
    twin.unique_id = bytes.fromhex("e6614c311b4a2c22")
    yield twin
    twin.cut_power()


def assert_all_delivered(bench, broker):
    outbox = bench.rig.outbox
    assert broker.stored[outbox.boot.token] == set(range(outbox.end))
    assert len(outbox) == 0


def test_a_dead_link_that_says_it_is_connected_is_joined_again_within_a_minute(bench):
    bench.run(5.2)
    for joins in (2, 3):
        bench.wlan.is_dead = True
        bench.run(60)
        assert bench.wlan.joins == joins
        assert_all_delivered(bench, bench.broker)


def test_a_broker_that_is_stopped_is_no_reason_to_leave_the_network(bench):
    bench.broker.is_running = False
    bench.run(120.2)
    bench.broker.is_running = True
    bench.run(20)
    assert bench.wlan.joins == 1
    assert_all_delivered(bench, bench.broker)


def test_two_rigs_of_one_name_both_stay_on_the_broker_and_heed_only_their_own_acknowledgements(bench, twin):
    bench.run(10.2)
    twin.run(10.1)
    assert len(bench.broker.logins) == 2
    assert_all_delivered(bench, bench.broker)
    assert_all_delivered(twin, bench.broker)

    bench.broker.missed_boot = twin.rig.outbox.boot.token
    twin.run(5)  # the station now misses the twin, which goes on hearing the other's acknowledgements
    assert len(twin.rig.outbox) == 2 * 5


def test_a_micropython_too_old_for_tls_never_starts_a_handshake_and_goes_on_over_usb(capsys):
    tls = {"ca": "ca.der", "date": "2026-01-01"}
    with Bench("pico-w", pins=NO_SENSORS, **over_wifi(8883, tls=tls)) as bench:
        bench.version = (1, 24, 1)
        assert bench.run(30.2)["seq"] == 59
    assert bench.wlan.joins == 0
    assert "1.25" in bench.rig.mqtt.problem
    assert capsys.readouterr().out == "TLS needs MicroPython 1.25 or later\n"
