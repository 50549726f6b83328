import pytest


@pytest.fixture
def sheet(tmp_path):
    """Writes a text as a sheet, and returns its path."""

    def write(text, encoding="utf-8"):
        path = tmp_path / "sheet.csv"
        path.write_bytes(text.encode(encoding))
        return path

    return write
