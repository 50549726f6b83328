import pytest

from support.bench import Bench


@pytest.fixture
def bench():
    with Bench() as bench:
        yield bench


@pytest.fixture(autouse=True)
def no_task_fails(capsys):
    yield
    assert "restarting after" not in capsys.readouterr().out
