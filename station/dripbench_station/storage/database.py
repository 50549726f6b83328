"""Opens the database: ours, migrated after a backup, and if it is a file, with one process writing."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from datetime import datetime
from pathlib import Path

import filelock
from sqlalchemy import Engine
from sqlalchemy.exc import DBAPIError

from dripbench.errors import InputError
from dripbench.i18n import _
from dripbench_station.storage import copies, engines, formats
from dripbench_station.storage.engines import Location

_log = logging.getLogger(__name__)


@contextmanager
def open_for_writing(location: Location) -> Iterator[Engine]:
    """Create or migrate the database. Other stations are kept out of a file until the block ends."""
    with ExitStack() as stack:
        with _explained(location):
            stack.enter_context(_held(location))
            found = _format(location)
            if found not in (None, formats.NEWEST):
                kept = engines.beside(location, f".format-{found}.{stamp()}.db")
                copies.save(location, kept)
                _log.warning(_("The database is being upgraded. A backup of it is in {path}", path=kept))
            engine = stack.enter_context(engines.connect(location, writes=True))
            if found != formats.NEWEST:
                with engine.begin() as connection:
                    engines.take_turn(connection, at_length=True)
                    formats.upgrade(connection, formats.NEWEST)
        yield engine


@contextmanager
def open_for_reading(location: Location) -> Iterator[Engine]:
    """Safe beside a running station."""
    with _explained(location):
        found = _existing_format(location)
    if found != formats.NEWEST:
        with open_for_writing(location):
            pass
    with engines.connect(location, writes=False) as engine:
        yield engine


def back_up(location: Location, path: Path) -> None:
    """As one SQLite file, in the format that it has. Safe beside a running station."""
    if path.exists():
        raise InputError(_("{path}: It exists already. Choose another name.", path=path))
    with _explained(location):
        _existing_format(location)
        copies.save(location, path)


def restore(path: Path, location: Location) -> None:
    """Into a database that is not there yet, or is empty. The backup is left as it is."""
    with _explained(path):
        _existing_format(path)
    with _explained(location), _held(location):
        if _format(location):
            raise InputError(_("It holds data, which would be lost. Move it away, or restore to another."))
        copies.load(path, location)


def stamp() -> str:
    """For a file's name."""
    return datetime.now().strftime("%Y%m%d-%H%M%S")


@contextmanager
def _held(location: Location) -> Iterator[None]:
    with ExitStack() as stack:
        if isinstance(location, Path):
            location.parent.mkdir(parents=True, exist_ok=True)
            stack.enter_context(filelock.FileLock(f"{location.resolve()}.lock", timeout=0))
        yield


def _format(location: Location) -> str | None:
    """None if it is empty. What is not ours is refused, with nothing changed."""
    if isinstance(location, Path) and not location.exists():
        return None
    with engines.connect(location, writes=False) as engine, engine.connect() as connection:
        return formats.of(connection)


def _existing_format(location: Location) -> str:
    if found := _format(location):
        return found
    if isinstance(location, Path) and not location.exists():
        raise InputError(_("There is no such file. Check its name and folder."))
    raise InputError(_("This database is empty."))


@contextmanager
def _explained(location: Location) -> Iterator[None]:
    try:
        yield
    except filelock.Timeout:
        problem = _("Another station is using this database. Stop it, or choose another.")
    except (DBAPIError, OSError) as error:
        reason = str(error.orig if isinstance(error, DBAPIError) else error.strerror).partition("\n")[0]
        problem = _("The database cannot be opened: {reason}.", reason=reason)
    except InputError as error:
        problem = str(error)
    else:
        return
    raise InputError(f"{engines.name_of(location)}: {problem}") from None
