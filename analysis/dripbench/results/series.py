"""The results of a series over time. Flows are in L/h, CV is a fraction, and DU is a percentage."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from dripbench.messages.language import Language, Message, listing
from dripbench.results.base import Result, json_fields
from dripbench.results.notebook import draw, html_grid
from dripbench.results.series_laterals import CatchRow, FollowedEmitter, LateralPoint
from dripbench.results.series_times import AtAVisit, Moment

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


@dataclass(frozen=True, kw_only=True)
class SeriesPoint(AtAVisit):
    """One treatment at one visit. Its flow, relative flow, DU and CV are the means of its `laterals`' own.

    A lateral with no water counts in `du_lq` as 0, and does not count in `cv`. `du_lq_pooled` and
    `cv_pooled` take all the treatment's emitters as one sample. Where a lateral is missing or began later,
    `relative_flow_adjusted_pct` is that of the laterals with which the treatment began, supposing that a
    missing one changed like the others. Treatments that share one of their `letters` do not differ
    significantly at this visit, and one that was not tested has none.
    """

    treatment: str
    laterals: int
    mean_lph: float
    relative_flow_pct: float
    relative_flow_sd: float | None
    relative_flow_adjusted_pct: float | None
    du_lq: float | None
    cv: float | None
    du_lq_pooled: float | None
    cv_pooled: float | None
    letters: str | None = None


@dataclass(frozen=True, kw_only=True)
class SeriesTest(AtAVisit):
    """The one-way ANOVA of the laterals' relative flows at one visit.

    `p_adjusted` allows for the number of visits that were tested, by Bonferroni's rule. `pairs_differing`
    counts the pairs of treatments that differ by Tukey's test. The test `may_be_pressure` if a lateral in
    it was caught at another pressure, and its flows could not be corrected.
    """

    f: float
    df_between: int
    df_within: int
    ss_between: float
    ss_within: float
    p: float
    p_adjusted: float
    pairs_differing: int
    may_be_pressure: bool


@dataclass(frozen=True, kw_only=True)
class Crossing(Result):
    """When a treatment's relative flow first fell under 75 %, if it has `crossed`.

    That was between the visits `last_above` and `first_below`, and a straight line puts it at `estimate`
    if they have hours or dates. It `recovered` at the first later visit with 75 % or more, and `is_below`
    says how it stands at its last visit. It `may_be_pressure` if a change of pressure that could not be
    corrected may have caused the crossing, or hidden one.
    """

    treatment: str
    crossed: bool
    last_above: Moment | None = None
    first_below: Moment | None = None
    estimate: Moment | None = None
    recovered: Moment | None = None
    is_below: bool
    may_be_pressure: bool


@dataclass(frozen=True, kw_only=True)
class SeriesReport(Result):
    """Treatments and their laterals, followed over time.

    Attributes
    ----------
    points : tuple of SeriesPoint
        Each treatment at each visit, visit by visit.
    tests : tuple of SeriesTest
        The ANOVA of each visit at which one could be made.
    treatments_differ : bool or None
        Whether the ANOVA is significant at the last of those visits. It is None with no test.
    crossings : tuple of Crossing
        When each treatment fell under 75 % of its first flow.
    laterals : tuple of LateralPoint
        Each lateral at each visit.
    clogged : tuple of FollowedEmitter
        The emitters that were clogged at any visit. `emitters` holds them all, and is not in the JSON.
    pressure : {"unread", "same", "corrected", "uncorrected"}
        Whether the pressure changed between visits, and if so whether the `exponent` allowed for it.
    unchecked, warnings, notes : tuple of texts
        What was not tested and why, what may mislead, and how the data were taken.
    grave_warnings : tuple of texts
        Those of the warnings that could change a crossing or a test, such as a likely slip.

    References
    ----------
    The manual, docs/series.md.

    Examples
    --------
    >>> import dripbench
    >>> report = dripbench.series_sheet("examples/series/clogging-simulated.csv")
    >>> [crossing.treatment for crossing in report.crossings if crossing.crossed]
    ['effluent', 'effluent + flushing']
    """

    kind: Literal["series"] = "series"
    title: str
    simulated: bool
    treatments: tuple[str, ...]
    visits: tuple[Moment, ...]
    points: tuple[SeriesPoint, ...]
    tests: tuple[SeriesTest, ...]
    treatments_differ: bool | None
    crossings: tuple[Crossing, ...]
    laterals: tuple[LateralPoint, ...]
    clogged: tuple[FollowedEmitter, ...]
    pressure: Literal["unread", "same", "corrected", "uncorrected"]
    exponent: float | None
    unchecked: tuple[Message, ...]
    warnings: tuple[Message, ...]
    grave_warnings: tuple[Message, ...]
    notes: tuple[Message, ...]
    # These two are kept for the map and the workbook.
    emitters: tuple[FollowedEmitter, ...] = field(compare=False)
    catches: tuple[CatchRow, ...] = field(compare=False)

    def __repr__(self) -> str:
        mark = " (simulated)" if self.simulated else ""
        visits = "1 visit" if len(self.visits) == 1 else f"{len(self.visits)} visits"
        return f"<SeriesReport {self.title!r}{mark} of {visits}: {listing(self.treatments, most=3)}>"

    def _repr_html_(self) -> str:
        keys = ["treatment", "when", "laterals", "mean_lph", "relative_flow_pct", "letters", "du_lq", "cv"]
        rows = [[getattr(point, key) for key in keys] for point in self.points]
        caption = f"{self.title} (simulated)" if self.simulated else self.title

        table = html_grid(caption, keys, rows)
        cautions = [[message] for message in (*self.warnings, *self.unchecked)]
        if cautions:
            table += html_grid("warnings", [], cautions)
        return table

    def plot(self, lang: Language = "en", units: str | None = None) -> "Figure":
        """Return a figure of the relative flow, DU and CV over time, with the maps of the emitters.

        `units` are those to show, such as "psi, gph, ft".
        """
        return draw("series.plots.plot_series", self, lang, units)

    def summary(self) -> "pd.DataFrame":
        """Return one row for each treatment at each visit."""
        return _frame(self.points)

    def flows(self) -> "pd.DataFrame":
        """Return one row for each lateral at each visit, which is what another model of the data needs."""
        return _frame(self.laterals)


def _frame(rows: Sequence[AtAVisit]) -> "pd.DataFrame":
    import pandas as pd

    keys = [key.name for key in json_fields(type(rows[0]))]
    return pd.DataFrame({key: [getattr(row, key) for row in rows] for key in keys})
