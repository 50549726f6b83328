"""The log of the computer's clock: its eras, and how the dates of one translate into another's.

Eras whose steps are known form a chain. A chain ends where a station starts and nothing tells how the
clock ran meanwhile: neither the computer's steady time, nor a rig that stayed on.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from sqlalchemy import Connection, Row, bindparam, insert, select, update

from dripbench_station.clock import FIRST_ERA, LEAST_STEP_MS, Era, Moment
from dripbench_station.storage.schema import eras

_AGREEMENT_MS = 500
_RECENT_ERAS = 50
# To take a step this short for sleep, or sleep for a step, moves a catch no more than a slow hand does.
_HARMLESS_STEP_MS = 3000
# A setting of the clock that has been left alone this long is taken to be right.
_SETTLED_MS = 3_600_000
# The clocks of stations that share a database, or of a phone and its station, may differ by this much.
_SKEW_MS = 5000
# No backlog is older than this, so an era has no readings from further away.
_REACH_MS = 14 * 86_400_000

_EXTEND = (
    update(eras)
    .where(eras.c.key == bindparam("era"), eras.c.until_ms < bindparam("now"))
    .values(until_ms=bindparam("now"))
)


def record(connection: Connection, began: Sequence[Era]) -> None:
    """Add the eras that the station's clock has begun. One that is there already is left as it is."""
    for era in began:
        if connection.scalar(select(eras.c.id).where(eras.c.key == era.key)) is not None:
            continue
        if era.after is None:
            relation = _relation_at_start(connection, era)
        else:
            relation = {"base": era.after, "step_ms": era.step_ms}
            extend(connection, Moment(era.after, era.began_ms - era.step_ms))
        row = {
            "key": era.key,
            "began_ms": era.began_ms,
            "until_ms": era.began_ms,
            "lead_ms": era.lead_ms,
            "session": era.session,
        }
        connection.execute(insert(eras).values(row | relation))


def _relation_at_start(connection: Connection, era: Era) -> dict[str, int]:
    """Return what can be told of how the clock moved while no station was running."""
    last = connection.execute(select(eras).order_by(eras.c.id.desc()).limit(1)).first()
    if last is None:
        return {}
    if era.session is not None and era.session == last.session:
        step = era.lead_ms - last.lead_ms
        return {"base": last.key, "step_ms": step if abs(step) >= LEAST_STEP_MS else 0}
    if era.began_ms < last.until_ms - _SKEW_MS:
        return {"step_ms": era.began_ms - last.until_ms}
    return {}


def extend(connection: Connection, now: Moment) -> None:
    """Note that an era has lasted until now."""
    connection.execute(_EXTEND, {"era": now.era, "now": now.time_ms})


def witness(connection: Connection, era: int, base: int, step_ms: int, error_ms: float) -> None:
    """A rig that ran through both eras shows how far the clock moved between them, give or take `error_ms`.

    Its word stands over the computer's, which may take its own sleep for a step. Only the first rig
    counts, and only for the later of the two eras.
    """
    if base == FIRST_ERA:
        return
    calendar = Calendar(connection)
    values: dict[str, Any] = {"witnessed": True}
    is_known = calendar.are_chained(base, era) and abs(step_ms - calendar.step(base, era)) <= error_ms
    if not is_known:
        values |= {"base": base, "step_ms": step_ms if abs(step_ms) > error_ms else 0}
    base_id = connection.scalar(select(eras.c.id).where(eras.c.key == base))
    if base_id is not None:
        unwitnessed = update(eras).where(eras.c.key == era, eras.c.id > base_id, ~eras.c.witnessed)
        connection.execute(unwitnessed.values(values))


def steps(connection: Connection, most: int) -> list[dict[str, Any]]:
    """Return the steps that the clock has taken, newest first."""
    query = select(eras.c.began_ms.label("time_ms"), eras.c.step_ms, eras.c.key.label("era"))
    query = query.where(eras.c.step_ms != 0).order_by(eras.c.id.desc()).limit(most)
    return [dict(row) for row in connection.execute(query).mappings()]


class Calendar:
    """Every era of a database, and any that are still `unsaved`. An unknown one is a chain of its own."""

    def __init__(self, connection: Connection, unsaved: Sequence[Era] = ()) -> None:
        rows = connection.execute(select(eras).order_by(eras.c.id)).all()
        self._eras: dict[int, Row[Any]] = {row.key: row for row in rows}
        self._chain: dict[int, int] = {}  # each era's chain, by the key of that chain's first era
        self._shift: dict[int, int] = {}  # how far the clock has moved since the chain began
        # A long step forward that no rig saw may have been sleep, so readings are not matched across one.
        self._sure_chain: dict[int, int] = {}
        for row in rows:
            self._link(row.key, row.base, row.step_ms)
            is_sure = row.witnessed or row.step_ms <= _HARMLESS_STEP_MS
            self._sure_chain[row.key] = self._sure_chain.get(row.base, row.key) if is_sure else row.key
        for era in unsaved:
            if era.key not in self._chain and era.after in self._chain:
                self._link(era.key, era.after, era.step_ms)

    def _link(self, key: int, base: int | None, step_ms: int) -> None:
        if base is not None and base in self._chain:
            self._chain[key] = self._chain[base]
            self._shift[key] = self._shift[base] + step_ms
        else:
            self._chain[key] = key
            self._shift[key] = 0

    def are_chained(self, one: int, other: int) -> bool:
        return self._chain.get(one, one) == self._chain.get(other, other)

    def step(self, source: int, target: int) -> int:
        """Return what to add to a date of one era to have it in another. Between chains it is taken as 0."""
        if not self.are_chained(source, target):
            return 0
        return self._shift.get(target, 0) - self._shift.get(source, 0)

    def date(self, moment: Moment, era: int) -> int:
        """Return the date that the clock of `era` would have shown at that moment."""
        return moment.time_ms + self.step(moment.era, era)

    def recent_steps_to(self, era: int) -> dict[int, int]:
        """Return the step from each of the latest eras to this one, where there is any."""
        steps = {key: self.step(key, era) for key in list(self._chain)[-_RECENT_ERAS:]}
        return {key: step for key, step in steps.items() if step}

    def eras_around(self, era: int, start_ms: int, end_ms: int) -> dict[int, list[int]]:
        """Return the eras that may have readings between two dates of `era`, by their step to it."""
        found = defaultdict(list, {0: [era]})
        for key, row in self._eras.items():
            if key == era or not self._are_comparable(key, era):
                continue
            step = self.step(key, era)
            began, until = row.began_ms + step, row.until_ms + step
            if key == FIRST_ERA or (began - _REACH_MS <= end_ms and start_ms <= until + _REACH_MS):
                found[step].append(key)
        return found

    def era_of(self, time_ms: int, lasting_ms: int, now: Moment) -> int:
        """Guess the era of a date that came without one: the latest in which it is already past."""
        for key, row in reversed(self._eras.items()):
            ended = self.date(Moment(key, time_ms + lasting_ms), now.era)
            if row.began_ms <= time_ms and ended <= now.time_ms + _SKEW_MS:
                return key
        return now.era

    @cached_property
    def doubtful_eras(self) -> set[int]:
        """The eras whose dates may be wrong.

        A step shows that the clock was wrong on one side of it, but not on which. The clock is believed
        again once it is back where it was, or has been left alone for an hour.
        """
        chains: dict[int, list[int]] = defaultdict(list)
        for key in self._eras:
            chains[self._chain[key]].append(key)
        doubtful: set[int] = set()
        for keys in chains.values():
            agreeing = [key for key in keys if abs(self.step(key, keys[-1])) <= _AGREEMENT_MS]
            doubtful.update(keys)
            if self._are_believed(agreeing):
                doubtful.difference_update(agreeing)
        return doubtful

    def _are_believed(self, keys: list[int]) -> bool:
        first = keys[0]
        if self._chain[first] == first and not self._began_in_the_past(first):
            return True
        lasted = sum(self._eras[key].until_ms - self._eras[key].began_ms for key in keys)
        return bool(lasted >= _SETTLED_MS)

    def _are_comparable(self, one: int, other: int) -> bool:
        """Across the end of a chain dates are compared as they stand, if both can be trusted."""
        if self.are_chained(one, other):
            return self._sure_chain.get(one) == self._sure_chain.get(other)
        return not any(key in self.doubtful_eras or self._began_in_the_past(key) for key in (one, other))

    def _began_in_the_past(self, key: int) -> bool:
        """Whether the era's chain began at a date that the log had already passed."""
        return key in self._chain and bool(self._eras[self._chain[key]].step_ms < 0)
