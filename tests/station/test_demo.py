import pytest
from pytest import approx

from dripbench.messages.language import use_language
from dripbench_station import demo
from dripbench_station.trials import campaigns
from support.compare import leaves
from support.programs import query, run_json


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("demo")


@pytest.fixture(scope="module")
def outcome(folder):
    return run_json("demo", "--headless", "-o", folder)


def test_the_report_recovers_what_was_simulated(outcome):
    intact, leaking = outcome["trials"]
    assert (intact["uniformity"]["n"], leaking["uniformity"]["n"]) == (83, 82)
    assert outcome["simulation"]["cv"] == approx(0.047)  # the study's, which the simulation is given
    assert [trial["uniformity"]["cv"] for trial in (intact, leaking)] == approx([0.047, 0.047], abs=0.002)
    assert intact["uniformity"]["mean_lph"] == approx(3.844, rel=0.002)

    leak = outcome["simulation"]["leak_flow_lph"]
    assert leak == approx(231.13, rel=0.03)  # the study's, which it is not given
    assert leaking["leak"]["flow_lph"] == approx(leak, rel=0.005)  # by the cups
    assert leaking["meter_less_emitters_lph"] == approx(leak, rel=0.005)  # by pulses, firmware and log
    assert leaking["leak"]["inlet_before_kpa"] == approx(2.096 * 98.0665, abs=0.2)
    assert leaking["pressure"]["water_temperature_c"] == approx(18)


def test_every_reading_is_stored_at_its_time_and_all_is_marked_simulated(outcome, folder):
    rows = query(folder / "station.db", "SELECT * FROM readings WHERE boot_id = 1 ORDER BY seq")
    (last,) = query(folder / "station.db", "SELECT ended_ms FROM trials WHERE id = 2")
    assert [row["seq"] for row in rows] == list(range(len(rows)))
    assert [row["time_ms"] - rows[0]["time_ms"] for row in rows] == approx(
        range(0, 500 * len(rows), 500), abs=1000
    )
    assert rows[-1]["time_ms"] == approx(last["ended_ms"], abs=1500)
    assert all(row["simulated"] for row in rows) and outcome["simulated"]
    assert "Simulated data" in (folder / "report.html").read_text(encoding="utf-8")


def test_the_exported_files_give_the_same_report(outcome, folder):
    written = run_json("export", "--db", folder / "station.db", "--campaign", 1, "-o", folder / "files")[
        "path"
    ]
    assert leaves(run_json("report", written)["trials"]) == approx(leaves(outcome["trials"]), abs=1e-7)


def test_the_live_demo_holds_a_simulated_example_of_each_kind_after_its_own_campaigns():
    with use_language("es"), demo.live() as running:
        demo.store_examples(running.station)
        listed = running.station.writer.call(campaigns.list_all)
    assert [campaign.kind for campaign in listed] == ["lateral", "lateral", "field", "emitter", "series"]
    assert [campaign.simulated for campaign in listed] == [False, False, True, True, True]
    assert listed[2].title == "Un huerto de tres bloques"


@pytest.mark.soak
def test_a_second_run_in_the_same_folder_adds_to_the_first(outcome, folder):
    again = run_json("demo", "--headless", "-o", folder)
    assert again["trials"][0]["meter_flow_lph"] == approx(outcome["trials"][0]["meter_flow_lph"], rel=0.001)
    first, second = query(
        folder / "station.db",
        "SELECT min(time_ms) AS start, max(time_ms) AS end FROM readings GROUP BY boot_id",
    )
    assert first["end"] < second["start"]
