"""A real PostgreSQL server of the tests' own."""

import itertools
import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

from support.programs import free_port, query, require


class Server:
    def __init__(self, folder):
        self._data, self._port, self._numbers = folder / "data", free_port(), itertools.count()
        # It refuses to run as root.
        self._user = "nobody" if getattr(os, "geteuid", lambda: 1)() == 0 else None
        if self._user:
            shutil.chown(folder, self._user)
        self._run("initdb", "--auth=trust", "--username=test", "--encoding=UTF8", "--locale=C", "--no-sync")

    def _run(self, program, *arguments):
        command = [require(program), "-D", self._data, *arguments]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL, user=self._user, cwd=self._data.parent)

    def start(self):
        options = f"-p {self._port} -c listen_addresses=127.0.0.1 -c unix_socket_directories="
        self._run("pg_ctl", "start", "-o", options, "-l", self._data / "log")

    def stop(self):
        """As a crash would."""
        self._run("pg_ctl", "stop", "-m", "immediate")

    def new_database(self):
        address, name = f"postgresql://test@127.0.0.1:{self._port}", f"test{next(self._numbers)}"
        query(f"{address}/postgres", f"CREATE DATABASE {name}")
        return f"{address}/{name}"


@contextmanager
def server():
    with tempfile.TemporaryDirectory() as folder:
        running = Server(Path(folder))
        running.start()
        try:
            yield running
        finally:
            running.stop()
