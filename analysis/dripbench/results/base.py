"""What all results share: their JSON, and their table in a notebook."""

import datetime
from dataclasses import Field, fields, is_dataclass
from typing import Any

from dripbench.messages.language import Language, Message, use_language
from dripbench.results.notebook import html_table

# The two ends of a 95 % confidence interval.
Interval = tuple[float, float]

# What `json.dumps` takes. `dripbench.results.schema` describes its keys for each result.
JsonObject = dict[str, Any]


class Result:
    """A frozen dataclass whose fields are the keys of its JSON."""

    def to_dict(self, lang: Language = "en") -> JsonObject:
        """Return what `--json` prints, with its texts in the language `lang`."""
        with use_language(lang):
            return _object_to_json(self)

    def _repr_html_(self) -> str:
        return html_table(self._shown_values())

    def _shown_values(self) -> dict[str, object]:
        """Return the rows of a notebook's table: what is wrong comes first, and then each plain value."""
        rows: dict[str, object] = {}
        for number, finding in enumerate(getattr(self, "findings", ())):
            rows[f"findings[{number}]: {finding.code}"] = finding.text
        for name in ("warnings", "unchecked"):
            for number, message in enumerate(getattr(self, name, ())):
                rows[f"{name}[{number}]"] = message

        for field in json_fields(type(self)):
            value = getattr(self, field.name)
            if _is_plain(value):
                rows[field.name] = value
        return rows


def json_fields(result_class: type) -> list["Field[Any]"]:
    """Return the fields that are keys of the JSON.

    A field declared with `compare=False`, such as an array that is kept for figures, is none of them.
    """
    return [field for field in fields(result_class) if field.compare]


def _is_plain(value: object) -> bool:
    """Whether a value fits one cell of a table: a number, a text, or a few of them."""
    if isinstance(value, tuple):
        return len(value) > 0 and all(_is_plain(item) for item in value)
    return isinstance(value, str | int | float | datetime.date)


def _object_to_json(result: object) -> JsonObject:
    return {field.name: _to_json(getattr(result, field.name)) for field in json_fields(type(result))}


def _to_json(value: object) -> object:
    if is_dataclass(value):
        return _object_to_json(value)
    if isinstance(value, tuple):
        return [_to_json(item) for item in value]
    if isinstance(value, Message):
        return str(value)
    if isinstance(value, datetime.date):
        return value.isoformat()
    return value
