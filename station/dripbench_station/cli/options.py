"""Options that several of the station's commands take."""

from pathlib import Path
from typing import Annotated

import typer

Db = Annotated[
    str | None,
    typer.Option(
        "--db",
        envvar="DRIPBENCH_DB",
        help="SQLite file, or postgresql:// URL.",
        show_default="in your data folder",
    ),
]
Folder = Annotated[Path | None, typer.Option("--output", "-o", help="Folder to write to.")]
