"""The habits of one evaluator: the shape of the sheet, its words, and what was measured."""

from dataclasses import dataclass

SHAPES = ("long", "emitters across", "laterals down", "laterals across", "a table a lateral")
KPA_IN = {"bar": 100, "kPa": 1, "psi": 6.894757, "mca": 9.80665, "kg/cm2": 98.0665}

_WORDS = {
    "en": {
        "block": ["Block", "Valve", "Zone"],
        "lateral": ["Lateral", "Hose", "Line"],
        "place": ["Position", "Plant", "Location on lateral"],
        "emitter": ["Emitter", "Dripper"],
        "distance": ["Distance (m)"],
        "repeat": ["Repeat"],
        "volume": ["Volume (mL)", "Catch (mL)"],
        "time": ["Time (min)"],
        "title": ["Catch time: 3 min"],
        "blocked": ["blocked", 0],
        "pressure": ["Pressure", "P"],
        "ends": [("Inlet", "End"), ("Start", "Far end"), ("Inlet", "Closed end")],
        3: [("First", "Middle", "Last"), ("Head", "Middle", "Tail")],
        4: [("First", "1/3", "2/3", "Last"), ("Inlet end", "1/3 down", "2/3 down", "Far end")],
    },
    "es": {
        "block": ["Sector", "Subunidad", "Válvula"],
        "lateral": ["Lateral", "Línea", "Ramal"],
        "place": ["Posición", "Planta", "Ubicación"],
        "emitter": ["Gotero", "Emisor"],
        "distance": ["Distancia (m)"],
        "repeat": ["Repetición"],
        "volume": ["Volumen (mL)", "Volumen recogido (cc)"],
        "time": ["Tiempo (min)"],
        "title": ["Tiempo de aforo: 3 min"],
        "blocked": ["tapado", 0],
        "pressure": ["Presión", "P"],
        "ends": [("inicio", "final"), ("entrada", "final"), ("inicial", "final")],
        3: [("Inicio", "Medio", "Final"), ("Primero", "Centro", "Último")],
        4: [("Inicio", "1/3", "2/3", "Final"), ("Primero", "Un tercio", "Dos tercios", "Último")],
    },
}


@dataclass
class Style:
    """`pressures` says where they were read, and `pressures_in` where they are written."""

    shape: str
    words: dict
    laterals: list
    places: list
    emitters: list
    repeats: int
    blocks: int
    blocks_by: str
    pressures: str
    pressures_in: str
    pressure_unit: str
    states_its_unit: bool
    is_workbook: bool
    is_shuffled: bool
    has_labels_once: bool
    has_means: bool

    @property
    def summary(self):
        grid = f"{self.blocks}x{len(self.laterals)}x{len(self.places)}x{len(self.emitters)}x{self.repeats}"
        return f"[{self.shape}; {grid}; by {self.blocks_by}; {self.pressures} in {self.pressures_in}]"

    def pressure_heading(self, end=None):
        words = self.words["pressure"] if end is None else f"{self.words['pressure']} {self.end_name(end)}"
        return f"{words} ({self.pressure_unit})" if self.states_its_unit else words

    def end_name(self, end):
        inlet, far = self.words["ends"]
        return inlet if end == "inlet" else far

    def lateral_title(self, lateral):
        label = str(self.laterals[lateral])
        return label if label.startswith("L") and label != "Last" else f"{self.words['lateral']} {label}"

    def place_title(self, place):
        label = self.places[place]
        if isinstance(label, str):
            return label
        return (
            f"{label} m"
            if self.words["place"] == self.words["distance"]
            else f"{self.words['place']} {label}"
        )

    def block_title(self, block):
        return f"{self.words['block']} {block + 1}"


def choose_style(random):
    language = _WORDS[random.choice(["en", "es"])]
    words = {key: random.choice(choices) for key, choices in language.items()}
    shape = random.choice(SHAPES)
    lateral_count, place_count = random.choice(
        [(4, 4), (4, 4), (4, 4), (4, 8), (3, 3), (3, 4), (1, 8), (6, 4)]
    )
    emitters = _emitters(random, shape, words)
    is_long = shape in ("long", "emitters across")
    is_workbook = random.random() < 0.25
    blocks = random.choice([1, 1, 2, 3])
    ways = ["captions", "column"] if is_long or shape == "laterals down" else ["captions"]
    if is_workbook:
        ways.append("worksheets")
    has_labels_once = random.random() < 0.3

    style = Style(
        shape=shape,
        words=words,
        laterals=_lateral_labels(random, words, lateral_count),
        places=_place_labels(random, words, place_count, has_pairs=len(emitters) > 1),
        emitters=emitters,
        repeats=random.choice([1, 1, 1, 2]) if shape == "long" else 1,
        blocks=blocks,
        blocks_by=random.choice(ways) if blocks > 1 else "nothing",
        pressures=random.choice(["none", "places", "places", "some places", "ends", "ends", "inlets"]),
        pressures_in=random.choice(["the table", "the table", "another table", "a turned table"]),
        pressure_unit=random.choice(list(KPA_IN)),
        states_its_unit=random.random() < 0.85,
        is_workbook=is_workbook,
        is_shuffled=is_long and not has_labels_once and random.random() < 0.4,
        has_labels_once=has_labels_once,
        has_means=not is_long and blocks == 1 and random.random() < 0.2,
    )
    if is_workbook and blocks == 1 and random.random() < 0.5:
        style.pressures_in = "a worksheet"
    if not style.states_its_unit and "places" in style.pressures:
        words["pressure"] = language["pressure"][0]  # A bare "P" could be anything.
    return style


def _emitters(random, shape, words):
    if shape != "emitters across" and random.random() < 0.6:
        return [None]
    return random.choice([["A", "B"], ["A", "B"], [f"{words['emitter']} 1", f"{words['emitter']} 2"]])


def _lateral_labels(random, words, count):
    numbers = list(range(1, count + 1))
    choices = [numbers, [f"L{number}" for number in numbers], [1, 2, 10, 21, 30, 44][:count]]
    if count in words:
        choices.append(list(words[count]))
    return random.choice(choices)


def _place_labels(random, words, count, has_pairs):
    kind = random.choice(["words", "words", "numbers", "distances"])
    if kind == "distances":
        words["place"] = words["distance"]
        return [5 + 15 * place for place in range(count)]
    if not has_pairs and random.random() < 0.5:
        words["place"] = words["emitter"]
    if kind == "words" and count in words:
        return list(words[count])
    return list(range(1, count + 1))
