"""Made-up laterals with a leak, as an imperfect gauge would show them."""

import numpy as np

import dripbench
from dripbench import Emitter, Lateral, Leak, Orifice, Summary, Supply, Tap, Trial


def leak_trial(random):
    """The trial, and where its leak is. Its true bore and barbs are not quite the stated ones."""
    count, bore = int(random.integers(60, 200)), random.uniform(0.012, 0.016)
    lateral = Lateral(
        inner_diameter=bore,
        emitters=count,
        spacing=random.uniform(0.3, 0.8),
        slope=random.uniform(-0.02, 0.02),
    )
    emitter = Emitter(
        design_flow="2.5 L/h",
        design_pressure="10 m",
        exponent=random.choice([0.1, 0.5]),
        loss_coefficient=0.3,
    )
    place, inlet = int(random.integers(1, count + 1)), random.uniform(1e5, 2.5e5)
    solved = dripbench.solve_lateral(
        lateral.replace(inner_diameter=bore * random.normal(1, 0.015)),
        emitter.replace(loss_coefficient=random.uniform(0.2, 0.4)),
        Supply(pressure=inlet),
        leak=Orifice(emitter=place, diameter=random.uniform(0.0025, 0.0035)),
    )
    pascals, others = np.append(inlet, 1000 * solved.pressure_kpa), np.delete(solved.flow_lph, place - 1)
    places = np.linspace(0, count, random.integers(5, 9)).round().astype(int).tolist()
    trial = Trial(
        name="made up",
        lateral=lateral,
        emitter=emitter,
        summary=Summary(emitters=count - 1, mean_flow=others.mean() / 3.6e6, cv=0.05),
        taps=[Tap(emitter=at, pressure=pascals[at] + random.normal(0, 0.005 * inlet)) for at in places],
        leak=Leak(flow=solved.flow_lph[place - 1] * random.normal(1, 0.02) / 3.6e6),
        simulated=True,
    )
    return trial, place * lateral.spacing
