"""The two evaluations that need nothing but a sheet."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from dripbench.errors import InputError
from dripbench.evaluation.uniformity import Rating, of_flows
from dripbench.formulas.uniformity import Source
from dripbench.results import EmitterFit, Uniformity
from dripbench.sheets.options import Options
from dripbench.sheets.reading import read_sheet
from dripbench.text import FileError


def sheet_uniformity(
    path: str | PathLike[str],
    *,
    design_flow: str | None = None,
    emitters_per_plant: float = 1,
    source: Source = "point",
    **options: str | Sequence[str] | None,
) -> Uniformity:
    """Evaluate one sheet of catches, as `dripbench uniformity` does.

    The `options` are the command's for reading a sheet, such as `duration="1 min"`. `select` and `role` take
    one text or a list of them.
    """
    rating = Rating.parse(design_flow, emitters_per_plant, source)
    return uniformity_of_sheet(Path(path), _parsed(options), rating)


def uniformity_of_sheet(path: Path, options: Options, rating: Rating) -> Uniformity:
    sheet = read_sheet(path, options)
    repeats = sheet.by_emitter()
    no_flow, notes, doubts = sheet.no_flow, sheet.notes, sheet.warnings
    del sheet  # A very large one would otherwise stay in memory beside the statistics.
    try:
        result = of_flows(repeats, rating, relative=no_flow is not None)
    except InputError as error:
        raise FileError(path, error) from None
    warnings = (*filter(None, [no_flow]), *doubts, *result.warnings)
    return replace(result, warnings=warnings, notes=notes)


def fit_sheet(
    path: str | PathLike[str], *, pressure_unit: str | None = None, **options: str | Sequence[str] | None
) -> EmitterFit:
    """Fit an emitter's curve to a sheet of catches at several pressures, as `dripbench fit` does."""
    return fit_of_sheet(Path(path), _parsed(options | {"pressure_unit": pressure_unit}))


def fit_of_sheet(path: Path, options: Options) -> EmitterFit:
    from dripbench.evaluation.emitter import fit_emitter
    from dripbench.sheets.pressure_test import read_pressure_test

    sheet = read_pressure_test(path, options)
    pressures = [catch.conditions.pressure or 0 for catch in sheet.catches]
    flows = [catch.flow for catch in sheet.catches]
    emitters = [catch.emitter for catch in sheet.catches]
    try:
        fit = fit_emitter(pressures, flows, emitters, pressure_unit="Pa", unit="m3/s")
    except InputError as error:
        raise FileError(path, error) from None
    return replace(fit, warnings=(*sheet.warnings, *fit.warnings), notes=sheet.notes)


def _parsed(options: dict[str, Any]) -> Options:
    return Options.parse(**options)
