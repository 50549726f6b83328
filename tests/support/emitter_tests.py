"""Emitter tests with a planted truth."""

import numpy as np

from dripbench import Emitter
from dripbench.evaluation.emitter.report import evaluate
from dripbench.model.emitter import EmitterCampaign, EmitterTrial, PressureCatch

STEPS = (50, 100, 150, 200)


def turbulent(kpa):
    return 2 * (kpa / 100) ** 0.5


def regulated(kpa):
    """It holds 2 L/h from 100 kPa up, and is an orifice below."""
    return min(2, turbulent(kpa))


def catch(emitter, kpa, lph, direction=None, water=None):
    return PressureCatch(
        emitter=str(emitter),
        pressure=kpa * 1000,
        flow=lph / 3.6e6,
        direction=direction,
        water_temperature=water,
    )


def exact_catches(law, steps=STEPS, shares=(0.97, 1, 1.03), **conditions):
    """Each emitter gives its share of the law's flow, at every step."""
    return [
        catch(number, kpa, law(kpa) * share, **conditions)
        for kpa in steps
        for number, share in enumerate(shares, start=1)
    ]


def noisy_flows(random, law, steps=STEPS, emitters=8, cv=0.04, noise=0.005):
    """Return a row of flows for each step, and a column for each emitter."""
    made = random.normal(1, cv, emitters)
    errors = random.normal(1, noise, (len(steps), emitters))
    return np.outer([law(kpa) for kpa in steps], made) * errors


def trial_of(name, flows, steps=STEPS, water=None, **settings):
    catches = [
        catch(number, kpa, lph, water=water)
        for kpa, row in zip(steps, flows, strict=True)
        for number, lph in enumerate(row, start=1)
    ]
    return EmitterTrial(name=name, catches=catches, **settings)


def report_of(*trials, **rating):
    return evaluate(EmitterCampaign(title="test", trials=trials, emitter=Emitter(**rating)))


def fit_of(catches, **rating):
    return report_of(EmitterTrial(name="test", catches=catches), **rating).fits[0]


def check_of(fit, name):
    (check,) = [check for check in fit.checks if check.name == name]
    return check
