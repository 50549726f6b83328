"""The two evaluations that need nothing but a sheet."""

from dataclasses import replace
from os import PathLike
from pathlib import Path

from dripbench.errors import InputError
from dripbench.evaluation.uniformity import Rating, of_flows
from dripbench.formulas.uniformity import Source
from dripbench.results import EmitterFit, Uniformity
from dripbench.sheets.catches import read_sheet
from dripbench.sheets.options import Options
from dripbench.text import FileError


def sheet_uniformity(
    path: str | PathLike[str],
    *,
    design_flow: str | None = None,
    emitters_per_plant: float = 1,
    source: Source = "point",
    **options: str | None,
) -> Uniformity:
    """As `dripbench uniformity`.

    The `options` are the command's for reading a sheet, such as `duration="1 min"`.
    """
    rating, sheet = (
        Rating.parse(design_flow, emitters_per_plant, source),
        read_sheet(Path(path), Options.parse(**options)),
    )
    try:
        result = of_flows(sheet.by_emitter(), rating, relative=sheet.no_flow is not None)
    except InputError as error:
        raise FileError(Path(path), error) from None
    return replace(result, warnings=(*filter(None, [sheet.no_flow]), *result.warnings), notes=sheet.notes)


def fit_sheet(
    path: str | PathLike[str], *, pressure_unit: str | None = None, **options: str | None
) -> EmitterFit:
    """As `dripbench fit`."""
    from dripbench.evaluation.emitter import fit_emitter
    from dripbench.sheets.pressure_test import read_pressure_test

    sheet, pressures, note = read_pressure_test(Path(path), Options.parse(**options), pressure_unit)
    flows, emitters = [entry.value for entry in sheet.entries], [entry.emitter for entry in sheet.entries]
    try:
        fit = fit_emitter(pressures, flows, emitters, pressure_unit="Pa", unit="m3/s")
    except InputError as error:
        raise FileError(Path(path), error) from None
    return replace(fit, notes=(*sheet.notes, note))
