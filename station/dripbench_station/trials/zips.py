"""Reads the files of a zip that a user has sent, or says plainly why they cannot be read."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

from dripbench.messages.errors import InputError, printable
from dripbench.messages.language import _

# These values are fixed by the zip format.
_DIRECTORY_ENTRY_MARK = b"PK\1\2"
_ENCRYPTED_FLAG = 0x1
_UTF8_NAME_FLAG = 0x800


class TooLargeError(InputError):
    """The zip holds more than the caller has room for."""


class SentFile(NamedTuple):
    """A file that a user has sent, by itself or in a zip."""

    name: str
    content: bytes


def read_files(zip_file: SentFile, *, most_bytes: int, most_files: int, unread: str) -> list[SentFile]:
    """Return the files of a zip, each named by its path in there. Each has passed the zip's checksum.

    The file whose path is `unread` is left in the zip, and does not count towards the limits.
    """
    with _explaining_damage(zip_file.name), zipfile.ZipFile(io.BytesIO(zip_file.content)) as archive:
        members = [member for member in archive.infolist() if member.filename != unread]
        file_members = [member for member in members if not _is_folder(member)]
        unpacked_bytes = sum(member.file_size for member in members)
        if len(file_members) > most_files or unpacked_bytes > most_bytes:
            raise TooLargeError

        files = []
        for member in members:
            _check_readable(member)
            # Folders are read too, since damage to a file's name can make it look like one.
            content = archive.read(member)
            if not _is_folder(member):
                files.append(SentFile(name=_name_of(member), content=content))
        return files


def _is_folder(member: zipfile.ZipInfo) -> bool:
    return member.filename.endswith("/")


def _check_readable(member: zipfile.ZipInfo) -> None:
    # A damaged length makes one entry of the zip's directory swallow those after it.
    if _DIRECTORY_ENTRY_MARK in member.extra + member.comment:
        raise zipfile.BadZipFile
    if member.flag_bits & _ENCRYPTED_FLAG:
        raise InputError(_("The zip has a password. Zip the files again without one."))


def _name_of(member: zipfile.ZipInfo) -> str:
    """Return a member's name as it was meant.

    macOS writes names in UTF-8 without saying so, and Python then takes them for code page 437.
    """
    if not member.flag_bits & _UTF8_NAME_FLAG:
        with suppress(UnicodeError):
            return member.filename.encode("cp437").decode("utf-8")
    return member.filename


@contextmanager
def _explaining_damage(zip_name: str) -> Iterator[None]:
    """Turn any failure to read a zip into an `InputError` that names the zip and says what to do."""
    try:
        yield
    except TooLargeError:
        raise
    except InputError as error:
        problem = str(error)
    except NotImplementedError:
        problem = _(
            "The zip cannot be read: it is damaged, or compressed in an unusual way. "
            "Zip the files again, or send them unzipped."
        )
    except Exception:
        # Each of the decompressors has errors of its own, and zipfile passes them on as they are.
        problem = _(
            "The zip cannot be read: it is damaged or incomplete, or is no zip. "
            "Zip the files again, or send them unzipped."
        )
    else:
        return
    raise InputError(f"{printable(zip_name)}: {problem}") from None
