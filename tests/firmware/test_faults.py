"""The firmware, under real MicroPython with a 100 kB heap, into a real station, through faults."""

import time
from contextlib import ExitStack, contextmanager

import pytest
from paho.mqtt import publish

from support.board import Board, over_wifi
from support.programs import free_port, health, mosquitto, query, served, wait_for

pytestmark = pytest.mark.soak


class Staircase:
    """A pressure that is another at every sample, so that each reading must be one that we know."""

    def __init__(self):
        self.started = time.time()
        self.times = []
        self.conversions = 0

    @staticmethod
    def millivolts(sample):
        return 300 + sample * 37 % 1900

    def volts(self):
        sample, within = divmod(self.conversions, 16)
        self.conversions += 1
        if not within:
            self.times.append(time.time())
        return self.millivolts(sample) / 1000


class Trial:
    """A rig at ten readings a second, and the programs at the other end of its links."""

    def __init__(self, folder, links):
        self.folder, self.links, self.port = folder, links, free_port()
        self.database = folder / "station.db"
        settings = {"rate_hz": 10, "serial": "serial" in links, "outbox": {"flush_seconds": 2}}
        self.board = Board(folder, "esp32", settings | (over_wifi(self.port) if "mqtt" in links else {}))
        self.source = Staircase()
        self.board.hardware.analogue[34] = self.source.volts

    @contextmanager
    def station(self):
        options = {"serial": self.board.port, "mqtt": f"mqtt://127.0.0.1:{self.port}"}
        arguments = [part for link in self.links for part in (f"--{link}", options[link])]
        with served("station", "--db", self.database, *arguments) as station:
            yield station
            station.kill()

    def broker(self):
        return mosquitto(self.folder, self.port) if "mqtt" in self.links else ExitStack()

    def sample(self, count):
        """Let the rig take so many more readings."""
        target = len(self.source.times) + count
        wait_for(lambda: len(self.source.times) >= target)

    def catch_up(self):
        taken = len(self.source.times)
        sql = "SELECT count(*) AS count FROM readings WHERE seq < ?"
        wait_for(lambda: query(self.database, sql, taken)[0]["count"] >= taken, seconds=60)
        return taken

    def assert_stored_as_sampled(self, rows, first_sample=0):
        assert [row["seq"] for row in rows] == list(range(len(rows)))
        samples = range(first_sample, first_sample + len(rows))
        assert [row["pressure_kpa"] for row in rows] == [Staircase.millivolts(n) / 4 - 62.5 for n in samples]
        for row, sample in zip(rows, samples, strict=True):
            if not row["time_uncertain"]:
                # The rig reads its clock between two conversions, which a busy computer can set far apart.
                earliest = self.source.times[sample - 1] if sample else self.source.started
                assert earliest - 1 <= row["time_ms"] / 1000 <= self.source.times[sample] + 1


@pytest.mark.parametrize("links", [["serial"], ["mqtt"], ["serial", "mqtt"]], ids="+".join)
def test_no_reading_is_lost_doubled_or_altered(tmp_path, links):
    trial = Trial(tmp_path, links)
    board, cable, wlan = trial.board, trial.board.cable, trial.board.hardware.wlan
    with board:
        with trial.broker() as broker, trial.station():
            trial.catch_up()
            trial.sample(10)
            if "mqtt" in links:
                broker.kill()
            cable.pull()
            trial.sample(30)
        wlan.disconnect()
        cable.plug_in()
        with trial.broker():
            cable.noise = 0.002
            with trial.station():  # killed in the middle of the backlog
                cable.tell_board(b"\x03")
                trial.sample(15)
            with trial.station() as station:
                if "mqtt" in links:
                    junk = [b'{"v":1,"rig":"bench-1","boot":"', b"\xff" * 5000, b'{"ack":[]}', b"[" * 900]
                    messages = [(f"dripbench/bench-1/{to}", it) for to in ("readings", "ack") for it in junk]
                    publish.multiple(messages, "127.0.0.1", trial.port)
                trial.sample(30)
                cable.pull()
                trial.sample(10)
                cable.plug_in()
                cable.noise = 0
                trial.sample(10)
                trial.catch_up()
                assert all(link["rejected"] for link in health(station.url).json()["links"])
        with trial.broker(), trial.station():
            taken = trial.catch_up()

    rows = query(trial.database, "SELECT * FROM readings WHERE seq < ? ORDER BY seq", taken)
    trial.assert_stored_as_sampled(rows)
    assert len(rows) == taken and not any(row["time_uncertain"] for row in rows)
    assert query(trial.database, "SELECT missing FROM boots") == [{"missing": 0}]
    assert (board.starts, board.complaints()) == (1, [])
    assert board.hardware.flash.erasures > 5
    assert wlan.joins >= 2 if "mqtt" in links else wlan.joins == 0


@pytest.mark.parametrize("link", ["serial", "mqtt"])
def test_a_backlog_outlives_power_cuts_and_is_marked_where_its_time_cannot_be_known(tmp_path, link):
    trial = Trial(tmp_path, [link])
    board, source, starts = trial.board, trial.source, [0]
    with board, trial.broker():
        with trial.station():
            trial.sample(5)
            trial.catch_up()
        for _cut in range(2):  # the station never hears the second run while it lasts
            trial.sample(50)
            board.cut_power()
            starts.append(len(source.times))
            source.conversions = 16 * starts[-1]
            board.power_on()
        with trial.station():
            sql = "SELECT 1 FROM boots WHERE next_seq > 30"
            wait_for(lambda: len(query(trial.database, sql)) == 3, seconds=60)

    runs = [
        query(trial.database, "SELECT * FROM readings WHERE boot_id = ? ORDER BY seq", n) for n in (1, 2, 3)
    ]
    first, (third, second) = runs[0], sorted(runs[1:], key=lambda rows: rows[0]["time_uncertain"])
    for rows, start, end in ((first, *starts[:2]), (second, *starts[1:])):
        trial.assert_stored_as_sampled(rows, start)
        assert len(rows) >= end - start - 22  # the flush interval, and a flush that was cut short
    trial.assert_stored_as_sampled(third[:30], starts[2])
    assert [{row["time_uncertain"] for row in rows} for rows in (first, second, third)] == [{0}, {1}, {0}]
    assert board.complaints() == []
