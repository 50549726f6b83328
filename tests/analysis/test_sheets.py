"""`dripbench uniformity`. Every sheet here holds four emitters of 2.4, 3.6, 3.6 and 4.8 L/h."""

import pytest
from pytest import approx

from support.programs import refusal, run, run_json

CV = (2.88 / 3) ** 0.5 / 3.6
PLAIN = "emitter,flow (L/h)\n1,2.4\n2,3.6\n3,3.6\n4,4.8\n"


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (PLAIN, []),
        (PLAIN.replace("\n", "\r"), []),
        (PLAIN + "5,\n6,NA\n\n,\nTotal,14.4\nStd dev,0.98\nMeasured in the morning\n", []),
        ("Caudal del lateral 2\n\nGotero Nº;Caudal (l/h)\n1;2,4\n2;3,6\n3;3,6\n4;4,8\n", []),
        ("flow_lph\n2,4\n3,6\n3,6\n4,8\n", []),
        ('"emitter","design flow (L/h)","flow (L/h)"\nA,4,"2,4"\nB,4,"3,6"\nC,4,"3,6"\nD,4,"4,8"\n', []),
        ("emitter\tflow mL/min\n1\t40\n2\t60\n3\t60\n4\t80\n", []),
        (
            "emitter,R1,R2,Mean\n1,19,21,20\n2,30,,30\n3,29,31,30\n4,40,40,40",
            ["--unit=mL", "--duration=30 s"],
        ),
        ("emitter,repeat,volume_ml,time_s\n1,1,30,60\n1,2,100,120\n2,1,60,60\n3,1,60,60\n4,1,40,30\n", []),
        ("emitter,flow\n1,2\n2,3.6\n3,3.6\n4,4.8\n01,2.8\n", ["--unit", "lph"]),
        ("40\n60\n60\n80\n", ["--unit", "mL", "--duration", "1 min"]),
        ("3,600\n2,400\n3,600\n4,800\n", ["--unit", "L/h"]),
        # Titles, and the time or the unit in them
        ("Tiempo de aforo: 30 seg;;\nTiempo de riego: 2 h\nEmisor;Vol. (ml)\n1;20\n2;30\n3;30\n4;40\n", []),
        ("Date,2026-05-04,Catch time (min),2\nUnits: mL\n\nNo.,Volume\n1,80\n2,120\n3,120\n4,160\n", []),
        ("Volumes caught in 1 minute (mL)\n40\n60\n60\n80\n", []),
        ("Tempo de coleta = 0:30 min\nGotejador\tVolume (mL)\n1\t20\n2\t30\n3\t30\n4\t40\n", []),
        ("emitter,mL/30 s\n1,20\n2,30\n3,30\n4,40\n", []),
        ("gotero;Volumen en 2 min (ml)\n1;80\n2;120\n3;120\n4;160\nTotal;480\nQ25;80\nCU;66,7\n", []),
        ("emitter,volume (mL)\n1,40\n2,60\n3,60\n4,80\nCatch time: 1 min\n", []),
        ("Catch time: 5 min\nemitter,volume (mL)\n1,40\n2,60\n3,60\n4,80\n", ["--duration", "60 s"]),
        # Headers of two rows
        ("emitter,volume,time\n,(mL),(s)\n1,40,60\n2,30,30\n3,60,60\n4,80,60\n", []),
        (
            "Emisor;Volumen (mL);;Tiempo "
            "(s);\n;R1;R2;R1;R2\n1;40;20;60;30\n2;60;30;60;30\n3;60;;60;\n4;80;80;60;60\n",
            [],
        ),
        (";Caudal (L h-1);\nEmisor;1;2\n1;2,3;2,5\n2;3,6;3,6\n3;3,6;3,6\n4;4,8;4,8\n", []),
        # Grids, and emitters told apart by their lateral
        ("Place,Hose 1 (mL),Hose 2 (mL),Total\nFirst,40,60,100\nLast,60,80,140\n", ["--duration", "1 min"]),
        ("Caudales en L/h\n;Primer emisor;Último emisor\nPrimer lateral;2,4;3,6\n1/3 lateral;3,6;4,8\n", []),
        ("Rep,E1,E2,E3,E4\n1,2.3,3.6,3.6,4.8\n2,2.5,3.6,3.6,4.8\n", ["--unit", "L/h"]),
        ("2.4\t3.6\n3.6\t4.8\n", ["--unit", "L/h", "--columns-are", "emitters"]),
        ("Pos,A,B\n1,2.4,3.6\n2,3.6,4.8\n", ["--unit", "L/h", "--columns-are", "emitters"]),
        ("lateral,emitter,flow (L/h)\nA,1,2.4\n,2,3.6\nMean,,3\nB,1,3.6\n,2,4.8\n", []),
        ("Lateral 1\nemitter,flow (L/h)\n1,2.4\n2,3.6\nLateral 2\nemitter,flow (L/h)\n1,3.6\n2,4.8\n", []),
        (
            "Posición;Caudal (L/h)\nPrimer emisor;2,4\n1/3 lateral;3,6\n2/3 lateral;3,6\nÚltimo emisor;4,8\n",
            [],
        ),
        ("trial,emitter,lph\na,1,2.4\na,2,3.6\na,3,3.6\na,4,4.8\nb,1,1\nb,2,1\n", ["--select", "A"]),
        # Other measures
        ("Container: 100 mL\nemitter,time (s)\n1,150\n2,100\n3,100\n4,75\n", []),
        (
            "emitter,T1 (mm:ss),T2 (mm:ss)\n1,2:30,2:30\n2,1:40,\n3,1:40,1:40\n4,1:15,1:15\n",
            ["--volume", "0.1 L"],
        ),
        ("emitter,peso (g)\n1,39.928\n2,59.892\n3,59.892\n4,79.8560\n", ["--duration", "1 min"]),
        ("emitter,catch (oz)\n1,1.352561\n2,2.028841\n3,2.028841\n4,2.705122\n", ["--duration", "1 min"]),
        ("emitter,volume (mL),time (s),flow (L/h)\n1,40,60,2.4\n2,60,60,3.6\n3,60,60,4\n4,80,60,4.80\n", []),
        ("emitter,volume (mL),flow (L/h)\n1,40,2.4\n2,60,3.6\n3,60,3.6\n4,80,4.8\n", []),
        ("emitter,flow\n1,2.4 L/h\n2,60 mL/min\n3,3.6L/h\n4,4.8 lph\n5,fuga\n", []),
        (
            "emitter;volume (mL)\n1;1.200\n2;1.800\n3;1 800\n4;2.400,0\n",
            ["--duration=30 min", "--decimal=comma"],
        ),
        ("flow (L/h)\n2.4\n3.6\n3.6\n4.8\n14.4\n", []),
        ("id,cosa\n1,2.4\n2,3.6\n3,3.6\n4,4.8\n", ["--column", "Cosa", "--unit", "L/h"]),
        # Other separators
        ("sep=;\nemitter;flow (L/h)\n1;2,4\n2;3,6\n3;3,6\n4;4,8\n", []),
        ("Emitter Volume (mL)\n1 120\n2 180\n3 180\n4 240\n", ["--duration", "3 min"]),
        ("| emitter | flow (L/h) |\n|---|---|\n| 1 | 2.4 |\n| 2 | 3.6 |\n| 3 | 3.6 |\n| 4 | 4.8 |\n", []),
    ],
)
def test_layouts(sheet, text, options):
    result = run_json("uniformity", sheet(text), *options)
    assert (result["n"], result["mean_lph"], result["cv"]) == approx((4, 3.6, CV))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252", "mac-roman", "cp850"])
def test_encodings(sheet, encoding):
    path = sheet(PLAIN.replace("emitter,flow", "Emissor,Vazão").replace("\n", "\r\n"), encoding)
    assert run_json("uniformity", path)["mean_lph"] == approx(3.6)


def test_a_file_in_two_encodings_is_refused(tmp_path):
    path = tmp_path / "sheet.csv"
    path.write_bytes("Vazão\n3.6\n".encode() + "2.4 ñ\n".encode("cp1252"))
    assert "line 3: This line is in another encoding" in refusal("uniformity", path)


def test_a_blocked_emitter_counts_and_an_empty_cell_does_not(sheet):
    result = run_json("uniformity", sheet(PLAIN + "5,0\n6,\n"))
    assert (result["n"], result["mean_lph"], result["du_lq"]) == approx((5, 14.4 / 5, 0))
    assert "Blocked emitters, counted as zero: 5." in result["warnings"]
    assert "Lines with a missing catch, which does not count: 7." in result["notes"]


def test_without_a_unit_there_are_ratios_and_a_reason(sheet):
    result = run_json("uniformity", sheet("40\n60\n60\n80\n"), "--design-flow", "4 L/h")
    assert (result["mean_lph"], result["reference"], result["cv"]) == (None, "mean", approx(CV))
    assert "no unit" in result["warnings"][0] and "--unit" in result["warnings"][0]
    assert any("design flow was not used" in warning for warning in result["warnings"])


def test_it_says_how_the_sheet_was_read(sheet):
    text = "Plot 7\nCatch time: 30 s\nPlace;Hose 1 (mL);Hose 2 (mL);Who\n"
    text += "First;20;blocked;A\nLast;leak;;B\nMiddle;30;31;B"
    assert run_json("uniformity", sheet(text))["notes"] == [
        "Catches read from: Hose 1 (mL), Hose 2 (mL). Unit: mL.",
        "Each of those columns holds other emitters.",
        "Emitters are told apart by: Place.",
        "Each catch lasted 30 s.",
        "Taken from line 2: 30 s.",
        "Columns not used: Who.",
        "Text in utf-8, separated by semicolons.",
        "Lines left out as titles, remarks or totals: 1, 2.",
        "A leak in place of an emitter, which does not count: Hose 1 (mL) / Last.",
        "Lines with a missing catch, which does not count: 5.",
        "These catches are of several laterals. "
        "To learn whether the emitters, the laterals or the manifold are at fault, use dripbench field.",
    ]


def test_a_likely_slip_is_pointed_out(sheet):
    assert "three times the usual flow: 5." in run("uniformity", sheet(PLAIN + "5,36\n")).stdout


def test_the_terminal_names_each_measure_and_the_reference(sheet):
    shown = run("uniformity", sheet(PLAIN), "--design-flow", "4 L/h", "--lang", "es").stdout
    (line,) = [line for line in shown.splitlines() if "Keller y Karmeli 1974" in line]
    assert "60.0" in line
    assert "caudal de diseño, 4 L/h" in shown


@pytest.mark.parametrize(
    ("text", "options", "place", "cause"),
    [
        (PLAIN.replace("4.8", "-4.8"), [], 'line 5, column "flow (L/h)"', "negative"),
        (PLAIN.replace("4.8", "4.8x"), [], "line 5", "not a number"),
        (PLAIN.replace("4.8", "inf"), [], "line 5", "not a number"),
        (PLAIN.replace("L/h", "kPa"), [], "line 1", '"kPa" is no unit'),
        (PLAIN.replace("4.8", "4,8"), [], "line 5", "more cells than the header"),
        (PLAIN + "Spare,3.1\n", [], "line 6", "names no emitter"),
        (PLAIN + "5 3.6\n", [], "line 6", "names no emitter"),
        ("flow\n3.1\n4.1\nMean\n3.3\n4.4\n", [], "line 5", "could be catches too"),
        (PLAIN + ",3.6\n", [], "line 6", "names no emitter"),
        (PLAIN, ["--unit", "gph"], "line 1", "more than one unit"),
        ("colour,emitter,flow\nA,1,3\nA,2,3\nB,1,4\n", [], "line 4", "also on line 2"),
        ("emitter,flow (gph),flow (L/h)\n1,1,3.6\n", [], "line 1", '--column "flow (gph)"'),
        ("emitter,mL,s,L/h\n1,60,60,3.6\n2,60,60,6.3\n", [], "line 3", "volume and time give 3.6"),
        ("Pos,1,2,3\n1,60,61,62\n2,63,64,65\n", ["--unit=mL"], "line 1", "--columns-are repeats or"),
        ("trial,emitter,lph\na,1,2\na,2,3\nb,1,1\n", [], 'column "trial"', "--select a"),
        ("Catch time: 1 min\nDuration: 30 s\nemitter,mL\n1,60\n", [], "line 3", "More than one catch time"),
        ("emitter,mL,time\n1,60,10:32\n", [], "line 2", "minutes or hours"),
        ("emitter,cost\n1,60\n2,61\n", [], "line 1", "--column cost"),
        ("Pressure\n200\n201\n", [], "line 1", "No header"),
        ("emitter,flow\n1,3 L/h\n2,3\n", [], "line 1", "some do not"),
        ("emitter,volume (mL),time\n1,60,1\n", [], 'column "time"', "unit in the heading"),
        ("emitter,volume (mL),time (s)\n1,60,0\n", [], "line 2", "0.1 s or more"),
        ("emitter,volume (mL),time (s)\n1,60,9\n", ["--duration", "1 min"], "line 1", "its own times"),
        ("emitter;volume (mL)\n1;980\n2;1.020\n", [], "line 3", "--decimal point or --decimal comma"),
        ("1,40\n2,60\n3,60\n4,80\n", [], "line 1", "No header"),
        ("1,40\n2,60\n3,60\n1,42\n2,61\n3,60\n", [], "line 1", "No header"),
        ("1 120\n2 118\n3 121\n", [], "line 1", "No header"),
        ("emitter,flow\n1,0\n2,0\n", [], "", "some water"),
        ("", [], "", "empty"),
        ("PK\3\4\0\0", [], "", "save it as CSV"),
        ("%PDF\0\1\2 and more", [], "", "not a text file"),
        pytest.param("3.6\n" * 100_001, [], "", "limit of 100,000 lines", id="too long"),
        pytest.param("3" * 6_000_000, [], "", "limit of 5 MB", id="too large"),
    ],
)
def test_a_mistake_names_the_file_the_place_and_the_cause(sheet, text, options, place, cause):
    path = sheet(text)
    message = refusal("uniformity", path, *options)
    assert message.startswith(str(path)) and place in message and cause in message


@pytest.mark.parametrize(
    ("option", "value"),
    [("--duration", "60"), ("--duration", "0 s"), ("--design-flow", "-4 L/h"), ("--emitters-per-plant", "0")],
)
def test_a_mistake_in_an_option_names_it(sheet, option, value):
    assert refusal("uniformity", sheet(PLAIN), f"{option}={value}").startswith(option)
