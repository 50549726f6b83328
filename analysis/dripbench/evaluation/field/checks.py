"""Warns of what may be a mistake in a block's data, and of what its figures rest on."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from dripbench.evaluation.field.diagnosis import BlockDiagnosis
from dripbench.evaluation.field.measures import PressureMeasures
from dripbench.evaluation.field.plants import Plant, PlantEmitter
from dripbench.evaluation.field.pressures import HIGHEST_LIKELY_KPA, LOWEST_LIKELY_KPA
from dripbench.evaluation.field.watering import PerPlant, caught_per_plant
from dripbench.evaluation.uniformity.flows import unlike_repeats
from dripbench.messages.language import Message, listing
from dripbench.model.field import FieldTrial
from dripbench.units.display import PRESSURE_UNIT


def block_warnings(
    trial: FieldTrial, diagnosis: BlockDiagnosis, pressure: PressureMeasures, per_plant: PerPlant
) -> list[Message]:
    plants = diagnosis.plants
    return [
        *_on_plants_with_several_emitters(trial, plants),
        *_on_the_number_of_emitters(plants, per_plant),
        *_on_unused_pressures(trial, plants),
        *_on_equal_pressures(diagnosis, pressure),
        *_on_missing_pressures(trial, diagnosis, pressure),
        *_on_the_unit_of_pressure(pressure),
        *_on_the_exponent(pressure),
    ]


def _on_plants_with_several_emitters(trial: FieldTrial, plants: Sequence[Plant]) -> Iterator[Message]:
    """Warn of what a plant's mean would hide. The uniformity's own warnings see only that mean."""
    catches = defaultdict(list)
    for catch in trial.catches:
        catches[catch.lateral, catch.place, catch.emitter].append(catch.flow)

    repeats = {}
    blocked = []
    for plant, emitter in _emitters_that_share_a_plant(plants):
        name = plant.name_of(emitter)
        repeats[name] = catches[plant.lateral, plant.place, emitter.label]
        if emitter.flow == 0 and plant.flow > 0:
            blocked.append(name)

    if blocked:
        yield Message(
            "Blocked emitters, counted as zero in the mean of their plant: {names}.", names=listing(blocked)
        )
    yield from unlike_repeats(repeats)


def _emitters_that_share_a_plant(plants: Sequence[Plant]) -> Iterator[tuple[Plant, PlantEmitter]]:
    for plant in plants:
        if len(plant.emitters) > 1:
            for emitter in plant.emitters:
                yield plant, emitter


def _on_the_number_of_emitters(plants: Sequence[Plant], per_plant: PerPlant) -> Iterator[Message]:
    usual_count = caught_per_plant(plants)
    unusual = [plant.name for plant in plants if len(plant.emitters) != usual_count]
    if unusual:
        yield Message(
            "The emitters caught at a plant are usually {count}, but not at: {names}. Each plant counts "
            "once, by the mean of its emitters.",
            count=usual_count,
            names=listing(unusual),
        )

    if per_plant.emitters < usual_count:
        yield Message(
            "The emitters per plant were given as {given:g}, but {count} were caught at each. The "
            "application rate uses {given:g}: check it.",
            given=per_plant.emitters,
            count=usual_count,
        )


def _on_unused_pressures(trial: FieldTrial, plants: Sequence[Plant]) -> Iterator[Message]:
    caught = {(plant.lateral, plant.place) for plant in plants}
    unused = []
    for reading in trial.pressures:
        if (reading.lateral, reading.place) not in caught:
            unused.append(f"{reading.lateral} · {reading.place}")
    if unused:
        yield Message("Pressures that were not used, for lack of a catch: {names}.", names=listing(unused))


def _on_equal_pressures(diagnosis: BlockDiagnosis, pressure: PressureMeasures) -> Iterator[Message]:
    if diagnosis.copies is None:
        return

    if diagnosis.are_copies_set_aside and diagnosis.copies == "block":
        yield Message(
            "Every pressure is the same, although the flows change across the block. It was taken for "
            "one reading that was copied, and was not used. If it was truly read at each place, the emitters "
            "are clogged."
        )
    elif diagnosis.are_copies_set_aside:
        yield Message(
            "The pressure is the same all along each lateral, although the flows change along them. It was "
            "taken for one reading at each inlet. If it was truly read at each place, the emitters are "
            "clogged."
        )
    elif pressure.mean_kpa is not None:
        yield Message(
            "The pressure is the same all along each lateral. The figures of pressure take it as read at "
            "each place, as a coarse gauge may show on level ground. If one reading was copied, they are too "
            "good: read both ends of each lateral."
        )


def _on_missing_pressures(
    trial: FieldTrial, diagnosis: BlockDiagnosis, pressure: PressureMeasures
) -> Iterator[Message]:
    if diagnosis.are_copies_set_aside or not (trial.pressures or trial.end_pressures):
        return

    plants = diagnosis.plants
    count = sum(1 for plant in plants if plant.pressure is not None)
    if pressure.mean_kpa is None and count == len(plants):
        yield Message("Every pressure is zero, so none was used. Check the gauge.")
    elif pressure.mean_kpa is None:
        yield Message(
            "The pressure is known at {count} of {total} plants, which is too few for a DU of pressure. "
            "Read it at both ends of each lateral at least.",
            count=count,
            total=len(plants),
        )
    elif count < len(plants):
        yield Message(
            "The figures of pressure rest on {count} of {total} plants.", count=count, total=len(plants)
        )


def _on_the_unit_of_pressure(pressure: PressureMeasures) -> Iterator[Message]:
    if pressure.mean_kpa is None or LOWEST_LIKELY_KPA <= pressure.mean_kpa <= HIGHEST_LIKELY_KPA:
        return
    yield Message(
        "A mean pressure of {pressure} is unlikely in drip irrigation. Check its unit.",
        pressure=PRESSURE_UNIT.amount(pressure.mean_kpa, 1),
    )


def _on_the_exponent(pressure: PressureMeasures) -> Iterator[Message]:
    if pressure.exponent_source == "fitted":
        yield Message(
            "The DU of pressure and the causes of the variation rest on an exponent that was fitted to the "
            "catches, and is rough. The maker's is better (--exponent)."
        )
    elif pressure.exponent_source == "assumed":
        yield Message(
            "The DU of pressure and the causes of the variation need the emitter's exponent (--exponent): "
            "about 0.5 for most emitters, and 0 for regulated ones."
        )
