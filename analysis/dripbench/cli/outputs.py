"""How a report of any kind of trial leaves a command: in the terminal, as JSON, and in files."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dripbench.cli.common import AsJson, Lang, Units, print_json, terminal
from dripbench.messages.language import Language, _

if TYPE_CHECKING:
    from dripbench.results.base import Result


@dataclass(frozen=True)
class OutputFlags:
    """The flags that say where a report goes, and in which language and units."""

    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Also write this .html, .pdf or .xlsx file.")
    ] = None
    figures: Annotated[Path | None, typer.Option(help="A folder for the figures, as SVG and PNG.")] = None
    units: Units = None
    as_json: AsJson = False
    lang: Lang = "en"

    def check(self) -> None:
        """Refuse a file that cannot take the report, before any time is spent on making it."""
        from dripbench.report.files import check_output

        if self.output:
            check_output(self.output)

    def show(self, report: "Result", parts: Sequence["Result"] = ()) -> None:
        """Print a report, and write its files.

        `parts` are the report's blocks or fits. The keys of a lone one stand at the top of the JSON too.
        """
        from dripbench.library.reports import save_figures

        if self.figures:
            save_figures(report, self.figures, self.lang)

        keys_of_lone_part = None
        if self.as_json and len(parts) == 1:
            keys_of_lone_part = parts[0].to_dict(self.lang)
        show_report(report, self.output, self.as_json, self.lang, extra=keys_of_lone_part)


def show_report(
    result: "Result",
    output: Path | None,
    as_json: bool,
    lang: Language,
    extra: Mapping[str, object] | None = None,
) -> None:
    """Print a report, and write it to `output` if that is given. `extra` keys are added to the JSON."""
    from dripbench.library.reports import outline_of, save_report
    from dripbench.report.document import compose

    if output:
        save_report(result, output, lang)
    if as_json:
        print_json(result.to_dict(lang) | dict(extra or {}))
        return

    terminal().document(compose(outline_of(result), for_terminal=True))
    if output:
        print("\n" + _("The report is in {path}", path=output))
