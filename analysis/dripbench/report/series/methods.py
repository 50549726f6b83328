"""The formulas that a series' report used."""

from dripbench.formulas import bibliography as works
from dripbench.messages.language import _
from dripbench.report.methods import Method, cite
from dripbench.report.tables import Table
from dripbench.results.series import SeriesReport


def formulas_used(report: SeriesReport) -> Table:
    methods = [
        Method(_("Relative flow of a lateral (Dra)"), "100 q_mean(t) / q_mean(t0)"),
        Method(_("Low-quarter DU"), "100 q_lq / q_mean"),
        Method(_("Coefficient of variation (CV)"), "s / q_mean"),
    ]
    if report.exponent is not None and report.pressure != "unread":
        methods.append(Method(_("Flow at the first pressure"), f"q (h0 / h)^x; x = {report.exponent:.3g}"))
    if report.emitters:
        methods.append(Method(_("Clogged emitter"), "q(t) < 0.75 q(t0)"))
    if report.tests:
        methods += [
            Method(_("One-way ANOVA"), "F = MS_b / MS_w"),
            Method(
                _("Tukey's test (HSD), at 5 %"),
                "|m_i − m_j| > Q √(MS_w (1/n_i + 1/n_j) / 2)",
                cite(works.TUKEY_1949, works.KRAMER_1956),
            ),
        ]

    note = _(
        "t0 is a lateral's first visit. Its relative flow compares the emitters that were caught both then "
        "and at t. A treatment's relative flow, DU and CV are the means of its laterals' own."
    )
    if report.tests:
        note += " " + _(
            "MS_b and MS_w are the mean squares between and within the treatments, m is a treatment's mean, "
            "n its number of laterals, and Q the critical studentized range."
        )
    return Table(_("Formulas used"), [_("Measure"), _("Formula"), _("Author")], methods, note, is_prose=True)
