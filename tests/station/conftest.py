import pytest

from support import api as support
from support.computer import Scene
from support.postgresql import server


@pytest.fixture(scope="session")
def postgresql_server():
    with server() as running:
        yield running


@pytest.fixture
def postgresql(postgresql_server):
    """The URL of an empty database."""
    return postgresql_server.new_database()


@pytest.fixture(params=["sqlite", "postgresql"])
def any_db(request, tmp_path):
    """What `--db` takes, for a database that is still to be made."""
    is_file = request.param == "sqlite"
    return tmp_path / "50% a?b" / "station.db" if is_file else request.getfixturevalue("postgresql")


@pytest.fixture
def api(any_db):
    with support.api(any_db) as api:
        yield api


@pytest.fixture
def scene(tmp_path):
    with Scene(tmp_path / "station.db") as scene:
        yield scene


@pytest.fixture
def any_scene(any_db):
    with Scene(any_db) as scene:
        yield scene
