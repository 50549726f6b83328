"""From a sheet's emitters, however it names them, to the catches of a trial."""

import re

from pydantic import ValidationError

from dripbench.fields import first_problem
from dripbench.i18n import Message, _, listing
from dripbench.model import Catch, Lateral, beyond_the_lateral
from dripbench.sheets.catches import Entry, Sheet
from dripbench.sheets.cells import whole
from dripbench.sheets.headings import CONDITIONS, kinds, plain

_SHARES = {
    r"2/3|two.thirds|(dos|dois) terc": 2 / 3,
    r"1/3|one.third|(un|um) terc": 1 / 3,
    r"1/2|middle|mitad": 1 / 2,
    r"\b(last|end|ultim[oa]|final)\b": 1,
    r"\b(first|start|primer[oa]?|primeir[oa]|inicio|inicial)\b": 0,
}


def _number(label: str, lateral: Lateral) -> int | None:
    """Of "7", "E7", "Gotero 7", or a place such as "1/3". One with a lateral in it is no place on ours."""
    if " / " in label:
        return None
    for pattern, share in _SHARES.items():
        if re.search(pattern, plain(label)):
            return max(1, round(share * lateral.emitters))
    digits = re.findall(r"\d{1,9}", label)
    is_named = len(digits) == 1 and (
        kinds(label) <= {"emitter", "number"} or re.fullmatch(r"[A-Za-z]-?\d+", label)
    )
    return whole(label) or (int(digits[0]) if is_named else None)


def number_emitters(sheet: Sheet, lateral: Lateral) -> tuple[dict[str, int], list[Message]]:
    table, rows = sheet.table, {entry.emitter: entry.row for entry in sheet.entries}
    if not sheet.labelled and len(table.rows) != lateral.emitters:
        raise table.error(_('The sheet does not have a row for every emitter, so add an "emitter" column.'))
    numbers: dict[str, int] = {}
    for label in dict.fromkeys([*rows, *sheet.leaks]):
        number = _number(label, lateral)
        if " / " in label:
            raise table.error(
                _('A trial is of one lateral, and this sheet has several. Choose one, as in column = "…".')
            )
        if not number or number in set(numbers.values() if whole(label) is None else ()):
            raise table.error(_("Number the emitters from 1, starting at the inlet."), rows.get(label))
        if number > lateral.emitters:
            raise table.error(beyond_the_lateral(number, lateral), rows.get(label))
        numbers[label] = number
    worded = [f"{label} = {number}" for label, number in numbers.items() if str(number) not in label]
    return numbers, [Message("Places taken as these emitters: {places}.", places=listing(worded))] * bool(
        worded
    )


def to_catch(sheet: Sheet, entry: Entry, emitter: int) -> Catch:
    cells = {
        column.heading: entry.row.cell(column.index) or None for column in sheet.table.with_role("condition")
    }
    started, kpa, celsius, is_outside = map(cells.get, CONDITIONS)
    try:
        return Catch.model_validate(
            {
                "emitter": emitter,
                "flow": entry.value,
                "duration": entry.duration,
                "started": started,
                "inlet_pressure": kpa and f"{kpa} kPa",
                "water_temperature": celsius and f"{celsius} degC",
                "out_of_band": is_outside or False,
            }
        )
    except ValidationError as invalid:
        raise sheet.table.error(first_problem(invalid), entry.row) from None
