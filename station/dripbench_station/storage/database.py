"""Opens the database: durable, migrated, and with one process writing."""

import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import filelock
import platformdirs
from alembic import command
from alembic.config import Config
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import URL, Connection, Engine, create_engine, event, inspect, make_url
from sqlalchemy.exc import ArgumentError, DBAPIError

from dripbench.errors import InputError
from dripbench.i18n import _
from dripbench.text import FileError

_BUSY_SECONDS = 2


def locate(target: str | None) -> Path:
    """The file that `--db` names, as a path or a URL. By default, one in the user's data folder."""
    if target is None:
        return platformdirs.user_data_path("dripbench", appauthor=False) / "station.db"
    if "://" not in target:
        return Path(target).expanduser()
    try:
        url = make_url(target)
    except (ArgumentError, ValueError):
        url = URL.create("unknown")
    if url.get_backend_name() != "sqlite" or url.database in (None, "", ":memory:"):
        raise InputError(_("--db: Give the path of a SQLite file, or a URL such as sqlite:///station.db."))
    return Path(str(url.database))


@contextmanager
def open_for_writing(path: Path) -> Iterator[Engine]:
    """Create or migrate the database, and keep other stations out of it until the block ends."""
    with ExitStack() as stack:
        with _explained(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            stack.enter_context(filelock.FileLock(f"{path.resolve()}.lock", timeout=0))
            if path.exists():
                with _engine(path, writes=False) as reader:
                    _is_current(path, reader)  # refuses what is not ours before anything is changed
            engine = stack.enter_context(_engine(path, writes=True))
            with engine.begin() as connection:
                command.upgrade(_alembic(connection), "head")
        yield engine


@contextmanager
def open_for_reading(path: Path) -> Iterator[Engine]:
    """Safe beside a running station."""
    if not path.is_file():
        raise FileError(path, _("There is no such file. Check its name and folder."))
    with _engine(path, writes=False) as engine:
        with _explained(path):
            is_current = _is_current(path, engine)
        if not is_current:
            with open_for_writing(path):
                pass
        yield engine


@contextmanager
def _engine(path: Path, *, writes: bool) -> Iterator[Engine]:
    engine = create_engine(URL.create("sqlite", database=str(path)), connect_args={"timeout": _BUSY_SECONDS})
    # Under WAL, only FULL keeps a commit through a power cut, and an acknowledgement promises that.
    pragmas = ("journal_mode=WAL", "synchronous=FULL", "foreign_keys=ON") if writes else ("query_only=ON",)

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _record: object) -> None:
        connection.isolation_level = None  # or the driver leaves SELECT and DDL outside the transaction
        for pragma in pragmas:
            connection.execute(f"PRAGMA {pragma}")

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        connection.exec_driver_sql("BEGIN IMMEDIATE" if writes else "BEGIN")

    try:
        yield engine
    finally:
        engine.dispose()


def _alembic(connection: Connection) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%"))
    return config


def _is_current(path: Path, engine: Engine) -> bool:
    with engine.connect() as connection:
        scripts = ScriptDirectory.from_config(_alembic(connection))
        revision = MigrationContext.configure(connection).get_current_revision()
        if revision is None and inspect(connection).get_table_names():
            raise FileError(path, _("This database is not dripbench's. Choose another file."))
    if revision not in {None, *(script.revision for script in scripts.walk_revisions())}:
        raise FileError(path, _("This file comes from a newer dripbench. Upgrade to open it."))
    return revision == scripts.get_current_head()


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except filelock.Timeout:
        raise FileError(
            path, _("Another station is using this database. Stop it, or choose another.")
        ) from None
    except (DBAPIError, OSError) as error:
        reason = error.orig if isinstance(error, DBAPIError) else error.strerror
        raise FileError(path, _("The database cannot be opened: {reason}.", reason=reason)) from None
