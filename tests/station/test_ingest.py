"""The protocol's rules on identity, delivery and time, on a real database."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from dripbench_station import protocol
from dripbench_station.storage import breaks, database, engines, ingest
from support.programs import query
from support.wires import reading

NOON = 1_800_000_000_000


class Store:
    def __init__(self, path, engine):
        self.path, self.engine = path, engine

    def send(self, *messages, at=NOON):
        """One batch. Returns its acknowledgement, if any."""
        with self.engine.begin() as connection:
            acknowledged = ingest.store(connection, [(protocol.parse(message), at) for message in messages])
        return next(iter(acknowledged.values()), None)

    def column(self, name, table="readings", where="true"):
        return [
            row[name] for row in query(self.path, f"SELECT {name} FROM {table} WHERE {where} ORDER BY id")
        ]


@pytest.fixture
def store(any_db):
    with database.open_for_writing(engines.locate(str(any_db))) as engine:
        yield Store(any_db, engine)


def test_a_duplicate_is_stored_once_and_acknowledged_again(store):
    assert store.send(reading(0), reading(1), reading(1), reading(2)) == 2
    assert store.send(reading(1, age=9000)) == 2
    assert store.column("seq") == [0, 1, 2]


def test_an_acknowledgement_never_passes_a_reading_that_can_still_come(store):
    assert store.send(reading(41, held=38)) is None
    assert store.send(reading(38, held=38), reading(39, held=30)) == 39
    assert store.send(reading(40, held=38)) == 41


def test_a_sender_that_never_resends_leaves_a_gap_which_a_late_arrival_closes(store):
    assert store.send(reading(0, held=...), reading(3, held=...)) == 3
    assert store.column("missing", "boots") == [2]
    assert store.send(reading(1, held=...), reading(1, held=...)) == 3
    assert store.column("missing", "boots") == [1]


def test_a_rig_that_resends_what_it_had_let_go_is_told_to_move_on(store):
    assert store.send(reading(0), reading(1)) == 1
    assert store.send(reading(3, held=2)) is None
    assert store.send(reading(0, held=0, age=None)) == 1


def test_the_breaks_of_a_log_say_when_why_and_how_many(store):
    for seq, held in ((0, 0), (5, 5), (9, 6)):
        store.send(reading(seq, held=held, ms=1000 * seq, age=0), at=NOON + 1000 * seq)
    store.send(reading(0, boot="next", ms=0, age=0), at=NOON + 60_000)
    with store.engine.connect() as connection:
        found = [
            (it.cause, it.start_ms - NOON, it.end_ms - NOON, it.count) for it in breaks.latest(connection, 1)
        ]
    assert found == [("restart", 9000, 60_000, None), ("awaited", 5000, 9000, 3), ("lost", 0, 5000, 4)]


def test_delivery_is_per_rig_and_boot(store):
    assert store.send(reading(0), reading(1)) == 1
    assert store.send(reading(0, boot=81723)) == 0
    assert store.send(reading(0, rig="banco ñ")) == 0
    assert len(store.column("seq")) == 4


def test_a_restart_that_reuses_its_boot_keeps_both_with_their_own_times_and_acknowledgements(store):
    store.send(*(reading(seq, ms=500 * seq, age=1000 - 500 * seq) for seq in range(3)))
    again = reading(0, ms=0, age=0, pressure=99)
    assert store.send(again, at=NOON + 60_000) == 0
    assert store.send(again, reading(1, ms=501, age=0), at=NOON + 60_501) == 1
    assert [time - NOON for time in store.column("time_ms")] == [-1000, -500, 0, 60_000, 60_501]


def test_a_reading_that_two_runs_share_does_not_block_the_second(store):
    store.send(reading(0), reading(1), reading(2))
    assert store.send(reading(1, pressure=99)) is None
    assert store.send(reading(0)) == 1


def test_any_order_of_arrival_stores_each_once_and_acknowledges_only_what_is_stored(store):
    boots = iter(range(10_000))

    @given(
        st.lists(
            st.lists(st.tuples(st.integers(0, 12), st.integers(0, 12)), min_size=1, max_size=5), max_size=8
        )
    )
    def check(batches):
        boot, seen, highest_held = f"b{next(boots)}", set(), 0
        for batch in batches:
            seen |= {seq for seq, _held in batch}
            highest_held = max(highest_held, *(min(pair) for pair in batch))
            first_lacking = min(set(range(highest_held, 14)) - seen)
            ack = store.send(*(reading(seq, held=min(seq, held), boot=boot) for seq, held in batch))
            is_due = first_lacking > highest_held or min(batch)[0] < highest_held
            assert ack == (first_lacking - 1 if is_due else None)
            gaps = query(
                store.path, "SELECT gaps.* FROM gaps JOIN boots ON id = boot_id WHERE token = ?", boot
            )
            in_gaps = sorted(seq for gap in gaps for seq in range(gap["first_seq"], gap["end_seq"]))
            assert in_gaps == sorted(set(range(highest_held)) - seen)
            assert store.column("missing", "boots", f"token = '{boot}'") == [
                len(set(range(highest_held)) - seen)
            ]
        assert sorted(
            store.column("seq", where=f"boot_id IN (SELECT id FROM boots WHERE token = '{boot}')")
        ) == sorted(seen)

    check()


def test_a_long_stretch_that_waited_behind_one_reading_is_acknowledged_with_it(store):
    assert store.send(*(reading(seq) for seq in range(1, 700))) is None
    assert store.send(reading(0)) == 699


def test_a_backlog_gets_the_time_of_its_sampling(store):
    store.send(reading(0, ms=500, age=300_000))
    assert store.column("time_ms") == [NOON - 300_000]


def test_time_in_a_brokers_queue_does_not_count_once_a_prompt_reading_shows_it(store):
    for seq in range(20):  # all sent on time, and delivered together a minute after boot
        store.send(reading(seq, ms=60 * seq, age=0), at=NOON + 60_000)
    store.send(reading(20, ms=61_000, age=2), at=NOON + 61_002)
    store.send(reading(21, ms=62_000, age=0), at=NOON + 99_000)
    assert [time - NOON for time in store.column("time_ms")] == store.column("ms")


@pytest.mark.parametrize("ppm", [-100, 100])
def test_the_offset_follows_a_drifting_crystal_for_a_day(store, ppm):
    true_times = range(0, 86_400_000, 600_000)
    for seq, time in enumerate(true_times):
        store.send(reading(seq, ms=round(time * (1 + ppm / 1e6)), age=0), at=NOON + time + seq % 7)
    assert [time - NOON for time in store.column("time_ms")] == approx(list(true_times), abs=10)


def test_without_ms_the_time_is_the_arrival_and_without_an_offset_it_is_uncertain(store):
    store.send(reading(0, boot="plain"), reading(0, ms=500, age=None))
    assert (store.column("time_ms"), store.column("time_uncertain")) == ([NOON, NOON], [0, 1])
    store.send(reading(1, ms=9500, age=0))
    assert (store.column("time_ms")[1:], store.column("time_uncertain")) == ([NOON - 9000, NOON], [0, 0, 0])


def test_faulty_sensors_unknown_keys_and_odd_raw_values_cost_no_reading(store):
    odd = {
        "pressure": None,
        "flow": float("nan"),
        "temperature": ...,
        "pulses": "x",
        "faults": [{}],
        "new": [1],
    }
    assert store.send(reading(0, **odd), b'{"rig":"bench-1","boot":"9f3c1a77","seq":1}') == 1
    assert store.column("pressure_kpa") + store.column("flow_lpm") + store.column("pulses") == [None] * 6


@pytest.mark.parametrize(
    "message",
    [
        b"ets Jul 29 2019 12:21:46",
        b"\xff\xfe\x00",
        b"[1]",
        pytest.param(b"[" * 4000, id="nested"),
        pytest.param(reading(0, note="x" * 5000), id="long"),
        reading(0, v=2),
        reading(-1),
        reading(True),
        reading(10**30),
        reading(0, boot=...),
        reading(0, rig="=cmd()"),
        reading(0, rig="a/#"),
        reading(0, boot="\ud800"),
        reading(0, pressure="205"),
        reading(0, ms=10**15),
    ],
)
def test_what_is_no_reading_is_refused(message):
    with pytest.raises(protocol.ProtocolError):
        protocol.parse(message)
