"""Thinned history."""

import pytest

from support.api import at

DAY = 86_400


def history(api, start, end, steps=100):
    return api.get(f"/rigs/bench-1/history?start_ms={at(start)}&end_ms={at(end)}&steps={steps}")["rows"]


@pytest.mark.parametrize("span", [600, 3 * 3600, 14 * DAY])
def test_one_high_and_one_low_reading_show_at_any_zoom(api, span):
    spikes = {100.5: 400, 431: 3}
    for minute in range(0, 600, 20):  # in several transactions, some of which share a minute
        api.log(
            minute, minute + 20, lambda s: {"pressure": spikes.get(s, 200), "flow": None if s < 110 else 5}
        )
    rows = history(api, 0, span)
    assert len(rows) <= 101
    assert (min(row[1] for row in rows), max(row[2] for row in rows)) == (3, 400)
    assert {row[3] for row in rows} - {None} == {5}


def test_readings_whose_time_is_put_right_move_in_the_history_too(api):
    api.log(0, 10, lambda _second: {"pressure": 400}, age=None)
    assert history(api, -DAY, DAY, steps=5000) == []
    api.log(600, 601, lambda _second: {"pressure": 200}, age=0)
    assert [row[:3] for row in history(api, -DAY, DAY, steps=5000)] == [
        [at(0), 400, 400],
        [at(600), 200, 200],
    ]
    api.log(601, 602, lambda _second: {"pressure": 200}, age=120_000)  # so all were two minutes in a broker
    assert [row[0] for row in history(api, -DAY, DAY, steps=5000)] == [at(-120), at(480)]
