"""What a user says of the emitters and the crop beside a sheet, by a command's flags or as keywords.

A campaign file has keys for all of it. Here it is checked by the same models, and a mistake names the option.
"""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from os import PathLike
from pathlib import Path
from typing import TypeVar

from pydantic import ValidationError

from dripbench.files.emitter_file import load_emitter
from dripbench.files.toml import field_at_fault
from dripbench.messages.errors import InputError
from dripbench.model import Emitter
from dripbench.model.field import DailyNeed, PlantArea
from dripbench.model.fields import WITH_UNITS, Frozen, explain
from dripbench.sheets.options import Medium, naming_option

ModelT = TypeVar("ModelT", bound=Frozen)

# These options have another name than the model's field that they fill.
_OPTION_OF_FIELD = {"per_plant": "emitters_per_plant"}


@dataclass(frozen=True, kw_only=True)
class GivenEmitter:
    """The options about the emitters, as the user wrote them. Each stands over what the `file` says."""

    file: str | PathLike[str] | None = None
    design_flow: str | None = None
    design_pressure: str | None = None
    exponent: float | None = None
    regulated_range: Sequence[str] | None = None
    per_plant: float | None = None
    source: str | None = None

    def parse(self, medium: Medium, over: Emitter | None = None) -> Emitter:
        """Return the emitter. What no option says is taken from the emitter `over`, if there is one."""
        values = {} if over is None else _as_written(over)
        if self.file is not None:
            values |= _as_written(load_emitter(Path(self.file)))

        options = asdict(self)
        del options["file"]
        return _checked(Emitter, values | _those_given(options), medium)


class GivenCrop(Frozen):
    """The land of one plant, and the crop's daily need of water."""

    plant_area: PlantArea | None = None
    need: DailyNeed | None = None


def parse_crop(plant_area: str | None, need: str | None, medium: Medium) -> GivenCrop:
    return _checked(GivenCrop, _those_given({"plant_area": plant_area, "need": need}), medium)


def _as_written(emitter: Emitter) -> dict[str, object]:
    """Return the keys that a file would have for an emitter."""
    return emitter.model_dump(context=WITH_UNITS, exclude_unset=True, exclude_none=True)


def _those_given(options: Mapping[str, object]) -> dict[str, object]:
    return {name: value for name, value in options.items() if value is not None}


def _checked(model: type[ModelT], values: Mapping[str, object], medium: Medium) -> ModelT:
    try:
        return model.model_validate(values, context=WITH_UNITS)
    except ValidationError as invalid:
        complaint = invalid.errors()[0]
        field = str(field_at_fault(complaint)[0])
        with naming_option(_OPTION_OF_FIELD.get(field, field), medium):
            raise InputError(explain(complaint)) from None
