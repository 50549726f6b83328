"""What a grower can do about a loss of pressure in a pipe, which depends on the course that it takes."""

from typing import Literal

from dripbench.evaluation.field.diagnosis.feed import Feed
from dripbench.evaluation.field.diagnosis.pipes import Loss, Site
from dripbench.messages.language import Message

# From a pipe's inlet on, the pressure falls, or rises as it does downhill, or is highest in the middle.
Course = Literal["falls", "rises", "peaks"]

# A pipe's end counts as low if it has lost more than this share of the largest loss along the pipe.
_LOW_END = 0.5

_FOR_A_FALL: dict[Site, Message] = {
    "laterals": Message(
        "Look for leaks and open ends. If there are none, shorten the laterals, feed them from their "
        "middle, or lay wider ones; on a slope, lay them along the contour."
    ),
    "manifold": Message(
        "Look for a leak, a kink or a half-closed valve on the manifold. If there is none, lay a wider one "
        "or feed it from its middle; if it runs uphill, feed it from its top."
    ),
    "single laterals": Message(
        "Look along the hose for a leak, an open end or a kink. If there is none, the slope or the "
        "length is the cause: shorten the run, or lay a wider hose."
    ),
    "inlets": Message("Look at the inlet for a kink, a leak, a blocked connector or a half-closed valve."),
}
_FOR_A_DRY_END = Message(
    "No water reaches the far end. Look for a kink, a cut or a plug in the hose, just before the first dry "
    "emitter."
)
_FOR_A_HOSE_ON_A_SLOPE = Message(
    "The slope is the cause, so a wider hose would not help. Lay the hose along the contour, or shorten the "
    "run."
)
_FOR_A_MANIFOLD_DOWNHILL = Message(
    "The slope is the cause, so a wider manifold would not help, unless the laterals were listed from its "
    "far end."
)
_FOR_A_MANIFOLD_FED_IN_ITS_MIDDLE = Message(
    "Look for a leak, a kink or a half-closed valve on each arm of the manifold. If there is none, lay a "
    "wider one."
)

_WAYS_TO_TELL: dict[Site, Message] = {
    "laterals": Message(
        "Friction or a slope is the likeliest cause, but clogging that grows along the laterals looks the "
        "same. Read the pressure at each place to tell which: if it changes too, the laterals are at fault."
    ),
    "manifold": Message(
        "The manifold is the likeliest cause, but clogged laterals look the same. Read the pressure at each "
        "lateral's inlet to tell which: if it differs too, the manifold is at fault."
    ),
    "single laterals": Message(
        "A leak or a kink is the likeliest cause, but clogging looks the same. Read the pressure there to "
        "tell which."
    ),
    "inlets": Message(
        "A pinched or leaking inlet is the likeliest cause, but clogged emitters look the same, and so may "
        "a loss in the manifold. Read the pressure at each lateral's inlet to tell which: if it is good, "
        "flush the hose."
    ),
}
_WAY_TO_TELL_A_RISE = Message(
    "A downhill slope is the likeliest cause, but clogging near the inlets looks the same. Read the pressure "
    "at each place to tell which: if it rises too, the laterals are at fault."
)


def course_of(loss: Loss, feed: Feed) -> Course:
    """Return the course of the pressure along the manifold, or along the lateral that suffers most."""
    factors = loss.factors
    if loss.site != "manifold":
        laterals = feed.sample.laterals
        factors = factors[laterals == laterals[factors.argmin()]]

    low = factors.max() - _LOW_END * (factors.max() - factors.min())
    if factors[0] >= low:
        return "falls"
    return "peaks" if factors[-1] < low else "rises"


def may_be_a_pinch(loss: Loss, feed: Feed) -> bool:
    return loss.site == "manifold" and feed.sample.lateral_count == 2


def way_to_tell(loss: Loss, feed: Feed) -> Message:
    """Return what to measure, where only the flows suggest the loss."""
    if loss.site == "laterals" and course_of(loss, feed) == "rises":
        return _WAY_TO_TELL_A_RISE
    return _WAYS_TO_TELL[loss.site]


def remedy_for(loss: Loss, feed: Feed) -> list[Message]:
    """Return the remedy for a loss that the gauges show."""
    remedy = [_for_the_pipe(loss, feed)]
    if loss.site in ("laterals", "manifold"):
        remedy += _other_ways(loss, feed)
    if may_be_a_pinch(loss, feed):
        remedy.append(
            Message("With only two laterals, a pinched inlet on the lower one would look the same.")
        )
    return remedy


def _for_the_pipe(loss: Loss, feed: Feed) -> Message:
    course = course_of(loss, feed)
    if loss.site == "manifold" and course == "rises":
        return _FOR_A_MANIFOLD_DOWNHILL
    if loss.site == "manifold" and course == "peaks":
        return _FOR_A_MANIFOLD_FED_IN_ITS_MIDDLE
    if loss.site == "single laterals" and _has_a_dry_end(loss, feed):
        return _FOR_A_DRY_END
    if loss.site in ("laterals", "single laterals") and course == "rises":
        return _FOR_A_HOSE_ON_A_SLOPE
    return _FOR_A_FALL[loss.site]


def _has_a_dry_end(loss: Loss, feed: Feed) -> bool:
    """Return whether the last plant gets no water on every lateral concerned."""
    sample = feed.sample
    at_far_ends = sample.flows[loss.concerns & (sample.positions == 1)]
    return len(at_far_ends) > 0 and not at_far_ends.any()


def _other_ways(loss: Loss, feed: Feed) -> list[Message]:
    # A regulator only lowers the pressure, which is no help to emitters that have too little.
    if feed.curve.is_regulated:
        return [Message("More pressure at the block's inlet would serve. Cleaning the emitters will not.")]

    regulated_emitters = Message("Regulated emitters would also serve.")
    if loss.site == "laterals":
        return [regulated_emitters]
    if course_of(loss, feed) == "rises":
        return [Message("Fit a pressure regulator to each lateral."), regulated_emitters]
    return [
        Message("A pressure regulator on each lateral would also serve, and so would regulated emitters.")
    ]
