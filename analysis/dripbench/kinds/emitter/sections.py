"""The sections of an emitter test's report, in the order in which they are read."""

from collections.abc import Callable, Iterable

from dripbench.messages.language import _, listing
from dripbench.report.blocks import Block, Gallery, OnlyInFiles, Outline, Part, Points, Section
from dripbench.report.emitter import figures, tables, verdict
from dripbench.report.tables import emitter_fit
from dripbench.report.words import who_has_each
from dripbench.results.emitter import EmitterFit, EmitterReport

# With more trials than this, each one's own part starts folded, and a terminal leaves it out.
_MOST_OPEN_TRIALS = 4


def outline(report: EmitterReport) -> Outline:
    sections = [Section("verdict", _("Verdict"), _verdict(report))]
    if len(report.fits) == 1:
        sections.append(Section("curve", _("Emitter's curve"), _lone_curve(report.fits[0])))
    else:
        sections.append(Section("comparison", _("Trials compared"), _comparison(report)))
        sections.append(Section("trials", _("Each trial in full"), _each_trial(report)))
    sections.append(Section("quality", _("Quality of the data"), _quality(report)))
    sections.append(Section("methods", _("Methods"), [OnlyInFiles(tables.formulas_used(report))]))

    return Outline(
        title=report.title,
        is_simulated=report.simulated,
        sections=sections,
        data=lambda: [tables.catches(report)],
    )


def _verdict(report: EmitterReport) -> list[Block]:
    blocks: list[Block] = [Points("", verdict.of_a_report(report), style="verdict")]
    if len(report.fits) == 1:
        blocks.append(tables.checks(report.fits[0]))
    return blocks


def _lone_curve(fit: EmitterFit) -> list[Block]:
    return [
        Gallery([figures.curve(fit), *figures.cvs([fit])]),
        emitter_fit(fit),
        tables.by_pressure(fit),
    ]


def _comparison(report: EmitterReport) -> list[Block]:
    blocks: list[Block] = [
        Gallery([*figures.curves_together(report.fits), *figures.cvs(report.fits)]),
        tables.side_by_side(report),
    ]
    if report.comparison is not None:
        blocks.append(tables.differences(report.comparison))
    return blocks


def _each_trial(report: EmitterReport) -> list[Block]:
    is_open = len(report.fits) <= _MOST_OPEN_TRIALS
    return [Part(verdict.name_of(fit), _one_of_several(fit), is_open) for fit in report.fits]


def _one_of_several(fit: EmitterFit) -> list[Block]:
    return [
        Points(_("Findings"), verdict.reasons(fit)),
        OnlyInFiles(tables.checks(fit)),
        Gallery([figures.curve(fit)]),
        emitter_fit(fit),
        tables.by_pressure(fit),
    ]


def _quality(report: EmitterReport) -> list[Block]:
    return [
        Points(_("Warnings"), _listed(report, lambda fit: fit.warnings), style="warnings"),
        Points(_("Where the test departs from ISO 9261"), _listed(report, lambda fit: fit.departures)),
        Points(_("Notes"), _listed(report, lambda fit: fit.remarks)),
        Points(_("How the sheet was read"), _listed(report, lambda fit: fit.notes)),
    ]


def _listed(report: EmitterReport, texts_of: Callable[[EmitterFit], Iterable[object]]) -> list[str]:
    """Return each text of the trials once. One that concerns only some of them ends with their names."""
    names_by_text = who_has_each((verdict.name_of(fit), map(str, texts_of(fit))) for fit in report.fits)
    return [
        text if len(names) == len(report.fits) else f"{text} ({listing(names)})"
        for text, names in names_by_text.items()
    ]
