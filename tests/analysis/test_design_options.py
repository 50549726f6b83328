"""No option of a design command ends in a traceback, and the manual's commands all run."""

import re
import shlex
import shutil

import pytest
import typer

from dripbench.cli.design import app
from support.programs import ROOT, STUDY, refusal, run

MANUAL = (ROOT / "docs" / "design.md").read_text(encoding="utf-8")
EXAMPLE_BLOCK = ROOT / "examples" / "design" / "block.toml"
EXAMPLE_FARM = ROOT / "examples" / "design" / "farm.toml"
DRIP = '--spacing "2 m" --flow "30 L/h" --pressure "10 m" --barb small'
SOUND_COMMANDS = [
    f'length {DRIP} --diameter "13 mm"',
    f'length {DRIP} --diameter "13 mm" --inlet-pressure "1 bar"',
    f'length --campaign "{STUDY}" --spacing "20 m"',
    f'diameter {DRIP} --length "60 m"',
    f"diameter {DRIP} --outlets 30 --telescopic",
    f'pressure {DRIP} --diameter "13 mm" --outlets 10',
    f'placement {DRIP} --diameter "13 mm" --outlets 10',
    f'manifold "{EXAMPLE_BLOCK}" --size "152 mm"',
    f'mains "{EXAMPLE_FARM}"',
    'schedule --flow "4 L/h" --soil fine --lateral-spacing "2 m" --area "1 ha" --crop-use "5 mm/day"',
]
BAD_VALUES = ["", "-1", "nan", "1e300", "0 m", "1e999 m", "200 %"]


def commands_of_the_manual():
    scripts = "".join(re.findall(r"```sh\n(.*?)```", MANUAL, re.DOTALL))
    return scripts.replace("\\\n", " ").splitlines()


@pytest.mark.parametrize("line", commands_of_the_manual())
def test_each_command_of_the_manual_runs(line, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    program, *arguments = shlex.split(line, comments=True)
    result = run(*arguments)
    assert (program, result.exit_code, result.stderr) == ("dripbench", 0, "")


def test_the_manual_has_an_example_of_every_command():
    shown = {line.split()[2] for line in commands_of_the_manual()}
    assert shown >= set(typer.main.get_command(app).commands)


@pytest.mark.parametrize("line", SOUND_COMMANDS, ids=range(len(SOUND_COMMANDS)))
@pytest.mark.slow
def test_a_bad_value_of_any_option_is_answered_or_refused(line, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    arguments = shlex.split(line)
    assert run("design", *arguments).exit_code == 0

    # Every option that a command has is tried, so that a new one is covered without a change here.
    command = typer.main.get_command(app).commands[arguments[0]]
    options = [each for each in command.params if each.param_type_name == "option" and not each.is_flag]
    for option in options:
        for value in BAD_VALUES:
            result = command_result(command, [*arguments[1:], option.opts[0], *[value] * option.nargs])
            assert result in (0, 2), (option.opts[0], value)


def command_result(command, arguments):
    """Return the exit status. This skips building the whole program anew for each of many runs."""
    with pytest.raises(SystemExit) as leaving:
        command.main(arguments)
    return leaving.value.code


@pytest.mark.parametrize("exponent", ["2", "-1", "nan"])
def test_an_impossible_exponent_for_a_campaign_is_blamed_on_its_option(exponent):
    assert refusal("design", "length", "--campaign", STUDY, "--exponent", exponent).startswith("--exponent:")


def test_laterals_that_no_manifold_can_mend_are_refused_with_their_own_figure():
    line = refusal("design", "manifold", EXAMPLE_BLOCK, "--flow-variation", "5 %")
    assert re.search(r"They have a flow variation of \d\.\d %", line)
