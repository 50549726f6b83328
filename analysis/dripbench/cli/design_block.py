"""Makes the block that a design command's options describe. Options override what a file says."""

from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import NamedTuple

from dripbench.cli.common import option
from dripbench.cli.design_emitter import NO_LOCAL_LOSS, note_on_emitter, replace_curve
from dripbench.cli.design_options import LateralOptions, LimitOptions, name_the_flag
from dripbench.design.limit import parse_limit
from dripbench.design.options import blame_field
from dripbench.files.block import load_block
from dripbench.files.emitter_file import read_emitter_file
from dripbench.messages.errors import InputError
from dripbench.messages.language import Message, _
from dripbench.model import Emitter
from dripbench.solver.block import Block
from dripbench.solver.emitters import Dripper
from dripbench.solver.pipes import DISTANCE, Hose

_TURBULENT_EXPONENT = 0.5

# An emitter of no stated pressure is given the one of which the allowed variation is the usual share,
# within these bounds.
_USUAL_VARIATION = 0.2
_LEAST_ASSUMED_PA = 1e3
_MOST_ASSUMED_PA = 1e6

# These fields of a block have a flag of another name.
_FLAG_OF_FIELD = {
    "inner_diameter": "--diameter",
    "hazen_williams_c": "--hazen-williams",
    "water_temperature": "--temperature",
    "design_flow": "--flow",
    "design_pressure": "--pressure",
    "per_plant": "--emitters-per-plant",
}
_FIELDS_WITHOUT_A_FLAG = ("leak", "different", "reductions", "profile", "open_area")

# The fields of a model by name, before they are checked.
_Fields = dict[str, object]


class DescribedBlock(NamedTuple):
    """A block, with notes on what was taken from a file or assumed."""

    block: Block
    notes: list[Message]


@dataclass
class _Draft:
    """A block in the making. `others` are its fields beside the lateral and the emitter."""

    lateral: _Fields = field(default_factory=dict)
    emitter: _Fields = field(default_factory=dict)
    others: _Fields = field(default_factory=dict)
    notes: list[Message] = field(default_factory=list)


def describe_block(
    options: LateralOptions,
    *,
    diameter: str | None,
    outlets: int | None,
    length: str | None = None,
    limit: LimitOptions | None = None,
    inlet_pressure: float | None = None,
) -> DescribedBlock:
    """Return the block that the options describe. It has no supply, since sizing finds its own.

    The `limit` and the `inlet_pressure` in Pa serve only to assume a curve for an emitter that has none.
    """
    draft = _draft_from_file(options)
    if options.emitter:
        _take_emitter_file(draft, options.emitter, options)
    _override_lateral(draft, options, diameter=diameter, outlets=outlets)
    _override_emitter(draft, options)
    _complete_curve(draft, options, limit, inlet_pressure)

    with name_the_flag(_flags(options, has_length=length is not None)), blame_field():
        if length is not None:
            if outlets is not None:
                raise InputError(_("Give --outlets or --length, and only one of them."))
            draft.lateral["emitters"] = _outlets_along(length, draft.lateral)
        parts = {"supply": {"pressure": 0}, "lateral": draft.lateral, "emitter": draft.emitter}
        return DescribedBlock(Block.model_validate(draft.others | parts), draft.notes)


def load_block_with_emitter(block_path: Path, emitter_path: Path | None) -> DescribedBlock:
    """Return the block of a block file, with the emitter of an emitter file if there is one."""
    block = load_block(block_path)
    if emitter_path is None:
        return DescribedBlock(block, notes=[])

    file = read_emitter_file(emitter_path)
    with name_the_flag({key: f"--emitter, {key}" for key in Dripper.model_fields}), blame_field():
        block = block.replace(emitter=replace_curve(dict(block.emitter), file))
    return DescribedBlock(block, notes=[note_on_emitter(emitter_path, file)])


def _flags(options: LateralOptions, *, has_length: bool) -> dict[str, str]:
    """Return the flag to blame for each field of a block that has none of its own name."""
    flags = dict(_FLAG_OF_FIELD)
    flags["emitters"] = "--length" if has_length else "--outlets"

    # A clash between an option and a field that only a file can give names that file.
    file_flag = "--block" if options.block else "--campaign"
    for name in _FIELDS_WITHOUT_A_FLAG:
        flags[name] = f"{file_flag}, {name}"
    return flags


def _draft_from_file(options: LateralOptions) -> _Draft:
    if options.block and options.campaign:
        raise InputError(_("Give --campaign or --block, and only one of them."))
    if options.trial is not None and not options.campaign:
        raise InputError(_("--trial needs a --campaign."))

    if options.block:
        block = load_block(options.block)
        return _Draft(lateral=dict(block.lateral), emitter=dict(block.emitter), others=dict(block))
    if options.campaign:
        return _draft_from_campaign(options.campaign, options)
    return _Draft()


def _draft_from_campaign(path: Path, options: LateralOptions) -> _Draft:
    # These load the whole evaluation, which only a campaign needs.
    from dripbench.design.measured import choose_trial, measure_emitter
    from dripbench.library.campaigns import check_is_of_a_lateral, load_campaign

    # The exponent is checked first, so that a wrong one is not blamed on the campaign.
    with name_the_flag({}), blame_field():
        Emitter(exponent=options.exponent)

    campaign = load_campaign(path)
    check_is_of_a_lateral(campaign, path)
    with option("--campaign"):
        trial = choose_trial(campaign, options.trial)
        if options.emitter:
            return _Draft(lateral=dict(trial.lateral), emitter=dict(trial.emitter))
        measured = measure_emitter(trial, options.exponent)

    emitter = dict(trial.emitter)
    emitter["design_flow"] = measured.design_flow
    emitter["design_pressure"] = measured.design_pressure
    emitter["exponent"] = measured.exponent
    emitter["cv"] = measured.cv
    return _Draft(lateral=dict(trial.lateral), emitter=emitter, notes=[measured.note])


def _take_emitter_file(draft: _Draft, path: Path, options: LateralOptions) -> None:
    file = read_emitter_file(path)
    draft.emitter = replace_curve(draft.emitter, file)
    draft.notes.append(note_on_emitter(path, file))

    has_a_flow = options.flow is not None
    has_a_pressure = options.pressure is not None
    if has_a_flow != has_a_pressure:
        draft.notes.append(
            Message(
                "Only one of --flow and --pressure was given, and the other is the file's. "
                "The curve is therefore no longer the one that was measured."
            )
        )


def _given(**values: object) -> _Fields:
    return {name: value for name, value in values.items() if value is not None}


def _override_lateral(
    draft: _Draft, options: LateralOptions, *, diameter: str | None, outlets: int | None
) -> None:
    draft.lateral |= _given(
        inner_diameter=diameter,
        emitters=outlets,
        spacing=options.spacing,
        slope=options.slope,
        extra_length=options.extra_length,
        water_temperature=options.temperature,
    )
    if options.hazen_williams is not None:
        draft.lateral["friction"] = "hazen-williams"
        draft.lateral["hazen_williams_c"] = options.hazen_williams


def _override_emitter(draft: _Draft, options: LateralOptions) -> None:
    draft.emitter |= _given(
        design_flow=options.flow,
        design_pressure=options.pressure,
        exponent=options.exponent,
        regulated_range=options.regulated_range,
        cv=options.cv,
        per_plant=options.emitters_per_plant,
    )
    local_loss = _given(
        barb=options.barb,
        loss_coefficient=options.loss_coefficient,
        equivalent_length=options.equivalent_length,
    )
    if local_loss:
        # An emitter has its local loss in one form only, so the file's gives way whatever its form.
        draft.emitter |= NO_LOCAL_LOSS
        draft.emitter |= local_loss


def _complete_curve(
    draft: _Draft, options: LateralOptions, limit: LimitOptions | None, inlet_pressure: float | None
) -> None:
    """Assume what the emitter's curve still lacks, where there is a usual choice."""
    emitter = draft.emitter
    if options.regulated_range:
        bottom, _top = options.regulated_range
        emitter.setdefault("exponent", 0)
        emitter.setdefault("design_pressure", bottom)
        return

    has_only_a_flow = "design_pressure" not in emitter and options.exponent in (None, 0)
    if has_only_a_flow and limit and limit.allowed_variation:
        _assume_equal_flows(draft, limit, inlet_pressure)
    elif "exponent" not in emitter:
        emitter["exponent"] = _TURBULENT_EXPONENT
        draft.notes.append(Message("With no --exponent, the emitter is taken as turbulent: 0.5."))


def _assume_equal_flows(draft: _Draft, limit: LimitOptions, inlet_pressure: float | None) -> None:
    """Give every outlet one flow whatever its pressure, as the hand methods do."""
    draft.emitter["exponent"] = 0
    if inlet_pressure is not None:
        draft.emitter["design_pressure"] = inlet_pressure
        draft.notes.append(Message("With no --pressure, every outlet gives the same flow."))
        return

    allowed_variation = parse_limit(emitter=None, **asdict(limit)).value
    pressure = allowed_variation / _USUAL_VARIATION
    draft.emitter["design_pressure"] = min(max(pressure, _LEAST_ASSUMED_PA), _MOST_ASSUMED_PA)
    draft.notes.append(
        Message("With no --pressure, every outlet gives the same flow, at five times the variation allowed.")
    )


def _outlets_along(length: str, lateral: _Fields) -> int:
    # A hose of one outlet serves to check the spacing, and to read it with its unit.
    one_outlet = Hose.model_validate(lateral | {"emitters": 1, "reductions": (), "profile": ()})
    with option("--length"):
        metres = DISTANCE.parse(length)
    return round(metres / one_outlet.spacing)
