"""What a report is made of. A kind of trial lists its sections in these terms, once for all renderings."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from dripbench.report.canvas import Picture
from dripbench.report.tables import Table

FileFormat = Literal["html", "pdf", "xlsx"]
Rendering = Literal["terminal", FileFormat]


@dataclass(frozen=True)
class Points:
    """A list of sentences. One without a title goes under its section's.

    A terminal shows the first `most_in_terminal` of them, and says where to find the others.
    """

    title: str
    texts: Sequence[str]
    style: Literal["plain", "verdict", "advice", "warnings"] = "plain"
    most_in_terminal: int | None = None


@dataclass(frozen=True)
class Gallery:
    """Figures that stand side by side. A terminal leaves them out."""

    pictures: Sequence[Picture]


@dataclass(frozen=True)
class Part:
    """One trial's own blocks. One that is not open starts folded on a page, and a terminal leaves it out."""

    title: str
    blocks: Sequence["Block"]
    is_open: bool


@dataclass(frozen=True)
class OnlyInFiles:
    """A block that is too long or too wide for a terminal."""

    block: "Block"


Block = Points | Gallery | Part | Table | OnlyInFiles


@dataclass(frozen=True)
class Section:
    """`name` is the same in every language, and is the section's anchor on a page.

    A terminal ends with the warnings, unless a section `is_the_answer`, which then follows them.
    """

    name: str
    title: str
    blocks: Sequence[Block]
    is_the_answer: bool = False


@dataclass(frozen=True)
class Outline:
    """All that a report may show, in the order in which it is read.

    `data` makes the tables of raw data, which only a workbook holds. `more_pictures` makes figures that
    are saved beside the report's own, for a user who wants another choice.
    """

    title: str
    is_simulated: bool
    sections: Sequence[Section]
    data: Callable[[], Sequence[Table]] = tuple
    more_pictures: Callable[[], Sequence[Picture]] = tuple
