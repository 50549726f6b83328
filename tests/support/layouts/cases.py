"""Renders the sheet of a seed, and says what a reader should find in it."""

from dataclasses import dataclass
from pathlib import Path

from openpyxl.utils import get_column_letter

from support.layouts import files, grids, lists, page, pressure_tests, repeats, several
from support.layouts.author import Author

# Each family has its name, its function, and its share of the cases in percent.
FAMILIES = {
    "row per emitter": (lists.row_per_emitter, 15),
    "unlabelled list": (lists.unlabelled_list, 2),
    "lateral and place": (lists.lateral_and_place, 9),
    "emitters across": (lists.emitters_across, 5),
    "continuation blocks": (lists.continuation_blocks, 4),
    "laterals side by side": (lists.laterals_side_by_side, 3),
    "stacked laterals": (lists.stacked_laterals, 5),
    "row per catch": (repeats.row_per_catch, 6),
    "repeats side by side": (repeats.repeats_side_by_side, 10),
    "repeats in groups": (repeats.repeats_in_groups, 3),
    "repeats down": (repeats.repeats_down, 2),
    "laterals down": (grids.laterals_down, 9),
    "laterals across": (grids.laterals_across, 9),
    "two per plant": (grids.two_per_plant, 4),
    "long pressure test": (pressure_tests.long_test, 5),
    "pressures across": (pressure_tests.pressures_across, 3.5),
    "pressures down": (pressure_tests.pressures_down, 2.5),
    "stacked pressures": (pressure_tests.stacked_pressures, 1),
    "groups in a column": (several.groups_in_a_column, 0.9),
    "stacked groups": (several.stacked_groups, 0.7),
    "before and after": (several.before_and_after, 0.4),
}
# These choices change only how the same cells are stored, so they do not make a layout distinct.
STORAGE_CHOICES = ("workbook", "encoding", "separator", "decimal sign", "rows padded", "trailing zeros")


@dataclass(frozen=True)
class Case:
    """A sheet and the truth about it.

    `options` are what a user would add to settle it. `must_ask` is set where it holds several evaluations,
    and the truth is then that of the one which the options choose. `layout` is equal for two cases that
    differ only in their words, their numbers or how they are stored.
    """

    seed: int
    path: Path
    family: str
    command: str
    options: dict
    must_ask: bool
    has_new_words: bool
    layout: tuple
    n: int
    mean_lph: float | None = None
    cv: float | None = None
    exponent: float | None = None


def render(seed, folder):
    """Write one sheet into the folder, always the same for the same seed, and return its case."""
    author = Author(seed)
    shares = [share for _draw, share in FAMILIES.values()]
    [family] = author.random.choices(list(FAMILIES), shares)
    draw, _share = FAMILIES[family]
    draft = draw(author)
    rows = page.lay_out(author, draft)

    write = files.write_workbook if author.is_workbook else files.write_text
    path = write(author, rows, Path(folder) / f"sheet-{seed}")
    options = {**author.options, "role": _roles(rows)}
    if not author.is_workbook:
        options["decimal"] = "comma" if author.decimal_sign == "," else "point"
    return Case(
        seed=seed,
        path=path,
        family=family,
        command=draft.command,
        options=options,
        must_ask=draft.must_ask,
        has_new_words=_shows_any(rows, author.new_words),
        layout=_layout(family, author.choices),
        **draft.truth(),
    )


def _shows_any(rows, words):
    texts = [cell.value for row in rows for cell in row if isinstance(cell.value, str)]
    return any(word in text for word in words for text in texts)


def _roles(rows):
    """Return the role of every column and row that has one, as the `role` option takes them."""
    column_roles = {}
    row_roles = {}
    for row_number, row in enumerate(rows, start=1):
        for column_number, cell in enumerate(row, start=1):
            if cell.column_role:
                column_roles[column_number] = cell.column_role
            if cell.row_role:
                row_roles[row_number] = cell.row_role
    columns = [f"column {get_column_letter(number)}={role}" for number, role in sorted(column_roles.items())]
    return columns + [f"row {number}={role}" for number, role in row_roles.items()]


def _layout(family, choices):
    shaping = [(name, value) for name, value in choices.items() if name not in (*STORAGE_CHOICES, "language")]
    return (family, *sorted(shaping))
