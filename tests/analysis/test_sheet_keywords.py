"""A wrong option of `sheet_uniformity` or `fit_sheet` is a `ValueError` that names it and its choices."""

import inspect
from dataclasses import fields

import numpy as np
import pytest
from pytest import approx

from dripbench import fit_sheet, sheet_uniformity
from dripbench.cli.sheets import SheetFlags

# Four emitters of 2.4, 3.6, 3.6 and 4.8 L/h, each caught three times for a minute.
REPEATS = "emitter,A,B,C\n1,39,40,41\n2,60,61,59\n3,61,59,60\n4,80,79,81\n"
# q = 0.4 √p, in L/h and kPa.
CURVE = "pressure,flow (L/h)\n25,2\n100,4\n225,6\n"
BOTH = [sheet_uniformity, fit_sheet]


def refusal(function, **options):
    """Options are checked before the file is opened, so there need be none."""
    with pytest.raises(ValueError, match=f"^{next(iter(options))}[: ]") as raised:
        function("absent.csv", **options)
    return str(raised.value)


@pytest.mark.parametrize("function", BOTH)
@pytest.mark.parametrize(
    ("name", "value", "advice"),
    [
        ("columns_are", "repeat", "'repeats' or 'emitters'"),
        ("columns_are", True, "'repeats' or 'emitters'"),
        ("columns_are", ["repeats"], "'repeats' or 'emitters'"),
        ("decimal", ",", "'point' or 'comma'"),
        ("unit", "cups", "L/h"),
        ("unit", "kPa", "mL"),
        ("unit", 1, '"mL"'),
        ("pressure_unit", "L/h", "kPa, bar"),
        ("pressure_unit", "pascales", "kPa, bar"),
        ("duration", 60, '"1 min"'),
        ("duration", "60 mL", "s, min, h"),
        ("volume", 0.1, '"100 mL"'),
        ("tare", 0, '"45 g"'),
        ("column", 3, '"#3"'),
        ("range", ("A3", "E18"), '"A3:E18"'),
        ("range", "the top", '"A3:E18"'),
        ("select", 2, "list of texts"),
        ("select", ["May", 2], "list of texts"),
        ("role", {"C": "time"}, '"C=time (s)"'),
        ("role", "C=clock", "catch, time"),
        ("colums_are", "repeats", "columns_are"),
        ("medium", "page", "no such option"),
    ],
)
def test_a_wrong_option_for_reading_is_named_with_its_choices(function, name, value, advice):
    assert advice in refusal(function, **{name: value})


@pytest.mark.parametrize(
    ("name", "value", "advice"),
    [
        ("source", "tape", "'point' or 'line'"),
        ("source", None, "'point' or 'line'"),
        ("design_flow", 4, '"4 L/h"'),
        ("design_flow", "4 kPa", "L/h"),
        ("emitters_per_plant", "2", "number"),
        ("emitters_per_plant", True, "number"),
        ("emitters_per_plant", 0, "1 or more"),
        ("precision", None, "number"),
        ("precision", 50, "0.1 to 20"),
    ],
)
def test_a_wrong_option_for_rating_is_named_with_its_choices(name, value, advice):
    assert advice in refusal(sheet_uniformity, **{name: value})


@pytest.mark.parametrize("name", ["emitters_per_plant", "precision"])
def test_an_option_of_uniformity_does_not_apply_to_a_fit(name):
    assert "fit_sheet has no such option. Use one of: pressure_unit" in refusal(fit_sheet, **{name: 1})


@pytest.mark.parametrize("function", BOTH)
def test_what_is_no_path_is_refused(function):
    with pytest.raises(ValueError, match=r"^path: "):
        function([4.1, 3.9])


@pytest.mark.parametrize("function", BOTH)
def test_every_flag_of_the_command_is_a_documented_keyword(function):
    parameters = inspect.signature(function).parameters
    assert {flag.name for flag in fields(SheetFlags)} <= set(parameters)
    assert [name for name in parameters if f"{name} : " not in function.__doc__] == []


def test_right_options_are_taken_in_any_usual_form(sheet):
    result = sheet_uniformity(
        path=sheet(REPEATS),
        columns_are="repeats",
        unit="cc",
        duration="1 min",
        emitters_per_plant=np.int64(2),
        select=(),
        role=iter(["A1:A5=emitter"]),
        tare=None,
    )
    assert (result.n, result.mean_lph, result.emitters_per_plant) == approx((4, 3.6, 2))

    fit = fit_sheet(str(sheet(CURVE)), pressure_unit="kpa")
    assert (fit.k_lph_at_1_kpa, fit.exponent) == approx((0.4, 0.5))
