"""Every route that takes a campaign or a trial, given one of a kind that is read from sheets."""

import io
import json
import zipfile

import pytest

import dripbench
from dripbench.kinds import find_kind
from dripbench.results.schema import json_model
from dripbench_station.trials import archive
from support import api as support
from support.compare import leaves
from support.programs import ROOT
from support.sheet_campaigns import assert_same_campaign

KINDS = ("field", "emitter", "series")


def upload(api, files):
    answer = api.client.post("/api/campaigns/upload", files=[("files", named) for named in files.items()])
    assert answer.status_code == 201, answer.text
    return answer.json()


def files_of(kind):
    return {path.name: path.read_bytes() for path in (ROOT / "examples" / kind).iterdir()}


def example(kind):
    return dripbench.load_campaign(ROOT / "examples" / kind / "campaign.toml")


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    with support.api(tmp_path_factory.mktemp("kinds") / "station.db") as api:
        yield api


@pytest.fixture(scope="module", params=KINDS)
def stored(request, api):
    imported = upload(api, files_of(request.param))
    assert imported["kind"] == request.param
    return api.get(f"/campaigns/{imported['id']}")


def test_it_is_listed_with_its_kind_and_its_trials(api, stored):
    (listed,) = [each for each in api.get("/campaigns") if each["id"] == stored["id"]]
    original = example(stored["kind"])
    assert (listed["kind"], listed["simulated"], listed["finished"]) == (stored["kind"], True, len(original))
    assert [trial["name"] for trial in stored["trials"]] == [trial.name for trial in original]

    trial = api.get(f"/trials/{stored['trials'][0]['id']}")
    catches = [entry["data"]["values"] for entry in trial["entries"] if entry["data"]["table"] == "catches"]
    assert [catch["flow"] for catch in catches] == [catch.flow for catch in original[0].catches]
    assert len(trial["entries"]) == stored["trials"][0]["measurements"]
    assert (trial["kind"], trial["lateral"], trial["procedure"]) == (stored["kind"], None, None)


def test_its_results_are_those_of_its_files_and_are_what_their_model_says(api, stored):
    answer = api.get(f"/campaigns/{stored['id']}/results?lang=es")
    assert answer == dripbench.evaluate(example(stored["kind"])).to_dict("es")
    model = json_model(find_kind(stored["kind"]).results)
    described = model.model_validate(answer).model_dump(mode="json")
    assert list(described) == list(answer)
    assert leaves(described).items() <= leaves(answer).items()


@pytest.mark.slow
def test_its_report_is_downloaded(api, stored):
    """Each kind takes one of the formats, since the route treats them all alike."""
    pytest.importorskip("typst")
    formats = {"field": ("xlsx", b"PK"), "emitter": ("pdf", b"%PDF"), "series": ("html", b"<!doctype html>")}
    file_format, first_bytes = formats[stored["kind"]]
    answer = api.client.get(f"/api/campaigns/{stored['id']}/report?format={file_format}&lang=es")
    assert answer.content.lower().startswith(first_bytes.lower())


def test_its_zip_is_imported_again_however_long_its_journal_is(api, stored, monkeypatch):
    packed = api.client.get(f"/api/campaigns/{stored['id']}/files").content
    with zipfile.ZipFile(io.BytesIO(packed)) as opened:
        journal = opened.read("journal.json")
    assert list(json.loads(journal)) == [trial["name"] for trial in stored["trials"]]

    monkeypatch.setattr(archive, "MOST_MEGABYTES", len(journal) / 2**20)
    assert upload(api, {"campaign.zip": packed})["kind"] == stored["kind"]
    assert_same_campaign(archive.unpack({"campaign.zip": packed}), example(stored["kind"]))


def test_nothing_can_be_entered_or_corrected(api, stored):
    trial = f"/trials/{stored['trials'][0]['id']}"
    before = api.get(trial)
    requests = [
        ("PATCH", f"/campaigns/{stored['id']}", {"title": "new"}),
        ("PUT", f"{trial}/calibrations", {}),
        ("PUT", f"{trial}/entries/new", {"item": "catches-1", "data": {"kind": "removed"}}),
        ("PUT", f"{trial}/entries/catches-1", {"item": "x", "data": {"kind": "finish", "time_ms": 1}}),
    ]
    for method, path, body in requests:
        assert "cannot be changed on the station" in api.refusal(method, path, body)
    assert api.get(trial) == before


def test_an_emitter_file_may_come_with_the_campaign_file(api):
    campaign = 'kind = "field"\nsheet = "orchard-simulated.csv"\nemitter.file = "emitter.toml"\n'
    emitter_file = (ROOT / "examples/design/emitter.toml").read_bytes()
    imported = upload(api, files_of("field") | {"campaign.toml": campaign, "emitter.toml": emitter_file})
    assert api.get(f"/campaigns/{imported['id']}")["emitter"]["exponent"] == 0.48


def test_a_row_cannot_be_entered_in_a_trial_on_a_lateral(api):
    (trial,) = api.get(f"/campaigns/{api.plan()}")["trials"]
    entry = {"item": "x", "data": {"kind": "row", "table": "catches", "values": {}}}
    api.refusal("PUT", f"/trials/{trial['id']}/entries/new", entry)
    assert api.get(f"/trials/{trial['id']}")["entries"] == []
