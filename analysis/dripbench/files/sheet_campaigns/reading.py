"""Reads a campaign file, and the sheets or tables that it names, into the model."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, TypeVar

from pydantic import ValidationError

from dripbench.disk.text import FileError
from dripbench.files.campaign_tables import CatchesTable
from dripbench.files.sheet_campaigns.keys import CampaignKeys, Settings, SettingsReader, TrialKeys, known_keys
from dripbench.files.sheet_campaigns.table import TableRow, read_table
from dripbench.files.toml import Document, FindFile, Keys, TomlTable, field_at_fault
from dripbench.messages.errors import printable
from dripbench.messages.language import _, listing
from dripbench.messages.progress import with_progress
from dripbench.model.base import CampaignOf, SheetTrial, row_models
from dripbench.model.fields import WITH_UNITS, Frozen, explain
from dripbench.sheets.limits import short_quote
from dripbench.sheets.options import Options

CampaignT = TypeVar("CampaignT", bound=CampaignOf[Any])
KeysT = TypeVar("KeysT", bound=Frozen)
# A kind's own reader of sheets. For the sheet of a single trial, `Options.likely` is that trial's name.
ReadTrials = Callable[[Path, Options], Sequence[SheetTrial]]


def read_sheet_campaign(
    document: Document, find_file: FindFile, *, model: type[CampaignT], read_trials: ReadTrials
) -> CampaignT:
    """Return the campaign of a file. The trials of its `sheet` come first, and then its other trials."""
    return _CampaignReader(document, find_file, model, read_trials).read()


@dataclass
class _Draft:
    """A trial in the making: where the file has it, what a sheet gave, and what the file adds to that."""

    place: Keys
    from_a_sheet: SheetTrial | None = None
    settings: Settings = field(default_factory=dict)
    rows: dict[str, list[TableRow]] = field(default_factory=dict)


class _CampaignReader(Generic[CampaignT]):
    def __init__(
        self, document: Document, find_file: FindFile, model: type[CampaignT], read_trials: ReadTrials
    ) -> None:
        self._document = document
        self._find_file = find_file
        self._model = model
        self._read_trials = read_trials

        self._trial_model: type[SheetTrial] = model.trial_model()
        self._row_models = row_models(self._trial_model)
        self._campaign_settings = SettingsReader(model, without={"trials"})
        self._trial_settings = SettingsReader(self._trial_model, without={"name", *self._row_models})
        document.known_keys = known_keys(self._campaign_settings, self._trial_settings)

        self._drafts: dict[str, _Draft] = {}

    def read(self) -> CampaignT:
        keys, settings = self._check((), self._document.data, CampaignKeys, self._campaign_settings)
        if keys.sheet is None and not keys.trial:
            raise self._document.error(("sheet",), _('It is missing. Add it, as in sheet = "catches.csv".'))

        if keys.sheet is not None:
            self._read_shared_sheet(keys.sheet)
        self._read_trial_tables(keys.trial)
        for field_name, file_names in keys.tables.items():
            self._read_rows(field_name, file_names)

        trials = [self._finish(name, draft, simulated=keys.simulated) for name, draft in self._drafts.items()]
        fields = {"title": self._document.path.stem, **settings, "trials": tuple(trials)}
        with self._document.at(moved=self._places_of_trials()):
            return self._model.model_validate(fields)

    def _check(
        self, place: Keys, table: TomlTable, keys_model: type[KeysT], reader: SettingsReader
    ) -> tuple[KeysT, Settings]:
        """Return those keys of a table that `keys_model` has, and the others as settings."""
        # A lateral's campaign names its sheets by this key.
        if "catches" in table:
            raise self._document.error((*place, "catches"), _('Write sheet = "…" in place of this key.'))

        own = {key: value for key, value in table.items() if key in keys_model.model_fields}
        others = {key: value for key, value in table.items() if key not in own}

        settings = reader.read(self._document, place, others, self._find_file)
        with self._document.at(*place):
            return keys_model.model_validate(own, context=WITH_UNITS), settings

    def _read_sheet(self, place: Keys, table: CatchesTable, trial_name: str | None) -> Sequence[SheetTrial]:
        path = self._document.find_sheet(place, table.file, self._find_file)
        with self._document.at(*place):
            return self._read_trials(path, table.options(trial_name))

    def _read_shared_sheet(self, table: CatchesTable) -> None:
        for trial in self._read_sheet(("sheet",), table, trial_name=None):
            place = ("sheet", f'"{trial.name}"')
            if trial.name in self._drafts:
                raise self._document.error(place, _("Another trial has this name. Rename one."))
            self._drafts[trial.name] = _Draft(place=place, from_a_sheet=trial)

    def _read_trial_tables(self, tables: list[TomlTable]) -> None:
        earlier_names = set()
        for index, table in enumerate(with_progress(tables, _("Reading trials"))):
            place = ("trial", index)
            keys, settings = self._check(place, table, TrialKeys, self._trial_settings)

            has_two_sheets = keys.sheet is not None and keys.name in self._drafts
            if keys.name in earlier_names or has_two_sheets:
                raise self._document.error((*place, "name"), _("Another trial has this name. Rename one."))
            earlier_names.add(keys.name)

            draft = self._drafts.setdefault(keys.name, _Draft(place=place))
            draft.place = place
            draft.settings = settings
            if keys.sheet is not None:
                draft.from_a_sheet = self._read_own_sheet((*place, "sheet"), keys.sheet, keys.name)

    def _read_own_sheet(self, place: Keys, table: CatchesTable, name: str) -> SheetTrial:
        """Return the sheet's only trial, or else the one of that name."""
        trials = self._read_sheet(place, table, name)
        if len(trials) == 1:
            return trials[0]
        for trial in trials:
            if trial.name == name:
                return trial

        problem = _(
            "This sheet has several trials: {names}. Give this trial one of those names, "
            "or name the sheet at the top of the file to take them all.",
            names=listing([trial.name for trial in trials]),
        )
        raise self._document.error(place, problem)

    def _read_rows(self, field_name: str, file_names: list[str]) -> None:
        """Give each row of one of the [tables] to its trial."""
        place = ("tables", field_name)
        if field_name not in self._row_models:
            raise self._document.error(
                place, _("Use one of: {choices}.", choices=", ".join(self._row_models))
            )

        for file_name in dict.fromkeys(file_names):
            path = self._document.find_sheet(place, file_name, self._find_file)
            for row in read_table(path, self._row_models[field_name]):
                self._draft_of(row).rows.setdefault(field_name, []).append(row)

    def _draft_of(self, row: TableRow) -> _Draft:
        draft = self._drafts.get(row.trial)
        if draft is not None and draft.from_a_sheet is None:
            return draft

        name = printable(short_quote(row.trial))
        if draft is None:
            problem = _('No [[trial]] is named "{name}". Correct the name, or add that trial.', name=name)
        else:
            problem = _('The trial "{name}" comes from a sheet. Remove that sheet or this row.', name=name)
        raise FileError(row.path, problem, line=row.line)

    def _finish(self, name: str, draft: _Draft, *, simulated: bool) -> SheetTrial:
        fields: Settings = {}
        if draft.from_a_sheet is not None:
            fields = dict(draft.from_a_sheet)
        elif not draft.rows:
            raise self._without_rows(draft)

        for key, value in draft.settings.items():
            fields[key] = self._added_to(fields.get(key), value, place=(*draft.place, key))
        for field_name, rows in draft.rows.items():
            fields[field_name] = tuple(row.row for row in rows)
        fields["name"] = name
        if simulated:
            fields["simulated"] = True

        with self._document.at(*draft.place):
            try:
                return self._trial_model.model_validate(fields)
            except ValidationError as invalid:
                _blame_any_row(invalid, draft)
                raise

    def _without_rows(self, draft: _Draft) -> FileError:
        names = [name for name, other in self._drafts.items() if other.from_a_sheet or other.rows]
        if not names:
            problem = _('It is missing. Add it, as in sheet = "catches.csv".')
            return self._document.error((*draft.place, "sheet"), problem)

        problem = _(
            "No catches have this name. Give the trial its own sheet, or use one of: {names}.",
            names=listing(names),
        )
        return self._document.error((*draft.place, "name"), problem)

    def _added_to(self, in_the_sheet: object, in_the_file: object, place: Keys) -> object:
        """Return a setting that a [[trial]] gives, with what the trial's sheet says of the same.

        A text stands over the sheet's. Numbers or dates that differ show a mistake, such as a wrong sheet.
        """
        if in_the_sheet is None or isinstance(in_the_sheet, str):
            return in_the_file
        if isinstance(in_the_sheet, bool):
            return in_the_sheet or in_the_file
        if isinstance(in_the_sheet, tuple) and isinstance(in_the_file, tuple):
            return in_the_sheet + in_the_file
        if isinstance(in_the_sheet, Frozen) and isinstance(in_the_file, Frozen):
            with self._document.at(*place):
                return in_the_sheet.replace(**in_the_file.model_dump(exclude_unset=True))

        if in_the_sheet != in_the_file:
            said = f"{in_the_sheet:g}" if isinstance(in_the_sheet, float) else in_the_sheet
            problem = _("The sheet says {value}. Correct one of the two.", value=said)
            raise self._document.error(place, problem)
        return in_the_file

    def _places_of_trials(self) -> dict[Keys, Keys]:
        """Return where the file has each of the campaign's trials, and all of them together."""
        places: dict[Keys, Keys] = {}
        for index, draft in enumerate(self._drafts.values()):
            places["trials", index] = draft.place
        places[("trials",)] = ("sheet",) if "sheet" in self._document.data else ("trial",)
        return places


def _blame_any_row(invalid: ValidationError, draft: _Draft) -> None:
    """If a trial's complaint is about a row of one of the [tables], raise it at that row's line."""
    complaint = invalid.errors()[0]
    match field_at_fault(complaint):
        case (str(field_name), int(index), *_rest) if field_name in draft.rows:
            row = draft.rows[field_name][index]
            raise FileError(row.path, explain(complaint), line=row.line) from None
