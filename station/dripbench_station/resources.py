"""Files that ship beside the code: inside the package in a wheel, at the top of a checkout."""

import importlib.util
import sys
from pathlib import Path

_PACKAGE = Path(__file__).parent
_ROOT = _PACKAGE / "bundle" if (_PACKAGE / "bundle").is_dir() else _PACKAGE.parents[1]

FIRMWARE = _ROOT / "firmware"
STUDY = _ROOT / "examples" / "study" / "campaign.toml"


def make_firmware_importable() -> None:
    """It ships as files for a board, not as a package on the path."""
    if "dripbench_rig" not in sys.modules:
        spec = importlib.util.spec_from_file_location("dripbench_rig", FIRMWARE / "dripbench_rig/__init__.py")
        assert spec
        sys.modules["dripbench_rig"] = importlib.util.module_from_spec(spec)
