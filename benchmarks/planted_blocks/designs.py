"""Blocks as they are laid: a product from a catalogue, and pipes that lose about as much as is asked for."""

from dataclasses import dataclass
from random import Random
from typing import Literal

from dripbench import Block
from planted.designs import CATALOGUES, UnsuitableError
from planted.pipe import KPA, LITRE_PER_HOUR, Curve

Cause = Literal["friction", "uphill", "downhill"]

PASCALS_PER_METRE = 9810
FEWEST_EMITTERS = 30
MOST_EMITTERS = 500
STEEPEST_SLOPE = 0.25
# By Blasius' law, a pipe with many outlets loses this times Q^1.75 · L / D^4.75 in metres, in SI.
_FRICTION_OF_OUTLETS = 0.00078 / 2.75


@dataclass(frozen=True)
class Losses:
    """What a pipe loses to `friction` and to the `rise` of the ground, as shares of the inlet pressure."""

    friction: float
    rise: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Product:
    """A line of emitters, and the pressure at which it is run. Values are in SI."""

    curve: Curve
    bore: float
    spacing: float
    barb_loss: float
    inlet_pressure: float


def draw_product(random: Random, kind: str) -> Product:
    catalogue = CATALOGUES[kind]
    rated_pressure = random.choice(catalogue.pressures_kpa) * KPA
    inlet_pressure = rated_pressure * random.uniform(0.95, 1.3)

    regulated_range = None
    if catalogue.regulated_ranges_kpa:
        lowest_kpa, highest_kpa = random.choice(catalogue.regulated_ranges_kpa)
        regulated_range = (lowest_kpa * KPA, highest_kpa * KPA)
        inlet_pressure = lowest_kpa * KPA * random.uniform(1.3, 3)

    curve = Curve(
        rated_flow=random.choice(catalogue.flows_lph) * LITRE_PER_HOUR,
        rated_pressure=rated_pressure,
        exponent=random.choice(catalogue.exponents),
        regulated_range=regulated_range,
    )
    return Product(
        curve=curve,
        bore=random.choice(catalogue.bores_mm) / 1000,
        spacing=random.choice(catalogue.spacings_m),
        barb_loss=random.uniform(*catalogue.barb_loss),
        inlet_pressure=inlet_pressure,
    )


def sound_losses(random: Random, most: float) -> Losses:
    """Draw losses of up to about `most`. Half of all pipes lie on level ground."""
    rise = 0.0 if random.random() < 0.5 else random.uniform(-most, most) / 2
    return Losses(friction=random.uniform(0.1 * most, most), rise=rise)


def faulty_losses(random: Random, cause: Cause) -> Losses:
    if cause == "friction":
        return Losses(friction=random.uniform(0.25, 1.3))
    friction = random.uniform(0.02, 0.2)
    if cause == "uphill":
        return Losses(friction, rise=random.uniform(0.15, 0.8))
    return Losses(friction, rise=-random.uniform(0.4, 1.5))


def lay_block(
    random: Random, product: Product, lateral: Losses, manifold: Losses, *, fed_in_the_middle: bool
) -> Block:
    """Make the laterals as long, and the manifold as narrow, as their losses ask."""
    curve = product.curve
    head = product.inlet_pressure / PASCALS_PER_METRE

    loss_of_one_emitter = _FRICTION_OF_OUTLETS * curve.rated_flow**1.75 * product.spacing / product.bore**4.75
    emitters = round((lateral.friction * head / loss_of_one_emitter) ** (1 / 2.75))
    if not FEWEST_EMITTERS <= emitters <= MOST_EMITTERS:
        raise UnsuitableError

    laterals = random.randint(12, 30)
    spacing = random.choice([1.5, 2, 3, 4])
    in_a_branch = laterals / 2 if fed_in_the_middle else laterals
    branch_flow = in_a_branch * emitters * curve.rated_flow
    loss_in_a_unit_bore = _FRICTION_OF_OUTLETS * branch_flow**1.75 * in_a_branch * spacing
    manifold_bore = (loss_in_a_unit_bore / (manifold.friction * head)) ** (1 / 4.75)

    lateral_slope = lateral.rise * head / (emitters * product.spacing)
    manifold_slope = manifold.rise * head / (laterals * spacing)
    if max(abs(lateral_slope), abs(manifold_slope)) > STEEPEST_SLOPE:
        raise UnsuitableError

    description = {
        "supply": {"pressure": product.inlet_pressure},
        "lateral": {
            "inner_diameter": product.bore,
            "emitters": emitters,
            "spacing": product.spacing,
            "slope": lateral_slope,
        },
        "manifold": {
            "inner_diameter": manifold_bore,
            "laterals": laterals,
            "spacing": spacing,
            "slope": manifold_slope,
            "feed_after": laterals // 2 if fed_in_the_middle else 0,
        },
        "emitter": {
            "design_flow": curve.rated_flow,
            "design_pressure": curve.rated_pressure,
            "exponent": curve.exponent,
            "regulated_range": curve.regulated_range,
            "loss_coefficient": product.barb_loss,
        },
    }
    return Block.model_validate(description)
