"""Reads a lateral's campaign file, and the sheets that it names, into the model."""

from dataclasses import dataclass
from pathlib import Path

from dripbench import units
from dripbench.disk.text import FileError
from dripbench.files.campaign_tables import CampaignFile, CatchesTable, PressuresTable, TrialTable, all_keys
from dripbench.files.catches import number_emitters, taps_beside_catches, to_catch
from dripbench.files.emitter_file import is_of_an_emitter, with_emitter_file
from dripbench.files.record import read_record
from dripbench.files.toml import Document, FindFile, Keys, TomlTable
from dripbench.messages.language import Message, _, listing, plural
from dripbench.messages.progress import with_progress
from dripbench.model import Campaign, Catch, Emitter, Lateral, Leak, Record, Tap, Trial
from dripbench.model.fields import ANY_PRESSURE, WITH_UNITS
from dripbench.sheets.reading import read_sheet
from dripbench.sheets.tidy import Sheet


def read_lateral_campaign(document: Document, find_file: FindFile) -> Campaign:
    if is_of_an_emitter(document):
        problem = _('This is an emitter file. Name it in a campaign, as file = "…" under [emitter].')
        raise FileError(document.path, problem)

    document.known_keys = all_keys()
    tables = dict(document.data)
    if "emitter" in tables:
        tables["emitter"] = with_emitter_file(document, ("emitter",), tables["emitter"], find_file)
    with document.at():
        file = CampaignFile.model_validate(tables, context=WITH_UNITS)

    trials = []
    for index, table in enumerate(with_progress(file.trial, _("Reading trials"))):
        reader = _TrialReader(document, index, find_file)
        trials.append(reader.read(table, file.emitter))

    with document.at(moved={("trials",): ("trial",)}):
        return Campaign(title=file.title or document.path.stem, trials=tuple(trials))


@dataclass(frozen=True)
class _FromTheSheet:
    """What a trial's sheet adds to its table. The sheet may say at which emitter the `leak` is."""

    leak: Leak | None
    catches: tuple[Catch, ...] = ()
    taps: tuple[Tap, ...] = ()
    notes: tuple[Message, ...] = ()


class _TrialReader:
    """Reads one [[trial]], and reports each mistake at its own key."""

    def __init__(self, document: Document, index: int, find_file: FindFile) -> None:
        self._document = document
        self._keys: Keys = ("trial", index)
        self._find_file = find_file

    def read(self, unchecked: TomlTable, emitter: Emitter) -> Trial:
        table, lateral = self._check(unchecked)
        taps = self._read_taps(table.pressures) if table.pressures else ()
        sheet = self._read_catches(table, lateral)
        taps += sheet.taps
        record = self._read_record(table)

        with self._document.at(*self._keys, moved=self._places_of_fields(len(taps))):
            return Trial(
                name=table.name,
                lateral=lateral,
                emitter=emitter,
                catches=sheet.catches,
                summary=table.summary,
                taps=taps,
                leak=sheet.leak,
                meter_flow=table.meter_flow,
                baseline=table.baseline,
                simulated=table.simulated,
                pressure_band=table.pressure_band,
                record=record,
                calibrations=table.calibrations,
                notes=table.notes,
                sheet_notes=sheet.notes,
            )

    def _check(self, unchecked: TomlTable) -> tuple[TrialTable, Lateral]:
        """Return the trial's own keys, and the campaign's lateral with the keys that the trial overrides."""
        overrides = {key: value for key, value in unchecked.items() if key in Lateral.model_fields}
        own = {key: value for key, value in unchecked.items() if key not in overrides}
        with self._document.at(*self._keys):
            table = TrialTable.model_validate(own, context=WITH_UNITS)
            lateral = Lateral.model_validate(self._document.data["lateral"] | overrides, context=WITH_UNITS)
        return table, lateral

    def _places_of_fields(self, tap_count: int) -> dict[Keys, Keys]:
        """Return where those fields of a trial stand that the file has under other names."""
        pressures = (*self._keys, "pressures")
        places: dict[Keys, Keys] = {}
        for index in range(tap_count):
            places["taps", index, "emitter"] = (*pressures, "emitter", index)
        places[("taps",)] = pressures
        places[("emitter",)] = ("emitter",)
        return places

    def _read_taps(self, table: PressuresTable) -> tuple[Tap, ...]:
        if len(table.emitter) != len(table.value):
            problem = _(
                "There are {emitters} and {values}. Give one value each, with a decimal point.",
                emitters=plural("{count} emitter", "{count} emitters", count=len(table.emitter)),
                values=plural("{count} value", "{count} values", count=len(table.value)),
            )
            raise self._error(problem, "pressures")
        without_pressure = set(table.estimated) - set(table.emitter)
        if without_pressure:
            problem = _("Emitter {emitter} has no pressure.", emitter=min(without_pressure))
            raise self._error(problem, "pressures", "estimated")
        with self._document.at(*self._keys, "pressures", "unit"):
            unit_size = units.PRESSURE.size(table.unit)

        taps = []
        for index, (emitter, value) in enumerate(zip(table.emitter, table.value, strict=True)):
            with self._document.at(*self._keys, "pressures", "value", index):
                pressure = ANY_PRESSURE.parse(value * unit_size)
            taps.append(Tap(emitter=emitter, pressure=pressure, estimated=emitter in table.estimated))
        return tuple(taps)

    def _read_catches(self, table: TrialTable, lateral: Lateral) -> _FromTheSheet:
        if table.catches is None:
            return _FromTheSheet(leak=table.leak)

        sheet = self._read_sheet(table.catches, table.name)
        numbers, notes = number_emitters(sheet, lateral)
        leak = self._place_leak(table.leak, marked=[numbers[str(label)] for label in sheet.leaks])

        # A table that gives the inlet's pressure alone leaves room for the sheet's pressures.
        has_taps_along = table.pressures is not None and any(table.pressures.emitter)
        taps = () if has_taps_along else taps_beside_catches(sheet, numbers)
        if taps:
            notes.append(Message("The pressure beside each catch was taken for that at its emitter."))

        return _FromTheSheet(
            leak=leak,
            catches=tuple(to_catch(sheet, catch, numbers[str(catch.emitter)]) for catch in sheet.catches),
            taps=taps,
            notes=(*sheet.notes, *notes, *sheet.warnings),
        )

    def _read_sheet(self, table: CatchesTable, trial_name: str) -> Sheet:
        path = self._find_existing(table.file, key="catches")
        with self._document.at(*self._keys, "catches"):
            options = table.options(trial_name)

        sheet = read_sheet(path, options)
        if sheet.no_flow:
            remedy = _('It goes in the table: catches = {{ file = "…", … }}.')
            raise self._error(f"{sheet.no_flow} {remedy}", "catches")
        if not sheet.catches:
            raise FileError(path, _("The sheet is empty."))
        return sheet

    def _place_leak(self, leak: Leak | None, marked: list[int]) -> Leak | None:
        """Put the leak at the emitter that the sheet has `marked` as leaking, unless the two disagree."""
        if leak is None or not marked:
            return leak
        if len(marked) > 1 or leak.emitter not in (None, marked[0]):
            problem = _(
                "The sheet has the leak at emitter {emitter}. Correct one of the two.",
                emitter=listing(marked),
            )
            raise self._error(problem, "leak")
        return leak.replace(emitter=marked[0])

    def _read_record(self, table: TrialTable) -> Record | None:
        if not table.record:
            return None
        return read_record(self._find_existing(table.record, key="record"))

    def _find_existing(self, name: str, key: str) -> Path:
        return self._document.find_sheet((*self._keys, key), name, self._find_file)

    def _error(self, problem: str, *keys: str) -> FileError:
        return self._document.error((*self._keys, *keys), problem)
