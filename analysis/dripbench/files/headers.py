"""What the heading of a sheet's column means, in English, Spanish or Portuguese."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

from dripbench import units

Role = Literal["emitter", "repeat", "time", "flow", "volume", "condition", "other"]

# The columns in which a station says how things stood during each catch.
CONDITIONS = ("started", "inlet_kpa", "water_c", "out_of_band")

_WORDS: dict[Role, str] = {
    "flow": "flow flowrate discharge rate q caudal gasto descarga vazao",
    "volume": "volume vol v catch caught collected volumen aforo",
    "time": "time duration t tiempo duracion tempo",
    "repeat": "repeat repetition replicate rep r repeticion repeticao",
    "emitter": "emitter dripper emisor gotero emissor gotejador",
}
_ROLE_OF = {word: role for role, words in _WORDS.items() for word in words.split()}
_NUMBERING = {"id", "n", "no", "nr", "num", "number", "numero", "#"}
_FILLER = {"of", "in", "de", "del", "do", "en", "em", "water", "agua", "collection", "measured", "medido"}
_TOTAL_WORDS = (
    "total totals totales sum suma soma mean average avg promedio media median mediana "
    "min minimum minimo max maximum maximo sd std stdev deviation desviacion desvio cv cu du"
)
_TOTALS = set(_TOTAL_WORDS.split())


@dataclass(frozen=True)
class Column:
    """`numbered` is a heading such as "R2" or "volume 2": one of several repeats side by side."""

    index: int
    heading: str
    role: Role
    unit: str | None = None
    numbered: bool = False

    @property
    def holds_catches(self) -> bool:
        return self.role in ("flow", "volume")


def _words(text: str) -> list[str]:
    plain = "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
    return re.findall(r"[^\W\d_]+|\d+|[#,;|]", plain)


def names_a_total(text: str) -> bool:
    return not _TOTALS.isdisjoint(_words(text))


def _split_unit(heading: str) -> tuple[str, str | None]:
    """The name and the unit in "flow (L/h)", "flow L/h", "flow_l_h" or "flow_lph"."""
    if bracketed := re.fullmatch(r"([^(\[]*)[(\[]([^)\]]+)[)\]](.*)", heading, re.DOTALL):
        return f"{bracketed[1]} {bracketed[3]}", bracketed[2].strip()
    for start in [0, *(gap.end() for gap in re.finditer(r"[\s_]+", heading))]:
        unit = re.sub(r"\s*/\s*|[\s_]+", "/", heading[start:])
        if any(kind.find(unit) for kind in (units.FLOW, units.VOLUME, units.DURATION)):
            return heading[:start].rstrip(" ,"), unit
    return heading, None


def read_heading(index: int, heading: str) -> Column:
    """A heading with any word that we do not know is "other", so that "design flow" is never the flow."""
    if heading in CONDITIONS:
        return Column(index, heading, "condition")
    name, unit = _split_unit(heading[:100])
    words = [word for word in _words(name) if word not in _FILLER]
    numbered = any(word.isdigit() for word in words)
    words = [word for word in words if not word.isdigit()]
    if not all(word in _ROLE_OF or word in _NUMBERING for word in words):
        return Column(index, heading, "other")

    roles = {_ROLE_OF.get(word) for word in words}
    role: Role = "other"
    if "time" in roles:
        role = "time"
    elif roles & {"flow", "volume"} or (numbered and "repeat" in roles):
        role = "flow" if "flow" in roles else "volume"
    elif "repeat" in roles:
        role = "repeat"
    elif words and not numbered:
        role = "emitter"
    elif unit and not words and not numbered:
        role = "time" if units.DURATION.find(unit) else "volume"
    if role == "volume" and unit and units.FLOW.find(unit):
        role = "flow"
    return Column(index, heading, role, unit, numbered)
