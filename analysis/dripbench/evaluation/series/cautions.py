"""The warnings about a series: what is missing from it, and what in it looks like a slip."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

from dripbench.evaluation.diagnosis.groups import WORN
from dripbench.evaluation.series.catches import CaughtLateral
from dripbench.evaluation.series.laterals import Reading
from dripbench.evaluation.series.treatments import TreatmentVisit
from dripbench.messages.language import Message, listing
from dripbench.results.series_times import Moment

# Clogging seldom takes every lateral below this share of its flow from one visit to the next. A catch of
# 30 s that was taken for a minute does, and so does a wrong unit.
_SUDDEN_FALL = 0.6
# Two laterals with this many different flows, all the same in both, are no coincidence.
_FLOWS_THAT_SHOW_A_COPY = 4
_MOST_NAMED = 6
_MOST_NAMED_AT_A_VISIT = 3


def at_their_visits(readings: Iterable[Reading]) -> str:
    """Return the visits of some readings, each with the names of its laterals, for a warning."""
    names_by_visit = defaultdict(list)
    for reading in readings:
        names_by_visit[reading.visit.when].append(reading.name)
    return _list_by_visit(names_by_visit)


def _list_by_visit(names_by_visit: Mapping[Moment, Sequence[str]]) -> str:
    moments = sorted(names_by_visit, key=lambda moment: moment.position)
    items = [f"{when} ({listing(names_by_visit[when], _MOST_NAMED_AT_A_VISIT)})" for when in moments]
    return listing(items, _MOST_NAMED)


def on_the_laterals(laterals: Sequence[CaughtLateral], first_visit: Moment) -> Iterator[Message]:
    dry = [lateral.name for lateral in laterals if lateral.dry_visits]
    if dry:
        yield Message(
            "These laterals gave no water when first caught, so they have no first flow and are left out "
            "until they give some: {names}.",
            names=listing(dry, _MOST_NAMED),
        )

    flowing = [lateral for lateral in laterals if lateral.visits]
    late = [lateral for lateral in flowing if lateral.visits[0].when != first_visit]
    if late:
        yield Message(
            "These laterals begin later than {first}: {names}. Each one's own first visit is its 100 %, so "
            "what it lost before is not seen, and it may look better than the others.",
            first=first_visit,
            names=listing([f"{lateral.name} ({lateral.visits[0].when})" for lateral in late], _MOST_NAMED),
        )

    yield from _on_missing_emitters(flowing)
    yield from _on_blocked_emitters(flowing)


def _on_missing_emitters(laterals: Sequence[CaughtLateral]) -> Iterator[Message]:
    incomplete = []
    for lateral in laterals:
        emitters = {emitter for visit in lateral.visits for emitter in visit.flows}
        if any(len(visit.flows) < len(emitters) for visit in lateral.visits):
            incomplete.append(lateral.name)
    if incomplete:
        yield Message(
            "Not every emitter was caught at every visit on these laterals: {names}. A missing catch counts "
            "as no loss and no gain, so write 0 for an emitter that gave no water.",
            names=listing(incomplete, _MOST_NAMED),
        )


def _on_blocked_emitters(laterals: Sequence[CaughtLateral]) -> Iterator[Message]:
    with_blocked = [lateral.name for lateral in laterals if 0 in lateral.visits[0].flows.values()]
    if with_blocked:
        yield Message(
            "These laterals had blocked emitters from the start: {names}. Those lower the DU, but are no "
            "loss of relative flow, and one that opens later is a gain.",
            names=listing(with_blocked, _MOST_NAMED),
        )


def on_copies(laterals: Sequence[CaughtLateral]) -> Iterator[Message]:
    """Look at the later visits only, since several laterals may have been given one first catch."""
    names_by_flows = defaultdict(list)
    for lateral in laterals:
        flows = tuple(flow for visit in lateral.visits[1:] for flow in visit.flows.values())
        if len(set(flows)) >= _FLOWS_THAT_SHOW_A_COPY:
            names_by_flows[flows].append(lateral.name)

    copies = [" = ".join(names[:_MOST_NAMED]) for names in names_by_flows.values() if len(names) > 1]
    if copies:
        yield Message(
            "These laterals have exactly the same catches: {names}. A copy is no replicate, and makes "
            "differences look significant. Remove it.",
            names=listing(copies, _MOST_NAMED),
        )


def on_unpaired_readings(readings: Sequence[Reading]) -> Iterator[Message]:
    unpaired = [reading for reading in readings if not reading.is_paired]
    if unpaired:
        yield Message(
            "Here most of the emitters are not those of the first visit: {names}. The relative flow then "
            "compares two samples, and is less precise. Catch the same emitters each time.",
            names=at_their_visits(unpaired),
        )


def on_unlikely_readings(readings_by_lateral: Sequence[Sequence[Reading]]) -> Iterator[Message]:
    readings = [reading for own_readings in readings_by_lateral for reading in own_readings]

    blocked = [reading for reading in readings if not reading.visit.has_water]
    if blocked:
        yield Message(
            "Some laterals gave no water at all: {names}. Each counts as 0 in its treatment's relative "
            "flow and DU, and has no CV. If one was closed or not caught, leave its cells empty.",
            names=at_their_visits(blocked),
        )

    risen = [reading for reading in readings if reading.point.relative_flow_pct > 100 * WORN]
    if risen:
        yield Message(
            "Some laterals give far more than at first, up to {highest:.0f} %: {names}. Check the unit, "
            "the catch time and the pressure. If those are right, emitters are damaged or held open.",
            highest=max(reading.point.relative_flow_pct for reading in risen),
            names=at_their_visits(risen),
        )

    yield from _on_sudden_falls(readings_by_lateral)


def _on_sudden_falls(readings_by_lateral: Sequence[Sequence[Reading]]) -> Iterator[Message]:
    falls_by_visit = defaultdict(list)
    for readings in readings_by_lateral:
        for before, now in pairwise(readings):
            fell = now.point.relative_flow_pct < _SUDDEN_FALL * before.point.relative_flow_pct
            falls_by_visit[now.visit.when].append(fell)

    suspect = [when for when, falls in falls_by_visit.items() if len(falls) > 1 and all(falls)]
    if suspect:
        yield Message(
            "Every lateral lost more than {loss:.0f} % at once at these visits: {visits}. Check the unit, "
            "the catch time and the pressure there before you blame clogging.",
            loss=100 * (1 - _SUDDEN_FALL),
            visits=listing(suspect),
        )


def on_missing_laterals(visits: Iterable[TreatmentVisit]) -> Iterator[Message]:
    missing: dict[Moment, list[str]] = defaultdict(list)
    for visit in visits:
        if visit.stand_ins:
            missing[visit.when] += visit.stand_ins
    if missing:
        yield Message(
            "Some laterals were not caught at these visits: {names}. The means and the tests there are of "
            "the other laterals. For the crossing of 75 %, a missing one is taken to have changed like them.",
            names=_list_by_visit(missing),
        )
