"""Simulated laterals with planted faults, against which the diagnosis is examined.

This package takes only the input classes from dripbench. Its hydraulics are its own, so that a mistake
in the product cannot hide behind the same mistake here.
"""

from planted.cases import Case, Truth, lateral, pair, single
from planted.faults import FAULTS, PAIRS

__all__ = ["FAULTS", "PAIRS", "Case", "Truth", "lateral", "pair", "single"]
