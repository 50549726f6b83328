"""A catch of a series, once its visit, treatment, lateral and emitter are known."""

from typing import NamedTuple

from dripbench.sheets.cells import Grid
from dripbench.sheets.errors import SheetError
from dripbench.sheets.tidy import Group, SheetCatch


class VisitCatch(NamedTuple):
    """One catch with its three labels, the `grid` that it is in, and its groups as `written` there.

    `pressure` is in Pa.
    """

    treatment: str
    lateral: str
    emitter: str
    pressure: float | None
    catch: SheetCatch
    grid: Grid
    written: tuple[Group, ...]
    has_repeat_label: bool

    @property
    def identity(self) -> tuple[str, str, str]:
        """What tells its emitter from every other of the series."""
        return self.treatment, self.lateral, self.emitter

    def refusal(self, problem: object) -> SheetError:
        return SheetError(self.grid, problem, [self.catch.address])
