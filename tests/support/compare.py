from pytest import approx

import dripbench


def leaves(value, path=""):
    """Nested JSON as one flat dictionary, which `approx` can compare."""
    if not isinstance(value, dict | list):
        return {path: value}
    if path.endswith("/uniformity"):  # how its sheet was read is no part of a trial
        value = value | {"notes": []}
    items = value.items() if isinstance(value, dict) else enumerate(value)
    return {key: leaf for name, item in items for key, leaf in leaves(item, f"{path}/{name}").items()}


def assert_same_results(one, other):
    expected = leaves(dripbench.evaluate(other).to_dict())
    assert leaves(dripbench.evaluate(one).to_dict()) == approx(expected, abs=1e-7)
