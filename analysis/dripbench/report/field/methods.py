"""The formulas that a field evaluation used, with their authors."""

from dripbench.formulas import bibliography as works
from dripbench.messages.language import _
from dripbench.report.methods import Method, cite
from dripbench.report.tables import Table
from dripbench.results.field import FieldReport


def formulas_used(report: FieldReport) -> Table:
    methods = [*_of_flows(report), *_of_pressures(report), *_of_the_system(report), *_of_watering(report)]
    note = _(
        "q is the mean flow of a plant's emitters, p its pressure, and P a block's lowest pressure. lq "
        "marks the mean of the lowest quarter. x is the emitter's exponent, e the emitters per plant, and A "
        "the land of one plant. The measures claim no compliance with a standard."
    )
    return Table(_("Formulas used"), [_("Measure"), _("Formula"), _("Author")], methods, note, is_prose=True)


def _of_flows(report: FieldReport) -> list[Method]:
    methods = [
        Method(_("Low-quarter DU"), "100 q_lq / q_mean", cite(works.MERRIAM_KELLER_1978)),
        Method(_("Coefficient of variation (CV)"), "s / q_mean"),
        Method(_("Statistical uniformity (Us), %"), "100 (1 − CV)"),
    ]
    if any(block.uniformity.cv_interval for block in report.blocks):
        bootstrap = _("smoothed bootstrap-t, with a fixed seed")
        methods.append(Method(_("95 % intervals"), bootstrap, cite(works.EFRON_TIBSHIRANI_1993)))
    return methods


def _of_pressures(report: FieldReport) -> list[Method]:
    methods = []
    if any(plant.pressure_is_estimated for block in report.blocks for plant in block.plants):
        methods.append(
            Method(_("Estimated pressure"), _("the curve of friction through a lateral's readings"))
        )
    if any(block.du_pressure is not None for block in report.blocks):
        methods.append(Method(_("DU of pressure"), "100 (p_lq / p_mean)^x"))
        methods.append(Method(_("Causes of the variation"), "CV_h = CV(q(p)); CV_e = CV(q / q(p))"))
    return methods


def _of_the_system(report: FieldReport) -> list[Method]:
    if report.system is None:
        return []
    if report.system.basis == "pressures":
        return [Method(_("DU between the blocks"), "100 (P_lq / P_mean)^x", cite(works.MERRIAM_KELLER_1978))]
    return [Method(_("DU between the blocks"), _("the low-quarter DU of the blocks' mean flows"))]


def _of_watering(report: FieldReport) -> list[Method]:
    methods = []
    if report.plant_area_m2 is not None:
        methods.append(Method(_("Application rate"), "e q_mean / A"))
    if any(block.run_time_h is not None for block in report.blocks):
        methods.append(Method(_("Hours a day"), _("need / (rate · DU / 100)")))
    if any(block.mending is not None for block in report.blocks):
        methods.append(Method(_("Water saved"), _("100 (1 − DU / mended DU)")))
    return methods
