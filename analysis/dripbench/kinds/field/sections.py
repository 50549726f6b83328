"""The sections of a field evaluation's report, in the order in which a grower reads them."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from dripbench.messages.language import _
from dripbench.report import advice
from dripbench.report.blocks import Block, Gallery, OnlyInFiles, Outline, Part, Points, Section
from dripbench.report.field import tables, verdict, watering
from dripbench.report.field.data_tables import data_tables
from dripbench.report.field.maps import maps_of
from dripbench.report.field.methods import formulas_used
from dripbench.report.field.words import block_name, has_few_blocks, listed
from dripbench.results.field import FieldReport
from dripbench.results.field_block import BlockResult

# Each of 50 blocks may add sentences of its own. A terminal shows this many of a list, but every warning.
_MOST_IN_TERMINAL = 12
# A few clogged emitters can call for thousands of catches, which is no advice that anyone could follow.
_MOST_CATCHES_ADVISED = 500


def outline(report: FieldReport) -> Outline:
    return Outline(
        title=report.title,
        is_simulated=report.simulated,
        sections=[
            Section("verdict", _("Verdict"), _verdict(report)),
            Section("uniformity", _("Uniformity"), _uniformity(report)),
            Section("maps", _("Flow and pressure"), _maps(report)),
            Section("system", _("The whole system"), _system(report)),
            Section("quality", _("Quality of the data"), _quality(report)),
            Section("methods", _("Methods"), [OnlyInFiles(formulas_used(report))]),
            Section("watering", _("How long to irrigate"), _watering(report), is_the_answer=True),
        ],
        data=partial(data_tables, report),
    )


def _verdict(report: FieldReport) -> list[Block]:
    unchecked = listed(report, lambda block: block.unchecked)
    return [
        Points("", verdict.of_a_report(report), style="verdict"),
        Points(_("Advice"), verdict.remedies(report), style="advice", most_in_terminal=_MOST_IN_TERMINAL),
        Points(_("What could not be checked"), unchecked, most_in_terminal=_MOST_IN_TERMINAL),
    ]


def _uniformity(report: FieldReport) -> list[Block]:
    if len(report.blocks) == 1:
        return [tables.key_figures(report.blocks[0])]
    return [tables.all_blocks(report)]


def _maps(report: FieldReport) -> list[Block]:
    if len(report.blocks) == 1:
        return _one_block(report.blocks[0])

    is_open = has_few_blocks(report)
    parts: list[Block] = []
    for block in report.blocks:
        # The verdict on a few blocks already gives each finding in full.
        findings = [] if is_open else [str(finding.text) for finding in block.findings]
        contents = [Points("", findings), *_one_block(block), OnlyInFiles(tables.key_figures(block))]
        parts.append(Part(block_name(report, block), contents, is_open))
    return parts


def _one_block(block: BlockResult) -> list[Block]:
    return [Gallery(maps_of(block)), tables.laterals(block)]


def _system(report: FieldReport) -> list[Block]:
    if report.system is None:
        return []
    return [tables.system(report.system)]


def _quality(report: FieldReport) -> list[Block]:
    warnings = listed(report, lambda block: block.warnings)
    evaluators_notes = listed(report, lambda block: block.notes)
    sheet_notes = listed(report, lambda block: block.uniformity.notes)

    sampling = Points(_("How much to measure"), listed(report, _on_sampling))
    return [
        Points(_("Warnings"), warnings, style="warnings"),
        sampling if len(report.blocks) == 1 else OnlyInFiles(sampling),
        Points(_("Notes"), evaluators_notes, most_in_terminal=_MOST_IN_TERMINAL),
        Points(_("How the sheet was read"), sheet_notes, most_in_terminal=_MOST_IN_TERMINAL),
    ]


def _on_sampling(block: BlockResult) -> Iterator[str]:
    uniformity = block.uniformity
    if uniformity.emitters_needed is not None and uniformity.emitters_needed > _MOST_CATCHES_ADVISED:
        uniformity = replace(uniformity, emitters_needed=None)
    return advice.on_sampling(uniformity)


def _watering(report: FieldReport) -> list[Block]:
    if len(report.blocks) == 1:
        return [Points("", watering.of_one_block(report), style="verdict")]
    return [watering.table(report), Points("", watering.of_several_blocks(report), style="verdict")]
