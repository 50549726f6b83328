"""The table of an emitter's fitted curve."""

from dripbench.messages.language import _
from dripbench.report.tables.table import Measure, Table, span, table_of_measures
from dripbench.results import EmitterFit
from dripbench.units.display import PRESSURE_UNIT, Cell


def emitter_fit(fit: EmitterFit) -> Table:
    measures = [
        Measure(_("Flows fitted"), Cell(fit.n, 0)),
        Measure(_("Exponent x"), Cell(fit.exponent, 3), interval=span(fit.exponent_interval, 3)),
        Measure(_("k, in L/h with h in m"), Cell(fit.k_lph_at_1_m, 4), interval=span(fit.k_interval, 4)),
        Measure(_("k, in L/h with h in kPa"), Cell(fit.k_lph_at_1_kpa, 4)),
        Measure(_("R² of the logarithms"), Cell(fit.r2, 3)),
        Measure(
            _("Manufacturing CV"),
            Cell(fit.manufacturing_cv, 4),
            interval=span(fit.manufacturing_cv_interval, 3),
            grade=fit.cv_class,
        ),
    ]
    note = _(
        "It holds from {low} to {high}.",
        low=PRESSURE_UNIT.amount(fit.lowest_kpa, 0),
        high=PRESSURE_UNIT.amount(fit.highest_kpa, 0),
    )
    return table_of_measures("q = k · h^x", measures, " ".join([note, *_on_r2(fit), *_on_two_scales(fit)]))


def _on_r2(fit: EmitterFit) -> list[str]:
    if fit.r2 is None:
        return []
    return [
        _(
            "R² is over all the flows fitted, and not over the mean of each pressure. The emitters' own "
            "scatter lowers it, and a level curve has one near 0."
        )
    ]


def _on_two_scales(fit: EmitterFit) -> list[str]:
    """Explain how a tape's CV can be of a good class and still fail."""
    fails = any(check.name == "cv" and check.passed is False for check in fit.checks)
    if not fails or fit.rating.source != "line":
        return []
    return [
        _(
            "The class of the CV is on the scale for tape, where under 0.10 is excellent and up to 0.20 "
            "average. The usual limit of 0.07, after ISO 9261, is stricter and the same for every emitter."
        )
    ]
