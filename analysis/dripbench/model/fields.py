"""Checked field types: what a quantity, a name or a count may be, wherever it comes from."""

import math
import unicodedata
from dataclasses import dataclass
from numbers import Integral
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetCoreSchemaHandler,
    ValidationError,
)
from pydantic.config import JsonValue
from pydantic_core import CoreSchema, ErrorDetails, core_schema

from dripbench import units
from dripbench.messages.errors import InputError
from dripbench.messages.language import _
from dripbench.results.schema import without_python_sections

# Given as pydantic's context, this makes a validation refuse numbers without a unit, and makes a dump write
# each value with its unit. Files are read and written so.
WITH_UNITS = "with units"


class FieldError(InputError):
    """A mistake that shows only beside other values. `path` leads to the field that is at fault."""

    def __init__(self, message: str, *path: str | int) -> None:
        super().__init__(message)
        self.path = path


def explain(details: ErrorDetails) -> str:
    """Return one of pydantic's complaints in the user's language."""
    context = details.get("ctx", {})
    match details["type"]:
        case "value_error" if isinstance(context["error"], ValidationError):
            return first_problem(context["error"])
        case "value_error":
            return str(context["error"])
        case "literal_error":
            return _("Use one of: {choices}.", choices=context["expected"].replace(" or ", ", "))
        case "greater_than_equal":
            return _("It must be {limit:g} or more.", limit=context["ge"])
        case "less_than_equal":
            return _("It must be {limit:g} or less.", limit=context["le"])
        case "too_long" | "string_too_long":
            return _("It is longer than the limit of {limit}.", limit=context["max_length"])
        case "missing" | "too_short":
            return _("It is missing. Add it.")
        case "int_type":
            return _("It must be a whole number, without quotes.")
        case "float_type" | "finite_number":
            return _("It must be a number, without quotes.")
        case "string_type":
            return _("It must be a text, in quotes.")
        case "list_type" | "tuple_type":
            return _("It must be a list, in square brackets.")
        case "model_type" | "dict_type":
            return _("It must be a table of keys and values.")
    return details["msg"]


def first_problem(invalid: ValidationError) -> str:
    """Return the first complaint of a failed validation. One of pydantic's own is given its field's name."""
    details = invalid.errors()[0]
    if details["type"] == "value_error":
        return explain(details)
    field = ".".join(str(key) for key in details["loc"])
    return f"{field}: {explain(details)}"


@dataclass(frozen=True)
class Quantity:
    """Marks a float as a quantity. A value outside `least` to `most`, both in `unit`, is a mistake."""

    dimension: units.Dimension
    unit: str
    least: float
    most: float

    def parse(self, value: object, *, bare: bool = True) -> float:
        """Return a text with its unit as a number in SI. If `bare`, a number is taken to be in SI."""
        size = self.dimension.size(self.unit)
        if isinstance(value, str | bool) or not bare:
            number = self.dimension.parse(str(value), self.most * size, self.unit)
        else:
            number = _as_float(value)

        if not self.least <= round(number / size, 9) <= self.most:
            raise InputError(self._out_of_range(number))
        # Rounding lets in a value that is a hair outside the range, and that one is taken as the limit.
        return min(max(number, self.least * size), self.most * size)

    def _out_of_range(self, number: float) -> str:
        given = self.dimension.format(number, self.unit)
        if number < 0 <= self.least and self.dimension is not units.TEMPERATURE:
            return _("A {kind} cannot be negative: {given}.", kind=self.dimension.name, given=given)
        return _(
            "{given} is outside the range of {least:g} to {most:g} {unit}. Check it and its unit.",
            given=given,
            least=self.least,
            most=self.most,
            unit=self.unit,
        )

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        def read(value: object, info: core_schema.ValidationInfo) -> float:
            return self.parse(value, bare=info.context != WITH_UNITS)

        def write(value: float, info: core_schema.SerializationInfo) -> object:
            if info.context == WITH_UNITS:
                return self.dimension.format(value, self.unit)
            return value

        writer = core_schema.plain_serializer_function_ser_schema(write, info_arg=True)
        return core_schema.with_info_before_validator_function(read, handler(source), serialization=writer)


def _as_float(value: Any) -> float:
    """Return NaN, which lies outside every range, for what is no number."""
    try:
        return float(value)
    except TypeError:
        return math.nan


def _printable(text: str) -> str:
    text = " ".join(text.split())
    has_control_characters = any(unicodedata.category(character) in ("Cc", "Cs") for character in text)
    if not text or has_control_characters:
        raise InputError(_("It must be a text, not empty and without control characters."))
    return unicodedata.normalize("NFC", text)


def _text_of_up_to(limit: int) -> AfterValidator:
    def check(text: str) -> str:
        text = _printable(text)
        # Normalising writes a few letters as two characters, which makes the text longer.
        if len(text) > limit:
            raise InputError(_("It is longer than the limit of {limit}.", limit=limit))
        return text

    return AfterValidator(check)


def _as_python_integer(value: object) -> object:
    """Take a whole number from an array or a DataFrame, which a strict field would refuse."""
    if isinstance(value, Integral) and not isinstance(value, int):
        return int(value)
    return value


def _in_lower_case(value: object) -> object:
    return value.strip().lower() if isinstance(value, str) else value


ANY_PRESSURE = Quantity(units.PRESSURE, "kPa", 0, 2500)
ANY_FLOW = Quantity(units.FLOW, "L/h", 0, 100_000)
RATED_FLOW = Quantity(units.FLOW, "L/h", 0.01, units.LARGEST_EMITTER_LPH)

# A choice among words may be written with capitals, and with spaces around it.
ANY_CASE = BeforeValidator(_in_lower_case)
# This goes after a field's limits, or the API's description of the field would lose them.
FROM_AN_ARRAY = BeforeValidator(_as_python_integer)

LONGEST_NAME = 200

Name = Annotated[str, Field(max_length=LONGEST_NAME), _text_of_up_to(LONGEST_NAME)]
Note = Annotated[str, Field(max_length=1000), _text_of_up_to(1000)]
Number = Annotated[float, Field(strict=True)]
Count = Annotated[int, Field(strict=True, le=10_000)]
Ordinal = Annotated[Count, Field(ge=1), FROM_AN_ARRAY]
Pressure = Annotated[float, ANY_PRESSURE]
Flow = Annotated[float, ANY_FLOW]
EmitterFlow = Annotated[float, Quantity(units.FLOW, "L/h", 0, units.LARGEST_EMITTER_LPH)]
RatedFlow = Annotated[float, RATED_FLOW]
RatedPressure = Annotated[float, Quantity(units.PRESSURE, "kPa", 1, ANY_PRESSURE.most)]
HazenWilliamsC = Annotated[Number, Field(ge=50, le=200)]
Duration = Annotated[float, Quantity(units.DURATION, "s", 0.1, 86_400)]
Water = Annotated[float, Quantity(units.TEMPERATURE, "degC", 0, 50)]
Hole = Annotated[float, Quantity(units.LENGTH, "mm", 0.05, 100)]


def _describe_without_python(schema: dict[str, JsonValue]) -> None:
    """A model's docstring describes it in the station's API too."""
    description = schema.get("description")
    if isinstance(description, str):
        schema["description"] = without_python_sections(description)


class Frozen(BaseModel):
    """A model that never changes, and refuses unknown fields and numbers that are not finite."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, json_schema_extra=_describe_without_python
    )

    def replace(self, **changes: Any) -> Self:
        """Return a copy with some fields changed. It is checked as a new one would be."""
        return self.model_validate(vars(self) | changes)
