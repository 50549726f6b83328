"""The options of every command that reads a sheet."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from dripbench.cli.common import print_json, terminal

if TYPE_CHECKING:
    from dripbench.files.sheet_campaigns.reading import ReadTrials
    from dripbench.sheets.explanation import Explanation
    from dripbench.sheets.options import Options


def about_the_sheet(text: str) -> Any:
    """Return an option that `--help` lists among those for reading a sheet."""
    return typer.Option(help=text, rich_help_panel="If the sheet does not say")


SheetFile = Annotated[Path, typer.Argument(help="CSV, text, xlsx, xls or ods.")]
PressureUnit = Annotated[str | None, about_the_sheet('Unit of the pressures: "kPa".')]
Explain = Annotated[bool, typer.Option("--explain", help="Only show the sheet, with the role of each cell.")]


@dataclass(frozen=True)
class SheetFlags:
    """The flags for reading a sheet, as the user typed them."""

    unit: Annotated[str | None, about_the_sheet('Unit of the catches: "mL".')] = None
    duration: Annotated[str | None, about_the_sheet('How long each catch lasted: "1 min".')] = None
    volume: Annotated[str | None, about_the_sheet('What each catch was timed to fill: "100 mL".')] = None
    tare: Annotated[str | None, about_the_sheet('The weight of the empty cup: "45 g".')] = None
    select: Annotated[list[str] | None, about_the_sheet("The worksheet or group to read. Repeatable.")] = None
    column: Annotated[str | None, about_the_sheet("The one column to read, by heading or letter.")] = None
    columns_are: Annotated[
        Literal["repeats", "emitters"] | None, about_the_sheet("What columns side by side hold.")
    ] = None
    decimal: Annotated[Literal["point", "comma"] | None, about_the_sheet("The decimal mark.")] = None
    range: Annotated[str | None, about_the_sheet('The cells to read: "A3:E18".')] = None
    role: Annotated[
        list[str] | None,
        about_the_sheet('What a column, a row or cells hold: "C=time (s)", "19=ignore". Repeatable.'),
    ] = None

    def options(self, pressure_unit: str | None = None) -> "Options":
        from dripbench.sheets.options import Options

        return Options.parse(**asdict(self), pressure_unit=pressure_unit)


def show_explanation(path: Path, options: "Options", as_json: bool) -> None:
    """Print the sheet with each cell's role, and then refuse it as the command would."""
    from dripbench.sheets.explanation import explain_sheet

    _show(explain_sheet(path, options), as_json)


def show_groups(path: Path, options: "Options", read_trials: "ReadTrials", as_json: bool) -> None:
    """Do as `show_explanation`, for a command that reads several evaluations from one sheet."""
    from dripbench.sheets.explanation import explain_groups

    _show(explain_groups(path, options, read_trials), as_json)


def _show(explanation: "Explanation", as_json: bool) -> None:
    from dripbench.report.sheet import explanation_to_dict

    if as_json:
        print_json(explanation_to_dict(explanation))
    else:
        terminal().explanation(explanation)
    if explanation.refusal:
        raise explanation.refusal
