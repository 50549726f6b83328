"""What a block's sheet says beside its catches is never passed over where it would change the answer."""

import pytest
from pytest import approx

import dripbench
from dripbench.errors import InputError

PLACES = ("Primero", "1/3", "2/3", "Último")


@pytest.fixture
def read(tmp_path):
    def read_lines(*lines, **options):
        path = tmp_path / "orchard.csv"
        path.write_text("\n".join(lines), encoding="utf-8")
        return dripbench.field_sheet(path, **options)

    return read_lines


def volume(lateral, place):
    return 215 - 3 * lateral - 5 * place + lateral * place % 4


def rows(form="{lateral};{place};{volume};3", laterals=4, names="12"):
    return [
        form.format(lateral=lateral + 1, place=place, volume=volume(lateral, at), half=names[lateral >= 4])
        for lateral in range(laterals)
        for at, place in enumerate(PLACES)
    ]


def long(heading="Volumen (mL)"):
    return [f"Lateral;Planta;{heading};Tiempo (min)", *rows()]


def grid():
    body = [";".join([name, *(str(volume(row, at)) for at in range(4))]) for row, name in enumerate(PLACES)]
    return ["Tiempo de aforo:;3 min", "", "Volumen (mL)", ";".join(["Lateral", *PLACES]), *body]


@pytest.mark.parametrize(
    "words",
    [
        "Volumen en 1 m de cinta (mL)",
        "Volumen por metro (mL)",
        "Volumen en un metro (mL)",
        "Volumen de 5 goteros (mL)",
        "Volume per 10 emitters (mL)",
        "Catch from 3 ft of tape (mL)",
        "Volumen (mL) de dos goteros juntos",
    ],
)
def test_a_catch_of_several_emitters_is_refused(read, words):
    for lines in (long(words), [words, "", *long()], [*long(), "", f"Nota: {words}"]):
        with pytest.raises(InputError, match="length of tape"):
            read(*lines)
    with pytest.raises(InputError, match="length of tape"):
        read(*long(words), unit="mL")


@pytest.mark.parametrize(
    "title",
    [
        "Aforo de 16 goteros",
        "Volumen de 4 goteros por lateral",
        "Cinta de 5 L/h por metro",
        "Caudal por metro:;5",
        "Caudal nominal por metro",
        "Aforos cada 10 m",
        "Caudal a 10 m de la entrada",
        "Aforo en 100 m de lateral",
        "3 goteros por metro",
        "Lavado de 5 min",
        "Aforo de 3 min, después de 10 min de riego",
        "Lat. 33° 5' 10\"",
    ],
)
def test_other_titles_are_no_obstacle(read, title):
    assert len(read(title, "", *long()).blocks[0].plants) == 16


@pytest.mark.parametrize(
    "remark",
    ["Nota: el último lateral se aforó durante 6 min", "Lateral 4: 6 minutos", "Ojo, el 4 fue con 90 s"],
)
@pytest.mark.parametrize("table", [grid, long])
def test_another_catch_time_is_asked_about(read, table, remark):
    with pytest.raises(InputError, match="column"):
        read(*table(), "", remark)


def test_a_given_time_leaves_a_warning(read):
    [block] = read(*grid(), "", "Lateral 4: 6 minutos", duration="3 min").blocks
    assert any("6 minutos" in str(warning) for warning in block.warnings)


@pytest.mark.parametrize("remark", ["Nota: el último lateral tenía una fuga", "Último lateral con fuga"])
def test_a_footnote_is_no_lateral(read, remark):
    [block] = read(*grid(), "", remark).blocks
    assert not any("fuga" in str(note) for note in (*block.uniformity.notes, *block.warnings))


@pytest.mark.parametrize("heading", ["Operación", "Set", "Equipo", "Riego", "Variedad", "Obs"])
@pytest.mark.parametrize("names", ["12", "AB", ("Norte", "Sur")])
def test_a_column_that_groups_the_laterals_is_asked_about(read, heading, names):
    body = rows("{half};{lateral};{place};{volume};3", laterals=8, names=names)
    lines = [f"{heading};Lateral;Planta;Volumen (mL);Tiempo (min)", *body]
    with pytest.raises(InputError, match=f"{heading}=block"):
        read(*lines)
    assert len(read(*lines, role=f"{heading}=block").blocks) == 2
    assert len(read(*lines, role=f"{heading}=ignore").blocks) == 1


@pytest.mark.parametrize("heading", ["N° goteros", "Goteros/planta", "Emitters per plant", "Emitter count"])
def test_a_constant_count_of_emitters_is_asked_about(read, heading):
    lines = [f"Lateral;Planta;{heading};Volumen (mL);Tiempo (min)", *rows("{lateral};{place};4;{volume};3")]
    with pytest.raises(InputError, match="--emitters-per-plant 4"):
        read(*lines)
    assert read(*lines, role=f"{heading}=ignore", emitters_per_plant=4).blocks[0].emitters_per_plant == 4


@pytest.mark.parametrize(
    ("spacing", "area"),
    [
        ("4x3 m", 12),
        ("4 m x 3 m", 12),
        ("4X3m", 12),
        ("3,5 × 1,5 metros", 5.25),
        ("1.5 m x 30 cm", 0.45),
        ("20 by 10 ft", 200 * 0.3048**2),
    ],
)
def test_a_spacing_gives_the_area(read, spacing, area):
    assert read(*long(), plant_area=spacing).plant_area_m2 == approx(area)


@pytest.mark.parametrize("spacing", ["4x3", "4 m x 3", "4x3x2 m", "-4 x -3 m", "4 x 3 kg", "x", "400x300 m"])
def test_an_unclear_spacing_is_refused(read, spacing):
    with pytest.raises(InputError, match="plant_area"):
        read(*long(), plant_area=spacing)
