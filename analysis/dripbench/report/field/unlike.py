"""Words the blocks that give far less or far more water than the others."""

from collections.abc import Iterator

from dripbench.messages.language import Message, _, listing
from dripbench.results.field import FieldReport, SystemResult, UnlikeBlock, UnlikeCause
from dripbench.units.display import FLOW_UNIT, PRESSURE_UNIT

_FOR_EMITTERS = Message(
    "Check the catch time, and compare the emitters' model and rating with the other blocks'. If they are "
    "the same, flush the block that gives less, and clean or replace its emitters."
)
_FOR_PRESSURE = Message(
    "Check the valve, the filter, the regulator and the pipe that feed the block, and mend any fault in its "
    "own pipes."
)
_REMEDIES: dict[UnlikeCause, tuple[Message, ...]] = {
    "emitters": (_FOR_EMITTERS,),
    "pressure": (_FOR_PRESSURE,),
    "both": (_FOR_PRESSURE, _FOR_EMITTERS),
    "unknown": (
        Message(
            "To tell the cause, read the pressure at both ends of the laterals in every block, and give the "
            "range of any regulated emitters."
        ),
    ),
}
_UNTIL_THEN = Message("Until the blocks are alike, run each for its own hours.")
# A smaller saving than this would read as 0 %.
_LEAST_SAVING_PCT = 0.5


def names_of(report: FieldReport) -> set[str]:
    return set() if report.system is None else {block.name for block in report.system.unlike_blocks}


def verdicts(system: SystemResult) -> list[str]:
    return [f"{_on_the_flow(block)} {_on_the_cause(block)}" for block in system.unlike_blocks]


def remedies(block: UnlikeBlock) -> tuple[Message, ...]:
    return (*_REMEDIES[block.cause], _UNTIL_THEN)


def caveats(system: SystemResult) -> Iterator[str]:
    """Yield what the system's DU leaves out, since pressures do not show a difference in the emitters."""
    unseen = [block.name for block in system.unlike_blocks if block.cause != "pressure"]
    if unseen and system.basis == "pressures":
        yield _(
            "The system's DU goes by pressures, and so misses the difference in flow of: {names}. All the "
            "plants as one sample have a DU of {du:.1f} %.",
            names=listing(unseen),
            du=system.du_of_all_plants,
        )


def savings(system: SystemResult) -> Iterator[str]:
    if not system.unlike_blocks or system.du_within_blocks == 0:
        return
    saving_pct = 100 * (1 - system.du_of_all_plants / system.du_within_blocks)
    if saving_pct >= _LEAST_SAVING_PCT:
        yield _(
            "If the blocks now run equally long, making their flows alike or running each for its own hours "
            "would save about {share:.0f} % of the water.",
            share=saving_pct,
        )


def _on_the_flow(block: UnlikeBlock) -> str:
    return _(
        "{name} is unlike the other blocks: its emitters give {flow}, which is {share:.0f} % of their "
        "{others}.",
        name=block.name,
        flow=FLOW_UNIT.amount(block.mean_lph, 2),
        share=block.relative_flow_pct,
        others=FLOW_UNIT.amount(block.others_lph, 2),
    )


def _on_the_cause(block: UnlikeBlock) -> str:
    if block.cause == "unknown" or block.mean_pressure_kpa is None or block.others_pressure_kpa is None:
        return _("Its supply may differ, or its emitters may be clogged, worn or of another model.")

    pressures = {
        "own": PRESSURE_UNIT.amount(block.mean_pressure_kpa, 0),
        "others": PRESSURE_UNIT.amount(block.others_pressure_kpa, 0),
    }
    if block.cause == "pressure":
        return _(
            "Its pressure of {own}, against their {others}, explains that: look to its supply.", **pressures
        )

    if block.cause == "both":
        pressure = _(
            "Its pressure of {own}, against their {others}, explains only part of that.", **pressures
        )
    else:
        pressure = _("Its pressure of {own}, against their {others}, does not explain that.", **pressures)
    if block.mean_lph < block.others_lph:
        return pressure + " " + _("Its emitters are probably clogged, or of another model.")
    return pressure + " " + _("Its emitters may be worn or of another model, or the others' clogged.")
