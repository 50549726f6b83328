"""A TOML file checked against a model, with each mistake traced to its line and key."""

import difflib
import os
import re
import tomllib
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from dripbench.disk.text import FileError, read_text
from dripbench.messages.errors import InputError
from dripbench.messages.language import _
from dripbench.model.fields import explain

# The way from the top of a file to one of its values, such as ("trial", 0, "leak", "flow").
Keys = tuple[str | int, ...]
# A table as it stands in a file, before a model has checked it.
TomlTable = dict[str, Any]
# Says where a file is, given the name by which another file refers to it.
FindFile = Callable[[str], Path]

_TABLE_HEADER = re.compile(r"\s*(?P<brackets>\[\[?)\s*(?P<name>[A-Za-z_][\w.\- ]*?)\s*\]")
_KEY = re.compile(r"""\s*["']?(?P<name>[\w\-]+)["']?\s*[=.]""")
_POSITION_IN_AN_ERROR = re.compile(r" \(at line (?P<line>\d+), column (?P<column>\d+)\)")
_LONGEST_QUOTE = 50


class Document:
    """A TOML file that has been parsed. `known_keys` are those that a misspelt key may have meant."""

    def __init__(self, path: Path, known_keys: Iterable[str] = ()) -> None:
        self.path = path
        self.known_keys = set(known_keys)
        self._text = read_text(path)
        self.data = _parse(path, self._text)

    def check_format(self, newest: int) -> None:
        version = self.data.get("format")
        if isinstance(version, int) and version > newest:
            raise self.error(("format",), _("This file comes from a newer dripbench. Upgrade to open it."))

    def error(self, keys: Keys, problem: object) -> FileError:
        """Return an error that names the line and the place of `keys`."""
        return FileError(self.path, problem, line=self._find_line(keys), place=self._describe_place(keys))

    def find_sheet(self, keys: Keys, name: str, find_file: FindFile) -> Path:
        """Return the path of the sheet that is named at `keys`, if it is there."""
        path = find_file(name)
        if not is_a_file(path):
            problem = _("The sheet {path} is not there. Check its name and folder.", path=path)
            raise self.error(keys, problem)
        return path

    @contextmanager
    def at(self, *keys: str | int, moved: Mapping[Keys, Keys] | None = None) -> Iterator[None]:
        """Report a mistake inside the block as one in the table or value at `keys`.

        A model's complaint adds the way to its own field. Where the file has a field under another name,
        `moved` gives its place: {("trials",): ("trial",)} sends a complaint about `trials` to [[trial]].
        """
        try:
            yield
        except FileError:
            raise
        except InputError as error:
            raise self.error(keys, error) from None
        except ValidationError as invalid:
            complaint = _most_helpful(invalid.errors())
            place = _place_in_the_file(field_at_fault(complaint), keys, moved or {})
            raise self.error(place, self._explain(complaint)) from None

    def _explain(self, complaint: ErrorDetails) -> str:
        if complaint["type"].startswith("date_"):
            return _("Write a date as year, month and day, like 2026-05-04.")
        if complaint["type"].startswith("bool_"):
            return _("It must be true or false, without quotes.")
        if complaint["type"] != "extra_forbidden":
            return explain(complaint)

        key = str(complaint["loc"][-1])
        guesses = difflib.get_close_matches(key.lower()[:_LONGEST_QUOTE], sorted(self.known_keys), n=1)
        if not guesses:
            return _("Unknown key. Remove it.")
        if guesses[0] == key:
            return _("This key belongs in another table.")
        return _('Unknown key. Did you mean "{key}"?', key=guesses[0])

    def _describe_place(self, keys: Keys) -> str:
        """Return a place as a user would name it, such as: trial "level", leak.flow"""
        place = ""
        node = self.data
        for key in keys:
            node = _child(node, key)
            if isinstance(key, int):
                place += f" {_name_of_an_item(node, key)}, "
                continue
            follows_a_key = place and not place.endswith(" ")
            if follows_a_key:
                place += "."
            place += key[:_LONGEST_QUOTE]
        return place.rstrip(", ")

    def _find_line(self, keys: Keys) -> int | None:
        """Return the line of the deepest table or key that leads to `keys`."""
        lines = _index_lines(self._text)
        for depth in range(len(keys), 0, -1):
            if keys[:depth] in lines:
                return lines[keys[:depth]]
        return None


def is_a_file(path: Path) -> bool:
    # Path.is_file would raise for a name that is too long.
    return os.path.isfile(path)  # noqa: PTH113


def beside(path: Path) -> FindFile:
    """Return what finds the files that a file names, from its own folder."""

    def find_file(name: str) -> Path:
        # A file that was written on Windows may have backslashes between its folders.
        return path.parent / name.replace("\\", "/")

    return find_file


def _parse(path: Path, text: str) -> TomlTable:
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise FileError(path, _("The file is nested too deeply to be read.")) from None
    except ValueError as error:
        position = _POSITION_IN_AN_ERROR.search(str(error))
        problem = _(
            'This is not valid TOML ({reason}). Texts and quantities go in straight quotes: "0.6 m".',
            reason=_POSITION_IN_AN_ERROR.sub("", str(error)),
        )
        line = int(position["line"]) if position else None
        if position and _is_a_hard_space(text, int(position["line"]), int(position["column"])):
            problem = _("This line has a no-break space, as pasted text may. Type its spaces again.")
        raise FileError(path, problem, line=line) from None


def _is_a_hard_space(text: str, line: int, column: int) -> bool:
    return text.split("\n")[line - 1].startswith("\N{NO-BREAK SPACE}", column - 1)


def _most_helpful(complaints: list[ErrorDetails]) -> ErrorDetails:
    """A misspelt key shows both as an unknown key and as a missing one. The former says more."""
    for complaint in complaints:
        if complaint["type"] == "extra_forbidden":
            return complaint
    return complaints[0]


def field_at_fault(complaint: ErrorDetails) -> Keys:
    """A `FieldError` leads on from the model that raised it to one of that model's fields."""
    error = complaint.get("ctx", {}).get("error")
    return (*complaint["loc"], *getattr(error, "path", ()))


def _place_in_the_file(field: Keys, table: Keys, moved: Mapping[Keys, Keys]) -> Keys:
    """Return the keys of a model's field: under its `table`, unless it or a field above it has `moved`."""
    for in_the_model, in_the_file in moved.items():
        depth = len(in_the_model)
        if field[:depth] == in_the_model:
            return (*in_the_file, *field[depth:])
    return (*table, *field)


def _name_of_an_item(item: object, index: int) -> str:
    name = _child(item, "name")
    if isinstance(name, str):
        return f'"{name[:_LONGEST_QUOTE]}"'
    return f"#{index + 1}"


def _child(node: Any, key: str | int) -> Any:
    try:
        return node[key]
    except (LookupError, TypeError):
        return None


def _index_lines(text: str) -> dict[Keys, int]:
    """Return the first line of each table and key, since tomllib keeps no positions."""
    lines: dict[Keys, int] = {}
    table: Keys = ()
    # For each list of tables, such as [[trial]], this holds the index of its latest table.
    latest_index: dict[str, int] = {}

    for number, line in enumerate(text.split("\n"), start=1):
        if header := _TABLE_HEADER.match(line):
            top, *below = [name.strip() for name in header["name"].split(".")]
            if header["brackets"] == "[[" and not below:
                latest_index[top] = latest_index.get(top, -1) + 1
            table = (top, latest_index[top], *below) if top in latest_index else (top, *below)
            lines.setdefault((top,), number)
            lines.setdefault(table, number)
        elif key := _KEY.match(line):
            lines.setdefault((*table, key["name"]), number)
    return lines
