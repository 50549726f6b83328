"""Reads the file that places a farm's control head and units."""

from pathlib import Path

from dripbench.design.mains import Costs, Farm, Head, Size, Unit
from dripbench.fields import WITH_UNITS
from dripbench.files.toml import Document

FORMAT = 1


def load_farm(path: Path) -> Farm:
    document = Document(
        path, {key for table in (Farm, Head, Unit, Size, Costs) for key in table.model_fields}
    )
    document.check_format(FORMAT)
    with document.at():
        return Farm.model_validate(document.data, context=WITH_UNITS)
