"""The DU to expect, against simulated blocks in which every emitter has its own manufacturing error."""

import numpy as np
import pytest
from pytest import approx

import dripbench

MANIFOLD = {"inner_diameter": "40 mm", "laterals": 8, "spacing": "2 m"}
HOSE = {"inner_diameter": "13.6 mm", "emitters": 120, "spacing": "0.5 m"}
EVERY_TENTH = list(range(1, 121, 10))
BLOCKS = {
    "level": {},
    "long": {"lateral": HOSE | {"emitters": 360}},
    "on both sides of a slope": {"lateral": HOSE | {"slope": "4 %"}, "manifold": MANIFOLD | {"sides": 2}},
    "partly dry": {"lateral": HOSE | {"slope": "22 %"}},
    "with blocked emitters": {"different": [{"emitters": EVERY_TENTH, "blocked": True}]},
    "with two kinds of emitter": {"different": [{"laterals": [1, 2], "design_flow": "1.7 L/h"}]},
    "one short lateral": {"lateral": HOSE | {"emitters": 24}, "manifold": None},
}


def block_of(changes, cv, per_plant):
    emitter = {"design_flow": "2 L/h", "design_pressure": "10 m", "exponent": 0.5, "barb": "small"}
    parts = {"supply": {"pressure": "12 m"}, "manifold": MANIFOLD, "lateral": HOSE}
    return dripbench.Block(**parts | changes, emitter=emitter | {"cv": cv, "per_plant": per_plant})


def simulated_du(block):
    """Solve the block anew for each draw of its emitters, and catch every plant."""
    random = np.random.default_rng(0)
    shape = (block.laterals, block.lateral.emitters)
    draws = 60 if block.manifold else 1000
    results = []
    for _draw in range(draws):
        factors = np.maximum(random.normal(1, block.emitter.cv, shape), 0)
        flows = np.concatenate(dripbench.solve(block, flow_factors=factors).flow_lph)
        plants = np.sort(flows.reshape(-1, int(block.emitter.per_plant)).sum(axis=1))
        low_quarter = plants[: int(plants.size / 4 + 0.5)]
        results.append(100 * low_quarter.mean() / plants.mean())
    return np.mean(results)


@pytest.mark.parametrize(("cv", "per_plant"), [(0.03, 1), (0.1, 1), (0.07, 2), (0.15, 4)])
@pytest.mark.parametrize("name", BLOCKS)
def test_the_expected_du_is_the_mean_of_simulated_blocks(name, cv, per_plant):
    block = block_of(BLOCKS[name], cv, per_plant)
    assert dripbench.solve(block).uniformity.du_lq == approx(simulated_du(block), abs=0.25)


def test_at_one_pressure_it_follows_the_tables_of_normal_order_statistics():
    # The four lowest of 16 normal values lie 1.766, 1.285, 0.990 and 0.763 deviations below the mean.
    wide = {"lateral": HOSE | {"inner_diameter": "200 mm", "emitters": 16}, "manifold": None}
    result = dripbench.solve(block_of(wide, 0.1, 1)).uniformity
    assert result.du_lq == approx(100 - 10 * np.mean([1.766, 1.285, 0.990, 0.763]), abs=0.05)
    assert result.du_lq_product == approx(100 - 12.7, abs=0.01)


@pytest.mark.parametrize("blocked", [30, 60])
def test_with_a_quarter_or_more_blocked_it_is_zero(blocked):
    changes = {"different": [{"emitters": list(range(1, blocked + 1)), "blocked": True}]}
    assert dripbench.solve(block_of(changes, 0.05, 1)).uniformity.du_lq == approx(0, abs=1e-3)


def test_without_scatter_it_is_that_of_pressure_alone():
    result = dripbench.solve(block_of(BLOCKS["long"], 0, 1)).uniformity
    assert result.du_lq == approx(result.du_lq_hydraulic)
