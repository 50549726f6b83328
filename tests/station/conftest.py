import pytest

from support import api as support


@pytest.fixture
def api(tmp_path):
    with support.api(tmp_path / "station.db") as api:
        yield api
