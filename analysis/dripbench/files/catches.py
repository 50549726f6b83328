"""From a sheet's emitters, however it names them, to the catches of a trial."""

import re

from pydantic import ValidationError

from dripbench.files.places import share_along
from dripbench.messages.language import Message, _, listing
from dripbench.model import Catch, Lateral, Tap, beyond_the_lateral
from dripbench.model.fields import first_problem
from dripbench.sheets.errors import SheetError
from dripbench.sheets.tidy import NAME_SEPARATOR, Sheet, SheetCatch
from dripbench.sheets.values import whole
from dripbench.sheets.vocabulary import WordSense, senses

_NAMES_AN_EMITTER = {
    WordSense.EMITTER,
    WordSense.SERIAL,
    WordSense.PLACE,
    WordSense.PLANT,
    WordSense.CONTAINER,
}
_LETTER_AND_NUMBER = re.compile(r"[A-Za-z]-?\d+")


def number_emitters(sheet: Sheet, lateral: Lateral) -> tuple[dict[str, int], list[Message]]:
    """Return each emitter's number from the inlet, by its name in the sheet, and notes on how it was told."""
    if not sheet.is_labelled and sheet.row_count != lateral.emitters:
        problem = _('The sheet does not have a row for every emitter, so add an "emitter" column.')
        raise SheetError(sheet.grid, problem)

    row_of = {str(catch.emitter): catch.row for catch in sheet.catches}
    labels = dict.fromkeys([*row_of, *map(str, sheet.leaks)])
    numbers: dict[str, int] = {}
    for label in labels:
        if NAME_SEPARATOR in label:
            raise _several_laterals(sheet)

        number = _emitter_number(label, lateral)
        is_taken = whole(label) is None and number in numbers.values()
        if number is None or number < 1 or is_taken:
            problem = _("Number the emitters from 1, starting at the inlet.")
            raise SheetError(sheet.grid, problem, row=row_of.get(label))
        if number > lateral.emitters:
            raise SheetError(sheet.grid, beyond_the_lateral(number, lateral), row=row_of.get(label))
        numbers[label] = number

    return numbers, _notes_on_places(numbers)


def _emitter_number(label: str, lateral: Lateral) -> int | None:
    """Return the number of the emitter that is called "7", "E7" or "Gotero 7", or a place such as "1/3"."""
    share = share_along(label)
    if share is not None:
        return max(1, round(share * lateral.emitters))

    number = whole(label)
    if number is not None:
        return number

    digits = re.findall(r"\d{1,9}", label)
    names_an_emitter = senses(label) <= _NAMES_AN_EMITTER or _LETTER_AND_NUMBER.fullmatch(label)
    if len(digits) == 1 and names_an_emitter:
        return int(digits[0])
    return None


def _several_laterals(sheet: Sheet) -> SheetError:
    problem = _(
        'A trial is of one lateral, and this sheet has several. Choose one, as in select = "{name}".',
        name=sheet.catches[0].lateral or "…",
    )
    return SheetError(sheet.grid, problem)


def _notes_on_places(numbers: dict[str, int]) -> list[Message]:
    places = [f"{label} = {number}" for label, number in numbers.items() if str(number) not in label]
    if not places:
        return []
    return [Message("Places taken as these emitters: {places}.", places=listing(places))]


def taps_beside_catches(sheet: Sheet, numbers: dict[str, int]) -> tuple[Tap, ...]:
    """Return a tap at each emitter, if the sheet gives each its own pressure."""
    pressures = {numbers[str(name)]: pressure for name, pressure in sheet.pressures_at_emitters().items()}
    try:
        return tuple(Tap(emitter=emitter, pressure=pressure) for emitter, pressure in pressures.items())
    except ValidationError:
        # No lateral has such pressures, so they are in some other unit, and the catches stand without them.
        return ()


def to_catch(sheet: Sheet, catch: SheetCatch, emitter: int) -> Catch:
    """Return a sheet's catch as a trial's, with whatever a station logged beside it."""
    logged = catch.conditions.logged or {}
    fields = {
        "emitter": emitter,
        "flow": catch.flow,
        "duration": catch.seconds,
        "started": logged.get("started") or None,
        "inlet_pressure": _with_unit(logged.get("inlet_kpa"), "kPa"),
        "water_temperature": _with_unit(logged.get("water_c"), "degC"),
        "out_of_band": logged.get("out_of_band") or False,
    }
    try:
        return Catch.model_validate(fields)
    except ValidationError as invalid:
        raise SheetError(sheet.grid, first_problem(invalid), [catch.address]) from None


def _with_unit(number: str | None, unit: str) -> str | None:
    return f"{number} {unit}" if number else None
