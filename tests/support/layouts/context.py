"""What stands beside the catches: the labels of emitters and laterals, and the conditions of the test."""

from datetime import date

from support.layouts import words
from support.layouts.cells import BLANK, Cell, as_cells, number, written_once
from support.layouts.tables import Column

KPA_PER_UNIT = {"kPa": 1, "bar": 100, "psi": 6.894757, "m": 9.80665, "mca": 9.80665}
PRESSURE_DECIMALS = {"kPa": 0, "bar": 2, "psi": 1, "m": 1, "mca": 1}


def emitter_labels(author, count):
    form = author.pick("emitter labels", ["numbers"] * 4 + ["prefixed", "sampled"])
    if form == "prefixed":
        prefix = "E" if author.language == "en" else "G"
        return [f"{prefix}{index + 1}" for index in range(count)]
    step = author.pick("sampling step", [2, 5, 10]) if form == "sampled" else 1
    return [1 + step * index for index in range(count)]


def emitter_column(author, labels):
    return Column(author.any_word("emitter"), as_cells(labels), "emitter")


def place_words(author, count):
    """Return the names of three or four places along a lateral or a manifold."""
    by_language = words.THREE_PLACES if count == 3 else words.FOUR_PLACES
    return author.random.choice(author.in_own_language(by_language)).split("|")


def lateral_labels(author, count):
    """Return labels that need a heading to say that they are laterals."""
    form = author.pick("lateral labels", ["numbers", "numbers", "prefixed", "letters", "roman", "places"])
    if form == "places" and count in (3, 4):
        return place_words(author, count)
    if form == "prefixed":
        return [f"L{index + 1}" for index in range(count)]
    if form == "letters":
        return list("ABCDEF"[:count])
    if form == "roman":
        return list(words.ROMAN_NUMERALS[:count])
    return list(range(1, count + 1))


def lateral_names(author, count):
    return [f"{author.usual_word('lateral')} {index + 1}" for index in range(count)]


def outer_label_cells(author, labels):
    """Return the cells of a label that stays the same over several rows."""
    if author.chance("outer label written once", 0.35):
        return written_once(labels)
    return as_cells(labels)


def pressure_unit(author):
    local_unit = "psi" if author.language == "en" else "mca"
    return author.pick("pressure unit", ["kPa", "kPa", "bar", "m", local_unit])


def pressure_cell(author, kpa):
    unit = pressure_unit(author)
    return number(kpa / KPA_PER_UNIT[unit], PRESSURE_DECIMALS[unit])


def pressures_along(author, places):
    """Return the cells of the pressures along one lateral."""
    inlet_kpa = author.random.uniform(102, 114)
    loss_kpa = author.random.uniform(5, 22)
    remaining = [(1 - place / (places - 1)) ** 2 for place in range(places)]
    return [pressure_cell(author, inlet_kpa - loss_kpa * (1 - share)) for share in remaining]


def pressure_column(author, laterals, places):
    if not author.chance("pressure column", 0.18):
        return []
    cells = [cell for _ in range(laterals) for cell in pressures_along(author, places)]
    return [Column(author.usual_word("pressure"), cells, "pressure", pressure_unit(author))]


def distance_column(author, laterals, places):
    if not author.chance("distance column", 0.12):
        return []
    step_m = author.random.choice([0.3, 0.5, 1.5, 5, 10])
    cells = [number(step_m * (place + 1), 1) for place in range(places)] * laterals
    return [Column(author.usual_word("distance"), cells, "ignore", "m")]


def date_column(author, rows):
    if not author.chance("date column", 0.1):
        return []
    return [Column(author.usual_word("date"), [Cell(date(2025, 5, 14))] * rows, "ignore")]


def trailing_columns(author, rows, rated_lph=None):
    """Return any of the temperature, the nominal flow and the remarks."""
    random = author.random
    columns = []
    if author.chance("temperature column", 0.13):
        first_c = random.uniform(16, 27)
        cells = [number(first_c + 1.5 * row / rows + random.gauss(0, 0.1), 1) for row in range(rows)]
        columns.append(Column(author.usual_word("temperature"), cells, "temperature", "°C"))
    if rated_lph is not None and author.chance("nominal column", 0.08):
        columns.append(Column(author.usual_word("nominal"), [number(rated_lph, 1)] * rows, "ignore", "L/h"))
    if author.chance("remarks column", 0.2):
        cells = [BLANK] * rows
        for row in random.sample(range(rows), random.randint(0, 3)):
            cells[row] = Cell(author.any_synonym(words.USUAL["remark"]))
        columns.append(Column(author.any_word("remarks"), cells, "ignore"))
    return columns
