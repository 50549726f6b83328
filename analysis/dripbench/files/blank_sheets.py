"""The blank sheet of each kind of trial that is one sheet, as it is both typed in and printed.

Its labels, and the pressures or hours that head its columns, are a plan. Every measurement is left empty.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from dripbench.messages.language import _, in_context

# Merriam and Keller (1978) take four laterals of a block.
_LATERALS_OF_A_BLOCK = 4
# ISO 9261 raises the pressure in steps of 50 kPa or less.
_STEPS_KPA = range(50, 301, 50)
_TREATMENTS = ("A", "B", "C")
_LATERALS_OF_A_TREATMENT = 3
_VISITS_HOURS = range(0, 401, 100)


class Labels(NamedTuple):
    """A column of labels, with those that it goes through."""

    heading: str
    labels: list[str]


@dataclass(frozen=True, kw_only=True)
class BlankSheet:
    """A sheet with a row for each combination of labels.

    On paper, each combination of the `groups` is a table of its own, and the `rows` label its rows.
    The `blanks` are filled in at the top of the page.
    """

    title: str
    blanks: list[str]
    instructions: list[str]
    captions: list[str]
    groups: list[Labels]
    rows: list[Labels]
    measured: list[str]

    def cells(self) -> list[list[str]]:
        """Return the rows of the sheet that is typed in."""
        labelled = [*self.groups, *self.rows]
        lines = [[caption] for caption in self.captions]
        lines.append([*(column.heading for column in labelled), *self.measured])
        for labels in _combinations(labelled):
            lines.append([*labels, *("" for _heading in self.measured)])
        return lines

    def table_titles(self) -> list[str]:
        """Return the title of each table of the printed sheet."""
        titles = []
        for labels in _combinations(self.groups):
            parts = [f"{column.heading}: {label}" for column, label in zip(self.groups, labels, strict=True)]
            titles.append(" · ".join(parts))
        return titles

    def row_labels(self) -> list[tuple[str, ...]]:
        """Return the labels of each row of one of those tables."""
        return _combinations(self.rows)


def _combinations(columns: list[Labels]) -> list[tuple[str, ...]]:
    return list(product(*(column.labels for column in columns)))


def _numbered(heading: str, count: int) -> Labels:
    return Labels(heading, [str(number) for number in range(1, count + 1)])


def _with_repeats(column: Labels, repeats: int) -> list[Labels]:
    if repeats == 1:
        return [column]
    return [column, _numbered(in_context("noun", "Repeat"), repeats)]


def _volumes_in_a_minute() -> list[str]:
    return [_("Volumes in mL"), _("Catch time: 1 min")]


def _how_to_catch() -> str:
    return _(
        "Volumes in mL. Write 0 for a blocked emitter. Catch for 1 min, or correct that time in catches.csv."
    )


def _blank_block(plants: int, repeats: int) -> BlankSheet:
    return BlankSheet(
        title=_("Evaluation of a block"),
        blanks=[
            *(_("Block"), _("Date"), _("Place"), _("Measured by")),
            *(_("Model of emitter"), _("Design flow"), _("Emitters per plant"), _("Area per plant")),
        ],
        instructions=[
            _(
                "Take four laterals: the first on the manifold, those at 1/3 and 2/3 of it, and the last. "
                "On each, take plants at even distances, from the first at the inlet to the last."
            ),
            _(
                "Catch one emitter at each plant, or two if it has several. Write 0 for a blocked emitter. "
                "Read the pressure there afterwards, if you can."
            ),
        ],
        captions=[],
        groups=[_numbered(_("Lateral"), _LATERALS_OF_A_BLOCK)],
        rows=_with_repeats(_numbered(_("Plant"), plants), repeats),
        measured=[_("Emitter A (mL)"), _("Emitter B (mL)"), _("Time (s)"), _("Pressure (kPa)")],
    )


def _blank_emitter_test(emitters: int, repeats: int) -> BlankSheet:
    return BlankSheet(
        title=_("Test of an emitter"),
        blanks=[
            *(_("Model of emitter"), _("Date"), _("Place"), _("Measured by")),
            *(_("Design flow"), _("Design pressure"), _("Water temperature"), _("Time of a catch")),
        ],
        instructions=[
            _(
                "Raise the pressure step by step, and catch every emitter once it is steady. If you use "
                "other pressures, correct the headings. Leave empty the steps that you do not use."
            ),
            _("If the emitter is regulated, go down through the same steps too."),
            _how_to_catch(),
        ],
        captions=_volumes_in_a_minute(),
        groups=[Labels(_("Direction"), [_("rising"), _("falling")])],
        rows=_with_repeats(_numbered(_("Emitter"), emitters), repeats),
        measured=[f"{kpa} kPa" for kpa in _STEPS_KPA],
    )


def _blank_series(emitters: int, repeats: int) -> BlankSheet:
    treatments = [f"{_('Treatment')} {label}" for label in _TREATMENTS]
    return BlankSheet(
        title=_("Series over time"),
        blanks=[
            *(_("Model of emitter"), _("Pressure"), _("Time of a catch"), _("Measured by")),
            *(*treatments, _("Place")),
        ],
        instructions=[
            _(
                "At each visit, catch the same emitters at the same pressure. The headings are the hours "
                "that the system has run: correct them to yours, or to dates."
            ),
            _how_to_catch(),
        ],
        captions=_volumes_in_a_minute(),
        groups=[Labels(_("Treatment"), list(_TREATMENTS)), _numbered(_("Lateral"), _LATERALS_OF_A_TREATMENT)],
        rows=_with_repeats(_numbered(_("Emitter"), emitters), repeats),
        measured=[f"{hours} h" for hours in _VISITS_HOURS],
    )


class Blank(NamedTuple):
    """What makes a kind's sheet from a count of emitters and one of repeats, and its usual emitters."""

    make: Callable[[int, int], BlankSheet]
    usual_emitters: int


BLANKS = {
    "field": Blank(_blank_block, usual_emitters=4),
    "emitter": Blank(_blank_emitter_test, usual_emitters=25),
    "series": Blank(_blank_series, usual_emitters=8),
}
