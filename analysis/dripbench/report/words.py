"""The results in plain words: names of classes, laws and trials, and lists of what concerns them."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from dripbench.messages.language import Message, _, listing
from dripbench.results import Report, TrialResult, Uniformity
from dripbench.units.display import FLOW_UNIT, ShownUnit

T = TypeVar("T")

_MOST_TRIALS_NAMED = 20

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
SIMULATED = Message("Simulated data: these numbers come from a model, and were not measured.")


def class_name(name: str | None) -> str:
    """Return a class such as "good" in the current language, and an empty text for no class."""
    return str(_CLASSES[name]) if name else ""


def law_name(law: str) -> str:
    return law.title()


def trial_name(trial: TrialResult) -> str:
    return _("{name} (simulated)", name=trial.name) if trial.simulated else trial.name


def heading(name: str, unit: ShownUnit) -> str:
    """Return the heading of a table's column, such as "Flow L/h"."""
    return f"{name} {unit}"


def label(name: str, unit: ShownUnit) -> str:
    """Return the label of an axis or of a table's row, such as "Flow, L/h"."""
    return f"{name}, {unit}"


def reference(uniformity: Uniformity) -> str:
    """Return the sentence that says which flow the EU values rest on."""
    if uniformity.reference == "design":
        return _(
            "EU is relative to the design flow, {flow:.4g} {unit}.",
            flow=FLOW_UNIT.convert(uniformity.reference_lph),
            unit=FLOW_UNIT,
        )
    return _("EU is relative to the measured mean flow.")


def between(low: str, high: str) -> str:
    """Return a range such as "3 to 5", or one value where both ends read the same."""
    return low if low == high else _("{low} to {high}", low=low, high=high)


def shortened(name: str, longest: int) -> str:
    """Cut the middle out of a long name, since its end often has the number that tells it apart."""
    if len(name) <= longest:
        return name
    kept = (longest - 1) // 2
    return f"{name[:kept]}…{name[-kept:]}"


def who_has_each(named_items: Iterable[tuple[str, Iterable[T]]]) -> dict[T, list[str]]:
    """Given each trial's name with its items, return each item once with the names that have it."""
    names_by_item: dict[T, list[str]] = {}
    for name, items in named_items:
        for item in dict.fromkeys(items):
            names_by_item.setdefault(item, []).append(name)
    return names_by_item


def concerned(report: Report, items_of: Callable[[TrialResult], Iterable[T]]) -> list[tuple[T, str]]:
    """Return each item of the trials once, with the words for the trials that it concerns."""
    names_by_item = who_has_each((trial.name, items_of(trial)) for trial in report.trials)
    return [(item, _these_trials(names, report)) for item, names in names_by_item.items()]


def _these_trials(names: list[str], report: Report) -> str:
    if len(names) > 1:
        if len(names) == len(report.trials):
            return _("every trial")
        if names == [trial.name for trial in report.trials if trial.leak]:
            return _("every trial with a leak")
    return listing(names, most=_MOST_TRIALS_NAMED)


def listed(report: Report, texts_of: Callable[[TrialResult], Iterable[object]]) -> list[str]:
    """Return each text of the trials once. In a report of several, it ends with the trials concerned."""
    texts_and_trials = concerned(report, lambda trial: map(str, texts_of(trial)))
    if len(report.trials) == 1:
        return [text for text, _trials in texts_and_trials]
    return [f"{text} ({trials})" for text, trials in texts_and_trials]
