"""What the design commands take from the file of `--emitter`."""

from pathlib import Path
from typing import NamedTuple

from dripbench.design.options import GivenQuantity
from dripbench.files.emitter_file import LOCAL_LOSS_KEYS, EmitterFile, read_emitter_file
from dripbench.messages.errors import InputError, printable
from dripbench.messages.language import Message, Sentences, _
from dripbench.solver.emitters import rating
from dripbench.units import KPA, KPA_PER_METRE, LPH
from dripbench.units.display import FLOW_UNIT, PRESSURE_UNIT

NO_LOCAL_LOSS = dict.fromkeys(LOCAL_LOSS_KEYS)
# What the file does not say of these is unknown, and must not be left over from another emitter.
_NO_CURVE = dict.fromkeys(("model", "regulated_range", "cv"))


class ChosenFlow(NamedTuple):
    """The flow of one emitter, with a note if it came from a file."""

    flow: GivenQuantity
    notes: list[Message]


def replace_curve(emitter: dict[str, object], file: EmitterFile) -> dict[str, object]:
    """Return an emitter's fields with the file's curve and CV. How it is installed stays as it was."""
    in_the_file = {key: getattr(file.emitter, key) for key in file.emitter.model_fields_set}

    fields = emitter | _NO_CURVE
    if any(key in in_the_file for key in LOCAL_LOSS_KEYS):
        fields |= NO_LOCAL_LOSS
    return fields | in_the_file


def choose_flow(flow: str | None, path: Path | None) -> ChosenFlow:
    """Return the flow that `--flow` gives, or else the design flow of `--emitter`."""
    if flow is not None and path is None:
        return ChosenFlow(flow, notes=[])
    if flow is None and path is not None:
        file = read_emitter_file(path)
        return ChosenFlow(rating(file.emitter).flow, notes=[note_on_emitter(path, file)])
    raise InputError(_("Give --flow or --emitter, and only one of them."))


def note_on_emitter(path: Path, file: EmitterFile) -> Message:
    """Say what the file holds, and for which pressures it is known to hold."""
    curve = rating(file.emitter)
    sentences = [
        Message(
            "The emitter of {path}{simulated} gives {flow} at {pressure}, with exponent {exponent:.3f}.",
            path=printable(path.name),
            simulated=Message(" (simulated)") if file.simulated else "",
            flow=FLOW_UNIT.amount(curve.flow / LPH, 3),
            pressure=PRESSURE_UNIT.amount(curve.head * KPA_PER_METRE, 1),
            exponent=curve.exponent,
        )
    ]
    if file.emitter.cv is not None:
        sentences.append(Message("Its manufacturing CV is {cv:.3f}.", cv=file.emitter.cv))
    if file.tested_range is not None:
        lowest, highest = file.tested_range
        sentences.append(
            Message(
                "It was tested from {lowest} to {highest}, and its curve is not known beyond that.",
                lowest=PRESSURE_UNIT.amount(lowest / KPA, 1),
                highest=PRESSURE_UNIT.amount(highest / KPA, 1),
            )
        )
    return Sentences(sentences)
