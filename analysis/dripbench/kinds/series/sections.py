"""The sections of a series' report, in the order in which they are read."""

from functools import partial

from dripbench.messages.language import _
from dripbench.report.blocks import Block, Gallery, OnlyInFiles, Outline, Part, Points, Section
from dripbench.report.series import curves, data, laterals, maps, tables, verdict
from dripbench.report.series.methods import formulas_used
from dripbench.results.series import SeriesReport

# A terminal lists the clogged emitters only if they are no more than this.
_MOST_CLOGGED_IN_A_TERMINAL = 20


def outline(report: SeriesReport) -> Outline:
    return Outline(
        title=report.title,
        is_simulated=report.simulated,
        sections=[
            Section("verdict", _("Verdict"), _verdict(report)),
            Section("flow", _("Flow over time"), _flow(report)),
            Section("uniformity", _("Uniformity over time"), [Gallery(curves.uniformities(report))]),
            Section("emitters", _("Clogged emitters"), _emitters(report)),
            Section("quality", _("Quality of the data"), _quality(report)),
            Section("methods", _("Methods"), [OnlyInFiles(formulas_used(report))]),
            Section("laterals", _("Each lateral"), _laterals(report)),
        ],
        data=partial(data.data_tables, report),
    )


def _verdict(report: SeriesReport) -> list[Block]:
    return [Points("", verdict.of_a_series(report), style="verdict")]


def _flow(report: SeriesReport) -> list[Block]:
    return [
        Gallery(curves.relative_flows(report)),
        tables.by_visit(report),
        tables.anova(report),
        tables.crossings(report),
    ]


def _emitters(report: SeriesReport) -> list[Block]:
    clogged: Block = laterals.clogged_emitters(report)
    listed = sum(each.first_clogged is not None or each.may_be_pressure for each in report.emitters)
    if listed > _MOST_CLOGGED_IN_A_TERMINAL:
        clogged = Part(_("List of the clogged emitters"), [clogged], is_open=False)
    return [Gallery(maps.emitter_maps(report)), clogged]


def _quality(report: SeriesReport) -> list[Block]:
    return [
        Points(_("Warnings"), [str(warning) for warning in report.warnings], style="warnings"),
        Points(_("Notes"), [str(note) for note in report.notes]),
    ]


def _laterals(report: SeriesReport) -> list[Block]:
    blocks = [*laterals.each_lateral(report), tables.between_laterals(report)]
    return [Part(_("Flow, DU and CV of each lateral"), blocks, is_open=False)]
