"""Reads a sheet of treatments over time as its visits."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from dripbench.messages.language import Message, _
from dripbench.sheets.labels import lateral_number
from dripbench.sheets.options import Options
from dripbench.sheets.roles.evidence import CLEARLY_ANOTHER_STEP
from dripbench.sheets.roles.names import Role
from dripbench.sheets.series.catches import VisitCatch
from dripbench.sheets.series.design import find_design
from dripbench.sheets.series.order import check_order
from dripbench.sheets.series.records import Batch, read_batches
from dripbench.sheets.series.repeats import check_repeats
from dripbench.sheets.series.spelling import Spellings, doubts_about_names
from dripbench.sheets.series.times import find_times
from dripbench.sheets.series.visit_time import VisitTime
from dripbench.sheets.tidy import NAME_SEPARATOR

_THE_ONLY_ONE = "1"  # This names a lateral or an emitter where the sheet names none.


class SeriesSheet(NamedTuple):
    """The catches of each visit, in order of time, with what was noted while reading them."""

    visits: dict[VisitTime, list[VisitCatch]]
    notes: tuple[Message, ...]
    warnings: tuple[Message, ...]


def read_series(path: Path, options: Options) -> SeriesSheet:
    """Return the visits of a sheet, or raise `InputError` with what would settle the doubt."""
    options = replace(options, over_time=True, group_role=Role.TREATMENT)
    reading = read_batches(path, options)
    batches = reading.batches
    timetable = find_times(batches, options)
    design = find_design(batches, timetable, options)

    visits: dict[VisitTime, list[VisitCatch]] = defaultdict(list)
    laterals = Spellings(key=lateral_number)
    emitters = Spellings()
    catch_counts: Counter[str] = Counter()
    for batch, time, treatment, plot in zip(
        batches, timetable.times, design.treatments, design.plots, strict=True
    ):
        visits[time] += _labelled(batch, treatment, plot, laterals, emitters)
        catch_counts[treatment] += len(batch.records)
    for catches in visits.values():
        _check_one_pressure(catches)
    warnings = [
        *check_repeats(visits, options),
        *check_order(batches, timetable.times, list(zip(design.treatments, design.plots, strict=True))),
        *timetable.warnings,
        *doubts_about_names(catch_counts),
        *reading.warnings,
    ]

    return SeriesSheet(
        visits={time: visits[time] for time in sorted(visits, key=lambda time: time.order)},
        notes=tuple(dict.fromkeys([*design.notes, *timetable.notes, *reading.notes])),
        warnings=tuple(dict.fromkeys(warnings)),
    )


def _labelled(
    batch: Batch, treatment: str, plot: str, laterals: Spellings, emitters: Spellings
) -> list[VisitCatch]:
    treatment = treatment or _("All")
    return [
        VisitCatch(
            treatment=treatment,
            lateral=NAME_SEPARATOR.join(filter(None, (plot, laterals.of(record.lateral)))) or _THE_ONLY_ONE,
            emitter=emitters.of(record.emitter) or _THE_ONLY_ONE,
            pressure=record.pressure,
            catch=record.catch,
            grid=batch.sheet.grid,
            written=batch.labels,
            has_repeat_label=batch.has_labelled_repeats,
        )
        for record in batch.records
    ]


def _check_one_pressure(catches: Sequence[VisitCatch]) -> None:
    """Refuse a visit at which one emitter was caught at several pressures, since those are no repeats."""
    first_pressures: dict[tuple[str, str, str], float] = {}
    for caught in catches:
        if not caught.pressure:
            continue
        first = first_pressures.setdefault(caught.identity, caught.pressure)
        if max(first, caught.pressure) >= CLEARLY_ANOTHER_STEP * min(first, caught.pressure):
            problem = _(
                "This emitter was caught at several pressures on one visit. Keep one pressure, or make the "
                "pressures treatments, in a column of that name."
            )
            raise caught.refusal(problem)
