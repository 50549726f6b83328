"""Databases as each release left them."""

import sqlite3
from contextlib import closing

from support.programs import ROOT, query, run_json


def execute(path, script):
    path.parent.mkdir(exist_ok=True)
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(script)


def released(number, db, folder, changes=""):
    """Fill `db` as the release of that format left it."""
    dump = (ROOT / f"tests/station/format-{number}.sql").read_text(encoding="utf-8")
    execute(folder / "released.db", dump + changes)
    run_json("restore", folder / "released.db", "--db", db)
    assert query(db, "SELECT * FROM alembic_version") == [{"version_num": str(number)}]
