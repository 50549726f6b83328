"""What the LCD says. Its character set has no accents."""

from dripbench_rig.flow import is_out_of_range
from dripbench_rig.lcd import COLUMNS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from dripbench_rig.parts import Reading
    from dripbench_rig.settings import Settings

# Each unit's size in kPa, and its form.
UNITS = {
    "kPa": (1, "%.1f kPa"),
    "bar": (100, "%.2f bar"),
    "psi": (6.894757, "%.1f psi"),
    "kgf/cm2": (98.0665, "%.2fkg/cm2"),
    "m": (9.80665, "%.1f m"),
}
ALARMS = ("under", "over", "leak", "sensor")
# One text for each language takes far less of the heap than a dictionary would.
_KEYS = (
    "pressure temperature tap supply flash flow low high absent invalid failed range under over leak sensor "
    "rate"
)
_WORDS = {
    "en": "Press,Temp,Tap,5 V,Flash,Flow,no signal,too high,absent,bad data,failed,off range,"
    "PRESSURE LOW,PRESSURE HIGH,LEAK?,CHECK SENSOR,Rate not kept",
    "es": "Pres,Temp,Toma,5 V,Flash,Caudal,sin senal,muy alta,ausente,dato malo,fallo,no fiable,"
    "PRESION BAJA,PRESION ALTA,FUGA?,REVISE SENSOR,Muestreo lento",
}


def _word(key: str, language: str) -> str:
    stem = key.rstrip("12345")
    return _WORDS[language].split(",")[_KEYS.split().index(stem)] + key[len(stem) :]


def _fault_text(name: str, fault: str, language: str) -> str:
    if name == "rate":  # its one fault has a text of its own, since "low" would read as "no signal"
        return _word(name, language)
    return _word(name, language) + " " + _word(fault, language)


def _number(value: object, form: str, size: float = 1) -> str:
    return form % (value / size) if isinstance(value, float) else "--" + form[4:]


def _spread(left: str, right: str) -> str:
    return left + " " * (COLUMNS - len(left) - len(right)) + right


def lines(reading: "Reading", link: str | None, alarm: str | None, display: "Settings") -> "tuple[str, str]":
    """`link` names one on which the station is answering. Alarm and faults share the second line."""
    language, flow = display["language"], reading.get("flow")
    size, form = UNITS[display["unit"]]
    first = _spread(_number(reading.get("pressure"), form, size), link or "no PC")

    faults = sorted(pair for pair in reading.items() if isinstance(pair[1], str))
    if isinstance(flow, float) and is_out_of_range(flow):
        faults.append(("flow", "range"))
    turn, second = divmod(reading["ms"] // 1000, 5)
    if alarm and second in (0, 2):
        return first, "! " + _word(alarm, language)
    if faults and second >= 3:
        name, fault = faults[turn % len(faults)]
        return first, _fault_text(name, fault, language)
    return first, _spread(_number(flow, "%.2fL/min"), _number(reading.get("temperature"), "%.1fC"))
