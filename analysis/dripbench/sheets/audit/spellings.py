"""Tells of labels that were written in several ways, and were taken for one group."""

from collections import defaultdict
from collections.abc import Iterator

from dripbench.messages.language import Message, listing
from dripbench.sheets.roles.model import Axis, Layout
from dripbench.sheets.roles.names import Role

# Hours and dates are left out, since two ways to write a time do mean the same time.
_NAMED_GROUPS = (Role.BLOCK, Role.TREATMENT, Role.GROUP)


def doubts_about_spellings(layout: Layout) -> Iterator[Message]:
    """Yield a warning for each group whose label has several spellings, such as "A" and "a"."""
    for axis in layout.axes:
        if axis.role not in _NAMED_GROUPS:
            continue
        for spellings in _spellings_of_each_label(layout, axis):
            if len(spellings) > 1:
                yield Message(
                    "These labels were taken for the same: {labels}. If they are not, rename one.",
                    labels=listing(spellings),
                )


def _spellings_of_each_label(layout: Layout, axis: Axis) -> list[list[str]]:
    if axis.column is None:
        return []

    spellings: dict[str, list[str]] = defaultdict(list)
    for row, label in zip(layout.rows, axis.labels, strict=True):
        written = layout.table.body[row][axis.column].text
        if written and written not in spellings[label]:
            spellings[label].append(written)
    return list(spellings.values())
