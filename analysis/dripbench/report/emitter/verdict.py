"""What an emitter test shows, in a few sentences. They only word its checks and its comparison."""

from collections.abc import Sequence

from dripbench.messages.language import Message, _, listing
from dripbench.results.emitter import CheckName, EmitterCheck, EmitterFit, EmitterReport
from dripbench.results.emitter_comparison import EmitterComparison, EmitterDifference, TemperatureEffect
from dripbench.units.display import PRESSURE_UNIT, TEMPERATURE_UNIT

CHECK_NAMES: dict[CheckName, Message] = {
    "cv": Message("CV"),
    "deviation": Message("Deviation from the rated flow"),
    "exponent": Message("Exponent x"),
    "regulated_range": Message("Regulated range"),
    "hysteresis": Message("Hysteresis"),
}
_IN_A_SENTENCE: dict[CheckName, Message] = {
    "cv": Message("its CV"),
    "deviation": Message("its flow"),
    "exponent": Message("its exponent"),
    "regulated_range": Message("its regulated range"),
    "hysteresis": Message("its hysteresis"),
}
_SIGNIFICANCE = 0.05
# With more pairs than this, their table says it better than sentences do.
_MOST_PAIRS_WORDED = 3


def name_of(fit: EmitterFit) -> str:
    return fit.name or _("Emitter")


def of_a_report(report: EmitterReport) -> list[str]:
    if len(report.fits) == 1:
        return _of_a_lone_fit(report.fits[0])

    sentences = [f"{name_of(fit)}: {_in_brief(fit)}" for fit in report.fits]
    if report.comparison is not None:
        sentences += _of_a_comparison(report.comparison)
    return sentences


def reasons(fit: EmitterFit) -> list[str]:
    """Return what each check found, those that failed first."""
    failed = [check for check in fit.checks if check.passed is False]
    measured = [check for check in fit.checks if check.passed is not False and check.value is not None]
    others = [check for check in fit.checks if check.passed is not False and check.value is None]
    return [str(check.reason) for check in (*failed, *measured, *others) if _is_worth_saying(check, fit)]


def _is_worth_saying(check: EmitterCheck, fit: EmitterFit) -> bool:
    """An emitter that does not regulate is not expected to have a range, nor to be caught up and down."""
    if check.value is not None or check.limit is not None:
        return True
    return fit.regulated_range_kpa is not None


def _of_a_lone_fit(fit: EmitterFit) -> list[str]:
    return [" ".join([_outcome(fit), *_on_blocked(fit)]), *map(str, fit.doubts), *reasons(fit)]


def _in_brief(fit: EmitterFit) -> str:
    failures = [str(check.reason) for check in fit.checks if check.passed is False]
    return " ".join([_outcome(fit), *_on_blocked(fit), *map(str, fit.doubts), *failures])


def _outcome(fit: EmitterFit) -> str:
    failed = [_IN_A_SENTENCE[check.name] for check in fit.checks if check.passed is False]
    passed = [_IN_A_SENTENCE[check.name] for check in fit.checks if check.passed]
    unchecked = [_IN_A_SENTENCE[check.name] for check in fit.checks if _lacks_its_verdict(check)]
    if failed:
        return _("The emitter fails the usual limits for {checks}.", checks=_joined(failed))
    if not passed:
        return _("This test gives a curve, but no figure that can be held against a limit.")
    if unchecked:
        return _(
            "The emitter meets the usual limits for {checks}. Not checked: {unchecked}.",
            checks=_joined(passed),
            unchecked=_joined(unchecked),
        )
    return _("The emitter meets all the usual limits.")


def _joined(names: Sequence[Message]) -> str:
    *first, last = names
    if not first:
        return str(last)
    return _("{first} and {last}", first=listing(first), last=last)


def _lacks_its_verdict(check: EmitterCheck) -> bool:
    return check.passed is None and check.limit is not None


def _on_blocked(fit: EmitterFit) -> list[str]:
    if not fit.blocked:
        return []
    return [_("Blocked emitters, which the curve leaves out: {names}.", names=listing(fit.blocked))]


def _of_a_comparison(comparison: EmitterComparison) -> list[str]:
    sentences = [_of_a_temperature(effect) for effect in comparison.temperature_effects]
    if len(comparison.differences) <= _MOST_PAIRS_WORDED and not sentences:
        sentences += [_of_a_pair(pair, comparison.pressure_kpa) for pair in comparison.differences]
    return sentences


def _of_a_pair(pair: EmitterDifference, pressure_kpa: float | None) -> str:
    sentences = []
    if pressure_kpa is not None and pair.flow_difference_pct is not None:
        sentences.append(
            _(
                "The flow at {pressure} differs by {change:+z.1f} % ({test}).",
                pressure=PRESSURE_UNIT.amount(pressure_kpa, 0),
                change=pair.flow_difference_pct,
                test=_significance(pair.flow_p),
            )
        )
    sentences.append(
        _(
            "The exponent differs by {change:+z.3f} ({test}).",
            change=pair.exponent_difference,
            test=_significance(pair.exponent_p),
        )
    )
    return f"{pair_name(pair)}: {' '.join(sentences)}"


def pair_name(pair: EmitterDifference) -> str:
    return _("{second} against {first}", second=pair.second, first=pair.first)


def _significance(p: float | None) -> str:
    if p is None:
        return _("not tested")
    return _("a significant difference") if p < _SIGNIFICANCE else _("no significant difference")


def _of_a_temperature(effect: TemperatureEffect) -> str:
    sentence = _(
        "{model}: From {low} to {high}, the flow at {pressure} changes by {change:+z.2f} % for each °C.",
        model=effect.model,
        low=TEMPERATURE_UNIT.amount(effect.lowest_c, 0),
        high=TEMPERATURE_UNIT.amount(effect.highest_c, 0),
        pressure=PRESSURE_UNIT.amount(effect.pressure_kpa, 0),
        change=effect.change_pct_per_c,
    )
    if effect.change_interval is None:
        return sentence
    low, high = effect.change_interval
    return sentence + " " + _("Its 95 % interval is {low:+z.2f} to {high:+z.2f} %.", low=low, high=high)
