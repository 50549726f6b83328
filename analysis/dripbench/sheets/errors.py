"""A refusal of a sheet, with the cells that it is about."""

from collections.abc import Iterable

from dripbench.disk.text import FileError
from dripbench.messages.language import _
from dripbench.sheets.addresses import Address
from dripbench.sheets.cells import Grid
from dripbench.sheets.limits import short_quote


class SheetError(FileError):
    """A sheet that cannot be read. The message gives the line of `row`, or else of the first of `cells`."""

    def __init__(
        self,
        grid: Grid,
        problem: object,
        cells: Iterable[Address] = (),
        *,
        row: int | None = None,
        heading: str = "",
    ) -> None:
        self.cells = tuple(cells)
        self.worksheet = grid.name
        if row is None and self.cells:
            row = self.cells[0].row
        line = None if row is None else row + 1

        places = []
        if grid.name:
            places.append(_('worksheet "{name}"', name=grid.name))
        if heading:
            places.append(_('column "{name}"', name=short_quote(heading)))
        super().__init__(grid.path, problem, line=line, place=", ".join(places))
