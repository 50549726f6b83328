"""The formulas that a report used, with their authors."""

from collections.abc import Sequence
from typing import NamedTuple

from dripbench.formulas import bibliography as works
from dripbench.messages.language import _
from dripbench.report.tables import Table
from dripbench.results import Report, TrialResult


class Method(NamedTuple):
    """One row of a table of formulas."""

    measure: str
    formula: str
    author: str = ""


def formulas_used(report: Report) -> Table:
    trials = report.trials
    methods = [
        *_of_uniformity(trials),
        *_of_causes(trials),
        *_of_head_loss(trials),
        *_of_leaks(trials),
        *_of_comparisons(trials),
    ]
    note = _(
        "q_lq is the mean of the lowest quarter of the flows, q_ref the design flow or else the mean, and "
        "e the emitters per plant. "
        "The measures are named for their authors, and claim no compliance with a standard."
    )
    return Table(_("Formulas used"), [_("Measure"), _("Formula"), _("Author")], methods, note, is_prose=True)


def cite(*cited: works.Work) -> str:
    """Return the citations without English words, so that they suit a report in any language."""
    citations = "; ".join(work.citation for work in cited)
    return citations.replace(" and others", " et al.").replace(" and ", " & ").replace(" (undated)", "")


def _of_uniformity(trials: Sequence[TrialResult]) -> list[Method]:
    methods = [
        Method(_("Coefficient of variation (CV)"), "s / q_mean", _("classes by Solomon (1979)")),
        Method(_("Low-quarter DU"), "100 q_lq / q_mean"),
        Method(
            _("Coefficient of uniformity"),
            "100 (1 − Σ|q − q_mean| / (n q_mean))",
            cite(works.CHRISTIANSEN_1942),
        ),
        Method(_("EU") + " 1974", "100 q_lq / q_ref", cite(works.KELLER_KARMELI_1974)),
        Method(_("EU") + " 1975", "100 (1 − 1.27 CV/√e) q_min / q_ref", cite(works.KELLER_KARMELI_1975)),
        Method(
            _("EU") + " 2005",
            "100 (1 − √((1 − q_min/q_ref)² + (1.27 CV/√e)²))",
            cite(works.BARRAGAN_2006),
        ),
    ]
    if any(trial.uniformity.cv_interval for trial in trials):
        bootstrap = _("smoothed bootstrap-t, with a fixed seed")
        methods.append(Method(_("95 % intervals"), bootstrap, cite(works.EFRON_TIBSHIRANI_1993)))
    return methods


def _of_causes(trials: Sequence[TrialResult]) -> list[Method]:
    """A trial with each emitter's flow has its causes split in one way, and a summary in another."""
    measure = _("Causes of the variation")
    with_causes = [trial for trial in trials if trial.cv_hydraulic is not None]
    methods = []
    if any(trial.flows for trial in with_causes):
        methods.append(Method(measure, "CV_h = CV(q(h)); CV_e = CV(q / q(h))"))
    if any(not trial.flows for trial in with_causes):
        methods.append(Method(measure, "CV_h = CV(q(h)); CV_e = √(CV² − CV_h²)", cite(works.BRALTS)))
    return methods


def _of_head_loss(trials: Sequence[TrialResult]) -> list[Method]:
    methods = []
    if any(trial.pressure.laws for trial in trials):
        friction = _("Friction")
        methods += [
            Method(_("Loss in a segment"), "(f S/D + K) V²/2g + Δz", "Darcy & Weisbach"),
            Method(_("Friction below Re 2000"), "f = 64 / Re", "Hagen & Poiseuille"),
            Method(friction, "f = 0.3164 / Re^0.25", cite(works.BLASIUS_1913)),
            Method(
                friction, "f = C / Re^m; C = 6.152 / Re^0.183; m = 2 / (8 − 12.40 / Re^0.157)", "Bagarello"
            ),
            Method(friction, "f = 0.0056 + 0.5 / Re^0.32", "Fanning"),
            Method(friction, "J = 10.667 (Q/C)^1.852 / D^4.871", "Hazen & Williams"),
            Method(
                _("K from an emitter's open area"), "K = 1.68 (Ap/Ag − 1)^1.29", cite(works.BAGARELLO_1997)
            ),
        ]
    if any(trial.pressure.hand_method for trial in trials):
        authors = cite(works.CHRISTIANSEN_1942, works.KELLER_BLIESNER_1990)
        methods.append(Method(_("By hand"), "hf = J (S + Fe)/S F L", authors))
    return methods


def _of_leaks(trials: Sequence[TrialResult]) -> list[Method]:
    methods = []
    if any(trial.leak for trial in trials):
        methods.append(Method(_("Leak coefficients"), "Kc = (H1 − H2) / (V²/2g); Cd = V / √(2gh)"))
    if any(finding.located for trial in trials for finding in trial.findings):
        likelihood = _("likelihood of the taps for each place, allowing 10 % in friction")
        methods.append(Method(_("Place of a leak"), likelihood))
    return methods


def _of_comparisons(trials: Sequence[TrialResult]) -> list[Method]:
    if not any(trial.comparison for trial in trials):
        return []
    tests = _("paired permutation of catches; for summaries, tests of the mean and of the CV")
    return [Method(_("Statistical significance"), tests, cite(works.WELCH_1947, works.FELTZ_MILLER_1996))]
