"""Slips in the sheet of a series are refused or pointed out, and the remedy that is offered works."""

import random

import pytest
from pytest import approx

from dripbench.files.series.sheet import read_trials
from dripbench.messages.errors import InputError
from dripbench.sheets.options import Options
from dripbench.sheets.reading import read_sheet

LPH = 1e-3 / 3600
EMITTERS = [(t, lateral, e) for t in ("well", "pond") for lateral in (1, 2) for e in (1, 2, 3)]
HEADER = "treatment,lateral,emitter,hours,flow (L/h)"


def flow(emitter, share=1):
    return round((2 + EMITTERS.index(emitter) / 100) * share, 3)


def rows(when, share=1, more=""):
    return [f"{t},{lat},{e},{when},{flow((t, lat, e), share)}{more}" for t, lat, e in EMITTERS]


def long(*visits, header=HEADER):
    return "\n".join([header, *(row for visit in visits for row in visit)])


def wide(*headings, title="Flow (L/h)"):
    lines = [title, ",".join(["treatment,lateral,emitter", *headings])]
    for emitter in EMITTERS:
        flows = [flow(emitter, 1 - number**2 / 10) for number in range(len(headings))]
        lines.append(",".join(map(str, [*emitter, *flows])))
    return "\n".join(lines)


def flushed(last):
    """Return sheets whose `last` visit follows a flushing at 600 h."""
    before = [rows(0, more=",before"), rows(600, 0.6, ",before")]
    return [
        long(rows("0 h"), rows("600 h", 0.6), rows(f"{last} h after flushing", 0.9)),
        long(rows(0), rows(600, 0.6), rows(last, 0.9)),
        long(rows(0), rows(600, 0.6), rows(last, 0.601)),
        long(rows(0), rows(600, 0.6), rows(last, 0.9, ",flushed"), header=HEADER + ",notes"),
        long(*before, rows(last, 0.9, ",after"), header=HEADER + ",flushing"),
        wide("0 h (L/h)", "600 h (L/h)", f"{last} h after flushing (L/h)"),
    ]


def names(trials):
    return [trial.name for trial in trials]


def treatments(trials):
    return {catch.treatment for trial in trials for catch in trial.catches}


def warnings(trials):
    return " ".join(map(str, trials[0].sheet_warnings))


@pytest.fixture
def read(sheet):
    return lambda text, **options: read_trials(sheet(text), Options.parse(**options))


@pytest.mark.parametrize(("slip", "mended"), list(zip(flushed(600), flushed(600.5), strict=True)))
def test_a_catch_after_flushing_needs_a_later_time(read, slip, mended):
    with pytest.raises(InputError, match="slightly later time"):
        read(slip)
    trials = read(mended)
    assert names(trials) == ["0 h", "600 h", "600.5 h"]
    assert treatments(trials) == {"well", "pond"}


def test_repeats_at_every_visit_are_refused_only_if_they_differ_systematically(read):
    assert not warnings(read(long(rows(0), rows(0, 1.001), rows(600, 0.6), rows(600, 0.601))))
    with pytest.raises(InputError, match="slightly later time"):
        read(long(rows(0), rows(0, 1.001), rows(600, 0.6), rows(600, 0.9)))


def test_numbered_repeats_may_be_at_one_visit(read):
    visits = [rows(0, more=",1"), rows(600, 0.6, ",1"), rows(600, 0.601, ",2")]
    trials = read(long(*visits, header=HEADER + ",repeat"), role="repeat=repeat")
    assert [len(trial.catches) for trial in trials] == [12, 24]


def test_two_labels_of_one_time_on_other_laterals_get_a_warning(read):
    trials = read(long(rows("0 h"), rows("600 h")[:6], rows("600 h after flushing")[6:]))
    assert "were taken as one visit" in warnings(trials)


def test_before_and_after_are_treatments_once_the_user_says_so(read):
    visits = [rows(hours, more=f",{side}") for hours in (0, 600) for side in ("before", "after")]
    text = long(*visits, header=HEADER + ",filter")
    with pytest.raises(InputError, match="filter=treatment"):
        read(text)
    assert len(treatments(read(text, role="filter=treatment"))) == 4


def test_a_treatment_may_begin_later(read):
    assert treatments(read(long(rows(0)[:6], rows(300), rows(600)))) == {"well", "pond"}


def test_a_pressure_holds_only_for_its_own_visit_and_treatment(read):
    first = [rows(0, more=",100")[0], *rows(0)[1:]]
    trials = read(long(first, rows(600), header=HEADER + ",pressure (kPa)"))
    assert [catch.pressure for catch in trials[0].catches] == [100e3] * 6 + [None] * 6
    assert {catch.pressure for catch in trials[1].catches} == {None}


def test_repetitions_with_no_laterals_are_asked_about_however_well_they_agree(read):
    lines = [
        f"well,{r},{e},{h},{1.7 + e / 10 + r / 1000:.3f}"
        for h in (0, 600)
        for r in (1, 2, 3)
        for e in range(1, 9)
    ]
    text = long(lines, header=HEADER.replace("lateral", "replicate"))
    with pytest.raises(InputError, match=r"replicate=lateral.*replicate=repeat"):
        read(text)
    assert len({catch.lateral for catch in read(text, role="replicate=lateral")[0].catches}) == 3
    assert len({catch.lateral for catch in read(text, role="replicate=repeat")[0].catches}) == 1


def test_a_visit_that_is_out_of_order_and_far_is_refused(read):
    with pytest.raises(InputError, match="2025-02-15"):
        read(wide("15/11/2025", "15/12/2025", "15/01/2026", "15/02/2025"))


@pytest.mark.parametrize(
    ("headings", "named"),
    [
        ("0 h,200 h,400 h,60 h", "60 h"),
        ("0 h,200 h,400 h,6000 h", "6000 h"),
        ("15/11/2024,15/12/2025,15/01/2026", "2024-11-15"),
    ],
)
def test_a_visit_that_is_out_of_order_or_far_is_named(read, headings, named):
    assert named in warnings(read(wide(*headings.split(","))))


def test_visits_may_be_reversed_or_shuffled(read):
    assert not warnings(read(wide("600 h", "400 h", "200 h", "0 h")))
    shuffled = [row for hours in (0, 200, 400, 600) for row in rows(hours)]
    random.Random(1).shuffle(shuffled)
    assert not warnings(read(long(shuffled)))


@pytest.mark.parametrize(
    ("visits", "is_told"),
    [
        ("T0,T1,T2", False),
        ("Noviembre,Diciembre,Enero", False),
        ("T1,T2,T3", True),
        ("Siembra,Floración,Cosecha", True),
        ("Inicial,Floración,Final", False),
        ("Inicial,Intermedio,Final", False),
        ("Initial,Middle,Final", False),
    ],
)
def test_named_visits_keep_the_sheets_order(read, visits, is_told):
    visits = visits.split(",")
    across = wide(*visits)
    if is_told:
        with pytest.raises(InputError, match="row 2=hours"):
            read(across)
    else:
        assert names(read(across)) == visits
    assert names(read(across, role="row 2=hours")) == visits

    down = long(*map(rows, visits), header=HEADER.replace("hours", "stage"))
    assert names(read(down, role="stage=hours")) == visits


def test_named_visits_in_no_one_order_are_refused(read):
    with pytest.raises(InputError, match="same order"):
        read(
            long(rows("March")[:3], rows("April"), rows("March")[3:], header=HEADER.replace("hours", "month"))
        )


def test_a_lateral_is_the_same_with_or_without_its_letter(read):
    lettered = [row.replace("well,", "well,L").replace("pond,", "pond,L") for row in rows(0)]
    trials = read(long(lettered, rows(600)))
    assert {catch.lateral for trial in trials for catch in trial.catches} == {"L1", "L2"}


@pytest.mark.parametrize(
    "title",
    [
        "Catch time: 3 min (6 min at 600 h)",
        "Catch time: 3 min; 6 min at 600 h",
        "Catch time: 3 or 6 min",
        "Catch time: 3 min\nAt 600 h: 6 min",
    ],
)
def test_two_catch_times_do_not_pass_as_one(read, title):
    with pytest.raises(InputError, match="More than one catch time"):
        read(wide("0 h", "600 h", title=f'Volumes in mL\n"{title}"'.replace("min\n", 'min"\n"')))


def test_a_headings_catch_time_stands_over_the_title(read):
    trials = read(wide("0 h", "600 h (mL in 6 min)", title="Volumes in mL\nCatch time: 3 min"))
    assert [trial.catches[0].flow / LPH for trial in trials] == approx([2 * 0.02, 1.8 * 0.01])


def test_a_treatment_may_be_called_minimum(read):
    assert treatments(read(long(rows(0), rows(600)).replace("pond", "Minimum"))) == {"well", "Minimum"}


def test_one_visit_of_a_series_is_not_taken_for_blocks(sheet):
    with pytest.raises(InputError, match="dripbench series"):
        read_sheet(sheet(long(rows(0), rows(600))), Options.parse(select="hours=600"))
