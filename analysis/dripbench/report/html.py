"""The report as one HTML file that needs no other, and no network."""

from base64 import b64encode
from importlib.metadata import version

from jinja2 import Environment, PackageLoader, StrictUndefined

from dripbench.i18n import Language, _, speaking
from dripbench.report import figures, tables, words
from dripbench.results import Report

_environment = Environment(
    loader=PackageLoader("dripbench.report"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_environment.filters["base64"] = lambda data: b64encode(data).decode()


def to_html(report: Report, lang: Language = "en") -> str:
    """The verdict, then flows, pressures, leaks and the comparison, then each trial in full."""
    with speaking(lang):
        with figures.style():
            flows = [figures.flows(trial) for trial in report.trials if trial.flows]
            if summarised := [trial for trial in report.trials if not trial.flows]:
                flows.append(figures.summaries(summarised))
            profiles, comparisons = figures.profiles(report), figures.comparisons(report)
        return _environment.get_template("report.html").render(
            _=_,
            lang=lang,
            report=report,
            tables=tables,
            words=words,
            flows=flows,
            profiles=profiles,
            comparisons=comparisons,
            version=version("dripbench"),
        )
