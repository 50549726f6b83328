"""Made-up campaigns of the kinds that are read from sheets, and a way to compare two of them."""

import datetime

from pytest import approx

from dripbench.model import Emitter
from dripbench.model.emitter import EmitterCampaign, EmitterTrial
from dripbench.model.field import FieldCampaign, FieldTrial
from dripbench.model.series import SeriesCampaign, SeriesTrial
from dripbench.units import KPA, LPH
from support.compare import leaves

AWKWARD_LABELS = [
    *["mean", "blocked", "NA", "None", "nan", "trial", "flow (L/h)", "sep=;", "[trial]", "# 1"],
    *["1", "007", "7", "1/3", "1-2", "1.50", "1,5", "1e3", "50%", "12345678901234567", "May 4", "TRUE"],
    *["=1+1", "+A1", "-1", "@SUM(1)", "a;=1+1", "a;'b", "'", "''x", "'007", "it's"],
    *["a,b", "a;b", 'say "a"', '"', "a\\b", "año", "Último", "水", "🌱", "\ufeffx", "x" * 200],
]


def labels(random, count):
    return random.sample(AWKWARD_LABELS, count)


def perhaps(random, value):
    return random.choice([value, None])


def flow(random):
    return random.choice([0, 3.889, 1200, 1e-7, random.uniform(1, 8), random.uniform(1, 8)]) * LPH


def pressure(random):
    return random.choice([100, 101.325, random.uniform(50, 400)]) * KPA


def emitter(random):
    return Emitter(
        model=perhaps(random, random.choice(AWKWARD_LABELS)),
        design_flow=perhaps(random, random.uniform(1, 8) * LPH),
        design_pressure=perhaps(random, pressure(random)),
        exponent=perhaps(random, random.choice([0, random.random()])),
        regulated_range=perhaps(random, ("10 psi", "4 bar")),
        per_plant=random.choice([1, 2.5]),
    )


def common_settings(random, name):
    return {"name": name, "simulated": random.random() < 0.5, "notes": labels(random, random.randrange(3))}


def field_campaign(random):
    trials = [block(random, name) for name in labels(random, 3)]
    return FieldCampaign(
        title=random.choice(AWKWARD_LABELS),
        trials=trials,
        emitter=emitter(random),
        plant_area=perhaps(random, random.uniform(0.1, 30)),
        need=perhaps(random, "0.2 in/day"),
    )


def block(random, name):
    laterals = labels(random, 2)
    plants = [{"lateral": lateral, "place": place} for lateral in laterals for place in labels(random, 3)]

    catches = []
    for plant in plants:
        label = perhaps(random, random.choice(AWKWARD_LABELS))
        catches.append({**plant, "emitter": label, "flow": flow(random), "duration": perhaps(random, 61.5)})

    at_places = [{**plant, "pressure": pressure(random)} for plant in plants]
    at_ends = [
        {"lateral": lateral, "end": end, "pressure": pressure(random)}
        for lateral in laterals
        for end in ("inlet", "far")
    ]
    pressures = random.choice([{}, {"pressures": at_places}, {"end_pressures": at_ends}])
    return FieldTrial(**common_settings(random, name), catches=catches, **pressures)


def emitter_campaign(random):
    trials = []
    for name in labels(random, 3):
        catches = [
            {
                "emitter": label,
                "direction": random.choice(["rising", "falling", None]),
                "pressure": pressure(random),
                "flow": flow(random),
                "duration": perhaps(random, random.uniform(10, 600)),
                "water_temperature": random.choice([None, 0, "73 degF"]),
            }
            for label in labels(random, 6)
        ]
        rating = random.choice([None, Emitter(), emitter(random)])
        model = perhaps(random, random.choice(AWKWARD_LABELS))
        trials.append(
            EmitterTrial(**common_settings(random, name), catches=catches, rating=rating, model=model)
        )
    return EmitterCampaign(title=random.choice(AWKWARD_LABELS), trials=trials, emitter=emitter(random))


def series_campaign(random):
    laterals = [{"treatment": name, "lateral": label} for name in labels(random, 2) for label in ("1", "01")]
    emitters = [{**lateral, "emitter": label} for lateral in laterals for label in labels(random, 2)]
    is_by_date = random.random() < 0.5

    trials = []
    for visit, name in enumerate(labels(random, 3)):
        time = {"date": datetime.date(2026, 5, 1 + visit)} if is_by_date else {"hours": visit * 100 / 3}
        catches = [
            {**labelled, "flow": flow(random), "pressure": perhaps(random, pressure(random))}
            for labelled in emitters
        ]
        trials.append(SeriesTrial(**common_settings(random, name), **time, catches=catches))
    return SeriesCampaign(title=random.choice(AWKWARD_LABELS), trials=trials, emitter=emitter(random))


MAKERS = {"field": field_campaign, "emitter": emitter_campaign, "series": series_campaign}


def assert_same_campaign(one, other):
    """Labels and gaps must be the same, and numbers to the twelve digits that a campaign file keeps."""
    assert type(one) is type(other)
    expected = leaves(other.model_dump(mode="json"))
    for path, value in expected.items():
        if isinstance(value, float):
            expected[path] = approx(value, rel=1e-11, abs=0)
    assert leaves(one.model_dump(mode="json")) == expected
