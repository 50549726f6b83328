"""The units that each dimension accepts.

Each has a closed list. A general unit library would take "kg/cm2" for a mass per area and "m" for no pressure
at all, and a list also lets a message say what would be accepted. To accept another spelling of a unit, add
it to that unit's key after a space.
"""

from dripbench.messages.language import Message
from dripbench.units.constants import FOOT, INCH, KPA, LITRE, LPH, LPM, METRE_OF_WATER, ML, US_GALLON
from dripbench.units.dimension import Dimension

_POUND_FORCE = 0.45359237 * 9.80665  # N
_OUNCE = 0.028349523125  # kg
_DAY = 86_400  # s
_WEEK = 7 * _DAY

PRESSURE = Dimension(
    Message("pressure"),
    {
        "kPa": KPA,
        "bar bars bares": 1e5,
        "psi lb/in2 lb/pulg2": _POUND_FORCE / INCH**2,
        "kgf/cm2 kg/cm2": 10 * METRE_OF_WATER,
        "m mca mH2O mwc": METRE_OF_WATER,
        "ft ftH2O": FOOT * METRE_OF_WATER,
        "atm": 101325.0,
        "MPa": 1e6,
        "Pa": 1.0,
        "mbar hPa": 100.0,
        "mmHg": 133.322387415,
    },
)
FLOW = Dimension(
    Message("flow"),
    {
        "L/h lph l/hr lt/h lts/h l/hora litros/hora litros/h litres/hour liters/hour": LPH,
        "L/min lpm lt/min": LPM,
        "L/s lps l/seg": LITRE,
        "mL/min cc/min cm3/min": ML / 60,
        "mL/s cc/s cm3/s": ML,
        "mL/h": ML / 3600,
        "m3/h": 1 / 3600,
        "m3/s": 1.0,
        "gph gal/h gal/hr": US_GALLON / 3600,
        "gpm gal/min": US_GALLON / 60,
    },
)
VOLUME = Dimension(
    Message("volume"),
    {
        "mL cc cm3 mls millilitres milliliters mililitros": ML,
        "L lt lts litre liter litro litres liters litros": LITRE,
        "gal gallon gallons": US_GALLON,
        "oz floz ounce ounces onzas": US_GALLON / 128,
    },
)
DURATION = Dimension(
    Message("time"),
    {
        "s sec secs seg segs second seconds segundo segundos": 1.0,
        "min mins minute minutes minuto minutos": 60.0,
        "h hr hour hours hora horas": 3600.0,
    },
)
MASS = Dimension(Message("weight"), {"g gr grams gramos gramas": 1e-3, "kg": 1.0, "oz": _OUNCE})
LENGTH = Dimension(Message("length"), {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "in pulg": INCH, "ft": FOOT})
AREA = Dimension(Message("area"), {"mm2": 1e-6, "cm2": 1e-4, "m2": 1.0, "in2": INCH**2})
SLOPE = Dimension(Message("slope"), {"%": 1e-2, "m/m": 1.0})
SHARE = Dimension(Message("percentage"), {"%": 1e-2})
LAND = Dimension(
    Message("area"), {"ha": 1e4, "m2": 1.0, "acre acres ac": 43_560 * FOOT**2, "ft2 sqft pie2 pies2": FOOT**2}
)
RATE = Dimension(
    Message("depth of water over time"),
    {
        "mm/day mm/d mm/día mm/dia": 1e-3 / _DAY,
        "mm/week mm/wk mm/semana mm/sem": 1e-3 / _WEEK,
        "mm/h": 1e-3 / 3600,
        "cm/h": 1e-2 / 3600,
        "in/day in/d inch/day inches/day pulg/día pulg/dia": INCH / _DAY,
        "in/week in/wk inch/week inches/week pulg/semana": INCH / _WEEK,
        "in/h": INCH / 3600,
    },
)
_FAHRENHEIT = "degF °F F"
TEMPERATURE = Dimension(
    Message("temperature"), {"degC °C C": 1.0, _FAHRENHEIT: 5 / 9}, zeros={_FAHRENHEIT: 32}
)
