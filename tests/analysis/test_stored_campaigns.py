"""The files of each kind, as the first release with that kind exported them, open in every later one."""

import pytest

from dripbench import load_campaign
from dripbench.model.emitter import EmitterCampaign
from dripbench.model.field import FieldCampaign
from dripbench.model.series import SeriesCampaign
from support.programs import ROOT
from support.sheet_campaigns import assert_same_campaign


def rows(fields, *values):
    return [dict(zip(fields.split(), row, strict=True)) for row in values]


NORTH = {
    "name": "North, upper",
    "simulated": True,
    "notes": ["El filtro está sucio."],
    "catches": rows(
        "lateral place emitter flow duration",
        ("First", "1/3", "A", "3.889 L/h", "3 min"),
        ("First", "1/3", "B", "0 L/h", None),
        ("007", "Último", None, "65 mL/min", "60 s"),
    ),
    "pressures": rows("lateral place pressure", ("First", "1/3", "1.2 bar")),
}
SOUTH = {
    "name": "=2",
    "simulated": True,
    "catches": rows("lateral place flow", ("1", "1", "4 L/h"), ("1", "2", "1 gph")),
    "end_pressures": rows("lateral end pressure", ("1", "inlet", "15 psi"), ("1", "far", "9 m")),
}
FIELD = FieldCampaign(
    title="Huerta",
    trials=[NORTH, SOUTH],
    emitter={"design_flow": "4 L/h", "exponent": 0.5, "per_plant": 1},
    plant_area="6 m2",
    need="5 mm/day",
)

PLAIN = {
    "name": "Plain",
    "simulated": True,
    "catches": rows("emitter pressure flow", ("1", "50 kPa", "1.4 L/h"), ("1", "100 kPa", "2 L/h")),
}
REGULATED = {
    "name": "Regulated, 23 °C",
    "simulated": True,
    "model": "Regulated",
    "rating": {"model": "PC", "design_flow": "1.6 L/h", "regulated_range": ["1 bar", "4 bar"]},
    "catches": rows(
        "emitter direction pressure flow duration water_temperature",
        ("mean", "rising", "100 kPa", "1.62 L/h", "5 min", "23 degC"),
        ("mean", "rising", "200 kPa", "1.64 L/h", "5 min", "73.4 degF"),
        ("mean", "falling", "100.5 kPa", "1.55 L/h", None, None),
    ),
}
EMITTER = EmitterCampaign(
    title="Two models",
    trials=[PLAIN, REGULATED],
    emitter={"design_flow": "2 L/h", "design_pressure": "1 bar"},
)

CATCH = "treatment lateral emitter flow duration pressure"
NEW = {
    "name": "0 h",
    "simulated": True,
    "hours": 0,
    "catches": rows(
        CATCH, ("NA", "1", "1", "2.01 L/h", "2 min", "1 bar"), ("+Cl", "1", "1", "2 L/h", None, None)
    ),
}
LATER = {
    "name": "2026-05-04",
    "simulated": True,
    "hours": 412.5,
    "date": "2026-05-04",
    "catches": rows(CATCH, ("NA", "1", "1", "0 L/h", "2 min", "98 kPa")),
}
SERIES = SeriesCampaign(title="Clogging", trials=[NEW, LATER], emitter={"exponent": 0.48})


@pytest.mark.parametrize(("kind", "expected"), [("field", FIELD), ("emitter", EMITTER), ("series", SERIES)])
def test_format_1_opens_whole(kind, expected):
    stored = load_campaign(ROOT / "tests/analysis/campaign-format-1" / kind / "campaign.toml")
    assert_same_campaign(stored, expected)
