"""Trials on a lateral that are evaluated and reported together."""

from typing import TYPE_CHECKING, Self

from pydantic import model_validator

from dripbench.messages.language import Language, _
from dripbench.model.base import CampaignOf
from dripbench.model.fields import FieldError
from dripbench.model.lateral import Trial
from dripbench.results.notebook import draw, html_grid
from dripbench.units import LPH

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Campaign(CampaignOf[Trial]):
    """Trials of one model of emitter that are reported together.

    Parameters
    ----------
    title : str
        The title of its report.
    trials : sequence of Trial
        From 1 to 1,000 trials, each with a name of its own.

    References
    ----------
    The manual, docs/files.md.

    Examples
    --------
    >>> import dripbench
    >>> campaign = dripbench.load_campaign("examples/first-trial/campaign.toml")
    >>> "intact" in campaign
    True
    >>> campaign["leak"].baseline
    'intact'
    >>> [trial.name for trial in campaign]
    ['intact', 'leak']
    """

    def _repr_html_(self) -> str:
        headings = ["trial", "emitters", "slope_pct", "catches", "mean_lph", "taps", "leak_lph", "baseline"]
        return html_grid(self.title, headings, [_notebook_row(trial) for trial in self.trials])

    def plot(self, lang: Language = "en", units: str | None = None) -> "Figure":
        """Evaluate the trials, and return a figure of their flows and pressures.

        `units` are those to show, such as "psi, gph, ft".
        """
        return draw("plots.plot_campaign", self, lang, units)

    @model_validator(mode="after")
    def _check(self) -> Self:
        all_names = {trial.name for trial in self.trials}
        for index, trial in enumerate(self.trials):
            if trial.baseline and (trial.baseline == trial.name or trial.baseline not in all_names):
                problem = _('No other trial is named "{name}".', name=trial.baseline)
                raise FieldError(problem, "trials", index, "baseline")
            if trial.emitter != self.trials[0].emitter:
                problem = _("The trials of a campaign share one kind of emitter.")
                raise FieldError(problem, "trials", index, "emitter")
        return self


def _notebook_row(trial: Trial) -> list[object]:
    return [
        f"{trial.name} (simulated)" if trial.simulated else trial.name,
        trial.lateral.emitters,
        100 * trial.lateral.slope,
        len(trial.catches),
        trial.mean_flow / LPH,
        len(trial.taps),
        trial.leak_flow / LPH if trial.leak else None,
        trial.baseline,
    ]
