"""Tells which format a database has, and takes it to a later one."""

from pathlib import Path

from sqlalchemy import Connection, inspect, text

from dripbench.messages.errors import InputError
from dripbench.messages.language import _

# Each format is a revision in migrations/versions.
RELEASED = ("1", "2", "3", "4")
NEWEST = RELEASED[-1]

_MIGRATIONS = Path(__file__).with_name("migrations")


def read_format(connection: Connection) -> str | None:
    """Return the database's format, or None if it is empty. One that this release cannot open is refused."""
    tables = inspect(connection).get_table_names()
    if not tables:
        return None

    revision = ""
    if "alembic_version" in tables:
        revision = str(connection.scalar(text("SELECT version_num FROM alembic_version")))

    if revision in RELEASED:
        return revision
    if revision.isdecimal():
        raise InputError(_("This database comes from a newer dripbench. Upgrade to open it."))
    raise InputError(_("This database is not dripbench's. Choose another."))


def upgrade(connection: Connection, to: str) -> None:
    """Run the migrations up to the format `to`, inside the caller's transaction."""
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    # Alembic would take a single % in the path for the start of a variable.
    config.set_main_option("script_location", str(_MIGRATIONS).replace("%", "%%"))
    command.upgrade(config, to)
