"""Every command on a disk that is really full: a small tmpfs, which only root on Linux may mount."""

import contextlib
import io
import shutil
import sqlite3
import subprocess
import tempfile
import zipfile

import pytest

import dripbench
from dripbench.messages.errors import InputError
from dripbench_station.storage import database, formats
from dripbench_station.web.access import Access
from support import api as support
from support.compare import assert_same_results
from support.programs import DRIPBENCH, ROOT, query, refusal, run_json

CAMPAIGN = ROOT / "examples" / "first-trial" / "campaign.toml"
PAGE_BYTES = 4096


class Disk:
    def __init__(self, folder):
        self.folder = folder
        self.database = folder / "station.db"

    def fill(self, leaving=0):
        """Use up all but `leaving` bytes."""
        room = shutil.disk_usage(self.folder).free - leaving
        (self.folder / "filler").write_bytes(bytes(room))

    def use_up_files(self):
        """A disk can have bytes free and still no room for one more file."""
        with contextlib.suppress(OSError):
            for number in range(100):
                (self.folder / f"filler-{number}").touch()

    def make_room(self):
        for path in self.folder.glob("filler*"):
            path.unlink()

    def files(self):
        """The names of its files, less the fillers and a database's empty helpers."""
        paths = [path for path in self.folder.rglob("*") if path.is_file()]
        helpers = ("station.db.lock", "station.db-shm", "station.db-wal")
        return sorted(path.name for path in paths if not path.name.startswith(("filler", *helpers)))

    def is_named_in(self, message):
        return f"The disk that holds {self.folder}" in message and "is full. Free some space" in message


@pytest.fixture
def disk(tmp_path):
    folder = tmp_path / "small disk"
    folder.mkdir()
    command = ["mount", "-t", "tmpfs", "-o", "size=3m,nr_inodes=40", "tmpfs", folder]
    if not shutil.which("mount") or subprocess.run(command, capture_output=True).returncode != 0:
        pytest.skip("this user may not mount a small disk to fill")
    yield Disk(folder)
    subprocess.run(["umount", "--lazy", folder], check=True)


@pytest.fixture
def backup(tmp_path):
    """A database with one campaign, on a disk with room."""
    run_json("import", CAMPAIGN, "--db", tmp_path / "first.db")
    return run_json("backup", "--db", tmp_path / "first.db", "-o", tmp_path / "backup.db")["path"]


def released_database(path, number=1):
    dump = (ROOT / f"tests/station/format-{number}.sql").read_text(encoding="utf-8")
    with contextlib.closing(sqlite3.connect(path)) as connection:
        connection.executescript(dump + "PRAGMA journal_mode=WAL;")


def copy_as_after_a_power_cut(source, target):
    """The copy's last commit, a new title, is only in its -wal file."""
    with contextlib.closing(sqlite3.connect(source, isolation_level=None)) as connection:
        connection.execute("PRAGMA journal_mode=WAL")
        connection.execute("UPDATE campaigns SET title = 'Only in the WAL'")
        shutil.copy(source, target)
        shutil.copy(f"{source}-wal", f"{target}-wal")
    assert b"Only in the WAL" not in target.read_bytes()


def dump(path):
    with contextlib.closing(sqlite3.connect(path)) as connection:
        return list(connection.iterdump())


@pytest.mark.parametrize("exhaust", [Disk.fill, Disk.use_up_files])
@pytest.mark.parametrize("copy", [shutil.copy, copy_as_after_a_power_cut])
def test_a_backup_rescues_everything_from_a_full_disk(disk, backup, tmp_path, copy, exhaust):
    source = tmp_path / "first.db"
    copy(source, disk.database)
    exhaust(disk)
    run_json("backup", "--db", disk.database, "-o", tmp_path / "rescued.db")
    assert dump(tmp_path / "rescued.db") == dump(source)
    disk.make_room()
    assert dump(disk.database) == dump(source)


def test_a_campaign_is_exported_from_a_full_disk(disk, backup, tmp_path):
    copy_as_after_a_power_cut(backup, disk.database)
    disk.fill()
    saved = run_json("export", "--db", disk.database, "--campaign", 1, "-o", tmp_path / "saved")["path"]
    expected = dripbench.load_campaign(CAMPAIGN).replace(title="Only in the WAL")
    assert_same_results(dripbench.load_campaign(saved), expected)


def test_an_older_database_is_exported_from_a_full_disk_and_left_as_it_is(disk, tmp_path):
    for path in (disk.database, tmp_path / "roomy.db"):
        released_database(path)
    before = dump(disk.database)
    disk.fill()
    expected = run_json("export", "--db", tmp_path / "roomy.db", "--rig", "bench-1")
    assert run_json("export", "--db", disk.database, "--rig", "bench-1") == expected
    run_json("export", "--db", disk.database, "--campaign", 1, "-o", tmp_path / "saved")
    assert {path.suffix for path in (tmp_path / "saved").iterdir()} == {".toml", ".csv"}
    disk.make_room()
    assert (disk.files(), dump(disk.database)) == (["station.db"], before)


def test_an_older_database_with_no_room_for_a_copy_says_how_to_export(disk, monkeypatch):
    released_database(disk.database)
    disk.fill()
    monkeypatch.setattr(tempfile, "tempdir", str(disk.folder))
    assert "dripbench backup -o FOLDER" in refusal("export", "--db", disk.database, "--rig", "bench-1")
    assert disk.files() == ["station.db"]


def test_a_migration_is_whole_or_leaves_nothing_however_little_room_there_is(disk):
    released_database(disk.database)
    before = dump(disk.database)
    for pages in range(0, 400, 12):
        disk.fill(leaving=pages * PAGE_BYTES)
        try:
            with database.open_for_writing(disk.database):
                break
        except InputError as error:
            message = str(error)
        disk.make_room()
        assert disk.is_named_in(message)
        assert (disk.files(), dump(disk.database)) == (["station.db"], before)
    disk.make_room()
    (kept,) = disk.folder.glob("station.db.format-1.*")
    assert pages > 0 and dump(kept) == before
    assert query(disk.database, "SELECT * FROM alembic_version") == [{"version_num": formats.NEWEST}]


def test_a_station_and_an_import_name_the_full_disk_and_the_rescue(disk, backup):
    run_json("import", CAMPAIGN, "--db", disk.database)
    disk.fill()
    for command in (("import", CAMPAIGN), ("station", "--port", 0, "--no-browser")):
        message = refusal(*command, "--db", disk.database)
        assert disk.is_named_in(message) and "dripbench backup" in message


def test_an_import_that_fills_the_disk_stores_nothing(disk):
    run_json("import", CAMPAIGN, "--db", disk.database)
    disk.fill(leaving=10 * PAGE_BYTES)
    message = refusal("import", CAMPAIGN, "--db", disk.database)
    assert message.startswith(str(disk.database)) and "full" in message and "Free some space" in message
    disk.make_room()
    assert query(disk.database, "SELECT id FROM campaigns") == [{"id": 1}]


@pytest.mark.parametrize("pages_free", [0, 2])
@pytest.mark.parametrize("command", ["import", "backup", "restore", "export", "report", "template"])
@pytest.mark.slow
def test_writing_to_a_full_disk_names_it_and_leaves_no_file(disk, backup, command, pages_free):
    arguments = {
        "import": (CAMPAIGN, "--db", disk.database),
        "backup": ("--db", backup, "-o", disk.folder),
        "restore": (backup, "--db", disk.database),
        "export": ("--db", backup, "--campaign", 1, "-o", disk.folder),
        "report": (CAMPAIGN, "-o", disk.folder / "report.xlsx"),
        "template": (disk.folder,),
    }
    disk.fill(leaving=pages_free * PAGE_BYTES)
    assert disk.is_named_in(refusal(command, *arguments[command]))
    assert disk.files() == []
    disk.make_room()
    run_json(command, *arguments[command])


def test_output_that_is_sent_to_a_full_disk_is_said_to_be_incomplete(disk, tmp_path):
    released_database(tmp_path / "station.db")
    command = [*DRIPBENCH, "export", "--db", tmp_path / "station.db", "--rig", "bench-1"]
    disk.fill()
    with (disk.folder / "readings.csv").open("w") as output:
        done = subprocess.run(command, stdout=output, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2
    assert done.stderr.endswith(
        "is full, so the output is incomplete. Delete it, and send it to another disk.\n"
    )


def test_a_token_that_cannot_be_kept_leaves_no_empty_file(disk):
    disk.fill()
    with pytest.raises(InputError) as refused:
        Access.for_the_network(disk.folder / "station.db.token")
    assert disk.is_named_in(str(refused.value))
    assert disk.files() == []


def test_with_a_full_temporary_folder_a_zip_is_still_exported_and_an_upload_says_why_not(
    disk, backup, monkeypatch
):
    disk.fill()
    monkeypatch.setattr(tempfile, "tempdir", str(disk.folder))
    with support.api(backup) as api:
        packed = api.client.get("/api/campaigns/1/files").content
        assert "campaign.toml" in zipfile.ZipFile(io.BytesIO(packed)).namelist()
        answer = api.client.post("/api/campaigns/upload", files=[("files", ("c.zip", packed))])
    assert answer.status_code == 422
    assert f"temporary folder {disk.folder} is full" in answer.json()["detail"]
    assert disk.files() == []


def test_a_pdf_names_a_full_temporary_folder(disk, tmp_path, monkeypatch):
    pytest.importorskip("typst")
    disk.fill()
    monkeypatch.setattr(tempfile, "tempdir", str(disk.folder))
    message = refusal("report", CAMPAIGN, "-o", tmp_path / "report.pdf")
    assert f"temporary folder {disk.folder} is full" in message
