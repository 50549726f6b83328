"""The results in plain words: names of classes and laws, and the verdict."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from dripbench.display import FLOW
from dripbench.i18n import Message, _, listing
from dripbench.results import Report, TrialResult, Uniformity

T = TypeVar("T")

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
        return _(
            "EU is relative to the design flow, {flow:.4g} {unit}.",
            flow=FLOW.convert(uniformity.reference_lph),
            unit=FLOW,
        )
    return _("EU is relative to the measured mean flow.")


def between(low: str, high: str) -> str:
    return low if low == high else _("{low} to {high}", low=low, high=high)


def _span(values: list[float], form: str) -> str:
    return between(format(min(values), form), format(max(values), form))


def _group(label: str, trials: list[TrialResult]) -> str:
    results = [trial.uniformity for trial in trials]
    parts = [
        f"{label}." if len(trials) == 1 else _("{label}, {count} trials.", label=label, count=len(trials))
    ]
    graded = sorted((result.du_lq, result.du_class) for result in results if result.du_lq is not None)
    if len(graded) == len(results):
        grade = between(class_name(graded[0][1]), class_name(graded[-1][1]))
        parts.append(_judgement(grade, _span([du for du, _class in graded], ".1f")))
    parts.append(_("The CV is {cv}.", cv=_span([result.cv for result in results], ".3f")))
    emission = [result.eu_barragan for result in results if result.eu_barragan is not None]
    if len(emission) == len(results):
        parts.append(_("Emission uniformity by Barragán is {eu} %.", eu=_span(emission, "z.0f")))
    return " ".join(parts)


def _against_baselines(report: Report) -> Iterator[str]:
    changes = [trial.comparison for trial in report.trials if trial.comparison]
    if not changes:
        return
    real = [change for change in changes if change.beyond_chance]
    counts = {"count": len(real), "total": len(changes)}
    emission = [change.eu_barragan_change for change in changes if change.eu_barragan_change is not None]
    moved = (
        _("Against the baseline, EU changed by {change} points.", change=_span(emission, "+z.0f"))
        if emission
        else ""
    )
    if len(changes) == 1:
        chance = (
            _("The change in the flows is beyond chance.")
            if real
            else _("The change in the flows could be chance.")
        )
    else:
        chance = _("The change in the flows is beyond chance in {count} of {total} trials.", **counts)
    yield f"{moved} {chance}".strip()
    if unexplained := [change for change in real if change.pressure_explains is False]:
        yield _(
            "Pressure does not explain the loss ({count} of {total}): the weakest emitters' flow changed "
            "by {flow} %, "
            "where their curve gives {curve} % for the pressures read.",
            **counts | {"count": len(unexplained)},
            flow=_span([change.weakest_change_pct for change in unexplained], "+z.0f"),
            curve=_span([change.weakest_change_by_pressure_pct or 0 for change in unexplained], "z.0f"),
        )


def verdict(report: Report) -> list[str]:
    """What the campaign found, in a few sentences."""
    intact = [trial for trial in report.trials if not trial.leak]
    leaking = [trial for trial in report.trials if trial.leak]
    groups = ((_("Intact lateral"), intact), (_("With a leak"), leaking))
    sentences = [_group(label, trials) for label, trials in groups if trials]
    if leaks := [trial.leak for trial in leaking if trial.leak and trial.leak.flow_lph]:
        sentences.append(
            _(
                "The leak lost {flow} {unit}, which is {share} % of the water entering the lateral.",
                flow=_span([FLOW.convert(leak.flow_lph) for leak in leaks], f".{FLOW.cell(0, 0).decimals}f"),
                unit=FLOW,
                share=_span([leak.share_pct for leak in leaks], ".0f"),
            )
        )
    sentences += _against_baselines(report)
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


def concerned(report: Report, items_of: Callable[[TrialResult], Iterable[T]]) -> list[tuple[T, str]]:
    """Each item once, with the trials that it concerns."""
    names: dict[T, list[str]] = {}
    for trial in report.trials:
        for item in dict.fromkeys(items_of(trial)):
            names.setdefault(item, []).append(trial.name)
    everyone, leaking = (
        [trial.name for trial in report.trials if not only or trial.leak] for only in (False, True)
    )
    groups = {tuple(leaking): _("every trial with a leak"), tuple(everyone): _("every trial")}
    return [
        (item, (len(them) > 1 and groups.get(tuple(them))) or listing(them, most=20))
        for item, them in names.items()
    ]


def listed(report: Report, texts_of: Callable[[TrialResult], Iterable[object]]) -> list[str]:
    found = concerned(report, lambda trial: map(str, texts_of(trial)))
    return [text if len(report.trials) == 1 else f"{text} ({trials})" for text, trials in found]
