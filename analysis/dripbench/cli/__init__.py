"""The analysis commands. Each imports its libraries when it runs, so that the others start fast."""

from dripbench.cli import design
from dripbench.cli.common import AsJson, Lang, answering, option, print_json
from dripbench.cli.trials import app, show_report

__all__ = ["AsJson", "Lang", "answering", "app", "option", "print_json", "show_report"]

app.command()(design.solve)
app.add_typer(design.app, name="design")
