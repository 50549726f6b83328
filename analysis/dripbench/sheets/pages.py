"""A file as rows of cells: each worksheet of a workbook, or a text cut at each separator that it may have."""

import csv
import datetime
import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from dripbench.i18n import Message, _
from dripbench.text import FileError, decode, read_bytes

MAX_ROWS = 100_000
MAX_COLUMNS = 500
MAX_CELLS = 1_000_000
MAX_UNZIPPED_MEGABYTES = 100

_ZIP, _OLD_EXCEL = b"PK\3\4", b"\xd0\xcf\x11\xe0"
_WORKBOOK_ENDINGS = (".xlsx", ".xlsm", ".xls", ".ods")
_BEST_COMPRESSION = 1032  # Deflate, which workbooks use, cannot shrink a part by more than this factor.
_RULED_LINE = re.compile(r"[-=:+\s]{3,}|```\w*")
# Without invisible marks, and with full-width signs as the usual ones.
_PLAIN = dict.fromkeys(map(ord, "\u200b\u200e\u200f\ufeff")) | {0xFF01 + n: 0x21 + n for n in range(94)}
# The comma is after the others, so that a tie leaves "3,84" in a single column whole.
_SEPARATORS = {
    "\t": Message("tabs"),
    ";": Message("semicolons"),
    "|": Message("bars"),
    ",": Message("commas"),
    "  ": Message("spaces"),
    " ": Message("spaces"),
}


class Exact(str):
    """A workbook's own number, whose point is surely a decimal one."""


class Clock(str):
    """A workbook's own time, as hours, minutes and seconds."""


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(frozen=True)
class Page:
    """`name` is a worksheet's, and `separator` a text's."""

    rows: list[Row]
    note: Message | None
    name: str | None = None
    separator: str | None = None


class Text:
    def __init__(self, path: Path, data: bytes) -> None:
        self._path = path
        text, self._encoding, _is_sure = decode(path, data)
        if text.count("\n") > MAX_ROWS:
            raise _too_long(path)
        declared = re.match(r'"?sep=(.)"?\n', text)  # Excel's own way to say so
        self._text = text[declared.end() - 1 :] if declared else text
        self.separators = (
            [declared[1]] if declared else [it for it in _SEPARATORS if it == "\t" or it in text]
        )

    def rows(self, separator: str) -> Iterator[Row]:
        if separator.startswith(" "):
            lines = enumerate(self._text.split("\n"), start=1)
            return _tidy(
                self._path,
                (
                    (n, re.split(rf"(?:{separator}+|\t)(?![ (\[])", line.strip(), maxsplit=MAX_COLUMNS))
                    for n, line in lines
                ),
            )
        return _tidy(self._path, self._delimited(separator))

    def page(self, separator: str) -> Page:
        rows = list(self.rows(separator))
        name = _SEPARATORS.get(separator, separator)
        note = Message(
            "Text in {encoding}, separated by {separator}.", encoding=self._encoding, separator=name
        )
        return Page(rows, note if any(len(row.cells) > 1 for row in rows) else None, separator=separator)

    def _delimited(self, separator: str) -> Iterator[tuple[int, list[str]]]:
        reader = csv.reader(io.StringIO(self._text), delimiter=separator, skipinitialspace=True)
        try:
            for cells in reader:
                if not _RULED_LINE.fullmatch(separator.join(cells).replace(separator, "+")):
                    yield reader.line_num, cells
        except csv.Error as error:
            raise FileError(
                self._path, _("This is not CSV: {reason}.", reason=error), line=reader.line_num
            ) from None


def read_file(path: Path) -> Text | list[Page]:
    data = read_bytes(path)
    if data.startswith((_ZIP, _OLD_EXCEL)):
        return _worksheets(path, data)
    try:
        return Text(path, data)
    except FileError:
        # Some programs save text under a workbook's name. What is no text either has lost its first bytes.
        if path.suffix.lower() in _WORKBOOK_ENDINGS and b"\0" in data:
            raise _damaged(path) from None
        raise


def _damaged(path: Path) -> FileError:
    problem = _(
        "This workbook cannot be read: it is damaged or has a password. "
        "Save it again, with no password, or save it as CSV."
    )
    return FileError(path, problem)


def _too_long(path: Path) -> FileError:
    return FileError(path, _("The sheet is longer than the limit of {count:,} lines.", count=MAX_ROWS))


def _too_large(path: Path) -> FileError:
    return FileError(path, _("The sheet has more than the limit of {count:,} cells.", count=MAX_CELLS))


def _tidy(path: Path, rows: Iterable[tuple[int, list[str]]]) -> Iterator[Row]:
    """The rows that hold anything, without their trailing empty cells."""
    count = 0
    for line, raw in rows:
        cells = [
            cell if isinstance(cell, Exact | Clock) else " ".join(cell.translate(_PLAIN).split())
            for cell in raw
        ]
        while cells and not cells[-1]:
            cells.pop()
        if len(cells) > MAX_COLUMNS:
            raise FileError(
                path, _("The sheet is wider than the limit of {count} columns.", count=MAX_COLUMNS), line=line
            )
        if (count := count + len(cells)) > MAX_CELLS:
            raise _too_large(path)
        if cells:
            yield Row(line, cells)


def _worksheets(path: Path, data: bytes) -> list[Page]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    try:
        if data.startswith(_ZIP):
            _check_package(path, data)
        workbook, pages = CalamineWorkbook.from_filelike(io.BytesIO(data)), []
        for about in workbook.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet:
                sheet = workbook.get_sheet_by_name(about.name)
                if sheet.height * sheet.width > MAX_CELLS:
                    raise _too_large(path)
                first = sheet.start[0] + 1 if sheet.start else 1
                rows = _tidy(
                    path,
                    enumerate(([_text(value) for value in row] for row in sheet.to_python()), start=first),
                )
                pages.append(Page(list(rows), Message('Worksheet "{name}".', name=about.name), about.name))
    except (FileError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:
        # Each decompressor has errors of its own, and a panic in the reader's Rust code is no `Exception`.
        raise _damaged(path) from None
    return pages


def _check_package(path: Path, data: bytes) -> None:
    """The reader lays out every cell up to the farthest, so one stray cell could take all the memory."""
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        if any(part.file_size > _BEST_COMPRESSION * part.compress_size for part in package.infolist()):
            raise _damaged(path)
        if sum(part.file_size for part in package.infolist()) > MAX_UNZIPPED_MEGABYTES * 2**20:
            raise _too_large(path)
        for name in package.namelist():
            # Reading a part to its end checks its checksum, which the workbook's reader may never reach.
            content = package.read(name)
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                _check_excel_cells(path, content)
            elif name == "content.xml":
                _check_open_cells(path, content)


def _check_excel_cells(path: Path, xml: bytes) -> None:
    cells = re.findall(rb'<(?:\w+:)?c\b[^>]*?\br="([A-Z]{1,3})(\d{1,7})"[^>]*(?<!/)>', xml)
    columns = max(
        (sum(26**n * (c - 64) for n, c in enumerate(reversed(it))) for it in {c for c, _row in cells}),
        default=0,
    )
    if columns * max((int(row) for _column, row in cells), default=0) > 5 * MAX_CELLS:
        raise _too_large(path)


def _check_open_cells(path: Path, xml: bytes) -> None:
    """An ods says how often a row or a cell repeats. Empty ones count only if something follows them."""
    for table in xml.split(b"<table:table ")[1:]:
        height = width = reached = 0
        for row in table.split(b"<table:table-row")[1:]:
            height += _repeats(row.partition(b">")[0])
            if (last := row.rfind(b"value-type=")) >= 0:
                cells = row[: row.find(b">", last)].split(b"<table:table-cell")[1:]
                reached, width = height, max(width, sum(_repeats(cell.partition(b">")[0]) for cell in cells))
        if reached * width > MAX_CELLS:
            raise _too_large(path)


def _repeats(tag: bytes) -> int:
    found = re.search(rb'-repeated="(\d{1,12})', tag)
    return int(found[1]) if found else 1


def _text(value: Any) -> str:
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return Clock(f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}")
    return Exact(f"{value:.15g}") if type(value) in (int, float) else str(value)
