"""A campaign's files as one zip, and files that a browser has sent as a campaign."""

import io
import json
import os
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from sqlalchemy import Connection

from dripbench.errors import InputError
from dripbench.files.campaign import read_campaign
from dripbench.files.export import save_campaign
from dripbench.i18n import _
from dripbench.model import Campaign
from dripbench_station.trials import campaigns, entries

MOST_MEGABYTES = 50
MOST_FILES = 2100


def pack(connection: Connection, number: int) -> bytes:
    """The files that `dripbench report` reads, and `journal.json` with every entry of every trial."""
    rows = campaigns.find(connection, number)[1]
    journal = {row.name: [each._asdict() for each in entries.journal(connection, row.id)] for row in rows}
    packed = io.BytesIO()
    with TemporaryDirectory() as folder, zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        if any(row.finished for row in rows):
            save_campaign(campaigns.load(connection, number), folder)
        for path in sorted(Path(folder).iterdir()):
            archive.write(path, path.name)
        archive.writestr("journal.json", json.dumps(journal, indent=1, ensure_ascii=False))
    return packed.getvalue()


@contextmanager
def unpacked(files: Mapping[str, bytes]) -> Iterator[list[Path]]:
    """In a folder of their own, which a mistake inside the block does not name."""
    with TemporaryDirectory() as temporary:
        paths = []
        try:
            for name, data in _flattened(files):
                paths.append(Path(temporary, name))
                if paths[-1].is_file():
                    raise InputError(_("Two files are named {name}. Send one campaign at a time.", name=name))
                paths[-1].write_bytes(data)
        except (
            zipfile.BadZipFile,
            zlib.error,
            EOFError,
            NotImplementedError,
            OSError,
            RuntimeError,
        ) as error:
            raise InputError(_("The file cannot be read: {reason}.", reason=type(error).__name__)) from None
        if not paths:
            raise InputError(_("The sheet is empty."))
        try:
            yield paths
        except InputError as error:
            raise InputError(str(error).replace(f"{temporary}{os.sep}", "")) from None


def unpack(files: Mapping[str, bytes]) -> Campaign:
    """From a campaign file and its sheets, loose or in a zip. Nothing but those files is read."""
    with unpacked(files) as paths:
        found = [path for path in paths if path.suffix.lower() == ".toml"]
        if len(found) != 1:
            raise InputError(_("Choose one campaign file (.toml) with its sheets, or a zip of them."))
        return read_campaign(found[0], lambda name: found[0].parent / _last_part(name))


def _last_part(name: str) -> str:
    return PurePosixPath(name.replace("\\", "/").replace(":", "/").replace("\0", "")).name


def _flattened(files: Mapping[str, bytes]) -> Iterator[tuple[str, bytes]]:
    room = MOST_MEGABYTES * 2**20
    for name, data in files.items():
        if not name.lower().endswith(".zip"):
            yield _last_part(name), data
            continue
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [
                each
                for each in archive.infolist()
                if not each.is_dir() and _last_part(each.filename)[:1] != "."
            ]
            room -= sum(each.file_size for each in members)
            if room < 0 or len(members) > MOST_FILES:
                raise InputError(_("The file is larger than the limit of {size} MB.", size=MOST_MEGABYTES))
            yield from ((_last_part(each.filename), archive.read(each)) for each in members)
