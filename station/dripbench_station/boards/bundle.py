"""The firmware's files as a board should have them."""

import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from dripbench_station.boards.lean import lean
from dripbench_station.resources import FIRMWARE

PACKAGE = "dripbench_rig"


def bundle(folder: Path, bytecode_version: int) -> None:
    """Compiled here if the board reads what our compiler makes: compiling on a board strains its heap."""
    shutil.copy(FIRMWARE / "main.py", folder)
    (folder / PACKAGE).mkdir()
    for source in (FIRMWARE / PACKAGE).glob("*.py"):
        target = folder / PACKAGE / source.name
        compiled = target.with_suffix(".mpy")
        if not _compile(source, compiled) or compiled.read_bytes()[1] != bytecode_version:
            compiled.unlink(missing_ok=True)
            shutil.copy(source, target)


def _compile(source: Path, target: Path) -> bool:
    try:
        import mpy_cross

        with TemporaryDirectory(prefix="dripbench-") as temporary:
            trimmed = Path(temporary, source.name)
            trimmed.write_text(lean(source.read_text(encoding="utf-8")), encoding="utf-8")
            compiler = mpy_cross.run("-s", source.stem, "-o", target, trimmed, stderr=subprocess.DEVNULL)
            return not compiler.wait()
    except (ImportError, OSError):  # it has no build for this computer
        return False
