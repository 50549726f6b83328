"""The results in plain words: names of classes and laws, and the verdict."""

from dripbench.i18n import Message, _, listing
from dripbench.results import Report, TrialResult, Uniformity

_CLASSES = {
    "excellent": Message("excellent"),
    "good": Message("good"),
    "fair": Message("fair"),
    "average": Message("average"),
    "marginal": Message("marginal"),
    "poor": Message("poor"),
    "desirable": Message("desirable"),
    "acceptable": Message("acceptable"),
    "unacceptable": Message("unacceptable"),
}
SIMULATED = Message("Simulated data: these numbers come from a model, not from a real lateral.")


def class_name(name: str | None) -> str:
    return str(_CLASSES[name]) if name else ""


def law_name(law: str) -> str:
    return law.title()


def trial_name(trial: TrialResult) -> str:
    return _("{name} (simulated)", name=trial.name) if trial.simulated else trial.name


def _judgement(grade: str, du: str) -> str:
    return _(
        "Uniformity is {grade}: the weakest quarter of the emitters gives {du} % of the mean flow.",
        grade=grade,
        du=du,
    )


def judgement(uniformity: Uniformity) -> str:
    """Of catches, which always give a DU."""
    return _judgement(class_name(uniformity.du_class), f"{uniformity.du_lq:.1f}")


def reference(uniformity: Uniformity) -> str:
    if uniformity.reference == "design":
        return _("EU is relative to the design flow, {flow:.4g} L/h.", flow=uniformity.reference_lph)
    return _("EU is relative to the measured mean flow.")


def _range(low: str, high: str) -> str:
    return low if low == high else _("{low} to {high}", low=low, high=high)


def _span(values: list[float], form: str) -> str:
    return _range(format(min(values), form), format(max(values), form))


def _group(label: str, trials: list[TrialResult]) -> str:
    results = [trial.uniformity for trial in trials]
    parts = [
        f"{label}." if len(trials) == 1 else _("{label}, {count} trials.", label=label, count=len(trials))
    ]
    graded = sorted((result.du_lq, result.du_class) for result in results if result.du_lq is not None)
    if len(graded) == len(results):
        grade = _range(class_name(graded[0][1]), class_name(graded[-1][1]))
        parts.append(_judgement(grade, _span([du for du, _class in graded], ".1f")))
    parts.append(_("The CV is {cv}.", cv=_span([result.cv for result in results], ".3f")))
    emission = [result.eu_barragan for result in results if result.eu_barragan is not None]
    if len(emission) == len(results):
        parts.append(_("Emission uniformity by Barragán is {eu} %.", eu=_span(emission, "z.0f")))
    return " ".join(parts)


def verdict(report: Report) -> list[str]:
    """What the campaign found, in a few sentences."""
    intact = [trial for trial in report.trials if not trial.leak]
    leaking = [trial for trial in report.trials if trial.leak]
    groups = ((_("Intact lateral"), intact), (_("With a leak"), leaking))
    sentences = [_group(label, trials) for label, trials in groups if trials]
    if leaks := [trial.leak for trial in leaking if trial.leak]:
        sentences.append(
            _(
                "The leak lost {flow} L/h, which is {share} % of the water entering the lateral.",
                flow=_span([leak.flow_lph for leak in leaks], ".0f"),
                share=_span([leak.share_pct for leak in leaks], ".0f"),
            )
        )
    taps = [tap for trial in report.trials for tap in trial.pressure.taps]
    if errors := [abs(tap.error_pct) for tap in taps if tap.error_pct is not None]:
        sentences.append(
            _(
                "From the inlet pressure alone, theory misses the taps by {mean:.1f} % on average "
                "and {worst:.1f} % at worst.",
                mean=sum(errors) / len(errors),
                worst=max(errors),
            )
        )
    return sentences


def warnings(report: Report) -> list[tuple[str, str]]:
    """Each warning once, with the trials that it concerns."""
    concerned: dict[str, list[str]] = {}
    for trial in report.trials:
        for warning in (*trial.uniformity.warnings, *trial.warnings):
            concerned.setdefault(str(warning), []).append(trial.name)
    count = len(report.trials)
    return [
        (text, _("every trial") if len(names) == count > 1 else listing(names, most=count))
        for text, names in concerned.items()
    ]
