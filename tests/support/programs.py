"""Real programs for the tests: finding, starting and waiting for them."""

import json
import os
import platform
import shutil
import socket
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import httpx
import pytest
from typer.testing import CliRunner

from dripbench_station.cli import app

ROOT = Path(__file__).parents[2]
STUDY = ROOT / "examples" / "study" / "campaign.toml"
DRIPBENCH = [sys.executable, "-m", "dripbench_station"]


def require(*names):
    """A program's path. Without it a test skips, but fails in CI if this processor has a build of it."""
    servers = sorted(map(str, Path("/usr/lib/postgresql").glob("*/bin")), reverse=True)
    folders = os.pathsep.join(
        [str(Path(sys.executable).parent), os.environ.get("PATH", ""), "/usr/sbin", *servers]
    )
    for name in names:
        if found := shutil.which(name, path=folders):
            return found
    has_a_build = names[0] != "micropython" or platform.machine() == "x86_64"
    if os.environ.get("CI") and has_a_build:
        pytest.fail(f"{names[0]} is not installed")
    pytest.skip(f"{names[0]} is not installed")


def wait_for(condition, seconds=30):
    """The condition's first true value. The limit only keeps a failure from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def is_listening(port):
    with suppress(OSError), socket.create_connection(("127.0.0.1", port), timeout=1):
        return True
    return False


@contextmanager
def running(command, **options):
    process = subprocess.Popen([str(part) for part in command], **options)
    try:
        yield process
    finally:
        process.terminate()
        try:
            process.wait(15)
        finally:
            process.kill()


@contextmanager
def mosquitto(folder, port, *settings):
    configuration = folder / "mosquitto.conf"
    lines = [f"listener {port} 127.0.0.1", "user root", *(settings or ["allow_anonymous true"])]
    configuration.write_text("\n".join(lines) + "\n")
    with running([require("mosquitto"), "-c", configuration], stderr=subprocess.DEVNULL) as process:
        wait_for(lambda: is_listening(port))
        yield process


def health(url):
    with suppress(httpx.TransportError):
        return httpx.get(f"{url}/healthz", trust_env=False)
    return None


@contextmanager
def served(*arguments, port=None, healthy=True, **options):
    """`dripbench station` or `demo` as a process, with its page's address as `url`."""
    port = port or free_port()
    with running([*DRIPBENCH, *arguments, "--port", port, "--no-browser"], **options) as process:
        process.url = f"http://127.0.0.1:{port}"
        wait_for(lambda: (answer := health(process.url)) and (answer.status_code == 200 or not healthy))
        yield process


def query(database, sql, *parameters):
    """Straight from the driver, of a SQLite file or a PostgreSQL URL."""
    if "://" in str(database):
        import psycopg

        with psycopg.connect(str(database), row_factory=psycopg.rows.dict_row, autocommit=True) as connection:
            cursor = connection.execute(sql.replace("?", "%s"), parameters or None)
            return cursor.fetchall() if cursor.description else []
    with closing(sqlite3.connect(database, timeout=30)) as connection, connection:
        connection.row_factory = sqlite3.Row
        return [dict(row) for row in connection.execute(sql, parameters)]


def run(*arguments):
    """A command in this process. Any exception but a clean exit fails the test."""
    return CliRunner().invoke(app, [str(argument) for argument in arguments], catch_exceptions=False)


def run_json(*arguments):
    result = run(*arguments, "--json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def refusal(*arguments):
    """The one line with which a command refuses."""
    result = run(*arguments)
    assert result.exit_code == 2
    assert result.stdout == ""
    (line,) = result.stderr.splitlines()
    return line
