"""The results of the blocks of one system, as they were evaluated in the field."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Literal

from dripbench.messages.language import Language
from dripbench.results.base import Result
from dripbench.results.field_block import BlockResult
from dripbench.results.notebook import draw, html_grid
from dripbench.results.trials import describe_trials, find_trial, has_trial

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

# The blocks of a system are compared by their lowest pressures, or else by their mean flows.
SystemBasis = Literal["pressures", "flows"]
# What makes a block's flow unlike the others'. It is unknown where the pressures cannot tell.
UnlikeCause = Literal["emitters", "pressure", "both", "unknown"]

# The columns of the table of blocks that a notebook shows.
_SUMMARY_HEADINGS = ("block", "n", "mean_lph", "du_lq", "du_pressure", "us", "run_time_h", "at_fault")


@dataclass(frozen=True, kw_only=True)
class UnlikeBlock(Result):
    """A block that gives far less or far more water than the others, with the likely `cause`.

    The others' flow and pressure are the medians of their means, over the blocks that are alike.
    """

    name: str
    mean_lph: float
    others_lph: float
    relative_flow_pct: float
    mean_pressure_kpa: float | None
    others_pressure_kpa: float | None
    cause: UnlikeCause


@dataclass(frozen=True, kw_only=True)
class SystemResult(Result):
    """The uniformity of several blocks that have the same emitters and run equally long, in %.

    `du_lq` is `du_within_blocks`, the mean of the blocks' DUs, times `du_between_blocks`. On the `basis` of
    pressures, that is (P_lq / mean P)^x over each block's lowest pressure. On that of flows, it is the low
    quarter of the blocks' mean flows over their mean. `du_of_all_plants` takes all the plants as one sample.
    On the basis of pressures, `du_lq` and `du_class` miss any `unlike_blocks` whose emitters are the cause.
    """

    du_lq: float
    du_class: str
    du_within_blocks: float
    du_between_blocks: float
    basis: SystemBasis
    du_of_all_plants: float
    unlike_blocks: tuple[UnlikeBlock, ...]


@dataclass(frozen=True, kw_only=True)
class FieldReport(Result):
    """The results of every block of a system. It is `simulated` if any of its blocks is.

    Each block is found by its name, or by its position. `system` is None for a lone block.

    References
    ----------
    The manual, docs/field.md, lists the keys of each block.

    Examples
    --------
    >>> import dripbench
    >>> report = dripbench.evaluate(dripbench.load_campaign("examples/field/campaign.toml"))
    >>> [block.name for block in report]
    ['North', 'Middle', 'South']
    """

    # The command prints a lone block's keys beside these, so a block may have none of these names.
    kind: Literal["field"] = "field"
    title: str
    simulated: bool
    plant_area_m2: float | None
    need_mm_day: float | None
    system: SystemResult | None
    blocks: tuple[BlockResult, ...] = field(repr=False)

    def __getitem__(self, name: str | int) -> BlockResult:
        return find_trial(self.blocks, name)

    def __contains__(self, block: object) -> bool:
        return has_trial(self.blocks, block)

    def __iter__(self) -> Iterator[BlockResult]:
        return iter(self.blocks)

    def __len__(self) -> int:
        return len(self.blocks)

    def __repr__(self) -> str:
        mark = " (simulated)" if self.simulated else ""
        return f"<FieldReport {self.title!r}{mark} of {describe_trials(self.blocks)}>"

    def _repr_html_(self) -> str:
        rows = [_summary_row(block) for block in self.blocks]
        return html_grid(self.title, _SUMMARY_HEADINGS, rows)

    def plot(self, lang: Language = "en", units: str | None = None) -> "Figure":
        """Return a figure with each block's maps of flow and of pressure.

        `units` are those to show, such as "psi, gph".
        """
        return draw("field.plots.plot_blocks", self.blocks, lang, units)

    def summary(self) -> "pd.DataFrame":
        """Return one row for each block: its uniformity, its hours to run, and the parts at fault."""
        import pandas as pd

        rows = [_summary_row(block) for block in self.blocks]
        return pd.DataFrame(rows, columns=list(_SUMMARY_HEADINGS)).set_index("block")

    def flows(self) -> "pd.DataFrame":
        """Return one row for each plant, indexed by the name of its block."""
        import pandas as pd

        names = []
        rows = []
        for block in self.blocks:
            for plant in block.plants:
                names.append(block.name)
                rows.append(asdict(plant))
        return pd.DataFrame(rows, index=pd.Index(names, name="block"))


def _summary_row(block: BlockResult) -> list[object]:
    name = f"{block.name} (simulated)" if block.is_simulated else block.name
    uniformity = block.uniformity
    return [
        name,
        uniformity.n,
        uniformity.mean_lph,
        uniformity.du_lq,
        block.du_pressure,
        uniformity.us,
        block.run_time_h,
        ", ".join(block.parts_at_fault),
    ]
