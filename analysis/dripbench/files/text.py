"""The one place where a user's file becomes text, and where a mistake in it gets its address."""

import codecs
import os
import re
import uuid
from pathlib import Path

from dripbench.errors import InputError
from dripbench.i18n import _

MAX_MEGABYTES = 5

_SIGN_OF_UTF8 = re.compile(rb"^\xef\xbb\xbf|\xc3[\x80-\xbf]")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class FileError(InputError):
    """A mistake at a place in a file."""

    def __init__(self, path: Path, problem: object, *, line: int | None = None, place: str = "") -> None:
        address = [str(path), _("line {line}", line=line) if line else "", place]
        super().__init__(f"{', '.join(filter(None, address))}: {problem}")


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_MEGABYTES * 2**20 + 1)
    except FileNotFoundError:
        raise FileError(path, _("There is no such file. Check its name and folder.")) from None
    except (OSError, ValueError) as error:
        raise FileError(path, _("The file cannot be read: {reason}.", reason=_reason(error))) from None
    if len(data) > MAX_MEGABYTES * 2**20:
        raise FileError(path, _("The file is larger than the limit of {size} MB.", size=MAX_MEGABYTES))
    return data


def read_text(path: Path) -> str:
    """The file's text with "\\n" line ends: UTF-8, UTF-16 or 32 by its mark, or else Windows-1252."""
    data = read_bytes(path)
    marked = [encoding for mark, encoding in _MARKS if data.startswith(mark)]
    for encoding in marked[:1] or ["utf-8-sig", "cp1252"]:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            if encoding == "utf-8-sig" and _SIGN_OF_UTF8.search(data):
                problem = _(
                    "This line is in another encoding than the rest. Type it again, and save as UTF-8."
                )
                raise FileError(path, problem, line=error.object.count(b"\n", 0, error.start) + 1) from None
            continue
        if "\0" not in text:
            return re.sub("\r\n?", "\n", text.rstrip("\x1a"))
    raise FileError(path, _("This is not a text file. From a spreadsheet, save it as CSV (UTF-8)."))


def write_text(path: Path, text: str) -> None:
    """Write all of the file or none of it, making its folder if need be."""
    draft = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("w", encoding="utf-8", newline="") as file:
                file.write(text)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise FileError(path, _("The file cannot be written: {reason}.", reason=_reason(error))) from None


def _reason(error: Exception) -> str:
    return getattr(error, "strerror", None) or str(error)
