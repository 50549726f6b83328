"""Finds labels that part a test's emitters into groups of different flow, whatever the labels are called."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from statistics import fmean

from dripbench.evaluation.emitter.steps import find_steps, step_numbers
from dripbench.messages.language import _, listing
from dripbench.results.emitter import Reading
from dripbench.sheets.addresses import Address
from dripbench.sheets.errors import SheetError
from dripbench.sheets.options import Options
from dripbench.sheets.roles.column import Column
from dripbench.sheets.roles.model import Layout
from dripbench.sheets.roles.names import ON_A_LATERAL, Role
from dripbench.sheets.tidy import Sheet, SheetCatch
from dripbench.units import KPA, LPH

# More groups than this are the samples of one model.
MOST_MODELS = 8
_FEWEST_IN_A_GROUP = 3
# Groups whose flows are closer than this ratio add little to the CV, however sure their difference is.
_LEAST_RATIO = 1.05
# Several columns are tried, and a sound sheet should seldom be questioned.
_SIGNIFICANCE = 0.001
# Columns of these roles would be pooled without a word.
_POOLED = (*ON_A_LATERAL, Role.REPEAT, Role.IGNORE, Role.UNKNOWN)


def check_no_column_hides_models(sheet: Sheet, layouts: Sequence[Layout], options: Options) -> None:
    """Ask about a column with few values whose emitters differ in flow, unless the user gave its role."""
    for layout in layouts:
        for column in layout.with_role(*_POOLED):
            if column.is_given:
                continue
            labels = _labels_by_address(layout, column)
            by_label = defaultdict(list)
            for catch in sheet.catches if labels else ():
                if catch.address in labels:
                    by_label[labels[catch.address]].append(catch)
            if differ_significantly(by_label):
                raise _question(sheet, layout, column, list(by_label), options)


def _labels_by_address(layout: Layout, column: Column) -> dict[Address, str]:
    """Return the column's text beside each catch, if it has few. One written once holds for those below."""
    texts = {}
    text = ""
    for row in layout.rows:
        text = layout.cell(row, column).text or text
        texts[row] = text
    if not 1 < len(set(texts.values())) <= MOST_MODELS or "" in texts.values():
        return {}
    return {
        layout.table.address(row, slot.column.index): texts[row] for row in texts for slot in layout.slots
    }


def _question(sheet: Sheet, layout: Layout, column: Column, names: list[str], options: Options) -> SheetError:
    target = layout.target(column)
    problem = _(
        "The flows differ significantly between {names}. If those are separate models or lots, say {apart}. "
        "To take them as one sample, say {together}.",
        names=listing(names),
        apart=options.spell_role(target, Role.TREATMENT),
        together=options.spell_role(target, Role.IGNORE if column.role is Role.UNKNOWN else column.role),
    )
    return SheetError(sheet.grid, problem, row=layout.header_row, heading=column.text)


def differ_significantly(by_label: Mapping[str, Sequence[SheetCatch]]) -> bool:
    """Whether a few groups of emitters differ in flow at some step, by more than chance and than a trifle."""
    if not 1 < len(by_label) <= MOST_MODELS:
        return False
    wet = [
        (label, _reading_of(catch))
        for label, catches in by_label.items()
        for catch in catches
        if catch.conditions.pressure and catch.flow > 0
    ]
    if not wet:
        return False

    number_of = step_numbers(find_steps([reading for _label, reading in wet]))
    by_step: dict[object, dict[str, list[Reading]]] = defaultdict(lambda: defaultdict(list))
    for label, reading in wet:
        by_step[number_of[reading.pressure_kpa], reading.direction][label].append(reading)

    significance = _SIGNIFICANCE / len(by_step)
    return any(
        _differ([_log_flows(own) for own in groups.values()], significance) for groups in by_step.values()
    )


def _reading_of(catch: SheetCatch) -> Reading:
    assert catch.conditions.pressure is not None
    pressure_kpa = catch.conditions.pressure / KPA
    return Reading(str(catch.emitter), pressure_kpa, catch.flow / LPH, catch.conditions.direction)


def _log_flows(readings: Sequence[Reading]) -> list[float]:
    """Return one value for each emitter, since its repeats are not independent."""
    by_emitter = defaultdict(list)
    for reading in readings:
        by_emitter[reading.emitter].append(math.log(reading.flow_lph))
    return [fmean(own) for own in by_emitter.values()]


def _differ(groups: Sequence[Sequence[float]], significance: float) -> bool:
    """Whether a one-way analysis of variance tells the groups apart, of those that are large enough."""
    samples = [group for group in groups if len(group) >= _FEWEST_IN_A_GROUP]
    means = [fmean(sample) for sample in samples]
    if len(samples) < 2 or max(means) - min(means) < math.log(_LEAST_RATIO):
        return False
    if all(min(sample) == max(sample) for sample in samples):
        return True

    from scipy.stats import f_oneway  # It is slow to load, so it waits until it is needed.

    return bool(f_oneway(*samples).pvalue < significance)
