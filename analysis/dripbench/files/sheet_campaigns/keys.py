"""The keys of a campaign file. Most are the fields of its kind's models, and a few say where the rows are."""

from typing import Annotated, Any, get_args

from pydantic import BeforeValidator, Field, create_model

from dripbench.files.campaign_tables import FORMAT, CatchesTable, NamedSheet
from dripbench.files.emitter_file import with_emitter_file
from dripbench.files.toml import Document, FindFile, Keys, TomlTable
from dripbench.model import Emitter
from dripbench.model.base import MOST_TRIALS
from dripbench.model.fields import WITH_UNITS, Count, Frozen, Name

# No table of a campaign that can be worked on needs more files than this.
_MOST_FILES_OF_A_TABLE = 100

# The values of some of a model's fields, checked and in SI.
Settings = dict[str, object]


def _as_a_list(names: object) -> object:
    return [names] if isinstance(names, str) else names


_FileNames = Annotated[list[str], Field(max_length=_MOST_FILES_OF_A_TABLE), BeforeValidator(_as_a_list)]


class CampaignKeys(Frozen):
    """What the top of the file has beside the fields of the campaign's model."""

    format: Annotated[Count, Field(ge=1)] = FORMAT
    simulated: bool = False
    sheet: NamedSheet = None
    tables: dict[str, _FileNames] = Field(default_factory=dict)
    trial: Annotated[list[TomlTable], Field(max_length=MOST_TRIALS)] = Field(default_factory=list)


class TrialKeys(Frozen):
    """What a [[trial]] has beside the other fields of the trial's model."""

    name: Name
    sheet: NamedSheet = None


class SettingsReader:
    """Checks those fields of a model that a table of the file may give. Each of them is optional there."""

    def __init__(self, model: type[Frozen], without: set[str]) -> None:
        fields: dict[str, Any] = {}
        for name, field in model.model_fields.items():
            if name not in without and not field.exclude:
                fields[name] = (field.rebuild_annotation(), None)

        self.keys = set(fields)
        self._emitter_keys = {name for name in fields if _holds_an_emitter(model, name)}
        self._model = create_model("Settings", __base__=Frozen, **fields)

    def read(self, document: Document, place: Keys, table: TomlTable, find_file: FindFile) -> Settings:
        """Return the settings that the table at `place` gives."""
        values = dict(table)
        for key in self._emitter_keys & table.keys():
            values[key] = with_emitter_file(document, (*place, key), table[key], find_file)

        with document.at(*place):
            checked = self._model.model_validate(values, context=WITH_UNITS)
        return {name: getattr(checked, name) for name in table}


def known_keys(*readers: SettingsReader) -> set[str]:
    """Return the keys of all the tables."""
    keys = {"kind"}
    for table in (CampaignKeys, TrialKeys, CatchesTable, Emitter):
        keys.update(table.model_fields)
    for reader in readers:
        keys.update(reader.keys)
    return keys


def _holds_an_emitter(model: type[Frozen], name: str) -> bool:
    annotation = model.model_fields[name].annotation
    choices = (annotation, *get_args(annotation))
    return any(isinstance(choice, type) and issubclass(choice, Emitter) for choice in choices)
