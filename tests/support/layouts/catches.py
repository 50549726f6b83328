"""The true flows of a field, and the catches that an evaluator would write down for them."""

from dataclasses import dataclass
from statistics import fmean

WATER_G_PER_ML = 0.9982
LPH_PER_UNIT = {"L/h": 1, "mL/min": 0.06, "gph": 3.785411784}
REPEATABILITY = 0.007


@dataclass(frozen=True)
class Method:
    """How the catches were measured, and where the sheet says so.

    `kind` is "flow", "volume", "weight" or "fill", the last being the time to fill a container.
    `stated_in` is where the catch time, or the container's volume, is found: "column", "heading", "title"
    or "footer". `tare_in` is "column", "title", or None for net weights.
    """

    kind: str
    rated_lph: float
    unit: str
    decimals: int
    stated_in: str | None = None
    seconds: int | None = None
    time_form: str | None = None
    container_ml: int | None = None
    tare_in: str | None = None
    tare_g: int = 0


@dataclass(frozen=True)
class Catch:
    """The numbers as written, and the flow that follows from them. A missing catch has no flow."""

    amount: float | None
    seconds: float | None
    tare_g: float
    flow_lph: float | None


def choose_method(author, one_cell=False):
    """With `one_cell`, a catch is a single number, as a grid needs, so nothing has a column of its own."""
    rated_lph = author.random.choice([1.0, 1.6, 2.0, 2.3, 3.8, 4.0, 8.0])
    kind = author.pick("method", ["flow"] * 3 + ["volume"] * 4 + ["weight", "fill"])
    if kind == "flow":
        return _flow_method(author, rated_lph)

    places = ["heading", "title", "title", "footer"]
    if not one_cell:
        places += ["column"] * 5
    stated_in = author.pick("time or container stated in", places)
    if kind == "fill":
        return _fill_method(author, rated_lph, stated_in, one_cell)
    return _timed_method(author, kind, rated_lph, stated_in, one_cell)


def _flow_method(author, rated_lph):
    units = ["L/h", "L/h", "L/h"]
    if rated_lph >= 2:
        units += ["mL/min", "mL/min"]
    if author.language == "en":
        units.append("gph")
    unit = author.pick("unit", units)
    author.options["unit"] = unit
    return Method("flow", rated_lph, unit, decimals=0 if unit == "mL/min" else 2)


def _fill_method(author, rated_lph, stated_in, one_cell):
    forms = ["s", "s", "mm:ss", "primes"]
    if not one_cell:
        forms.append("two columns")
    time_form = author.pick("time form", forms)
    container_ml = author.random.choice([50, 100] if rated_lph < 3 else [100, 200, 250])
    if stated_in != "column":
        author.options["volume"] = f"{container_ml} mL"
    return Method("fill", rated_lph, "mL", 0, stated_in, time_form=time_form, container_ml=container_ml)


def _timed_method(author, kind, rated_lph, stated_in, one_cell):
    seconds = author.random.choice([120, 180, 300] if rated_lph < 2 else [30, 36, 60, 60, 120, 180])
    time_form = None
    if stated_in == "column":
        forms = ["s", "s", "s", "min", "mm:ss", "primes", "two columns", "start and end"]
        time_form = author.pick("time form", forms)
        if time_form == "min":
            seconds = 60 * max(1, seconds // 60)
    else:
        author.options["duration"] = f"{seconds} s"

    unit = "mL" if kind == "volume" else "g"
    author.options["unit"] = unit
    decimals = _amount_decimals(author, kind, expected_ml=rated_lph * seconds / 3.6)
    tare_in = None
    if kind == "weight":
        tare_in = author.pick("tare in", [None, "title"] if one_cell else [None, "title", "column", "column"])
    tare_g = author.random.randint(8, 60) if tare_in else 0
    if tare_in == "title":
        author.options["tare"] = f"{tare_g} g"
    return Method(
        kind, rated_lph, unit, decimals, stated_in, seconds, time_form, tare_in=tare_in, tare_g=tare_g
    )


def _amount_decimals(author, kind, expected_ml):
    if kind == "weight":
        return author.random.choice([1, 2])
    # Whole millilitres would hide the differences between small catches.
    if expected_ml < 40:
        return 1
    return author.random.choice([0, 0, 1])


def field_flows(author, method, laterals, places, with_faults=True):
    """Return the true flows in L/h, a list for each lateral. A blocked emitter is 0, a missed one None."""
    random = author.random
    manufacturing_cv = random.choice([0.02, 0.03, 0.04, 0.05, 0.07, 0.1, 0.15, 0.23])
    fall = random.uniform(0.02, 0.15)
    flows = []
    for _ in range(laterals):
        inlet_lph = method.rated_lph * random.uniform(0.97, 1.05)
        expected = [inlet_lph * (1 - fall * place / (places - 1)) for place in range(places)]
        flows.append([flow * max(0.35, random.gauss(1, manufacturing_cv)) for flow in expected])

    if with_faults and author.chance("blocked emitter", 0.15):
        random.choice(flows)[random.randrange(places)] = 0
    if with_faults and author.chance("missed emitter", 0.12):
        random.choice(flows)[random.randrange(places)] = None
    return flows


def measure(author, method, true_lph):
    seconds = _catch_seconds(author, method)
    tare_g = method.tare_g
    if method.tare_in == "column":
        tare_g = round(tare_g * author.random.uniform(0.93, 1.07), 1)
    if true_lph is None:
        return Catch(None, seconds, tare_g, None)

    flow_lph = true_lph * author.random.gauss(1, REPEATABILITY)
    if method.kind == "flow":
        amount = round(flow_lph / LPH_PER_UNIT[method.unit], method.decimals)
        return Catch(amount, None, 0, amount * LPH_PER_UNIT[method.unit])
    if method.kind == "fill":
        return _fill(method, flow_lph)

    units_per_ml = WATER_G_PER_ML if method.kind == "weight" else 1
    amount = round(flow_lph * seconds / 3.6 * units_per_ml + tare_g, method.decimals)
    volume_ml = (amount - tare_g) / units_per_ml
    return Catch(amount, seconds, tare_g, volume_ml / seconds * 3.6)


def _fill(method, flow_lph):
    if flow_lph == 0:
        return Catch(0, None, 0, 0)
    seconds = round(method.container_ml / flow_lph * 3.6)
    return Catch(method.container_ml, seconds, 0, method.container_ml / seconds * 3.6)


def _catch_seconds(author, method):
    if method.time_form is None or method.kind == "fill":
        return method.seconds
    if not author.chance("catch times differ", 0.4):
        return method.seconds
    if method.time_form == "min":
        return method.seconds + 60 * author.random.randint(0, 1)
    return method.seconds + author.random.randint(-4, 15)


def measure_all(author, method, true_flows):
    return [measure(author, method, flow) for flow in true_flows]


def measure_repeats(author, method, true_flows, repeats):
    """Return a list of catches for each emitter. Now and then one repeat was spilled."""
    emitters = [measure_all(author, method, [flow] * repeats) for flow in true_flows]
    if author.chance("spilled repeat", 0.12):
        spilled = author.random.choice(emitters)
        spilled[author.random.randrange(repeats)] = measure(author, method, None)
    return emitters


def mean_flow(catches):
    flows = flows_of(catches)
    return fmean(flows) if flows else None


def flows_of(catches):
    return [catch.flow_lph for catch in catches if catch.flow_lph is not None]


def flattened(lists):
    return [item for items in lists for item in items]
