"""The analysis commands. Each imports its libraries when it runs, so that the others start fast."""

import typer

from dripbench.cli import design, field, fit, trials
from dripbench.cli.common import AsJson, Lang, option, print_json, run_command
from dripbench.cli.outputs import show_report

__all__ = ["AsJson", "Lang", "app", "option", "print_json", "run_command", "show_report"]

app = typer.Typer()
for command in (
    trials.uniformity,
    field.field,
    fit.fit,
    trials.report,
    trials.template,
    design.solve,
):
    app.command()(command)
app.add_typer(design.app, name="design")
