"""Renders known blocks as the sheets that people keep of them, and judges how those are read.

`python -m support.field_sheets 0 2000` prints each seed of that range whose sheet is not read rightly.
"""

from support.field_sheets.cases import render
from support.field_sheets.judging import examine

__all__ = ["examine", "render"]
