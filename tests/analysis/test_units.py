import pint
import pytest
from pytest import approx

from dripbench import InputError, units

# Every unit that we accept, under the name that pint gives it.
PINT_NAMES = {
    (units.PRESSURE, "Pa"): {"kgf/cm2": "kgf/cm**2", "m": "mH2O", "ft": "ftH2O"},
    (units.FLOW, "m**3/s"): {"m3/h": "m**3/h", "m3/s": "m**3/s", "gph": "gal/h", "gpm": "gal/min"},
    (units.VOLUME, "m**3"): {
        "oz": "fluid_ounce",
    },
    (units.DURATION, "s"): {},
    (units.LENGTH, "m"): {},
    (units.AREA, "m**2"): {"mm2": "mm**2", "cm2": "cm**2", "m2": "m**2", "in2": "in**2"},
    (units.TEMPERATURE, "degC"): {},
}


def test_every_unit_agrees_with_pint():
    registry = pint.UnitRegistry()
    for (kind, si), names in PINT_NAMES.items():
        for unit in kind.units:
            expected = registry.Quantity(64.5, names.get(unit, unit)).to(si).magnitude
            assert kind.parse(f"64.5 {unit}") == approx(expected, rel=1e-9), unit


@pytest.mark.parametrize(
    "text", ["2.1 kg/cm2", "2,1 kgf/cm²", "21 mca", "21 m.c.a.", " 21\u00a0M ", "2.1Kg/cm^2"]
)
def test_pressures_as_the_field_writes_them(text):
    assert units.PRESSURE.parse(text) == approx(2.1 * 98066.5)


def test_signs_and_degrees():
    assert units.SLOPE.parse("−2 %") == approx(-0.02)
    assert units.TEMPERATURE.parse("18 ºC") == 18


def test_a_comma_before_three_digits_is_decimal_only_where_thousands_are_impossible():
    assert units.FLOW.parse("3,785 L/h", most=2000 * units.LPH) == approx(3.785 / 3.6e6)
    with pytest.raises(InputError, match="decimals or thousands"):
        units.FLOW.parse("1,200 L/h", most=2000 * units.LPH)


@pytest.mark.parametrize("text", ["", "2", "kPa", "2 L/h", "nan kPa", "1e999 kPa", "1.2.3 kPa", "1 200 kPa"])
def test_what_is_no_pressure_is_refused(text):
    with pytest.raises(InputError):
        units.PRESSURE.parse(text)
