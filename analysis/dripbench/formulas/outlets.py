"""Water leaving the pipe: through an emitter, or through a leak."""

import numpy as np
from numpy.typing import ArrayLike

from dripbench.formulas.arrays import Floats, floats
from dripbench.formulas.friction import GRAVITY, circle_area, velocity, velocity_head


def emitter_flow(
    head: ArrayLike, k: float, exponent: float, *, celsius: float = 1, temperature_exponent: float = 0
) -> Floats:
    """q = k·h^x·T^y, in the units of `k`; nothing without pressure.

    x is 0 for a regulated emitter, 0.5 for a turbulent one and 1 for a laminar one.

    >>> emitter_flow([-1, 4, 16], k=0.5, exponent=0.5)
    array([0., 1., 2.])
    """
    head = np.maximum(floats(head), 0)
    return floats(k * (head > 0) * head**exponent * celsius**temperature_exponent)[()]


def orifice_flow(head: ArrayLike, diameter: float, cd: float) -> Floats:
    """Q = Cd·A·√(2gh) in m³/s, for a head and a diameter in m; nothing without pressure (Torricelli).

    >>> print(f"{orifice_flow(10, 0.01, 0.6) * 1000:.2f} L/s")
    0.66 L/s
    """
    return floats(cd * circle_area(diameter) * np.sqrt(2 * GRAVITY * np.maximum(floats(head), 0)))[()]


def discharge_coefficient(flow: float, diameter: float, head: float) -> float:
    """Cd = V/√(2gh) of a hole. Above 1, the hole is larger than stated.

    >>> round(discharge_coefficient(350.37 / 3.6e6, 0.002868, 9.65), 2)
    1.1
    """
    return flow / float(orifice_flow(head, diameter, 1))


def leak_loss_coefficient(head_before: float, head_after: float, flow: float, diameter: float) -> float:
    """Kc: the fall in inlet head when a leak opens, in velocity heads of the leak.

    It mostly describes how the pump and valve sag, so it does not carry over to another supply.

    >>> round(leak_loss_coefficient(20.95, 18.21, 231.13 / 3.6e6, 0.002868), 3)
    0.544
    """
    return (head_before - head_after) / float(velocity_head(velocity(flow, diameter)))


def inlet_head_with_leak(head_before: float, kc: float, flow: float, diameter: float) -> float:
    """Theoretical inlet head in m once a leak is open: H1 − Kc·V²/2g.

    >>> round(inlet_head_with_leak(20.95, 0.544, 231.13 / 3.6e6, 0.002868), 2)
    18.21
    """
    return head_before - kc * float(velocity_head(velocity(flow, diameter)))
