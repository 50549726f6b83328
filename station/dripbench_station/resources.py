"""Files that ship beside the code: inside the package in a wheel, at the top of a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
_ROOT = _PACKAGE / "bundle" if (_PACKAGE / "bundle").is_dir() else _PACKAGE.parents[1]

FIRMWARE = _ROOT / "firmware"
STUDY = _ROOT / "examples" / "study" / "campaign.toml"
