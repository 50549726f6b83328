"""What to do about the results, in plain words."""

from collections.abc import Iterator

from dripbench.display import LENGTH
from dripbench.i18n import _, listing
from dripbench.report.words import listed
from dripbench.results import Report, TrialResult, Uniformity

_GOOD_DU = 80
_MOSTLY = 0.5  # of the variance


def on_emitters(result: Uniformity) -> Iterator[str]:
    if result.blocked:
        yield _(
            "Clean or replace the blocked emitters: {names}. Flush the line, and check the filter.",
            names=listing(result.blocked, 30),
        )
    if result.weak:
        yield _(
            "Clean or replace the weak emitters, which give under 75 % of the usual flow: {names}.",
            names=listing(result.weak, 30),
        )
    if result.overflowing:
        yield _(
            "Look for damage at the emitters that give over 125 % of the usual flow: {names}.",
            names=listing(result.overflowing, 30),
        )
    if result.repeatability_cv and result.repeatability_cv > result.cv:
        yield _("Repeats differ more than emitters do. Catch for longer, or use a finer cylinder.")
    if result.du_lq_interval and result.du_lq_interval[0] < _GOOD_DU < result.du_lq_interval[1]:
        yield _("These emitters are too few to say whether the DU reaches 80 %. Measure more.")


def _on_trial(trial: TrialResult) -> Iterator[str]:
    result, leak = trial.uniformity, trial.leak
    if leak and (found := leak.located):
        places = {name: LENGTH.amount(getattr(found, f"{name}_m"), 1) for name in ("position", "low", "high")}
        yield _("Look for the leak about {position} from the inlet, and from {low} to {high}.", **places)
    elif leak and trial.comparison and trial.comparison.beyond_chance:
        yield _(
            "Mend a leak as soon as it is seen: besides the water lost, it changes what the other emitters "
            "give."
        )
    elif leak and leak.emitter:
        yield _("Mend the leak, for the water that it loses.")
    yield from on_emitters(result)
    if (result.du_lq or 100) < _GOOD_DU and trial.cv_hydraulic is not None and not leak:
        if (trial.cv_hydraulic / result.cv) ** 2 > _MOSTLY:
            yield _(
                "Pressure causes most of the variation. Use a shorter or wider lateral, or regulated "
                "emitters."
            )
        else:
            yield _("The emitters, not the pressure, cause most of the variation. Look for clogging or wear.")


def advice(report: Report) -> list[str]:
    found = listed(report, _on_trial)
    if not found and all(
        (trial.uniformity.du_lq or 0) >= _GOOD_DU and not trial.leak for trial in report.trials
    ):
        return [_("Nothing here calls for repair. Repeat the trial each season, to catch clogging early.")]
    return found
