"""Seeded random blocks, and EPANET to solve them."""

import importlib.util
import os
import platform

import numpy as np
import pytest

from dripbench import Block

HAZEN_WILLIAMS = {"friction": "hazen-williams", "hazen_williams_c": 140}


def ordinary(seed):
    """A block that EPANET can express whole: every emitter is under pressure."""
    random = np.random.default_rng(seed)
    uniform, whole = random.uniform, lambda low, high: int(random.integers(low, high + 1))

    def ground(length):
        if whole(0, 1):
            return {"slope": uniform(-0.02, 0.02)}
        return {"profile": [(length * step / 4, 100 + uniform(-1, 1)) for step in range(5)]}

    def hose():
        count, spacing = whole(20, 120), uniform(0.2, 1)
        narrower = [{"after": whole(10, count - 1), "inner_diameter": "13 mm"}] * whole(0, 1)
        shape = {"inner_diameter": uniform(0.014, 0.02), "emitters": count, "spacing": spacing}
        return (
            shape
            | HAZEN_WILLIAMS
            | ground(count * spacing)
            | {"reductions": narrower, "extra_length": uniform(0, 0.03)}
        )

    outlets, sides, head = whole(4, 20), whole(1, 2), uniform(12, 30) * 9806.65
    exponent = [0.5, uniform(0.3, 1)][whole(0, 1)]
    manifold = {
        "inner_diameter": uniform(0.045, 0.08),
        "laterals": outlets,
        "spacing": 2.0,
        "sides": sides,
        "feed_after": whole(0, 1) * whole(1, outlets),
        "reductions": [{"after": 3, "inner_diameter": "40 mm"}] * whole(0, 1),
    } | ground(2.0 * outlets)
    barb = [{"loss_coefficient": uniform(0, 0.6)}, {"barb": "large"}, {"open_area": "110 mm2"}][whole(0, 2)]
    curve = [(0, 1.3 * head), (1e-3, 1.2 * head), (4e-3, head)]
    is_alone = seed % 5 == 0
    return Block(
        supply={"pressure": head} if whole(0, 1) else {"curve": curve},
        manifold=None if is_alone else manifold,
        lateral=hose(),
        opposite=hose() if sides == 2 and not is_alone else None,
        emitter={"design_flow": uniform(1, 4) / 3.6e6, "design_pressure": "10 m", "exponent": exponent}
        | barb,
        leak=[{"emitter": whole(1, 20), "diameter": "1.5 mm"}] * (exponent == 0.5),
        different=[
            {"emitters": [3, 7], "blocked": True},
            {"laterals": [1], "emitters": [9], "design_flow": "8 L/h"},
        ],
    )


def hard(seed):
    """Long, steep, starved or half dry, with any law and any emitter."""
    random = np.random.default_rng(seed)
    uniform, pick = random.uniform, lambda *choices: choices[random.integers(len(choices))]
    count, spacing = pick(1, 5, 60, 400, 1500), uniform(0.2, 2)
    hills = [(count * spacing * step / 6, uniform(0, 15)) for step in range(7)]
    ground = pick(
        {"slope": uniform(-0.3, 0.3)}, {"slope": uniform(-0.03, 0)}, {"slope": 0}, {"profile": hills}
    )
    head, sides = pick(0.05, 2, 10, 40) * 9806.65, 1 if "profile" in ground else pick(1, 2)
    regulated = {"regulated_range": ("5 m", "40 m")}
    return Block(
        supply=pick({"pressure": head}, {"curve": [(0, head), (10 ** uniform(-5, -2), head / 3)]}),
        manifold=pick(
            None,
            {
                "inner_diameter": pick(0.012, 0.04, 0.3),
                "laterals": 6,
                "spacing": 3.0,
                "slope": uniform(-0.2, 0.2),
            }
            | {"sides": sides, "feed_after": pick(0, 2)},
        ),
        lateral={"inner_diameter": pick(0.004, 0.008, 0.013, 0.05), "emitters": count, "spacing": spacing}
        | {"friction": pick("blasius", "bagarello", "fanning", "hazen-williams")}
        | ground,
        emitter={
            "design_flow": pick(1, 4, 60) / 3.6e6,
            "design_pressure": "10 m",
            "loss_coefficient": pick(0, 0.5),
        }
        | pick(
            *({"exponent": x} for x in (0, 0.1, 0.5, 1)), *({"exponent": x} | regulated for x in (0, 0.03))
        )
        | pick({}, {}, {"microtube": {"length": "1 m", "inner_diameter": "3 mm", "coupling": "2.5 mm"}}),
        leak=pick([], [{"emitter": int(random.integers(1, count + 1)), "diameter": uniform(0.001, 0.01)}]),
        different=pick([], [{"emitters": [1], "blocked": True}], [{"laterals": [1], "exponent": 0.7}]),
    )


def by_epanet(path, block):
    """Each lateral's pressures in m and flows in L/h."""
    if not importlib.util.find_spec("wntr"):
        has_a_build = platform.machine() in ("x86_64", "AMD64")
        (pytest.fail if os.environ.get("CI") and has_a_build else pytest.skip)(
            "EPANET (wntr) is not installed"
        )
    # Importing wntr changes how numpy prints, which would spoil the doctests that run after this test.
    with np.printoptions():
        from wntr.epanet.toolkit import ENepanet
        from wntr.epanet.util import EN

    epanet = ENepanet(version=2.2)
    epanet.ENopen(str(path), str(path.with_suffix(".rpt")), "")
    epanet.ENopenH()
    epanet.ENinitH(0)
    epanet.ENrunH()

    def read(what, scale):
        hoses = block.hoses
        return [
            np.array(
                [
                    epanet.ENgetnodevalue(epanet.ENgetnodeindex(f"E{lateral + 1}_{emitter + 1}"), what)
                    * scale
                    for emitter in range(hoses[lateral % len(hoses)].emitters)
                ]
            )
            for lateral in range(block.laterals)
        ]

    try:
        return read(EN.PRESSURE, 1), read(EN.DEMAND, 3600)
    finally:
        epanet.ENcloseH()
        epanet.ENclose()
