"""Copies the firmware and its settings to a board."""

import json
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from dripbench.errors import InputError
from dripbench.i18n import _
from dripbench.text import FileError
from dripbench_station.boards import settings
from dripbench_station.boards.bundle import bundle
from dripbench_station.boards.remote import Board, stopped_board
from dripbench_station.boards.settings import Settings
from dripbench_station.certificates import read_certificate

_OLDEST_MICROPYTHON = [1, 22]
_BOARDS = {"esp32": "esp32", "rp2": "pico-w"}
_CERTIFICATE = "ca.der"

_DESCRIBE = """
import json, os, sys
text = None
if 'settings.json' in os.listdir():
    with open('settings.json') as file: text = file.read()
python = sys.implementation
print(json.dumps([sys.platform, python.version[:2], getattr(python, '_mpy', 0) & 255, text]))
"""
# An older release's .py would be imported in place of this one's .mpy.
_MAKE_ROOM = """
import json, os
if 'dripbench_rig' in os.listdir():
    for name in os.listdir('dripbench_rig'):
        if name.endswith('py'): os.remove('dripbench_rig/' + name)
kept = None
if 'main.py' in os.listdir():
    with open('main.py', 'rb') as file: is_ours = b'dripbench_rig' in file.read(300)
    if not is_ours:
        kept = 'main.old'
        while kept in os.listdir(): kept += '1'
        os.rename('main.py', kept)
print(json.dumps(kept))
"""


@dataclass(frozen=True)
class Installed:
    """`kept` is the new name of another program's main.py."""

    port: str
    settings: Settings
    kept: str | None


def install(port: str, path: Path | None, rig: str | None, full_scale_kpa: float | None) -> Installed:
    """Without a settings file at `path`, the board keeps its own. Nothing is copied unless they are sound."""
    given = settings.read(path) if path else None
    with stopped_board(port) as board, TemporaryDirectory(prefix="dripbench-") as temporary:
        kind, bytecode_version, its_own = _describe(board)
        source = path or Path(board.port, "settings.json")
        if given is None:
            given = settings.parse(its_own or "{}", source)
            if its_own is None and full_scale_kpa is None:
                raise InputError(_('Give the range on the transducer\'s label, as in --full-scale "5 bar".'))
        if rig is not None:
            given["rig"] = rig
        if full_scale_kpa is not None and isinstance(given.setdefault("pressure", {}), dict):
            given["pressure"]["full_scale_kpa"] = full_scale_kpa
        tls = _tls(given)
        if tls:
            tls["date"] = datetime.now(UTC).date().isoformat()
        try:
            checked = settings.for_board(given, kind)
        except InputError as error:
            raise FileError(source, error) from None

        folder = Path(temporary)
        if tls and path:
            (folder / _CERTIFICATE).write_bytes(read_certificate(path.parent / tls["ca"]))
            tls["ca"] = _CERTIFICATE
        # MicroPython reads UTF-8, but not every escape.
        (folder / "settings.json").write_bytes(
            json.dumps(checked, ensure_ascii=False).encode(errors="replace")
        )
        bundle(folder, bytecode_version)
        kept = board.ask(_MAKE_ROOM)
        board.copy(folder)
    return Installed(board.port, checked, kept)


def _describe(board: Board) -> tuple[str, int, str | None]:
    platform, version, bytecode_version, its_own = board.ask(_DESCRIBE)
    if platform not in _BOARDS or version < _OLDEST_MICROPYTHON:
        raise InputError(
            _(
                "{port}: This is {platform} with MicroPython {version}. A rig needs an ESP32 or a Pico W, "
                "with 1.22 or later.",
                port=board.port,
                platform=platform,
                version=".".join(map(str, version)),
            )
        )
    return _BOARDS[platform], bytecode_version, its_own


def _tls(given: Settings) -> Settings | None:
    broker = given.get("mqtt")
    tls = broker.get("tls") if isinstance(broker, dict) else None
    return tls if isinstance(tls, dict) else None
