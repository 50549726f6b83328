"""Finds every text in the source that is shown in the user's language."""

from babel.messages.extract import extract_from_dir

from support.programs import ROOT

_READERS = [("**.py", "python"), ("**/templates/*.html", "jinja2")]


def source_messages():
    found = [
        message
        for folder in ("analysis", "station")
        for _file, _line, message, *_rest in extract_from_dir(
            ROOT / folder,
            _READERS,
            keywords={"_": None, "Message": None},
            directory_filter=lambda _path: True,
        )
    ]
    return list(dict.fromkeys(found))
