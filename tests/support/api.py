"""A station in the test's own process, on a clock that the test sets."""

import itertools
import threading
from contextlib import contextmanager

from fastapi.testclient import TestClient

from dripbench_station import protocol
from dripbench_station.service import open_station
from dripbench_station.storage import ingest
from dripbench_station.storage.engines import locate
from dripbench_station.web.access import Access
from dripbench_station.web.app import create_app
from support.wires import reading

NOON = 1_800_000_000_000
SETTINGS = {"pulses_per_litre": 450, "full_scale_kpa": 500, "zero_volts": 0.5, "full_volts": 4.5}


def at(seconds):
    return NOON + round(1000 * seconds)


class Api:
    def __init__(self, station, client):
        self.station, self.client = station, client
        self.keys, self._seqs = itertools.count(), itertools.count()

    def ask(self, method, path, body=None, status=None):
        answer = self.client.request(method, f"/api{path}", json=body)
        assert answer.status_code == status if status else answer.is_success, answer.text
        return answer.json() if answer.content else None

    def get(self, path):
        return self.ask("GET", path)

    def refusal(self, method, path, body=None):
        return self.ask(method, path, body, 422)["detail"]

    def log(self, start, end, values, **fields):
        """Two readings a second between two times, each with the `values` of its second."""
        seconds = [half / 2 for half in range(2 * start, 2 * end)]
        common = {"age": 0, "cal": "c1", "calibration": SETTINGS} | fields
        lines = [
            (reading(next(self._seqs), ms=round(1000 * s), **common | values(s)), at(s)) for s in seconds
        ]
        self.station.writer.call(
            lambda db: ingest.store(db, [(protocol.parse(it), time) for it, time in lines])
        )

    def plan(self, **more):
        lateral = {"inner_diameter": "13 mm", "emitters": 4, "spacing": "1 m"}
        return self.ask("POST", "/campaigns", {"title": "c", "lateral": lateral} | more)["id"]

    def enter(self, kind, item=None, trial=1, **data):
        key = f"k{next(self.keys)}"
        self.ask(
            "PUT", f"/trials/{trial}/entries/{key}", {"item": item or key, "data": {"kind": kind, **data}}
        )

    def catch(self, emitter, start, volume_ml=60, **more):
        self.enter("catch", emitter=emitter, volume_ml=volume_ml, duration_s=60, time_ms=at(start), **more)


@contextmanager
def api(path):
    with open_station(locate(str(path)), clock=lambda: at(10_000)) as station:
        app = create_app(station, threading.Event(), None, Access(), None)
        with TestClient(app, base_url="http://127.0.0.1") as client:
            yield Api(station, client)
