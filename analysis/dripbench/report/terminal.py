"""Results as tables in a terminal."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from rich import box
from rich.cells import cell_len
from rich.console import Console, JustifyMethod
from rich.table import Table as RichTable
from rich.text import Text

from dripbench.messages.errors import printable
from dripbench.messages.language import _
from dripbench.report import advice, sheet, uniformity_tables, verdict
from dripbench.report.blocks import Block, Part, Points
from dripbench.report.document import Document
from dripbench.report.tables import Table
from dripbench.results import Uniformity
from dripbench.sheets.explanation import ExplainedCell, Explanation
from dripbench.sheets.roles.names import Role

# These are in characters.
_COLUMN_GAP = 2
_LEAST_ROOM_FOR_NAMES = 12

_STYLE_OF_ROLE: dict[Role | None, str] = {
    Role.CATCH: "bold green",
    Role.HEADER: "bold",
    Role.TITLE: "dim",
    Role.DERIVED: "dim",
    Role.IGNORE: "dim",
    Role.UNKNOWN: "bold red",
}


class Terminal:
    """Prints users' text as text: no markup, no emoji codes and no escape sequences."""

    def __init__(self) -> None:
        self._console = Console(highlight=False)
        # A table that was squeezed to fit the terminal would lose digits.
        self._unlimited = Console(highlight=False, width=1000)

    def uniformity(self, result: Uniformity) -> None:
        self._say(verdict.of_a_sheet(result), "bold")
        self.points(_("Advice"), advice.on_a_sheet(result))
        self.table(uniformity_tables.one_uniformity(result))
        self.points(_("How much to measure"), advice.on_sampling(result))
        self._notes_and_warnings(result)

    def explanation(self, explanation: Explanation) -> None:
        shown = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
        shown.add_column(justify="right")
        for letter in sheet.column_letters(explanation):
            shown.add_column(letter)
        for number, cells in explanation.rows.items():
            shown.add_row(str(number), *[_with_its_role(cell) for cell in cells])

        if explanation.worksheet:
            self._say(_('Worksheet "{name}".', name=explanation.worksheet), "bold")
        self._unlimited.print(shown)
        if explanation.is_cut:
            self._say(_("The sheet goes on beyond what is shown."), "dim")
        self.points(_("Left out"), sheet.reasons(explanation))

    def design(self, shown: Iterable[Table], warnings: Iterable[object], headline: object = "") -> None:
        if headline:
            self._say(str(headline), "bold")
        for table in shown:
            self.table(table)
        self.points(_("Warnings"), warnings)

    def _notes_and_warnings(self, result: Uniformity) -> None:
        self.points(_("How the sheet was read"), result.notes)
        self.points(_("Warnings"), result.warnings)

    def document(self, document: Document) -> None:
        """Print a report. Its warnings and its answer come last, since the end stays on the screen."""
        self._say(document.title, "bold")
        if document.simulated:
            self._say(document.simulated, "bold yellow")

        warnings: list[tuple[Block, str]] = []
        answers: list[tuple[Block, str]] = []
        for section in document.sections:
            for block in section.blocks:
                if isinstance(block, Points) and block.style == "warnings":
                    warnings.append((block, section.title))
                elif section.is_the_answer:
                    answers.append((block, section.title))
                else:
                    self._block(block, section.title)
        for block, section_title in [*warnings, *answers]:
            self._block(block, section_title)

    def _block(self, block: Block, section_title: str, subject: str = "") -> None:
        """`subject` names the trial that the block is about, and follows its title."""
        match block:
            case Points():
                self.points((block.title or section_title) + subject, _cut_short(block))
            case Table():
                self.table(replace(block, title=block.title + subject))
            case Part():
                for inner in block.blocks:
                    self._block(inner, section_title, subject=f": {block.title}")

    def _say(self, text: str, style: str = "") -> None:
        self._console.print(Text(printable(text), style))

    def points(self, title: str, items: Iterable[object]) -> None:
        grid = RichTable.grid(padding=(0, 1))
        grid.add_column()
        grid.add_column(overflow="fold")
        for item in items:
            grid.add_row("-", Text(printable(str(item))))
        if grid.row_count:
            self._console.print()
            self._say(title, "bold")
            self._console.print(grid)

    def table(self, table: Table) -> None:
        if not table.rows:
            return
        shown = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1))
        shown.show_header = any(table.headings)
        first_heading, *other_headings = table.headings
        headings = [first_heading, *map(_stacked, other_headings)]
        rows = [[printable(str(cell)) for cell in row] for row in table.rows]

        widths = _column_widths(headings, rows)
        if table.has_users_names:
            widths[0] = min(widths[0], self._room_for_names(widths[1:]))
        for index, heading in enumerate(headings):
            justify: JustifyMethod = "right" if index else "left"
            shown.add_column(Text(heading), justify=justify, width=widths[index], overflow="fold")
        for row in rows:
            shown.add_row(*map(Text, row))

        self._console.print()
        self._say(table.title, "bold")
        self._unlimited.print(shown)
        if table.note:
            self._say(table.note, "dim")

    def _room_for_names(self, other_widths: Sequence[int]) -> int:
        taken = sum(width + _COLUMN_GAP for width in other_widths)
        return max(_LEAST_ROOM_FOR_NAMES, self._console.width - taken)


def _column_widths(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> list[int]:
    """Rich would take as long to measure a column as to print it."""
    widths = []
    for index, heading in enumerate(headings):
        texts = [*heading.split("\n"), *(row[index] for row in rows)]
        widths.append(max(cell_len(text) for text in texts))
    return widths


def _cut_short(points: Points) -> list[str]:
    most = points.most_in_terminal
    # The line that tells of the others would take the place of a single one.
    if most is None or len(points.texts) <= most + 1:
        return list(points.texts)
    others = _("{count} more are in the full report: add -o report.html.", count=len(points.texts) - most)
    return [*points.texts[:most], others]


def _stacked(heading: str) -> str:
    """Put each word of a heading on a line of its own, which leaves the width to the numbers."""
    return heading.replace(" ", "\n").replace("95\n%", "95 %")


def _with_its_role(cell: ExplainedCell) -> Text:
    style = "bold red" if cell.is_questioned else _STYLE_OF_ROLE.get(cell.role, "cyan")
    return Text(printable(sheet.with_role(cell)), style)
