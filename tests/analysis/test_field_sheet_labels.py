"""Labels never pool two blocks, split a lateral or shift a plant without a word."""

import pytest

from dripbench.errors import InputError
from dripbench.evaluation.field.plants import plants_of
from dripbench.files.field.sheet import read_trials
from dripbench.files.places import share_along
from dripbench.sheets.options import Options

GRID = [(lateral, plant) for lateral in (1, 2, 3) for plant in (1, 2, 3, 4)]


@pytest.fixture
def read(tmp_path):
    def read_rows(header, rows, **options):
        path = tmp_path / "orchard.csv"
        lines = [header, *(",".join(map(str, row)) for row in rows)]
        path.write_text("\n".join(lines), encoding="utf-8")
        return read_trials(path, Options.parse(**options))

    return read_rows


def flow(lateral, plant, more=0):
    return round(4.6 - 0.13 * lateral - 0.21 * plant + 0.01 * more, 2)


@pytest.mark.parametrize("heading", ["Station", "Set", "Operación", "Unidad de riego"])
@pytest.mark.parametrize("names", ["AB", "12"])
def test_labels_under_an_unknown_word_are_asked_about(read, heading, names):
    rows = [(name, *spot, flow(*spot, more)) for more, name in enumerate(names) for spot in GRID]
    header = f"{heading},lateral,plant,flow (L/h)"
    with pytest.raises(InputError, match=f"{heading}=block"):
        read(header, rows)

    assert len(read(header, rows, role=f"{heading}=block")) == 2
    [trial] = read(header, rows, role=f"{heading}=emitter")
    assert {len(plant.emitters) for plant in plants_of(trial)} == {2}


@pytest.mark.parametrize(
    ("heading", "options", "emitters"),
    [
        ("Flow {} (L/h)", {}, 2),
        ("Caudal_{} (L/h)", {}, 2),
        ("Q {} (L/h)", {}, 2),
        ("Rep {} (L/h)", {}, 1),
        ("Flow {} (L/h)", {"columns_are": "repeats"}, 1),
        ("Station {} (L/h)", {"columns_are": "emitters"}, 2),
    ],
)
def test_lettered_columns_are_the_emitters_of_a_plant(read, heading, options, emitters):
    rows = [(*spot, flow(*spot), flow(*spot, (-1) ** spot[1])) for spot in GRID]
    [trial] = read(f"lateral,plant,{heading.format('A')},{heading.format('B')}", rows, **options)
    assert [len(plant.emitters) for plant in plants_of(trial)] == [emitters] * 12


def test_columns_under_an_unknown_word_are_asked_about(read):
    rows = [(*spot, flow(*spot), flow(*spot, (-1) ** spot[1])) for spot in GRID]
    header = "lateral,plant,Station A (L/h),Station B (L/h)"
    with pytest.raises(InputError, match="row 1=block"):
        read(header, rows)
    assert len(read(header, rows, role="row 1=block")) == 2


@pytest.mark.parametrize(
    ("header", "plant_count"),
    [
        ("position,A (L/h),B (L/h)", 3),
        ("Flow (L/h)\n,First,Middle,Last", 9),
        ("position,emitter 1 (L/h),emitter 2 (L/h),emitter 3 (L/h)", 3),
    ],
)
def test_columns_are_settles_a_doubt_about_columns(read, header, plant_count):
    rows = [("First", 4.1, 3.5, 3.9), ("Middle", 3.6, 4.2, 3.7), ("Last", 4.0, 3.7, 3.4)]
    rows = [row[: header.count(",") + 1] for row in rows]
    with pytest.raises(InputError):
        read(header, rows)
    assert len(plants_of(read(header, rows, columns_are="emitters")[0])) == plant_count
    assert len(plants_of(read(header, rows, columns_are="repeats")[0])) == 3


NUMBERINGS = [
    lambda lateral, plant: 4 * (lateral - 1) + plant,
    lambda lateral, plant: f"T{100 * lateral + plant}",
    lambda lateral, plant: 20 * plant + (lateral * plant) % 5,
]


@pytest.mark.parametrize("label", NUMBERINGS)
def test_plants_keep_their_own_labels(read, label):
    [trial] = read("lateral,plant,flow (L/h)", [(spot[0], label(*spot), flow(*spot)) for spot in GRID])
    read_back = [(plant.place, plant.place_index) for plant in plants_of(trial)]
    assert read_back == [(str(label(*spot)), spot[1] - 1) for spot in GRID]


@pytest.mark.parametrize("label", NUMBERINGS)
@pytest.mark.parametrize("lost", [(1, 1), (2, 1), (2, 3), (3, 4)])
@pytest.mark.parametrize("has_a_row", [False, True])
def test_a_lost_plant_leaves_a_gap(read, label, lost, has_a_row):
    spots = [spot for spot in GRID if has_a_row or spot != lost]
    rows = [(spot[0], label(*spot), "" if spot == lost else flow(*spot)) for spot in spots]
    [trial] = read("lateral,plant,flow (L/h)", rows)
    read_back = [(plant.lateral_index + 1, plant.place_index + 1) for plant in plants_of(trial)]
    assert read_back == [spot for spot in GRID if spot != lost]


def test_a_lost_plant_that_labels_do_not_show_is_asked_about(read):
    rows = [(1, "oak", 4.1), (1, "elm", 3.9), (1, "ash", 3.6), (2, "fig", 4.0), (2, "yew", 3.5)]
    with pytest.raises(InputError, match="empty catch"):
        read("lateral,plant,flow (L/h)", rows)
    [trial] = read("lateral,plant,flow (L/h)", [*rows[:4], (2, "gone", ""), rows[4]])
    assert [plant.place_index for plant in plants_of(trial)] == [0, 1, 2, 0, 2]


@pytest.mark.parametrize(
    ("names", "slip"),
    [
        (("Primero", "Medio", "Último"), "Ultimo"),
        (("Primero", "Medio", "Último"), "Final"),
        (("L1", "L2", "L3"), "L 3"),
        (("L1", "L2", "L3"), "Lateral 3"),
    ],
)
def test_a_lateral_may_be_spelt_in_two_ways(read, names, slip):
    rows = [[names[lateral - 1], plant, flow(lateral, plant)] for lateral, plant in GRID]
    rows[-2][0] = slip
    [trial] = read("lateral,plant,flow (L/h)", rows)
    assert {catch.lateral for catch in trial.catches} == set(names)


def test_a_block_may_be_spelt_in_two_ways(read):
    rows = [[name, *spot, flow(*spot)] for name in ("Río", "Loma") for spot in GRID]
    rows[5][0] = "Rio"
    assert [len(trial.catches) for trial in read("block,lateral,plant,flow (L/h)", rows)] == [12, 12]


@pytest.mark.parametrize(
    ("label", "share"),
    [
        ("Near the end", 1),
        ("Last from the inlet", 1),
        ("Último desde la entrada", 1),
        ("Far from the inlet", 1),
        ("Inlet end", 0),
        ("Primer tercio", 1 / 3),
        ("Primer cuarto", 1 / 4),
        ("Emitter 5, near the inlet", None),
    ],
)
def test_the_words_for_places(label, share):
    assert share_along(label) == share
