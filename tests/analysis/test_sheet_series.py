"""One experiment, laid out in many ways, gives the catches that it was written from."""

import datetime
from dataclasses import replace
from pathlib import Path

import pytest
from pytest import approx

from dripbench.files.series.sheet import read_trials
from dripbench.messages.errors import InputError
from dripbench.sheets.explanation import explain_groups
from dripbench.sheets.options import Options
from dripbench.sheets.roles.names import Role
from support.layouts.series import (
    FLOWS,
    HOURS,
    LATERALS,
    TREATMENTS,
    in_spanish_csv,
    long,
    save_workbook,
    visit,
    wide,
)

LPH = 1e-3 / 3600
ROW = "{t},{lat},{when},{e},{q}"
LABELS = "treatment,lateral,emitter,"
DATES = [datetime.date(2026, 3, 1), datetime.date(2026, 3, 15), datetime.date(2026, 4, 1)]
PLANTED = {(number, t, str(lateral), str(emitter)): q for (number, t, lateral, emitter), q in FLOWS.items()}


def by_column(time="hours", *, times=HOURS, treatment="treatment", lateral="lateral"):
    return long(f"{treatment},{lateral},{time},emitter,flow (L/h)", ROW, times=times)


def by_headings(headings):
    return wide("Flow (L/h)\n" + LABELS + headings)


def by_captions(caption):
    return "\n".join(caption.format(hours) + "\n" + visit(number) for number, hours in enumerate(HOURS))


def flows(trials):
    return {
        (number, catch.treatment, catch.lateral, catch.emitter): round(catch.flow / LPH, 6)
        for number, trial in enumerate(trials)
        for catch in trial.catches
    }


def laterals(trials):
    return {(catch.treatment, catch.lateral) for catch in trials[0].catches}


def warnings(trials):
    return " ".join(map(str, trials[0].sheet_warnings))


@pytest.fixture
def read(sheet):
    return lambda text, **options: read_trials(sheet(text), Options.parse(**options))


IN_HOURS = {
    "a column": by_column(),
    "a column of running time": by_column("Tiempo de operación (h)"),
    "a column with units": by_column(times=("Inicial", "100 h", "200 h")),
    "a factor by its word": by_column(treatment="Agua"),
    "a factor with no known word": by_column(treatment="finca"),
    "headings": by_headings("0 h,100 h,200 h"),
    "Spanish headings": in_spanish_csv(by_headings("Hora 0,Hora 100,Hora 200")),
    "t equals": by_headings("t=0,t=100,t=200"),
    "bare numbers": by_headings("0,100,200"),
    "an initial flow": by_headings("Initial flow,Flow at 100 h,Flow after 200 h"),
    "a visit to come": by_headings("0 h,100 h,200 h,300 h"),
    "numbers under their name": wide("Flow (L/h)\n,,,Horas de operación,,\n" + LABELS + "0,100,200"),
    "repeats": wide("Flow (L/h)\n,,,0 h,,100 h,,200 h,\n" + LABELS + "R1,R2,R1,R2,R1,R2", "{q},{q}"),
    "volumes and times": wide(
        ",,,0,,100,,200,\n" + LABELS + ",".join(["volume (mL),time (min)"] * 3), "{ml},3"
    ),
    "two times": long(
        "Tratamiento,Lateral,Tiempo (h),Gotero,Volumen (mL),Tiempo (min)", "{t},{lat},{when},{e},{ml},3"
    ),
    "no column of emitters": long("treatment,lateral,hours,flow (L/h)", "{t},{lat},{when},{q}"),
    "a footer": by_headings("0 h,100 h,200 h") + "Mean,,,2.0,1.9,1.8\nDra (%),,,100,95,90\n",
    "bare captions": by_captions("{} h"),
    "worded captions": by_captions("Evaluación a las {} horas"),
}


@pytest.mark.parametrize("layout", IN_HOURS)
def test_hours_are_read(read, layout):
    trials = read(IN_HOURS[layout])

    assert [trial.hours for trial in trials] == [0, 100, 200]
    assert flows(trials) == PLANTED


def test_the_sample_of_clogging_has_three_visits_of_nine_laterals():
    trials = read_trials(Path(__file__).parent / "jobs" / "clogging.csv", Options())

    assert [(trial.hours, len(trial.catches)) for trial in trials] == [(0, 108), (200, 108), (400, 108)]
    assert len(laterals(trials)) == 9


def test_visits_come_in_order_of_time(read):
    assert [trial.hours for trial in read(by_headings("200 h,0 h,100 h"))] == [0, 100, 200]


def test_only_numbers_with_no_unit_get_a_warning(read):
    assert "taken as hours" in warnings(read(IN_HOURS["bare numbers"]))
    assert warnings(read(IN_HOURS["headings"])) == ""


@pytest.mark.parametrize(
    "written",
    [
        ("2026-03-01", "2026-03-15", "2026-04-01"),
        ("01/03/2026", "15/03/2026", "01/04/2026"),
        ("3/1/26", "3/15/26", "4/1/26"),
        ("1-mar-2026", "15 de marzo de 2026", "1-abr-26"),
        ("46082", "46096", "46113"),
    ],
)
def test_dates_are_read_down_and_across(read, written):
    for text in (by_column("fecha", times=written), by_headings(",".join(written))):
        trials = read(text)

        assert [trial.date for trial in trials] == DATES
        assert flows(trials) == PLANTED


def test_a_workbooks_own_dates_are_read(tmp_path):
    path = save_workbook(tmp_path / "book.xlsx", {"Data": by_headings(",".join(map(str, DATES)))})

    assert [trial.date for trial in read_trials(path, Options())] == DATES


def test_a_visit_may_take_some_days(read):
    starts = ("2026-03-0", "2026-03-1", "2026-04-0")
    trials = read(
        long("date,treatment,lateral,emitter,flow (L/h)", "{when}{lat},{t},{lat},{e},{q}", times=starts)
    )

    assert flows(trials) == PLANTED


def test_the_hours_of_each_day_do_not_time_the_visits(read):
    trials = read(
        long("date,Horas de riego," + LABELS + "flow (L/h)", "{when},4,{t},{lat},{e},{q}", times=DATES)
    )

    assert [(trial.date, trial.hours) for trial in trials] == [(date, None) for date in DATES]


@pytest.mark.parametrize("names", [("Day 0", "Day 30", "Day 100"), ("Semana 1", "Semana 2", "Semana 10")])
def test_days_and_weeks_are_not_made_hours_of_running(read, names):
    trials = read(by_headings(",".join(names)))

    assert [(trial.name, trial.hours, trial.date) for trial in trials] == [
        (name, None, None) for name in names
    ]
    assert flows(trials) == PLANTED


def test_initial_comes_before_final(read):
    trials = read(
        "treatment,lateral,Caudal final (L/h),Caudal inicial (L/h)\nA,1,1.5,2.0\nA,2,1.7,2.1\nA,3,1.6,2.2\n"
    )

    assert [trial.catches[0].flow / LPH for trial in trials] == approx([2.0, 1.5])


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (by_column(times=(0, 500, "1.000")), {}),
        (by_headings("0 h,500 h,1.000 h"), {}),
        (in_spanish_csv(by_headings("0 h,X h,Y h")).replace("X", "1.000").replace("Y", "2.000"), {}),
        (by_column(times=(0, '"1,000"', '"2,000"')), {"decimal": "point"}),
    ],
    ids=["a column", "headings", "beside decimal commas", "with the option"],
)
def test_a_thousand_hours_are_not_one(read, text, options):
    assert 1000 in [trial.hours for trial in read(text, **options)]


def test_hours_of_running_are_never_the_catch_time(read):
    volumes = wide("Volumes in mL\n" + LABELS + "0.5 h,1 h,2 h", "{ml}")

    with pytest.raises(InputError, match="--duration"):
        read(volumes)
    assert flows(read(volumes, duration="3 min")) == PLANTED


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        (by_column("date", times=("01/03/2026", "01/04/2026", "01/05/2026")), "2026-03-01 or 2026-01-03"),
        (by_column("date", times=("15/03/2026", "04/15/2026", "01/05/2026")), "has the day first"),
        (by_column("date", times=("1-mar", "15-mar", "1-abr")), "day, month and year"),
        (by_column(times=(0, "1.000", "2.000")), "as in 1000"),
        (by_column(times=(0, 100, "2OO")), "does not say when"),
        (by_headings("Initial,100 h,Final"), "timed in different ways"),
        (by_headings("1,2,3"), '"row 2=hours"'),
        (by_headings("0 h,100 h,100 h"), "same heading"),
        (wide("Volumes in mL\n" + LABELS + "10 min,20 min,30 min", "{ml}"), '"row 2=hours"'),
        (visit(0), "Nothing says when"),
        (by_column(lateral="Repetición"), '"Repetición=lateral"'),
        (by_column(lateral="unit"), '"unit=lateral"'),
        (by_column(lateral="zone"), '"zone=lateral"'),
        (long("treatment,hours,emitter,flow (L/h)", "{t},{when},{e},{q}"), "add a column that names them"),
        (by_column().replace("1.86", "18600"), "Check it and its unit"),
    ],
    ids=lambda value: value if len(value) < 40 else "",
)
def test_a_doubt_is_refused_with_its_remedy(read, text, remedy):
    with pytest.raises(InputError) as refusal:
        read(text)
    assert remedy in str(refusal.value)


def test_repetitions_are_laterals_once_the_user_says_so(read):
    assert flows(read(by_column(lateral="Repetición"), role="Repetición=lateral")) == PLANTED


def test_each_block_of_a_treatment_is_one_replicate(read):
    expected = {(treatment, f"bloque {number}") for treatment in TREATMENTS for number in LATERALS}

    assert laterals(read(by_column(lateral="bloque"))) == expected


def test_emitters_with_no_lateral_are_never_made_laterals(read):
    trials = read(long("treatment,hours,flow (L/h)", "{t},{when},{q}"))

    assert laterals(trials) == {("well", "1"), ("effluent", "1")}


def test_a_sheet_may_have_one_mean_for_each_lateral_and_no_treatments(read):
    trials = read("lateral,hours,mean flow (L/h)\n1,0,2.0\n2,0,2.1\n1,100,1.8\n2,100,1.7\n")

    assert flows(trials) == {
        (0, "All", "1", "1"): 2.0,
        (0, "All", "2", "1"): 2.1,
        (1, "All", "1", "1"): 1.8,
        (1, "All", "2", "1"): 1.7,
    }


def test_two_factors_make_one_treatment_even_if_laterals_are_numbered_through(read):
    trials = read(long("water,model,lateral,hours,emitter,flow (L/h)", "{t},M{lat},{n},{when},{e},{q}"))

    assert {treatment for treatment, _lateral in laterals(trials)} == {
        f"{water}, M{model}" for water in TREATMENTS for model in LATERALS
    }


@pytest.mark.parametrize(
    "names",
    [
        ("Low pressure", "High pressure"),
        ("Dosis media", "Dosis alta"),
        ("Caudal bajo", "Caudal alto"),
        ("Control", "Cloro 2 mg/L"),
        ("100 kPa", "50 kPa"),
        ("Flush 7 days", "Flush 14 days"),
    ],
)
def test_a_treatment_may_have_any_name(read, names):
    for text in (IN_HOURS["a column"], IN_HOURS["headings"]):
        trials = read(text.replace("well", names[0]).replace("effluent", names[1]))

        assert laterals(trials) == {(name, str(lateral)) for name in names for lateral in LATERALS}


def test_a_treatment_that_is_taken_for_a_statistic_gets_a_warning(read):
    assert "Total" in warnings(read(IN_HOURS["headings"].replace("effluent", "Total")))


def test_slips_of_spelling_are_mended_or_warned_of(read):
    assert flows(read(by_column().replace("well,2", "Well.,2", 1))) == PLANTED
    assert '"efluent"' in warnings(read(by_column().replace("effluent", "efluent", 1)))


@pytest.mark.parametrize(
    "text",
    [
        wide(",,,0 h,,100 h,,200 h,\n" + LABELS + ",".join(["Q (L/h),P (kPa)"] * 3), "{q},{p}"),
        by_headings("0 h (100 kPa),100 h (101 kPa),200 h (102 kPa)"),
        by_headings("0 h,100 h,200 h") + "Pressure (kPa),,,100,101,102\n",
        long(
            "treatment,lateral,hours,pressure (kPa),emitter,flow (L/h)",
            ROW,
            times=("0,100", "100,101", "200,102"),
        ),
    ],
    ids=["beside each catch", "in the headings", "in a row", "in a column"],
)
def test_pressures_go_with_their_catches(read, text):
    trials = read(text)

    assert [{round(catch.pressure) for catch in trial.catches} for trial in trials] == [
        {1e5},
        {101e3},
        {102e3},
    ]
    assert flows(trials) == PLANTED


def test_pressures_with_no_unit_get_a_warning(read):
    trials = read(long("treatment,lateral,hours,emitter,flow (L/h),pressure", ROW + ",100"))

    assert "--pressure-unit" in warnings(trials)


def test_worksheets_may_be_visits_or_treatments(tmp_path):
    visits = {f"{hours} h": visit(number) for number, hours in enumerate(HOURS)}
    visits["300 h"] = "treatment,lateral,emitter,flow (L/h)\nwell,1,1\nwell,1,2"
    both = {f"{t} {hours} h": visit(number, t) for t in TREATMENTS for number, hours in enumerate(HOURS)}
    dated = {f"Hoja{number}": f"Date: {date}\n" + visit(number) for number, date in enumerate(DATES)}

    for tables in (visits, both, dated):
        assert flows(read_trials(save_workbook(tmp_path / "book.xlsx", tables), Options())) == PLANTED


def test_a_worksheet_of_means_is_no_treatment(tmp_path):
    means = "Flow (L/h)\ntreatment,0 h,100 h,200 h\nwell,2.0,1.9,1.9\neffluent,2.1,1.8,1.6"
    path = save_workbook(tmp_path / "book.xlsx", {"Datos": IN_HOURS["headings"], "Hoja2": means})

    with pytest.raises(InputError, match="--select Datos"):
        read_trials(path, Options())
    assert flows(read_trials(path, Options(select=("Datos",)))) == PLANTED


def test_the_sheet_of_one_named_visit_needs_no_time(sheet):
    [trial] = read_trials(sheet(visit(0)), Options(likely="new"))

    assert (trial.hours, trial.date, len(trial.catches)) == (None, None, 24)


def test_a_series_is_explained_without_a_refusal(sheet):
    options = replace(Options(), over_time=True)
    explanation = explain_groups(sheet(by_headings("Hora 0,Hora 100,Hora 200")), options, read_trials)

    assert explanation.refusal is None
    assert (explanation.rows[2][3].role, explanation.rows[3][3].role) == (Role.HOURS, Role.CATCH)
