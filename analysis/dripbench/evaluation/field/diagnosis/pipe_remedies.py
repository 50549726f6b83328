"""What a grower can do about a loss of pressure in a pipe, which depends on the course that it takes."""

from dripbench.evaluation.field.diagnosis.course import course_of
from dripbench.evaluation.field.diagnosis.feed import Feed
from dripbench.evaluation.field.diagnosis.pipes import Loss, Site, lacks_the_inlets
from dripbench.messages.language import Message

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
_FOR_A_HOSE_ON_UNEVEN_GROUND = Message(
    "The rise is due to the ground, and a wider hose would not help with it. Lay the hose along the contour, "
    "or split the run where the pressure turns, and feed each part through its own regulator."
)
_FOR_A_MANIFOLD_WITH_A_PEAK = Message(
    "If the manifold is fed at one end, the ground is the cause, and a wider one would not help. If it is "
    "fed where the pressure is highest, look for a leak, a kink or a half-closed valve on each arm, and if "
    "there is none, lay a wider one."
)
_FOR_A_MANIFOLD_ON_UNEVEN_GROUND = Message(
    "If the low laterals lie on higher ground, that is the cause, and a wider manifold would not help. If "
    "they do not, look at their inlets for a kink or a blocked connector."
)
_FOR_AN_INLET_ON_A_HUMP = Message("If there is none, see whether it lies on higher ground.")
_FOR_UNREAD_INLETS = Message(
    "The laterals' inlets were not read, so the loss may lie in the manifold, at an inlet or along a hose. "
    "Read the pressure at each inlet to tell which."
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
_WAY_TO_TELL_A_TURN = Message(
    "Uneven ground is the likeliest cause, but clogging looks the same. Read the pressure at each place to "
    "tell which: if it changes too, the laterals are at fault."
)


def may_be_a_pinch(loss: Loss, feed: Feed) -> bool:
    return loss.site == "manifold" and feed.sample.lateral_count == 2


def way_to_tell(loss: Loss, feed: Feed) -> Message:
    """Return what to measure, where only the flows suggest the loss."""
    shape = course_of(loss, feed).shape
    if loss.site != "laterals" or shape == "falls":
        return _WAYS_TO_TELL[loss.site]
    return _WAY_TO_TELL_A_RISE if shape == "rises" else _WAY_TO_TELL_A_TURN


def remedy_for(loss: Loss, feed: Feed) -> list[Message]:
    """Return the remedy for a loss that the gauges show."""
    if lacks_the_inlets(loss, feed):
        return [_FOR_UNREAD_INLETS]
    if loss.site == "inlets":
        return [_FOR_A_FALL["inlets"], _FOR_AN_INLET_ON_A_HUMP]

    remedy = [_for_the_manifold(loss, feed) if loss.site == "manifold" else _for_a_hose(loss, feed)]
    if loss.site in ("laterals", "manifold"):
        remedy += _other_ways(loss, feed)
    if may_be_a_pinch(loss, feed):
        remedy.append(
            Message("With only two laterals, a pinched inlet on the lower one would look the same.")
        )
    return remedy


def _for_the_manifold(loss: Loss, feed: Feed) -> Message:
    shape = course_of(loss, feed).shape
    if shape == "falls":
        return _FOR_A_FALL["manifold"]
    if shape == "rises":
        return _FOR_A_MANIFOLD_DOWNHILL
    return _FOR_A_MANIFOLD_WITH_A_PEAK if shape == "peaks" else _FOR_A_MANIFOLD_ON_UNEVEN_GROUND


def _for_a_hose(loss: Loss, feed: Feed) -> Message:
    if loss.site == "single laterals" and _has_a_dry_end(loss, feed):
        return _FOR_A_DRY_END
    shape = course_of(loss, feed).shape
    if shape == "falls":
        return _FOR_A_FALL[loss.site]
    return _FOR_A_HOSE_ON_A_SLOPE if shape == "rises" else _FOR_A_HOSE_ON_UNEVEN_GROUND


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
    if course_of(loss, feed).shape != "falls":
        return [Message("Fit a pressure regulator to each lateral."), regulated_emitters]
    return [
        Message("A pressure regulator on each lateral would also serve, and so would regulated emitters.")
    ]
