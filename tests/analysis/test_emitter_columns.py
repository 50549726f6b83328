"""Emitter tests whose sheets have columns, units or labels that could be taken for what they are not."""

import re

import openpyxl
import pytest
from pytest import approx

import dripbench
from dripbench import InputError
from dripbench.sheets.multipliers import has_multiplier

SHARES = (0.98, 1.01, 1, 0.99, 1.02, 1)
STEPS = (50, 100, 150, 200)


def flow(kpa, share=1):
    return round(0.2 * kpa**0.5 * share, 4)


@pytest.fixture
def write(tmp_path):
    def write_sheet(*rows):
        path = tmp_path / "test.csv"
        path.write_text("\n".join(",".join(map(str, row)) for row in rows), encoding="utf-8")
        return path

    return write_sheet


def long(*factors):
    return [
        (number, *(round(kpa * factor, 3) for factor in factors), flow(kpa, share))
        for kpa in STEPS
        for number, share in enumerate(SHARES, start=1)
    ]


def assert_is_the_planted_curve(fit):
    assert (fit.k_lph_at_1_kpa, fit.exponent) == approx((0.2, 0.5), rel=0.005)


def has(texts, part):
    return any(part in str(text) for text in texts)


@pytest.mark.parametrize(
    "headings",
    [
        ("Vazão média (L/h)", "DP (L/h)", "CV (%)"),
        ("Caudal medio (L/h)", "Desv. est. (L/h)", "CV (%)"),
        ("Q (L/h)", "Streuung (L/h)", "CV (%)"),
        ("Mean flow (L/h)", "S (L/h)"),
        ("Flow (L/h)", "SD (L/h)"),
        ("Mean flow (L/h)", "SD", "Max (L/h)"),
    ],
)
def test_the_mean_is_fitted_and_not_its_deviation(write, headings):
    cvs = (3.5, 4.1, 3.8, 3.6)
    rows = [(kpa, flow(kpa), flow(kpa, cv / 100), cv) for kpa, cv in zip(STEPS, cvs, strict=True)]
    fit = dripbench.fit_sheet(
        write(("Pressure (kPa)", *headings), *(row[: len(headings) + 1] for row in rows))
    )
    assert_is_the_planted_curve(fit)
    assert has(fit.warnings, "Only the means were read")


@pytest.mark.parametrize("first", ["Inlet pressure", "Pressure", "Nominal pressure"])
@pytest.mark.parametrize("other", ["Perda de carga", "Back pressure", "Outlet pressure", "Filter"])
def test_a_small_pressure_is_asked_about_and_the_advice_works(write, first, other):
    path = write(("Emitter", f"{other} (kPa)", f"{first} (kPa)", "Flow (L/h)"), *long(0.04, 1))
    with pytest.raises(InputError, match="several columns of pressures"):
        dripbench.fit_sheet(path)
    assert_is_the_planted_curve(dripbench.fit_sheet(path, role=f"{first} (kPa)=pressure"))


@pytest.mark.parametrize("other", ["Perda de carga", "Back pressure"])
def test_the_advice_names_no_loss(write, other):
    path = write(("Emitter", f"{other} (kPa)", "Pressure (kPa)", "Flow (L/h)"), *long(0.04, 1))
    with pytest.raises(InputError, match=re.escape("Pressure (kPa)=pressure")):
        dripbench.fit_sheet(path)


@pytest.mark.parametrize(
    "ends", [("Inlet pressure", "Outlet pressure"), ("Pressão entrada", "Pressão saída")]
)
def test_inlet_and_outlet_give_their_mean(write, ends):
    fit = dripbench.fit_sheet(
        write(("Emitter", *(f"{end} (kPa)" for end in ends), "q (L/h)"), *long(1.1, 0.9))
    )
    assert_is_the_planted_curve(fit)
    assert has(fit.notes, "is the mean of")


@pytest.mark.parametrize(
    "text",
    [
        *("Pressure (x100 kPa)", "Pressão (10² kPa)", "Presión (10^5 Pa)", "P (kPa x 100)", "P (kPa/100)"),
        *("Vazão (x10-3 L/min)", "q (10⁻³ L/s)", "Flow x10 (L/h)", "Volume (×10 mL)", "Time (x10 s)"),
    ],
)
def test_multipliers_are_found(text):
    assert has_multiplier(text)


@pytest.mark.parametrize(
    "text",
    ["mL x 10 min", "Tiempo x 100 mL (s)", "4 x 100 mL", "X10 (mL)", "Tape X100 (L/h)", "Emitter 10-3 (mL)"],
)
def test_other_numbers_are_no_multipliers(text):
    assert not has_multiplier(text)


@pytest.mark.parametrize("unit", ["x100 kPa", "10² kPa", "10^5 Pa"])
def test_a_multiplier_is_refused(write, unit):
    with pytest.raises(InputError, match="has a multiplier"):
        dripbench.fit_sheet(write(("Emitter", f"Pressure ({unit})", "Flow (L/h)"), *long(0.01)))


def test_a_pressure_per_area_may_have_a_negative_power(write):
    path = write(("Emitter", "Pressão (kgf cm-2)", "Flow (L/h)"), *long(1 / 98.0665))
    assert_is_the_planted_curve(dripbench.fit_sheet(path))


@pytest.mark.parametrize(("factor", "is_doubted"), [(0.01, True), (1, False), (10, True)])
def test_implausible_pressures_are_doubted(write, factor, is_doubted):
    fit = dripbench.fit_sheet(write(("Emitter", "Pressure (kPa)", "Flow (L/h)"), *long(factor)))
    assert has(fit.doubts, "unusual for drip") == is_doubted


def test_a_label_for_each_pressure_is_a_step(write):
    rows = [(f"T{STEPS.index(row[1]) + 1}", *row) for row in long(1)]
    fit = dripbench.fit_sheet(write(("Treatment", "Emitter", "Pressure (kPa)", "Flow (L/h)"), *rows))
    assert_is_the_planted_curve(fit)
    assert has(fit.notes, "steps of one test")

    with pytest.raises(InputError):
        dripbench.fit_sheet(write(("Model", "Emitter", "Pressure (kPa)", "Flow (L/h)"), *rows))


def test_a_worksheet_for_each_model_and_pressure(tmp_path):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for model, size in (("A", 1), ("B", 2)):
        for kpa in STEPS:
            worksheet = book.create_sheet(f"{model} {kpa} kPa")
            worksheet.append(["Emitter", "Flow (L/h)"])
            for number, share in enumerate(SHARES, start=1):
                worksheet.append([number, flow(kpa, share * size)])
    book.save(tmp_path / "test.xlsx")

    fits = dripbench.compare_emitters(tmp_path / "test.xlsx").fits
    assert {fit.name: fit.k_lph_at_1_kpa for fit in fits} == approx({"A": 0.2, "B": 0.4}, rel=0.005)


@pytest.mark.parametrize("names", [("Ida", "Volta"), ("Carga", "Descarga"), ("Loading", "Unloading")])
def test_other_names_of_the_directions(write, names):
    up = [(names[0], *row) for row in long(1)]
    down = [(names[1], number, kpa, round(0.96 * rising, 4)) for number, kpa, rising in long(1)]
    fit = dripbench.fit_sheet(write(("Ciclo", "Emitter", "Pressure (kPa)", "Flow (L/h)"), *up, *down))
    assert fit.pressures[0].falling_lph == approx(0.96 * fit.pressures[0].rising_lph, rel=0.001)


@pytest.mark.parametrize("falling", [STEPS, STEPS[::-1]])
def test_bare_pressures_under_their_directions(write, falling):
    gap = [""] * (len(STEPS) - 1)
    rows = [
        (number, *(flow(kpa, share) for kpa in STEPS), *(flow(kpa, 0.96 * share) for kpa in falling))
        for number, share in enumerate(SHARES, start=1)
    ]
    upper = ("Emissor", "Pressão crescente (kPa)", *gap, "Pressão decrescente (kPa)", *gap)
    fit = dripbench.fit_sheet(write(("Vazão (L/h)",), upper, ("", *STEPS, *falling), *rows))
    assert fit.pressures[0].rising_lph == approx(flow(50), rel=0.001)
    assert fit.pressures[0].falling_lph == approx(flow(50, 0.96), rel=0.001)
