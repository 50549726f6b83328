"""dripbench in a clean environment outside the checkout: by the image's steps, from a wheel, and from git.

It downloads packages, so it runs with `make test-install` and not with `make test`. The three ways share
their dependencies, which are installed once.
"""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys

import httpx
import pytest

from support.board import Board
from support.programs import ROOT, free_port, require, running, wait_for

STEPS = [
    line.split(maxsplit=1)
    for line in (ROOT / "docker/Dockerfile").read_text().replace("\\\n", "").splitlines()
    if line and not line.startswith("#")
]
CLEAN = {
    name: value for name, value in os.environ.items() if not name.startswith(("PYTHONPATH", "VIRTUAL_ENV"))
}


def call(*command, cwd):
    done = subprocess.run(list(map(str, command)), cwd=cwd, env=CLEAN, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def last(instruction):
    return [rest for name, rest in STEPS if name == instruction][-1]


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    """The `bin` that the Dockerfile's first stage makes, but with this Python and pip's cache."""
    source, target = tmp_path_factory.mktemp("src"), tmp_path_factory.mktemp("opt")
    for name, rest in STEPS[1:]:
        if name == "FROM":
            break
        if name == "COPY":
            *files, folder = rest.split()
            for file in files:
                (shutil.copytree if (ROOT / file).is_dir() else shutil.copy)(ROOT / file, source / folder)
        if name == "RUN":
            program, *arguments = shlex.split(
                rest.replace("/opt/dripbench", str(target)).replace("--no-cache-dir", "")
            )
            call(sys.executable if program == "python" else program, *arguments, cwd=source)
    shutil.rmtree(source)
    return target / "bin"


def test_the_images_command_passes_its_health_check(programs, tmp_path):
    port = str(free_port())
    variables = CLEAN | {"XDG_DATA_HOME": str(tmp_path), "PATH": str(programs), "PYTHONUNBUFFERED": "1"}
    start = json.loads(last("ENTRYPOINT")) + json.loads(last("CMD").replace("8420", port))
    check = json.loads(last("HEALTHCHECK").partition("CMD")[2].replace("8420", port))

    def is_healthy():
        return subprocess.run(check, env=variables, stderr=subprocess.DEVNULL).returncode == 0

    assert last("USER") not in ("root", "0") and not is_healthy()
    with running(start, env=variables, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as station:
        wait_for(is_healthy, 60)
        token = (tmp_path / "dripbench/station.db.token").read_text()
        with httpx.Client(
            base_url=f"http://127.0.0.1:{port}", trust_env=False, follow_redirects=True
        ) as browser:
            files = re.findall(r'"(/page/static/[^"]+)"', browser.get("/", params={"token": token}).text)
            assert files and all(browser.get(file).status_code == 200 for file in files)
    assert station.returncode == 0
    assert str(tmp_path / "dripbench/station.db") in station.stdout.read()

    call(
        programs / "dripbench",
        "report",
        ROOT / "examples/first-trial/campaign.toml",
        "-o",
        "a.pdf",
        cwd=tmp_path,
    )
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_it_finds_all_its_files_without_any_extra(programs, tmp_path, way):
    pip = programs / "pip"
    call(pip, "uninstall", "--yes", "dripbench", "typst", "psycopg", "psycopg-binary", cwd=tmp_path)
    if way == "wheel":
        call(pip, "wheel", "--no-deps", ROOT, cwd=tmp_path)
        call(pip, "install", *tmp_path.glob("dripbench-*.whl"), cwd=tmp_path)
    else:
        repository = shutil.copytree(
            ROOT,
            tmp_path / "repository",
            ignore=shutil.ignore_patterns(".git", ".venv", ".*_cache", "node_modules", "__pycache__"),
        )
        for step in ("init", "add .", "-c user.name=test -c user.email=test@example.org commit -m test"):
            call(require("git"), *step.split(), cwd=repository)
        call(pip, "install", f"git+{repository.as_uri()}", cwd=tmp_path)
        shutil.rmtree(repository)

    dripbench = programs / "dripbench"
    demo = json.loads(call(dripbench, "demo", "--headless", "--json", "--lang", "es", cwd=tmp_path))
    assert [trial["uniformity"]["n"] for trial in demo["trials"]] == [83, 82]
    assert 'lang="es"' in (tmp_path / "dripbench-demo/report.html").read_text(encoding="utf-8")
    call(dripbench, "template", cwd=tmp_path)
    with Board(tmp_path, "pico-w") as board:
        call(dripbench, "firmware", "install", "--serial", board.port, "--full-scale", "5 bar", cwd=tmp_path)
        wait_for(lambda: b'"seq":1,' in board.cable.said)
