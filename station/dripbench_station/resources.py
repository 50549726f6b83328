"""Files that ship beside the code: inside the package in a wheel, at the top of a checkout."""

import importlib.util
import sys
from pathlib import Path

_PACKAGE = Path(__file__).parent
_IN_A_WHEEL = _PACKAGE / "bundle"
_IN_A_CHECKOUT = _PACKAGE.parent.parent
_ROOT = _IN_A_WHEEL if _IN_A_WHEEL.is_dir() else _IN_A_CHECKOUT

FIRMWARE = _ROOT / "firmware"
EXAMPLES = _ROOT / "examples"
STUDY = EXAMPLES / "study" / "campaign.toml"


def make_firmware_importable() -> None:
    """Let `dripbench_rig` be imported. It ships as files for a board, not as a package on Python's path."""
    if "dripbench_rig" in sys.modules:
        return
    spec = importlib.util.spec_from_file_location("dripbench_rig", FIRMWARE / "dripbench_rig/__init__.py")
    assert spec is not None
    sys.modules["dripbench_rig"] = importlib.util.module_from_spec(spec)
