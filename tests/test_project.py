"""What must hold across the project: the public names, the docs' examples, the start-up."""

import doctest
import subprocess
import sys

import dripbench
from support.programs import ROOT, run_json


def test_every_public_name_loads_and_is_documented():
    manual = (ROOT / "docs/library.md").read_text(encoding="utf-8")
    for name in dripbench.__all__:
        assert getattr(dripbench, name).__name__ == name
        assert f"`{name}" in manual


def test_the_library_manual_runs(monkeypatch):
    monkeypatch.chdir(ROOT)
    outcome = doctest.testfile(
        "docs/library.md", module_relative=False, encoding="utf-8", optionflags=doctest.NORMALIZE_WHITESPACE
    )
    assert outcome.attempted and not outcome.failed


def test_the_example_with_catches_is_whole_and_marked_as_made_up():
    report = run_json("report", ROOT / "examples/first-trial/campaign.toml")
    assert report["simulated"]
    assert [(trial["uniformity"]["n"], trial["warnings"]) for trial in report["trials"]] == [
        (20, []),
        (19, []),
    ]


def test_a_small_command_loads_no_heavy_library():
    sheet = ROOT / "examples/first-trial/intact.csv"
    command = [sys.executable, "-X", "importtime", "-m", "dripbench_station", "uniformity", sheet]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "numpy" in loaded
    assert not loaded & {"pandas", "scipy", "matplotlib", "dripbench.model", "sqlalchemy", "fastapi"}


def test_a_station_starts_without_the_libraries_of_a_report():
    program = "import sys, dripbench_station.web.app; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    ).stdout
    assert not set(loaded.split()) & {"scipy", "matplotlib"}
