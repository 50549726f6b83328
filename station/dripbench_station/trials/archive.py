"""Packs a campaign's files as one zip, and reads the files that a browser has sent."""

import io
import json
import os
import unicodedata
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import Any

from sqlalchemy import Connection

from dripbench.disk import space
from dripbench.files.emitter_file import is_emitter_file
from dripbench.library.campaigns import campaign_texts, read_campaign
from dripbench.messages.errors import InputError, printable
from dripbench.messages.language import _
from dripbench.model.base import CampaignOf
from dripbench_station.trials import campaigns, journal, remarks, storable, zips
from dripbench_station.trials.zips import SentFile

MOST_MEGABYTES = 50
# A campaign has up to 1,000 trials of two files each, and macOS adds a hidden file for each that it zips.
MOST_FILES = 4200

# An export has this file, which an import does not read. It may be far larger than the sheets.
_JOURNAL = "journal.json"

# A name that cannot be a file's is quoted up to this length.
_LONGEST_QUOTED_NAME = 60


def pack(connection: Connection, number: int) -> bytes:
    """Return a zip of the files that `dripbench report` reads, and of `journal.json` with every entry.

    The zip is made in memory, so that a campaign can be downloaded from a station whose disk is full.
    """
    trials = campaigns.find(connection, number).trials

    journals = {}
    for trial in trials:
        journals[trial.name] = [row._asdict() for row in journal.all_rows(connection, trial.id)]

    texts = {}
    if any(trial.finished for trial in trials):
        campaign = campaigns.load(connection, number)
        texts = campaign_texts(remarks.with_warnings_as_notes(campaign))
    texts[_JOURNAL] = json.dumps(journals, indent=1, ensure_ascii=False)

    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in sorted(texts):
            archive.writestr(name, texts[name])
    return packed.getvalue()


@contextmanager
def unpacked(files: Mapping[str, bytes]) -> Iterator[list[Path]]:
    """Put the files, and those inside zips, in a temporary folder, and give their paths.

    An `InputError` from the `with` block is reworded for the sender, who knows nothing of that folder.
    """
    loose_files = _with_zips_opened(files)
    with space.temporary_folder() as folder:
        try:
            if not loose_files:
                raise InputError(_("There is no file in it. Zip the files again, or send them unzipped."))
            yield [_write(folder, file) for file in loose_files]
        except InputError as error:
            raise InputError(worded_for_sender(error, folder, list(files))) from None


def worded_for_sender(error: InputError, folder: Path, sent_names: Sequence[str]) -> str:
    """Return an error's text without the temporary folder. A zip that was sent alone is named before it."""
    problem = str(error).replace(f"{folder}{os.sep}", "")
    if len(sent_names) == 1 and _is_zip(sent_names[0]):
        return f"{printable(sent_names[0])}: {problem}"
    return problem


def unpack(files: Mapping[str, bytes]) -> CampaignOf[Any]:
    """Return the campaign of a campaign file and the files that it names, loose or in a zip."""
    with unpacked(files) as paths:
        toml_files = [path for path in paths if path.suffix.lower() == ".toml"]
        campaign_files = [path for path in toml_files if not is_emitter_file(path)]
        if len(campaign_files) != 1:
            raise InputError(_("Choose one campaign file (.toml) with its sheets, or a zip of them."))
        (campaign_file,) = campaign_files

        def locate_among_sent(name: str) -> Path:
            return campaign_file.parent / _bare_name(name)

        campaign: CampaignOf[Any] = read_campaign(campaign_file, locate_among_sent)
        storable.check(campaign, campaign_file)
        return campaign


def _is_zip(name: str) -> bool:
    return name.lower().endswith(".zip")


def _bare_name(name: str) -> str:
    """Return a file's name without its folders, and with its accents in one form whatever the system."""
    # On Windows, a backslash ends a folder's name and a colon ends a drive's.
    with_slashes = name.replace("\\", "/").replace(":", "/")
    path = PurePosixPath(with_slashes.replace("\0", ""))
    return unicodedata.normalize("NFC", path.name)


def _with_zips_opened(files: Mapping[str, bytes]) -> list[SentFile]:
    """Return the files under their bare names. A zip is replaced by those in it that are not hidden."""
    bytes_left = MOST_MEGABYTES * 2**20
    loose_files = []
    for name, content in files.items():
        if not _is_zip(name):
            loose_files.append(SentFile(name=_bare_name(name), content=content))
            continue

        for member in _unzip(SentFile(name=name, content=content), most_bytes=bytes_left):
            bytes_left -= len(member.content)
            member_name = _bare_name(member.name)
            if not member_name.startswith("."):
                loose_files.append(SentFile(name=member_name, content=member.content))
    return loose_files


def _unzip(zip_file: SentFile, most_bytes: int) -> list[SentFile]:
    try:
        return zips.read_files(zip_file, most_bytes=most_bytes, most_files=MOST_FILES, unread=_JOURNAL)
    except zips.TooLargeError:
        problem = _(
            "The zip is damaged, or holds more than the limit of {size} MB or {count} files. "
            "Zip only the campaign file and its sheets.",
            size=MOST_MEGABYTES,
            count=MOST_FILES,
        )
        raise InputError(f"{printable(zip_file.name)}: {problem}") from None


def _write(folder: Path, file: SentFile) -> Path:
    path = folder / file.name
    try:
        if path.is_file():
            raise InputError(_("Two files are named {name}. Send one campaign at a time.", name=file.name))
        path.write_bytes(file.content)
    except (OSError, UnicodeError) as error:
        if space.is_out_of_space(error):
            raise
        quoted_name = printable(file.name[:_LONGEST_QUOTED_NAME])
        problem = _('A file cannot be named "{name}". Give it a short, plain name.', name=quoted_name)
        raise InputError(problem) from None
    return path
