"""What was truly measured in a block. Laterals, places and emitters are counted from 0."""

from dataclasses import dataclass
from itertools import product

from support.field_sheets.styles import KPA_IN


@dataclass
class Block:
    """`volumes` are in mL, by lateral, place, emitter and repeat. Pressures are in the style's unit."""

    volumes: dict
    at_places: dict
    at_ends: dict


def measure_block(random, style):
    laterals = range(len(style.laterals))
    places = range(len(style.places))
    inlet_kpa = random.uniform(100, 200)
    is_level = random.random() < 0.1
    kpa = {}
    for lateral, place in product(laterals, places):
        loss = 0.04 * lateral + 0.2 * place / len(places) + random.uniform(0, 0.02)
        kpa[lateral, place] = inlet_kpa if is_level else inlet_kpa * (1 - loss)

    volumes = {}
    for (lateral, place), emitter in product(kpa, range(len(style.emitters))):
        volume = 18 * kpa[lateral, place] ** 0.5 * random.gauss(1, 0.05)
        for repeat in range(style.repeats):
            volumes[lateral, place, emitter, repeat] = round(volume * random.gauss(1, 0.005))
    _add_mishaps(random, style, volumes)

    read = {spot: _as_read(pressure, style) for spot, pressure in kpa.items()}
    ends = {(lateral, "inlet"): read[lateral, 0] for lateral in laterals}
    if style.pressures == "ends":
        ends |= {(lateral, "far"): read[lateral, places[-1]] for lateral in laterals}
    return Block(
        volumes, _at_places(random, style, read), ends if style.pressures in ("ends", "inlets") else {}
    )


def _add_mishaps(random, style, volumes):
    """Block an emitter, and lose the catches of a plant, which is often one of the first lateral."""
    if random.random() < 0.3:
        blocked = random.choice(list(volumes))[:3]
        volumes.update({key: 0 for key in volumes if key[:3] == blocked})
    if random.random() < 0.3 and len(style.laterals) > 1:
        lost = (random.choice([0, 0, 1]), random.randrange(len(style.places)))
        for key in [key for key in volumes if key[:2] == lost]:
            del volumes[key]


def _as_read(kpa, style):
    size = KPA_IN[style.pressure_unit]
    return round(kpa / size, 2 if size > 50 else 1)


def _at_places(random, style, read):
    if style.pressures == "places":
        return read
    if style.pressures != "some places":
        return {}

    last = len(style.places) - 1
    kept = random.choice([(0, last), (0,), (0, 1, last)])
    return {(lateral, place): pressure for (lateral, place), pressure in read.items() if place in kept}
