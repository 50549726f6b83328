"""Sheets that look like something else. Each is read rightly, or asked about."""

from statistics import fmean

import pytest
from pytest import approx

from support.programs import refusal, run_json

VOLUMES = "Emitter,Volume (mL)\n1,40\n2,60\n3,60\n4,80\n"
TRUE_FLOWS = [2.12, 2.05, 2.32, 1.82, 1.7, 1.96, 2.21, 1.88, 2.0, 2.15]


def grid(header, rows):
    lines = [",".join(map(str, [number, *row])) for number, row in enumerate(rows, 1)]
    return "\n".join(["Flow (L/h)", header, *lines])


def check_every_cell_counts(path, rows, *options):
    flows = [flow for row in rows for flow in row]
    result = run_json("uniformity", path, *options)
    assert (result["n"], result["mean_lph"]) == approx((len(flows), fmean(flows)))


@pytest.mark.parametrize(
    "header", ["Row,Top,Middle,Bottom", "Lateral,Arriba,Medio,Abajo", "Linha,Entrada,Meio,Ponta"]
)
def test_a_column_that_is_constant_by_chance_counts(sheet, header):
    rows = [[1.9, 2.1, 2], [2, 1.9, 2], [1.9, 2, 2], [2.1, 1.9, 2]]
    check_every_cell_counts(sheet(grid(header, rows)), rows)


@pytest.mark.parametrize("header", ["Row,Top,Middle,Bottom", "Lateral,Arriba,Medio,Abajo"])
@pytest.mark.parametrize("last", [[0, 0, 0, 0], [0.3, 0.5, 0.2, 0.6]])
def test_a_clogged_column_under_an_unknown_word_is_asked_about(sheet, header, last):
    rows = [
        [*row, flow] for row, flow in zip([[2.1, 2], [2, 1.9], [2.2, 2.1], [1.9, 2.1]], last, strict=True)
    ]
    path = sheet(grid(header, rows))
    advice = f"{header.rpartition(',')[2]}=catch"
    assert advice in refusal("uniformity", path)
    check_every_cell_counts(path, rows, "--role", advice)


@pytest.mark.parametrize("label", ["Last", "Último", "40b", "Zork"])
def test_a_last_catch_that_equals_the_mean_by_chance_is_asked_about(sheet, label):
    path = sheet(f"Emitter,Flow (L/h)\n1,1.9\n10,1.9\n20,2.1\n30,2.0\n40,1.9\n{label},2.0\n")
    assert "names no emitter" in refusal("uniformity", path)


def test_statistics_are_left_out_where_the_labels_are_on_the_right(sheet):
    path = sheet("Flow (L/h),Emitter\n2.4,1\n3.6,2\n3.6,3\n4.8,4\n3.6,Mean\n83.3,CU\n")
    assert run_json("uniformity", path)["n"] == 4


def test_a_percentage_under_unlabelled_flows_is_asked_about(sheet):
    assert "line 6" in refusal("uniformity", sheet("Flow (L/h)\n2.4\n3.6\n3.6\n4.8\n90.2\n"))


@pytest.mark.parametrize(
    "title", ["Run time: 45 min", "Run time: 2 h", "Warm-up time: 10 min", "Zork: 8 min"]
)
def test_another_time_is_not_taken_for_that_of_a_catch(sheet, title):
    assert run_json("uniformity", sheet(f"{title}\n{VOLUMES}"))["mean_lph"] is None
    result = run_json("uniformity", sheet(f"{title}\nCups held for 60 s\n{VOLUMES}"))
    assert result["mean_lph"] == approx(3.6)


@pytest.mark.parametrize("note", ["tapado", "blocked by roots"])
def test_an_empty_catch_with_a_remark_of_blockage_is_asked_about(sheet, note):
    text = f"Emitter,Flow (L/h),Notes\n1,2.4,\n2,3.6,\n3,{{}},{note}\n4,4.8,\n"
    assert "Write 0" in refusal("uniformity", sheet(text.format("")))
    assert run_json("uniformity", sheet(text.format(0)))["blocked"] == ["3"]


@pytest.mark.parametrize("headings", ["2024 (L/h),2025 (L/h)", "Test 1 (L/h),Test 2 (L/h)"])
def test_two_evaluations_that_differ_little_are_no_repeats(sheet, headings):
    rows = [f"{number},{flow},{0.97 * flow:.2f}" for number, flow in enumerate(TRUE_FLOWS, 1)]
    assert "hoose one" in refusal("uniformity", sheet("\n".join([f"Emitter,{headings}", *rows])))


def test_noisy_repeats_are_repeats_if_their_headings_say_so(sheet):
    pairs = zip(TRUE_FLOWS, TRUE_FLOWS[::-1], strict=True)
    rows = [f"{number},{one},{other}" for number, (one, other) in enumerate(pairs, 1)]
    path = sheet("\n".join(["Emitter,Catch 1 (L/h),Catch 2 (L/h)", *rows]))
    assert run_json("uniformity", path)["n"] == len(TRUE_FLOWS)


@pytest.mark.parametrize(
    "text",
    [
        "Hora;Caudal (L/h)\n9:00;2,4\n9:03;3,6\n9:06;3,6\n9:09;4,8\n",
        "Tiempo de aforo: 1 min\nGotero;Hora;Volumen (mL)\n1;9:00;40\n2;9:03;60\n3;9:06;60\n4;9:09;80\n",
        "Emitter,Time (s),Time (min),Volume (mL)\n1,30,2,100\n2,40,1,100\n3,40,1,100\n4,15,1,100\n",
    ],
)
def test_times_of_day_and_times_in_two_columns(sheet, text):
    result = run_json("uniformity", sheet(text))
    assert (result["n"], result["mean_lph"]) == approx((4, 3.6))


def test_columns_that_differ_alike_at_every_pressure_are_emitters(sheet):
    path = sheet("Pressure (kPa),q1 (L/h),q2 (L/h)\n25,1.9,2.1\n100,3.8,4.2\n225,5.7,6.3\n")
    assert run_json("fit", path)["manufacturing_cv"] == approx(0.05 * 2**0.5)


def test_two_points_give_a_curve_but_no_interval(sheet):
    fit = run_json("fit", sheet("Pressure (kPa),Flow (L/h)\n25,2\n100,4\n"))
    assert (fit["exponent"], fit["k_lph_at_1_kpa"]) == approx((0.5, 0.4))
    assert (fit["exponent_interval"], fit["r2"]) == (None, None)


def test_a_total_that_the_catches_do_not_give_is_pointed_out(sheet):
    warnings = run_json("uniformity", sheet(VOLUMES + "Total,300\n"))["warnings"]
    assert any("B6 is 300, but the catches above it give 240" in warning for warning in warnings)


def test_too_many_tables_are_refused(sheet):
    assert "limit of 2,000 tables" in refusal("uniformity", sheet((VOLUMES + "\n") * 2001))
