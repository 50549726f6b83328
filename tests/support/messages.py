"""Finds every text in the source that is shown in the user's language."""

import json
import re

from babel.messages.extract import extract_from_dir

from support.programs import ROOT

_IN_A_SCRIPT = re.compile(r'\b_\(\s*("(?:[^"\\]|\\.)*")')
_READERS = [("**.py", "python"), ("**/templates/*.html", "jinja2"), ("**/templates/*.toml", "jinja2")]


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
    for script in sorted((ROOT / "station").rglob("*.js")):
        if "vendor" not in script.parts:
            found += map(json.loads, _IN_A_SCRIPT.findall(script.read_text(encoding="utf-8")))
    return list(dict.fromkeys(found))
