"""Analysis of trials on drip irrigation laterals.

The names below and those of `dripbench.formulas` are the public interface; other modules may change.
Each loads when it is first used, so that a small command does not pay for the large ones.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from dripbench.design import (
        Sizing,
        plan_schedule,
        size_diameter,
        size_length,
        size_mains,
        size_manifold,
        size_placement,
        size_pressure,
    )
    from dripbench.evaluation.emitter.fit import fit_emitter
    from dripbench.evaluation.series.visits import series_of_campaigns
    from dripbench.evaluation.uniformity import uniformity
    from dripbench.files.block import load_block
    from dripbench.files.emitter_file import load_emitter, save_emitter
    from dripbench.files.epanet import save_epanet
    from dripbench.files.farm import load_farm
    from dripbench.files.sheets import sheet_uniformity
    from dripbench.files.template import save_template
    from dripbench.library.campaigns import evaluate, load_campaign, save_campaign
    from dripbench.library.emitter import compare_emitters, fit_sheet
    from dripbench.library.field import field_sheet
    from dripbench.library.reports import save_figures, save_report, to_html
    from dripbench.library.series import series_sheet
    from dripbench.messages.errors import ConvergenceError, InputError
    from dripbench.model import Campaign, Catch, Emitter, Lateral, Leak, Summary, Tap, Trial
    from dripbench.results import EmitterFit, Report, Uniformity
    from dripbench.results.emitter import EmitterReport
    from dripbench.results.field import FieldReport
    from dripbench.results.series import SeriesReport
    from dripbench.solver import Orifice, Supply, solve, solve_lateral
    from dripbench.solver.block import Block

# The module in which each public name is defined.
_NAMES_BY_MODULE = {
    "design": (
        "Sizing",
        "plan_schedule",
        "size_diameter",
        "size_length",
        "size_mains",
        "size_manifold",
        "size_placement",
        "size_pressure",
    ),
    "evaluation.emitter.fit": ("fit_emitter",),
    "evaluation.series.visits": ("series_of_campaigns",),
    "evaluation.uniformity": ("uniformity",),
    "files.block": ("load_block",),
    "files.emitter_file": ("load_emitter", "save_emitter"),
    "files.epanet": ("save_epanet",),
    "files.farm": ("load_farm",),
    "files.sheets": ("sheet_uniformity",),
    "files.template": ("save_template",),
    "library.campaigns": ("evaluate", "load_campaign", "save_campaign"),
    "library.emitter": ("compare_emitters", "fit_sheet"),
    "library.field": ("field_sheet",),
    "library.reports": ("save_figures", "save_report", "to_html"),
    "library.series": ("series_sheet",),
    "messages.errors": ("ConvergenceError", "InputError"),
    "model": ("Campaign", "Catch", "Emitter", "Lateral", "Leak", "Summary", "Tap", "Trial"),
    "results": ("EmitterFit", "Report", "Uniformity"),
    "results.emitter": ("EmitterReport",),
    "results.field": ("FieldReport",),
    "results.series": ("SeriesReport",),
    "solver": ("Orifice", "Supply", "solve", "solve_lateral"),
    "solver.block": ("Block",),
}
_PUBLIC_MODULES = ("errors", "formulas", "model", "results", "solver", "units")

__all__ = [
    "Block",
    "Campaign",
    "Catch",
    "ConvergenceError",
    "Emitter",
    "EmitterFit",
    "EmitterReport",
    "FieldReport",
    "InputError",
    "Lateral",
    "Leak",
    "Orifice",
    "Report",
    "SeriesReport",
    "Sizing",
    "Summary",
    "Supply",
    "Tap",
    "Trial",
    "Uniformity",
    "compare_emitters",
    "evaluate",
    "field_sheet",
    "fit_emitter",
    "fit_sheet",
    "load_block",
    "load_campaign",
    "load_emitter",
    "load_farm",
    "plan_schedule",
    "save_campaign",
    "save_emitter",
    "save_epanet",
    "save_figures",
    "save_report",
    "save_template",
    "series_of_campaigns",
    "series_sheet",
    "sheet_uniformity",
    "size_diameter",
    "size_length",
    "size_mains",
    "size_manifold",
    "size_placement",
    "size_pressure",
    "solve",
    "solve_lateral",
    "to_html",
    "uniformity",
]


def __getattr__(name: str) -> Any:
    if name in _PUBLIC_MODULES:
        return import_module(f"dripbench.{name}")
    for module, names in _NAMES_BY_MODULE.items():
        if name in names:
            return getattr(import_module(f"dripbench.{module}"), name)
    raise AttributeError(f"module 'dripbench' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "formulas"]
