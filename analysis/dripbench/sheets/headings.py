"""What a heading or a title means, in English, Spanish or Portuguese."""

import re
import unicodedata
from dataclasses import dataclass, replace
from typing import Literal

from dripbench import units
from dripbench.sheets.options import Layout

Role = Literal[
    "emitter",
    "lateral",
    "trial",
    "repeat",
    "time",
    "flow",
    "volume",
    "pressure",
    "total",
    "condition",
    "other",
]

# The columns in which a station says how things stood during each catch.
CONDITIONS = ("started", "inlet_kpa", "water_c", "out_of_band")

_WORDS = {
    "flow": "flow flows flowrate discharge rate output q caudal caudales gasto descarga vazao vazoes",
    "volume": "volume volumes vol v volumen volumenes",
    "weight": "weight mass peso masa massa",
    "catch": "catch catches caught collected collection aforo aforos aforado recogido recolectado "
    "recoleccion colectado coleta coletado reading lectura leitura measurement medicion medida "
    "medicao sample muestra amostra",
    "time": "time times duration t tiempo tiempos duracion tempo duracao",
    "repeat": "repeat repetition replicate replication rep r run repeticion replica repeticao",
    "emitter": "emitter dripper outlet e emisor gotero emissor gotejador pos position posicion posicao place "
    "location ubicacion point punto ponto plant planta cup vaso id n no nr nro num number "
    "numero #",
    "lateral": "lateral l hose line row tape manguera linea cinta fila hilera mangueira linha ramal block "
    "subunit subunidad sector",
    "trial": "trial test treatment ensayo prueba tratamiento ensaio tratamento",
    "pressure": "pressure head p h presion carga pressao",
    "ordinal": "first second third middle last start end primer primero primera segundo segunda tercer "
    "tercero tercera ultimo ultima inicio inicial final mitad primeiro primeira terceiro "
    "terceira one two thirds tercio tercios un dos terco tercos um dois",
    "total": "total totals totales sum suma sumatoria soma mean average avg promedio prom media medio "
    "median mediana min minimum minimo max maximum maximo sd std stdev deviation desviacion "
    "desvio cv cu cuc cud du ud eu ue",
    "filler": "of in the per for each at de del do da en em por para cada a o water agua measured medido "
    "net neto fill filling to llenado llenar enchimento encher durante during st nd rd th ro ra "
    "er",
}
_KIND_OF = {word: kind for kind, words in _WORDS.items() for word in words.split()}
PLACE = {"ordinal", "emitter", "lateral", "number"}
_NUMBER = r"\d+(?:[.,]\d+)?"
_KINDS = (units.FLOW, units.VOLUME, units.MASS, units.DURATION, units.PRESSURE)


@dataclass(frozen=True)
class Column:
    """`series` is set for one of several side by side: repeats ("R2", "volume 2"), or emitters ("Hose 3")."""

    index: int
    heading: str
    role: Role
    unit: str | None = None
    series: Layout | None = None
    duration: float | None = None
    is_weight: bool = False
    is_mean: bool = False
    pressure: float | None = None


def plain(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))


def words(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+|[#,;|]", plain(text))


def kinds(text: str) -> set[str | None]:
    """Of its words. None stands for one that we do not know."""
    found = ("number" if word.isdigit() else _KIND_OF.get(word) for word in words(text[:200]))
    return {kind for kind in found if kind != "filler"}


def is_unit(text: str) -> bool:
    return any(kind.find(text) for kind in _KINDS) or plain(text) in (
        "mm:ss",
        "min:s",
        "min:seg",
        "h:mm:ss",
        "hh:mm:ss",
    )


def split_duration(text: str) -> tuple[str, float | None]:
    """The rest, and the seconds, of "volume in 30 s" or "mL/2 min"."""
    for found in re.finditer(rf"(?:/\s*|(?<![\w.,:]))({_NUMBER})[\s-]*([a-zA-Z]+)\b\.?", text):
        if units.DURATION.find(found[2]):
            seconds = units.DURATION.to_si(units.parse_number(found[1]) or 0, found[2])
            rest = re.sub(
                r"\s+(?:in|en|em|per|por)\s*(?=[)\]])|[(\[]\s*[)\]]",
                "",
                text[: found.start()] + text[found.end() :],
            )
            return rest, seconds
    return text, None


def split_unit(heading: str) -> tuple[str, str | None]:
    """The name and the unit in "flow (L/h)", "flow L/h", "flow_l_h" or "flow_lph"."""
    if bracketed := re.fullmatch(r"([^(\[]*)[(\[]([^)\]]+)[)\]](.*)", heading, re.DOTALL):
        return f"{bracketed[1]} {bracketed[3]}", bracketed[2].strip()
    heading = re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-zL])", " ", heading.strip())
    for start in [0, *(gap.end() for gap in re.finditer(r"[\s_]+", heading))]:
        spellings = (heading[start:], re.sub(r"\s*/\s*|[\s_-]+", "/", heading[start:]))
        # Alone, "h" is a head and "L" a lateral.
        if (unit := next(filter(is_unit, spellings), None)) and (start or len(unit) > 1 or unit in "gs"):
            return heading[:start].rstrip(" ,:"), unit
    return heading, None


def read_heading(index: int, heading: str) -> Column:
    """A heading with any word that we do not know is "other", so that "design flow" is never the flow."""
    if heading in CONDITIONS:
        return Column(index, heading, "condition")
    rest, duration = split_duration(heading[:100])
    at = re.search(rf"(?:@|\bat |\ba )?\s*(?<![\w.,])({_NUMBER})\s*([a-zA-Z][\w/²]*)", rest)
    if at and units.PRESSURE.find(at[2]) and at[2] not in ("m", "ft"):  # "Q at 50 kPa"
        column = read_heading(index, re.sub(r"[(\[]\s*[)\]]", "", rest.replace(at[0], "")).strip() or "catch")
        pascals = units.PRESSURE.to_si(units.parse_number(at[1]) or 0, at[2])
        role: Role = "volume" if column.role == "flow" and not column.unit else column.role
        return replace(
            column, heading=heading, role=role, series="repeats", duration=duration, pressure=pascals
        )
    name, unit = split_unit(rest)
    found = kinds(name)
    if re.fullmatch(
        r"(?i)(hose|lateral|line|row|linea|linha|manguera|emitter|emisor|gotero) [a-z]", plain(name).strip()
    ):
        found = kinds(name.strip()[:-1]) | {"number"}
    role, series = _role(found, unit)
    if role == "volume" and unit and units.FLOW.find(unit):
        role = "flow"
    return Column(index, heading, role, unit, series, duration, "weight" in found, "total" in found)


def _role(found: set[str | None], unit: str | None) -> tuple[Role, Layout | None]:
    if None in found:
        return "total" if "total" in found else "other", None
    is_place = bool(found & {"emitter", "lateral"}) and "repeat" not in found
    is_counted = bool(found & {"number", "ordinal"})
    series: Layout | None = ("emitters" if is_place else "repeats") if is_counted else None
    if "pressure" in found or (unit and units.PRESSURE.find(unit) and not found):
        return "pressure", None
    if "time" in found or (unit and units.DURATION.find(unit) and (is_counted or found <= {"catch"})):
        return "time", series
    if "total" in found and not found & {"flow", "volume"}:
        return "total", None
    if found & {"flow", "volume", "weight"} or (found & {"catch"} and (unit or is_counted or not is_place)):
        return "flow" if "flow" in found else "volume", series
    if is_counted:
        is_told = bool(found & {"emitter", "lateral", "repeat"})
        return (
            ("volume", series)
            if is_told
            else ("volume", "emitters")
            if "ordinal" in found
            else ("other", None)
        )
    if unit and found <= {"emitter"} and is_unit(unit) and not units.PRESSURE.find(unit):
        return "volume", None
    keys: tuple[Role, ...] = ("repeat", "trial", "lateral", "emitter")
    return next((key for key in keys if key in found), "other"), None
