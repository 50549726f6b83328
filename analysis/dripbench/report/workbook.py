"""The report as a workbook: a worksheet for each section, and then the data.

Numbers keep all their digits. Text is always written as text, so a name that starts with "=" is no formula.
"""

import io
import re
import textwrap
from collections.abc import Iterable, Sequence

import xlsxwriter
from xlsxwriter.format import Format

from dripbench.messages.language import _
from dripbench.messages.progress import with_progress
from dripbench.report.blocks import Block, Gallery, Part, Points
from dripbench.report.canvas import Picture
from dripbench.report.document import Document
from dripbench.report.tables import Table
from dripbench.units.display import Cell

_COLUMNS = 8
_COLUMNS_OF_PROSE = 3
_WIDE_COLUMN = 44
_NARROW_COLUMN = 14
# A spreadsheet does not fit a row's height to merged cells, so it is worked out from the text's length.
_CHARACTERS_A_LINE = 140
_LINE_POINTS = 16
_TITLE_POINTS = 22

_PICTURE_DPI = 150
_ROWS_AN_INCH = 5
_FEWEST_PICTURE_ROWS = 19

_NOT_IN_A_WORKSHEETS_NAME = re.compile(r"[][:*?/\\]")
_LONGEST_WORKSHEET_NAME = 31

_TEXT_STYLES: dict[str, dict[str, object]] = {
    "text": {"text_wrap": True, "valign": "top"},
    "right": {"align": "right"},
    "bold": {"bold": True, "text_wrap": True},
    "title": {"bold": True, "font_size": 14, "text_wrap": True},
    "heading": {"bold": True, "top": 1, "bottom": 1, "text_wrap": True, "align": "center"},
}


def to_workbook(document: Document, data: Iterable[Table]) -> bytes:
    packed = io.BytesIO()
    with xlsxwriter.Workbook(packed, {"in_memory": True}) as book:
        book.set_properties({"title": document.title, "comments": document.footer})
        styles = _Styles(book)

        for section in document.sections:
            sheet = _Worksheet(book, styles, section.title)
            sheet.write_text(document.title, "title")
            sheet.write_text(document.simulated, "bold")
            sheet.skip_row()
            sheet.write_blocks(section.blocks)
            sheet.write_text(document.footer)

        for table in data:
            if table.rows:
                _Worksheet(book, styles, table.title).write_cells(table)
    return packed.getvalue()


class _Styles:
    """The formats of one workbook, each of which is made once."""

    def __init__(self, book: xlsxwriter.Workbook) -> None:
        self._book = book
        self._of_text = {name: book.add_format(style) for name, style in _TEXT_STYLES.items()}
        self._of_numbers: dict[int, Format] = {}

    def text(self, name: str) -> Format:
        return self._of_text[name]

    def number(self, decimals: int) -> Format:
        if decimals not in self._of_numbers:
            pattern = f"{0:.{decimals}f}"
            self._of_numbers[decimals] = self._book.add_format({"num_format": pattern})
        return self._of_numbers[decimals]


class _Worksheet:
    """Writes one worksheet, from the top down."""

    def __init__(self, book: xlsxwriter.Workbook, styles: _Styles, title: str) -> None:
        name = _NOT_IN_A_WORKSHEETS_NAME.sub(" ", title)[:_LONGEST_WORKSHEET_NAME]
        self._sheet = book.add_worksheet(name)
        self._sheet.set_column(0, 0, _WIDE_COLUMN)
        self._sheet.set_column(1, _COLUMNS, _NARROW_COLUMN)
        self._sheet.set_landscape()
        self._sheet.fit_to_pages(1, 0)
        self._styles = styles
        self._row = 0

    def skip_row(self) -> None:
        self._row += 1

    def write_text(self, text: str | None, style_name: str = "text") -> None:
        """Write a paragraph across all the columns. An empty one takes no row."""
        if not text:
            return
        style = self._styles.text(style_name)
        self._sheet.merge_range(self._row, 0, self._row, _COLUMNS - 1, "", style)
        self._sheet.write_string(self._row, 0, text, style)

        lines = 1 + len(text) // _CHARACTERS_A_LINE
        line_points = _TITLE_POINTS if style_name == "title" else _LINE_POINTS
        self._sheet.set_row(self._row, lines * line_points)
        self._row += 1

    def write_blocks(self, blocks: Iterable[Block]) -> None:
        for block in blocks:
            match block:
                case Table():
                    self.write_text(block.title, "bold")
                    self.write_cells(block)
                    self.write_text(block.note)
                    self.skip_row()
                case Points():
                    self.write_text(block.title, "bold")
                    for text in block.texts:
                        self.write_text(text)
                    self.skip_row()
                case Part():
                    self.write_text(block.title, "title")
                    self.write_blocks(block.blocks)
                case Gallery():
                    for picture in with_progress(block.pictures, _("Drawing figures")):
                        self._write_picture(picture)

    def write_cells(self, table: Table) -> None:
        """Write a table's headings and rows, without its title or its note."""
        if table.is_prose:
            self._sheet.set_column(1, _COLUMNS_OF_PROSE - 1, _WIDE_COLUMN)
        self._fit_row(table.headings, table)
        for column, heading in enumerate(table.headings):
            self._sheet.write_string(self._row, column, heading, self._styles.text("heading"))
        self._row += 1

        for row in table.rows:
            self._fit_row(row if table.is_prose else row[:1], table)
            for column, cell in enumerate(row):
                is_among_numbers = column > 0 and not table.is_prose
                self._write_cell(column, cell, "right" if is_among_numbers else "text")
            self._row += 1

    def _fit_row(self, wrapped_cells: Sequence[str | Cell], table: Table) -> None:
        """Make the row high enough for its first cells, whose texts wrap."""
        wide_columns = _COLUMNS_OF_PROSE if table.is_prose else 1
        lines = 1
        for column, cell in enumerate(wrapped_cells):
            width = _WIDE_COLUMN if column < wide_columns else _NARROW_COLUMN
            lines = max(lines, len(textwrap.wrap(str(cell), width)))
        if lines > 1:
            self._sheet.set_row(self._row, lines * _LINE_POINTS)

    def _write_cell(self, column: int, cell: str | Cell, text_style: str) -> None:
        if isinstance(cell, str):
            self._sheet.write_string(self._row, column, cell, self._styles.text(text_style))
        elif cell.value is not None:
            self._sheet.write_number(self._row, column, cell.value, self._styles.number(cell.decimals))

    def _write_picture(self, picture: Picture) -> None:
        self.write_text(picture.caption, "bold")
        image = io.BytesIO(picture.render("png", _PICTURE_DPI))
        self._sheet.insert_image(self._row, 0, "figure.png", {"image_data": image})
        self._row += max(_FEWEST_PICTURE_ROWS, round(_ROWS_AN_INCH * picture.height) + 1)
