"""What a grower asks of a block: how fast it waters, how long to run it, and what mending would save."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

from dripbench import units
from dripbench.evaluation.field.plants import Plant
from dripbench.formulas.field import application_rate, gross_depth, water_saved
from dripbench.model.field import FieldCampaign
from dripbench.results.field_block import Mending, PerPlantSource

# Under this DU the low quarter is as good as dry, and the hours to water it would run to thousands.
_LEAST_DU = 0.05
# The need is rounded to this many decimals, so that a change of units leaves 5 mm as 5.
_DECIMALS = 9


@dataclass(frozen=True, kw_only=True)
class Crop:
    """The land of one plant, and the water that it needs."""

    plant_area_m2: float | None
    need_mm_day: float | None

    @classmethod
    def of(cls, campaign: FieldCampaign) -> Self:
        need_mm_day = None
        if campaign.need is not None:
            need_mm_day = round(campaign.need / units.RATE.size("mm/day"), _DECIMALS)
        return cls(plant_area_m2=campaign.plant_area, need_mm_day=need_mm_day)


class PerPlant(NamedTuple):
    """How many emitters water one plant, and how that is known."""

    emitters: float
    source: PerPlantSource


@dataclass(frozen=True, kw_only=True)
class Watering:
    """How a block with this `du` waters its crop. The depth and the time give the low quarter its need."""

    du: float
    rate_mm_h: float | None
    gross_depth_mm_day: float | None
    run_time_h: float | None


def caught_per_plant(plants: Sequence[Plant]) -> int:
    """Return how many emitters were caught at most plants. A tie goes to the more, since catches get lost."""
    plants_by_count = Counter(len(plant.emitters) for plant in plants)
    return max(plants_by_count, key=lambda count: (plants_by_count[count], count))


def emitters_per_plant(given: float | None, plants: Sequence[Plant]) -> PerPlant:
    if given is None:
        return PerPlant(float(caught_per_plant(plants)), source="caught")
    return PerPlant(given, source="given")


def water_the_crop(crop: Crop, per_plant: float, *, mean_lph: float, du: float) -> Watering:
    rate = None
    if crop.plant_area_m2 is not None:
        rate = application_rate(mean_lph, per_plant, crop.plant_area_m2)

    depth = None
    if crop.need_mm_day is not None and du >= _LEAST_DU:
        depth = gross_depth(crop.need_mm_day, du)

    run_time = None
    if rate is not None and depth is not None:
        run_time = depth / rate
    return Watering(du=du, rate_mm_h=rate, gross_depth_mm_day=depth, run_time_h=run_time)


def compare_waterings(crop: Crop, *, today: Watering, mended: Watering) -> Mending:
    saved_pct = None
    if today.du >= _LEAST_DU:
        saved_pct = water_saved(today.du, mended.du)

    saved_mm = None
    if today.gross_depth_mm_day is not None and mended.gross_depth_mm_day is not None:
        saved_mm = today.gross_depth_mm_day - mended.gross_depth_mm_day

    saved_litres = None
    if saved_mm is not None and crop.plant_area_m2 is not None:
        saved_litres = saved_mm * crop.plant_area_m2

    return Mending(
        du_lq=mended.du,
        water_saved_pct=saved_pct,
        water_saved_mm_day=saved_mm,
        water_saved_l_per_plant_day=saved_litres,
        run_time_h=mended.run_time_h,
    )
