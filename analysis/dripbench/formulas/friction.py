"""Friction of water in a full, smooth pipe. Every `f` is a Darcy factor."""

import math

import numpy as np
from numpy.typing import ArrayLike

from dripbench.formulas.arrays import Floats, floats

GRAVITY = 9.80665

_CELSIUS = (0, 10, 20, 30, 40, 50)
_LOG_VISCOSITY = np.log(np.array([1.79, 1.31, 1.01, 0.804, 0.661, 0.557]) * 1e-6)


def kinematic_viscosity(celsius: ArrayLike) -> Floats:
    """Viscosity of water in m²/s from 0 to 50 °C, and NaN outside.

    Its logarithm is interpolated in a table, as viscosity falls nearly exponentially.

    >>> print(f"{kinematic_viscosity(20):.3g}")
    1.01e-06
    """
    logarithm = np.interp(floats(celsius), _CELSIUS, _LOG_VISCOSITY, left=np.nan, right=np.nan)
    return floats(np.exp(logarithm))[()]


def circle_area(diameter: float) -> float:
    return math.pi * diameter**2 / 4


def velocity(flow: ArrayLike, diameter: float) -> Floats:
    """Mean velocity in m/s of a flow in m³/s through a bore or a hole in m.

    >>> print(f"{velocity(math.pi, 2):.2f}")
    1.00
    """
    return floats(flow) / circle_area(diameter)


def velocity_head(speed: ArrayLike) -> Floats:
    """V²/2g in m, for a speed in m/s.

    >>> print(f"{velocity_head(1):.3f}")
    0.051
    """
    return floats(speed) ** 2 / (2 * GRAVITY)


def reynolds(speed: ArrayLike, diameter: float, viscosity: float) -> Floats:
    """Re = V·D/ν, in m/s, m and m²/s.

    >>> print(f"{reynolds(1, 0.01, 1e-6):.0f}")
    10000
    """
    return floats(speed) * diameter / viscosity


def laminar(re: ArrayLike) -> Floats:
    """f = 64/Re, below Re 2000 (Hagen and Poiseuille).

    >>> print(laminar(1000))
    0.064
    """
    return 64 / floats(re)


def blasius(re: ArrayLike) -> Floats:
    """f = 0.3164/Re^0.25, from Re 2000 to 10⁵ (Blasius).

    >>> print(f"{blasius(1e4):.5f}")
    0.03164
    """
    return 0.3164 / floats(re) ** 0.25


def bagarello(re: ArrayLike) -> Floats:
    """f = C/Re^m for small plastic pipes in turbulent flow, C and m both varying with Re (Bagarello).

    >>> print(f"{bagarello(1e4):.2f}")
    0.03
    """
    re = floats(re)
    coefficient = 6.152 / re**0.183
    exponent = 2 / (8 - 12.40 / re**0.157)
    return floats(coefficient / re**exponent)[()]


def fanning(re: ArrayLike) -> Floats:
    """f = 0.0056 + 0.5/Re^0.32, from Re 2000 to 10⁷.

    Irrigation manuals call it Fanning's equation, but it gives a Darcy factor like the others.

    >>> print(f"{fanning(1e4):.3f}")
    0.032
    """
    return 0.0056 + 0.5 / floats(re) ** 0.32


def hazen_williams(
    flow: ArrayLike, diameter: ArrayLike, c: float, *, constant: float = 10.667, exponent: float = 1.852
) -> Floats:
    """Head lost per metre of pipe, for a flow in m³/s and a bore in m (Hazen and Williams).

    The defaults are EPANET's. Other texts use 10.643 with 1.85, or 10.629 with 1.852.

    >>> print(f"{hazen_williams(0.01, 0.1, 130):.3f}")
    0.019
    """
    return floats(constant * (floats(flow) / c) ** exponent / floats(diameter) ** 4.871)[()]
