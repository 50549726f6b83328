"""Finds the table in a file: its worksheet or separator, its header, and the lines that are no part of it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import Literal

from dripbench.i18n import Message, _, listing
from dripbench.sheets.cells import counts_up, is_blocked, is_leak, is_missing, is_value
from dripbench.sheets.headings import PLACE, Column, is_unit, kinds, plain, read_heading, split_unit
from dripbench.sheets.options import Options
from dripbench.sheets.pages import Page, Row, Text, read_file
from dripbench.text import FileError

_HEADER_WITHIN = 60
_MEASURES = ("flow", "volume", "time")


@dataclass(frozen=True)
class Header:
    """`first` is the index of the row under it. The better it explains its table, the higher its `score`."""

    columns: list[Column]
    line: int | None
    top: int
    first: int
    score: tuple[int, ...] = ()


@dataclass
class Table:
    """`around` are the titles, remarks and totals.

    `sections` gives a row the heading of its lateral, if any.
    """

    path: Path
    page: Page
    header: Header
    rows: list[Row] = field(default_factory=list)
    around: list[Row] = field(default_factory=list)
    sections: dict[int, str] = field(default_factory=dict)

    def error(self, problem: object, row: Row | None = None, column: Column | None = None) -> FileError:
        places = [
            _('worksheet "{name}"', name=self.page.name) if self.page.name else "",
            _('column "{name}"', name=column.heading[:40]) if column and column.heading else "",
        ]
        return FileError(
            self.path,
            problem,
            line=row.line if row else self.header.line,
            place=", ".join(filter(None, places)),
        )

    def with_role(self, *roles: str) -> list[Column]:
        return [column for column in self.header.columns if column.role in roles]

    def notes(self) -> Iterable[Message]:
        if self.page.note:
            yield self.page.note
        if self.around:
            lines = listing(sorted(row.line for row in self.around))
            yield Message("Lines left out as titles, remarks or totals: {lines}.", lines=lines)


def choose(names: list[str], options: Options) -> str | None:
    """The one that the options name, or the only one."""
    wanted = options.select or (options.likely if len(names) > 1 else None)
    found = [name for name in names if plain(name) == plain(wanted)] if wanted else names
    return found[0] if len(found) == 1 else None


def which(names: list[str], options: Options) -> str:
    return _(
        "There are several trials here: {names}. Choose one, as in {option}.",
        names=listing(names),
        option=options.spell("select", names[0][:40]),
    )


def read_table(path: Path, options: Options) -> Table:
    source = read_file(path)
    page, header = (
        _in_text(source, options) if isinstance(source, Text) else _in_workbook(path, source, options)
    )
    if not page.rows:
        raise FileError(path, _("The sheet is empty."))
    table = Table(path, page, header or _headless(path, page, options))
    _sort_rows(table)
    return table


def _in_text(text: Text, options: Options) -> tuple[Page, Header | None]:
    tops = {separator: list(islice(text.rows(separator), _HEADER_WITHIN)) for separator in text.separators}
    headers = {
        separator: found
        for separator, rows in tops.items()
        if (found := _find_header(rows, options, separator))
    }
    if headers:
        separator = max(headers, key=lambda separator: headers[separator].score)
        return text.page(separator), headers[separator]

    def tidiness(separator: str) -> int:
        return sum(
            all(is_missing(it) or (is_value(it) and it.count(",") < 2) for it in row.cells)
            for row in tops[separator]
        )

    return text.page(max(tops, key=tidiness)), None


def _in_workbook(path: Path, pages: list[Page], options: Options) -> tuple[Page, Header | None]:
    headers = {
        page.name or "": _find_header(page.rows[:_HEADER_WITHIN], options, None)
        for page in pages
        if page.rows
    }
    names = [name for name, header in headers.items() if header] or list(headers)
    if not names:
        return Page([], None), None
    name = options.select and choose(list(headers), options)
    if not (
        name := name or choose(names, replace(options, select=options.select if len(names) > 1 else None))
    ):
        raise FileError(path, which(names, options))
    page = next(page for page in pages if page.name == name)
    if others := [other for other in headers if other != name]:
        page = replace(
            page, note=Message('Worksheet "{name}". Not read: {others}.', name=name, others=listing(others))
        )
    return page, headers[name]


def _is_data(row: Row) -> bool:
    return any(is_value(cell) or is_blocked(cell) or is_leak(cell) for cell in row.cells)


def _find_header(rows: list[Row], options: Options, separator: str | None) -> Header | None:
    """The row of words, with numbers under it, that names the most columns."""
    found = []
    for top, row in enumerate(rows):
        values = [cell for cell in row.cells if is_value(cell)]
        if (values and not (counts_up(values) and not is_value(row.cells[0]))) or _is_units_row(row):
            continue
        headings, first = list(row.cells), top + 1
        if first < len(rows) and _is_units_row(rows[first]):
            headings = [_with_unit(heading, rows[first].cell(at)) for at, heading in enumerate(headings)]
            first += 1
        if top and _is_upper_row(rows[top - 1], row):
            headings, top = _joined(_spread(rows[top - 1].cells, len(headings)), headings), top - 1
        columns = [read_heading(index, heading) for index, heading in enumerate(headings)]
        below = [each for each in rows[first : first + 12] if not _is_section(each)]
        if score := _score(columns, below, options, separator):
            found.append(Header(columns, row.line, top, first, score))
    return max(found, key=lambda header: header.score, default=None)


def _score(
    columns: list[Column], below: list[Row], options: Options, separator: str | None
) -> tuple[int, ...]:
    """Empty if these are no header of the rows below."""
    measures = [
        c for c in columns if c.role in _MEASURES or plain(c.heading) == plain(options.column or "\0")
    ]
    is_keyed = any(column.role == "emitter" for column in columns)
    has_data = bool(below) and _is_data(below[0])
    is_grid = has_data and len(columns) > 1 and (is_keyed or options.columns_are or not columns[0].heading)
    if not (is_grid or (measures and (has_data or (is_keyed and below)))):
        return ()
    # Spaces also part the words of one heading, so they count only if the numbers line up under them.
    if (separator or "").startswith(" ") and len(below[0].cells) != len(columns):
        return ()
    has_numbers = any(is_value(row.cell(column.index)) for row in below for column in measures)
    return has_numbers, bool(measures), sum(column.role != "other" for column in columns), len(columns) > 1


def _is_units_row(row: Row) -> bool:
    cells = [cell.strip("()[]") for cell in row.cells]
    is_brief = all(
        is_unit(it)
        or (len(it) <= 4 and not any(map(str.isdigit, it)) and not kinds(it) - {None})
        or it == "#"
        for it in cells
    )
    return len(cells) > 1 and is_brief and any(is_unit(it) for it in cells) and not is_leak(cells[-1])


def _with_unit(heading: str, cell: str) -> str:
    """A heading that had another unit now has two, which is refused."""
    unit, (name, own) = cell.strip("()[]"), split_unit(heading)
    if not is_unit(unit):
        return heading
    return f"{name} ({unit})" if plain(own or unit) == plain(unit) else f"{name} ({own}, {unit})"


def _is_upper_row(upper: Row, row: Row) -> bool:
    """As "Volume (mL)" in a merged cell above R1 to R4."""
    spans = [cell for cell in upper.cells[1:] if cell]
    return (
        upper.line == row.line - 1
        and len(upper.cells) <= len(row.cells) + 3
        and not _is_data(upper)
        and any(read_heading(0, cell).role in (*_MEASURES, "repeat", "lateral", "emitter") for cell in spans)
    )


def _spread(cells: list[str], width: int) -> list[str]:
    spread = [*cells, *[""] * (width - len(cells))]
    for index in range(2, len(spread)):
        spread[index] = spread[index] or spread[index - 1]
    return spread


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    lower = [*lower, *[""] * (len(upper) - len(lower))]
    return [
        under if "total" in kinds(under) else f"{over} {under}".strip()
        for over, under in zip(upper, lower, strict=False)
    ]


def _headless(path: Path, page: Page, options: Options) -> Header:
    """Bare numbers, perhaps under a title."""
    first = next(
        (index for index, row in enumerate(page.rows) if all(is_value(it) or not it for it in row.cells)), 0
    )
    rows = page.rows[first:]
    # "1,64", "2,66", "3,63" are emitters with their catches, however much they look like decimals.
    firsts = [int(pair[1]) for row in rows if (pair := re.fullmatch(r"(\d{1,9})[, ]\d+", row.cells[0]))]
    are_pairs = (
        len(firsts) == len(rows)
        and len(set(firsts)) > 2
        and (firsts == sorted(firsts) or {1, 2, 3} <= set(firsts))
    )
    width = max(len(row.cells) for row in rows)
    is_titled = all(_is_known_title(row) for row in page.rows[:first])
    if (
        (are_pairs and options.decimal != "comma")
        or not _is_data(rows[0])
        or (not is_titled and not options.unit and not options.columns_are)
    ):
        problem = _(
            'No header with catches under it was found. Start with one such as "emitter,flow (L/h)", or '
            "name the column, as in {option}.",
            option=options.spell("column", page.rows[max(0, first - 1)].cells[-1][:40]),
        )
        raise FileError(path, problem, line=page.rows[0].line)
    columns = [Column(index, "", "other") for index in range(width)]
    return Header(columns, None, first, first)


def _is_known_title(row: Row) -> bool:
    """A single word over a column may be its heading, and the column something else: "Pressure", "Cost"."""
    return (
        len(row.cells) > 1
        or len(row.cells[0].split()) > 2
        or row.cells[0].startswith("#")
        or any(map(str.isdigit, row.cells[0]))
    )


def _is_section(row: Row) -> bool:
    cells = list(filter(None, row.cells))
    return (
        len(cells) == 1
        and "lateral" in kinds(cells[0])
        and not kinds(cells[0]) & {"total", "emitter"}
        and len(cells[0]) < 30
    )


def _aside(row: Row, table: Table, is_after_total: bool) -> Literal["section", "total", "remark"] | None:
    """What a row under the header is, if it holds no catches."""
    keyed = [row.cell(column.index) for column in table.with_role("lateral", "emitter")]
    label = next(filter(None, [*keyed, *row.cells]))
    if row.cells in [each.cells for each in table.page.rows[table.header.top : table.header.first]]:
        return "remark"  # the header again, as on a second page
    if is_value(label) or is_missing(label) or is_blocked(label) or is_leak(label):
        return None
    found = kinds(label)
    if _is_section(row) and table.header.columns[0].role != "lateral":
        return "section"
    is_a_place = len(label) == 1 or found <= {*PLACE, "repeat"}
    if ("total" in found and "ordinal" not in found) or (is_after_total and not is_a_place):
        return "total"
    is_prose = not is_a_place and " " in label and not _is_data(row)
    return (
        "remark"
        if is_prose or (label.startswith(("#", "*")) and not is_a_place and not _is_data(row))
        else None
    )


def _sort_rows(table: Table) -> None:
    rows, header = table.page.rows, table.header
    table.around += rows[: header.top]
    section = next((row.cells[0] for row in rows[: header.top][-1:] if _is_section(row)), "")
    width, total = len(header.columns), None
    for row in rows[header.first :]:
        if aside := _aside(row, table, total is not None):
            table.around.append(row)
            section = next(filter(None, row.cells)) if aside == "section" else section
            total = None if aside == "section" else row if aside == "total" else total
            continue
        if len(row.cells) > width and is_value(row.cells[width]) and table.page.separator in (",", " ", "  "):
            raise table.error(
                _("This row has more cells than the header. With decimal commas, separate cells with ;"), row
            )
        # Without labels, nothing would show that a second set of catches begins here.
        if total and not table.with_role("emitter", "lateral"):
            raise table.error(_("A total or a remark stands among the catches. Move it to the end."), total)
        table.rows.append(row)
        table.sections[row.line], total = section, None
    if len(set(table.sections.values())) < 2:
        table.sections.clear()
