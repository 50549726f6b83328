"""No factor of an experiment is silently pooled, dropped or taken for a replicate, whatever it is called."""

import random
import re
from itertools import product

import pytest

from dripbench import series_sheet
from dripbench.files.series.sheet import read_trials
from dripbench.messages.errors import InputError
from dripbench.report.series.verdict import of_a_series
from dripbench.sheets.headings import read_heading
from dripbench.sheets.options import Options
from dripbench.sheets.vocabulary import WordSense

WATERS = ("well", "pond")
HOURS = (0, 100, 200)
EMITTERS = (1, 2, 3, 4)


def flow(*labels):
    return f"{random.Random(str(labels)).uniform(1.7, 2.3):.2f}"


def lines(rows):
    return "\n".join(",".join(map(str, row)) for row in rows)


def factorial(heading, levels, *, numbered_on, replicates=2, emitter="Emitter"):
    """Return a long sheet of two waters by some levels. Its laterals start again from 1, or number on."""
    rows = [["Water", heading, "Lateral", "Hours", emitter, "Flow (L/h)"]]
    for number, (water, level, lateral) in enumerate(product(WATERS, levels, range(replicates))):
        name = 1 + (number if numbered_on else lateral)
        rows += [[water, level, name, *when, flow(number, when)] for when in product(HOURS, EMITTERS)]
    return lines(rows)


def across(*headings, laterals=(1, 2)):
    rows = [["Flow (L/h)"], ["Hours", "Lateral", "Emitter", *headings]]
    for labels in product(HOURS, laterals, EMITTERS):
        rows.append([*labels, *(flow(labels, heading) for heading in headings)])
    return lines(rows)


def design(trials):
    """Return the numbers of treatments, laterals, catches at a visit, and visits."""
    catches = trials[0].catches
    laterals = {(catch.treatment, catch.lateral) for catch in catches}
    return len({catch.treatment for catch in catches}), len(laterals), len(catches), len(trials)


@pytest.fixture
def read(sheet):
    return lambda text, **options: read_trials(sheet(text), Options.parse(**options))


def offered(read, text):
    with pytest.raises(InputError) as refusal:
        read(text)
    return re.findall(r'--role "([^"]+)"', str(refusal.value))


FACTORS = [
    ("Clay (g/L)", (0.5, 2)),
    ("Rest (days)", (7, 14)),
    ("Pause (h)", (12, 24)),
    ("Soaking time (min)", (10, 30)),
    ("Slope (%)", (2, 5)),
    ("Rated flow (L/h)", (1.6, 2.2)),
    ("Pressure (kPa)", (50, 100)),
    ("Temperature (°C)", (15, 35)),
    ("Emitter", ("E1", "E2")),
    ("Tape", ("K16", "K22")),
    ("Zone", ("A", "B")),
    ("Zork", (3, 8)),
]


@pytest.mark.parametrize("numbered_on", [True, False])
@pytest.mark.parametrize(("heading", "levels"), FACTORS)
def test_a_factor_is_asked_about_under_any_heading(read, heading, levels, numbered_on):
    text = factorial(heading, levels, numbered_on=numbered_on, emitter="Position")
    options = offered(read, text)
    assert f"{heading}=treatment" in options
    assert design(read(text, role=f"{heading}=treatment")) == (4, 8, 32, 3)
    if numbered_on:
        assert design(read(text, role=options[-1])) == (2, 8, 32, 3)


@pytest.mark.parametrize("role", ["lateral", "emitter", "repeat"])
@pytest.mark.parametrize("factor", [FACTORS[1], FACTORS[4], FACTORS[8]])
def test_the_other_answers_work_too(read, factor, role):
    text = factorial(*factor, numbered_on=False, emitter="Position")
    assert f"{factor[0]}={role}" in offered(read, text)
    assert design(read(text, role=f"{factor[0]}={role}")) == (2, 8 if role == "lateral" else 4, 32, 3)


def test_a_factor_without_replicates_gives_none(read):
    text = factorial("Slope (%)", (2, 5, 9), numbered_on=True, replicates=1)
    assert design(read(text, role=offered(read, text)[0])) == (6, 6, 24, 3)


def test_pressures_that_differ_a_little_are_no_factor(read):
    assert design(read(factorial("Pressure (kPa)", (99, 102), numbered_on=True))) == (2, 8, 32, 3)


def test_what_is_measured_at_each_visit_is_no_factor(read):
    rows = [["Treatment", "Lateral", "Hours", "Solids (mg/L)", "Emitter", "Flow (L/h)"]]
    for water, hours, lateral, emitter in product(WATERS, HOURS, (1, 2), EMITTERS):
        solids = 40 + hours // 10 + 5 * WATERS.index(water)
        rows.append([water, lateral, hours, solids, emitter, flow(water, hours, lateral, emitter)])
    assert design(read(lines(rows))) == (2, 4, 16, 3)


@pytest.mark.parametrize(
    "heading", ["Fe (mg/L)", "Fe mg/l", "Fe (mg L-1)", "Fe_mg_l", "Fe (g/h)", "Fe (t/ha)", "Fe (kg/day)"]
)
def test_a_unit_is_no_word_for_a_role(heading):
    assert read_heading(heading).senses == {WordSense.UNKNOWN}


@pytest.mark.parametrize("names", [("Old E1", "Old E2"), ("T1", "T2"), ("P1", "P2")])
def test_treatments_over_laterals_are_not_emitters(read, names):
    rows = [["Flow (L/h)"], ["", names[0], "", names[1], ""], ["Hours", "L1", "L2", "L1", "L2"]]
    text = lines(rows + [[hours, *(flow(hours, column) for column in range(4))] for hours in HOURS])
    assert "row 2=treatment" in offered(read, text)
    assert design(read(text, role="row 2=treatment")) == (2, 4, 4, 3)


@pytest.mark.parametrize(
    "headings",
    [("Control", "Acid", "Cl 2 ppm"), ("T1", "T2", "T3"), ("Testigo", "T1", "T2"), ("A", "B", "Control")],
)
def test_treatments_side_by_side(read, headings):
    trials = read(across(*headings), role="row 2=treatment")
    assert {catch.treatment for catch in trials[0].catches} == set(headings)


def test_catches_do_not_become_the_names_of_treatments(read):
    text = across("Brand", "Acid", "Sand")
    assert offered(read, text)[0] == "Brand=catch"
    assert design(read(text, role=["Brand=catch", "row 2=treatment"])) == (3, 6, 24, 3)


def test_the_last_lateral_may_be_called_so(read):
    assert design(read(across("Acid", "Sand", laterals=(1, 2, "Último")))) == (2, 6, 24, 3)


def test_one_option_leaves_out_all_the_rows_of_a_label(read):
    rows = [["Flow (L/h)"], ["Treatment", "Lateral", "Emitter", "0 h", "100 h"]]
    for labels in product(WATERS, (1, 2)):
        rows += [[*labels, emitter, flow(labels, emitter), flow(emitter, labels)] for emitter in EMITTERS]
        rows.append(["", "", "Kept", 100, 93.5])
    text = lines(rows)
    assert design(read(text, role=offered(read, text)[0])) == (2, 4, 16, 2)


def test_the_verdict_states_the_design(sheet):
    text = factorial("Model", ("PC", "Tape"), numbered_on=False)
    without_a_lateral = "\n".join(text.splitlines()[:-12])
    verdict = of_a_series(series_sheet(sheet(without_a_lateral)))
    assert "The design was read as 4 treatments × 1 to 2 laterals × 4 emitters × 3 visits." in verdict
