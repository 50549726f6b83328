"""Words what the gauges show of a loss of pressure in a pipe."""

from typing import NamedTuple

import numpy as np

from dripbench.evaluation.field.diagnosis.course import Shape, course_of
from dripbench.evaluation.field.diagnosis.feed import Feed
from dripbench.evaluation.field.diagnosis.pipes import Loss, lacks_the_inlets
from dripbench.formulas.arrays import Floats, median
from dripbench.messages.language import Message, PluralMessage, listing
from dripbench.units import KPA
from dripbench.units.display import PRESSURE_UNIT, Amount


class _Span(NamedTuple):
    """The pressures where a loss leaves the most and the least."""

    high: Amount
    low: Amount


def shown_pressure(pascals: float) -> Amount:
    return PRESSURE_UNIT.amount(pascals / KPA, 0)


def what_was_read(loss: Loss, feed: Feed, pressures: Floats, laterals: tuple[str, ...]) -> list[Message]:
    span = _span(loss, feed, pressures)
    if lacks_the_inlets(loss, feed):
        return [_away_from_the_inlets(loss, feed, span)]
    if loss.site == "inlets":
        return [_at_inlets(laterals, span)]

    shape = course_of(loss, feed).shape
    if loss.site == "manifold":
        where = _along_the_manifold(loss, feed, shape, span)
    elif loss.site == "laterals":
        where = _along_the_laterals(shape, span)
    else:
        where = _along_single_laterals(laterals, shape, span)
    return [where, *_on_the_turns(loss, feed, pressures)]


def _away_from_the_inlets(loss: Loss, feed: Feed, span: _Span) -> Message:
    return Message(
        "Where it was read, the pressure differs between the laterals, from {high} on lateral {best} to "
        "{low} on lateral {worst}.",
        **_best_and_worst(loss, feed),
        **span._asdict(),
    )


def _at_inlets(laterals: tuple[str, ...], span: _Span) -> Message:
    return PluralMessage(
        "Lateral {names} starts at {low}, where the others start at about {high}.",
        "Laterals {names} start at as little as {low}, where the others start at about {high}.",
        count=len(laterals),
        names=listing(laterals),
        **span._asdict(),
    )


def _along_single_laterals(laterals: tuple[str, ...], shape: Shape, span: _Span) -> Message:
    if shape == "falls":
        return PluralMessage(
            "The pressure changes more along lateral {names} than along the others, from {high} to {low}.",
            "The pressure changes more along laterals {names} than along the others, from {high} to {low}.",
            count=len(laterals),
            names=listing(laterals),
            **span._asdict(),
        )
    return PluralMessage(
        "The pressure changes more along lateral {names} than along the others, between {low} and {high}.",
        "The pressure changes more along laterals {names} than along the others, between {low} and {high}.",
        count=len(laterals),
        names=listing(laterals),
        **span._asdict(),
    )


def _along_the_laterals(shape: Shape, span: _Span) -> Message:
    if shape == "rises":
        return Message(
            "The pressure rises along the laterals, as it does downhill, from {low} to {high}.",
            **span._asdict(),
        )
    if shape == "falls":
        return Message("The pressure falls along the laterals, from {high} to {low}.", **span._asdict())
    return Message("The pressure changes along the laterals, between {low} and {high}.", **span._asdict())


def _along_the_manifold(loss: Loss, feed: Feed, shape: Shape, span: _Span) -> Message:
    values = {**_best_and_worst(loss, feed), **span._asdict()}
    if shape == "rises":
        return Message(
            "The pressure rises along the manifold, as it does downhill, from {low} at lateral {worst} to "
            "{high} at lateral {best}.",
            **values,
        )
    if shape == "falls":
        return Message(
            "The pressure differs along the manifold, from {high} at lateral {best} to {low} at lateral "
            "{worst}.",
            **values,
        )
    return Message(
        "The pressure along the manifold lies between {low} at lateral {worst} and {high} at lateral {best}.",
        **values,
    )


def _on_the_turns(loss: Loss, feed: Feed, pressures: Floats) -> list[Message]:
    course = course_of(loss, feed)
    values = {
        "first": shown_pressure(median(pressures[course.first])),
        "turn": shown_pressure(median(pressures[course.turn])),
        "last": shown_pressure(median(pressures[course.last])),
    }
    if course.shape == "peaks":
        return [
            Message("It rises from {first} to {turn} and then falls to {last}, as across a hollow.", **values)
        ]
    if course.shape == "dips":
        return [
            Message(
                "It falls from {first} to {turn} and then rises to {last}, as over a hump, or down a "
                "slope that outdoes friction.",
                **values,
            )
        ]
    if course.shape == "undulates":
        return [Message("It rises and falls by turns, as on rolling ground.")]
    return []


def _best_and_worst(loss: Loss, feed: Feed) -> dict[str, str]:
    sample = feed.sample
    return {
        "best": sample.lateral_names[sample.laterals[loss.factors.argmax()]],
        "worst": sample.lateral_names[sample.laterals[loss.factors.argmin()]],
    }


def _span(loss: Loss, feed: Feed, pressures: Floats) -> _Span:
    sample = feed.sample
    is_best = loss.factors == loss.factors.max()
    is_worst = loss.factors == loss.factors.min()

    if loss.site == "single laterals":
        on_the_worst = pressures[sample.laterals == sample.laterals[loss.factors.argmin()]]
        return _Span(high=shown_pressure(on_the_worst.max()), low=shown_pressure(on_the_worst.min()))

    if loss.site != "laterals":
        is_first_on_its_lateral = np.diff(sample.laterals, prepend=-1) > 0
        is_best &= is_first_on_its_lateral
        is_worst &= is_first_on_its_lateral
    return _Span(
        high=shown_pressure(median(pressures[is_best])), low=shown_pressure(median(pressures[is_worst]))
    )
