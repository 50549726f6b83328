"""The results of one block, with those of its laterals and its plants."""

from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Literal, Self

from dripbench.messages.language import Language, Message
from dripbench.results.base import Result
from dripbench.results.findings import BlockFinding, Code, ExponentSource, Part
from dripbench.results.notebook import draw, short_text
from dripbench.results.uniformity import Uniformity

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The user gave the number of emitters to a plant, or it is the number that were caught at each.
PerPlantSource = Literal["given", "caught"]


@dataclass(frozen=True, kw_only=True)
class BlockCatch(Result):
    """One catch, as it was measured."""

    lateral: str
    place: str
    emitter: str | None
    flow_lph: float
    duration_s: float | None


@dataclass(frozen=True, kw_only=True)
class PlantResult(Result):
    """One plant. `flow_lph` is the mean of the `emitters` that were caught at it.

    The indices count from 0, along the manifold and from the lateral's inlet. `pressure_read_kpa` is what the
    gauge showed there. `pressure_kpa` is what was used, and is estimated where no reading was made or
    believed. `faults` are the codes of the findings that name one of its emitters.
    """

    lateral: str
    place: str
    lateral_index: int
    place_index: int
    emitters: int
    flow_lph: float
    pressure_kpa: float | None
    pressure_is_estimated: bool
    pressure_read_kpa: float | None
    faults: tuple[Code, ...]


@dataclass(frozen=True, kw_only=True)
class BlockLateral(Result):
    """One lateral of a block, from its `n` plants. `relative_flow_pct` is its mean over the block's.

    `inlet_kpa` and `far_kpa` are the readings at its ends. The other pressures are those of its plants.
    """

    name: str
    n: int
    mean_lph: float
    relative_flow_pct: float
    min_lph: float
    max_lph: float
    cv: float | None
    mean_kpa: float | None
    min_kpa: float | None
    max_kpa: float | None
    inlet_kpa: float | None
    far_kpa: float | None


@dataclass(frozen=True, kw_only=True)
class Mending(Result):
    """What mending every finding would bring, if the block is then run to give its low quarter the need.

    `water_saved_pct` is a share of the water that the block takes today. It is None where the DU is 0,
    since no amount of water meets the need then. The other savings are for one day.
    """

    du_lq: float
    water_saved_pct: float | None
    water_saved_mm_day: float | None
    water_saved_l_per_plant_day: float | None
    run_time_h: float | None


@dataclass(frozen=True, kw_only=True, repr=False)
class BlockUniformity(Uniformity):
    """The uniformity of a block's plants. Its `findings` are the block's, which name the part at fault."""

    findings: tuple[BlockFinding, ...] = ()

    @classmethod
    def of(cls, uniformity: Uniformity, findings: tuple[BlockFinding, ...]) -> Self:
        """Return the uniformity with a block's findings in place of its own."""
        shared = {each.name: getattr(uniformity, each.name) for each in fields(Uniformity)}
        shared["findings"] = findings
        return cls(**shared)


@dataclass(frozen=True, kw_only=True)
class BlockResult(Result):
    """The results of one block. What the input cannot give is None.

    `uniformity` is over the plants, with flows for one emitter. `du_pressure`, `cv_hydraulic` and
    `cv_emitters` need pressures, and an `exponent` that was given or fitted. They are None where the
    diagnosis had to assume one. `gross_depth_mm_day` is the mean depth at which the low quarter gets the
    need, and `run_time_h` the hours a day that apply it. `mending` is None if there is nothing to mend.

    References
    ----------
    The manual, docs/field.md, lists the keys and gives the formulas.
    """

    name: str
    is_simulated: bool
    uniformity: BlockUniformity
    us_class: str
    du_pressure: float | None
    cv_pressure: float | None
    cv_hydraulic: float | None
    cv_emitters: float | None
    mean_pressure_kpa: float | None
    min_pressure_kpa: float | None
    exponent: float | None
    exponent_source: ExponentSource | None
    findings: tuple[BlockFinding, ...]
    emitters_per_plant: float
    emitters_per_plant_source: PerPlantSource
    application_rate_mm_h: float | None
    gross_depth_mm_day: float | None
    run_time_h: float | None
    mending: Mending | None
    laterals: tuple[BlockLateral, ...]
    plants: tuple[PlantResult, ...]
    catches: tuple[BlockCatch, ...]
    unchecked: tuple[Message, ...]
    warnings: tuple[Message, ...]
    notes: tuple[str, ...]

    @property
    def parts_at_fault(self) -> tuple[Part, ...]:
        """Each part that a finding blames, the gravest first."""
        return tuple(dict.fromkeys(finding.at_fault for finding in self.findings))

    @property
    def is_starved(self) -> bool:
        """Whether regulated emitters lie below their range, where their exponent does not hold."""
        return any(finding.code == "starved" for finding in self.findings)

    def __repr__(self) -> str:
        mark = " (simulated)" if self.is_simulated else ""
        headline = f"{self.uniformity.n} plants, DU {short_text(self.uniformity.du_lq)} %"
        if self.findings:
            headline += "; at fault: " + ", ".join(self.parts_at_fault)
        return f"<BlockResult {self.name!r}{mark} of {headline}>"

    def _shown_values(self) -> dict[str, object]:
        uniformity = self.uniformity
        of_flows = {"mean_lph": uniformity.mean_lph, "du_lq": uniformity.du_lq, "us": uniformity.us}
        return super()._shown_values() | of_flows

    def plot(self, lang: Language = "en", units: str | None = None) -> "Figure":
        """Return a figure with the block's maps of flow and of pressure.

        `units` are those to show, such as "psi, gph".
        """
        return draw("field.plots.plot_blocks", [self], lang, units)
