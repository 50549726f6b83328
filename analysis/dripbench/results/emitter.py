"""The results of catching emitters at several pressures."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, NamedTuple

from dripbench.formulas.arrays import Floats
from dripbench.formulas.uniformity import EmitterSource
from dripbench.messages.language import Language, Message
from dripbench.results.base import Interval, Result
from dripbench.results.emitter_comparison import EmitterComparison
from dripbench.results.notebook import draw, html_grid, short_text
from dripbench.results.trials import describe_trials, find_trial, has_trial

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

CheckName = Literal["cv", "deviation", "exponent", "hysteresis", "regulated_range"]
# The flow at the rated pressure was caught there, read off the curve, or read between two steps. Where no
# pressure is rated, a regulated emitter's is its mean over its range.
DeviationBasis = Literal["caught", "curve", "between_steps", "range"]

_SUMMARY_KEYS = ("k_lph_at_1_kpa", "exponent", "manufacturing_cv", "deviation_pct", "hysteresis_pct")
_SUMMARY_HEADINGS = ("trial", *_SUMMARY_KEYS, "fails")


@dataclass(frozen=True, kw_only=True)
class EmitterRating:
    """What the maker says of an emitter. What was not given is None."""

    model: str | None = None
    source: EmitterSource = "point"
    flow_lph: float | None = None
    pressure_kpa: float | None = None
    exponent: float | None = None
    regulated_range_kpa: tuple[float, float] | None = None


@dataclass(frozen=True, kw_only=True)
class PressureStep:
    """The `n` emitters that were caught at one step of pressure. The `dry` ones had a catch of 0 there.

    Where there is a hysteresis, the rising and falling means are of the emitters that flowed in both
    directions, and elsewhere of all. A step `is_fitted` if the curve rests on it.
    """

    pressure_kpa: float
    n: int
    dry: int
    mean_lph: float
    cv: float | None
    rising_lph: float | None
    falling_lph: float | None
    hysteresis_pct: float | None
    is_fitted: bool


@dataclass(frozen=True, kw_only=True)
class EmitterCheck:
    """One figure against its usual limit. If it could not be judged, `passed` is None and `reason` says why.

    The `value` and the `limit` of the regulated range are the lowest pressures, in kPa, of the range that
    was found and of the maker's.
    """

    name: CheckName
    value: float | None
    limit: float | None
    passed: bool | None
    reason: Message


class Reading(NamedTuple):
    """One catch of an emitter test, in the units of the results."""

    emitter: str
    pressure_kpa: float
    flow_lph: float
    direction: str | None = None


class Band(NamedTuple):
    """The 95 % confidence band of a curve, at some pressures along it."""

    pressures_kpa: Floats
    low_lph: Floats
    high_lph: Floats


@dataclass(frozen=True, kw_only=True)
class EmitterFit(Result):
    """The test of one emitter: its curve, q = k·h^x, its manufacturing CV, and its checks.

    `k_lph_at_1_m` is k for a flow in L/h and a head in m, and `k_interval` is its 95 % interval. The curve
    holds from `lowest_kpa` to `highest_kpa`, which for a regulated emitter is the range in which it
    regulates. A curve through only two flows has no intervals and no `r2`.

    `deviation_pct` is how far `flow_at_rating_lph` lies from the flow of the `rating`. `departures` say
    where the test differs from the usual conditions, and `remarks` are the evaluator's own notes.

    References
    ----------
    The manual, docs/emitter.md.

    Examples
    --------
    >>> import dripbench
    >>> dripbench.fit_emitter([100, 400], [4, 8])
    <EmitterFit of 2 flows: q = 0.4 h^0.5, in L/h and kPa>
    """

    name: str = ""
    n: int
    k_lph_at_1_m: float
    k_interval: Interval | None
    k_lph_at_1_kpa: float
    exponent: float
    exponent_interval: Interval | None
    r2: float | None
    manufacturing_cv: float | None
    manufacturing_cv_interval: Interval | None
    cv_class: str | None
    lowest_kpa: float
    highest_kpa: float
    regulated_range_kpa: tuple[float, float] | None = None
    rating: EmitterRating = EmitterRating()
    flow_at_rating_lph: float | None = None
    deviation_pct: float | None = None
    deviation_basis: DeviationBasis | None = None
    hysteresis_pct: float | None = None
    water_temperature_c: float | None = None
    blocked: tuple[str, ...] = ()
    pressures: tuple[PressureStep, ...] = ()
    checks: tuple[EmitterCheck, ...] = ()
    departures: tuple[Message, ...] = ()
    warnings: tuple[Message, ...]
    notes: tuple[Message, ...] = ()
    remarks: tuple[str, ...] = ()
    # These are the warnings that the verdict repeats.
    doubts: tuple[Message, ...] = field(default=(), compare=False, repr=False)
    # The rest is kept for plots. The two arrays hold the points that were fitted.
    pressures_kpa: Floats | None = field(default=None, compare=False, repr=False)
    flows_lph: Floats | None = field(default=None, compare=False, repr=False)
    readings: tuple[Reading, ...] = field(default=(), compare=False, repr=False)
    band: Band | None = field(default=None, compare=False, repr=False)
    is_simulated: bool = field(default=False, compare=False, repr=False)

    def __repr__(self) -> str:
        curve = f"q = {short_text(self.k_lph_at_1_kpa)} h^{short_text(self.exponent)}"
        reach = ""
        if any(step.mean_lph > 0 and not step.is_fitted for step in self.pressures):
            reach = f", only from {short_text(self.lowest_kpa)} to {short_text(self.highest_kpa)} kPa"
        return f"<EmitterFit of {self.n} flows: {curve}, in L/h and kPa{reach}>"

    def _shown_values(self) -> dict[str, object]:
        failures = {f"fails: {check.name}": check.reason for check in self.checks if check.passed is False}
        return failures | super()._shown_values()

    def plot(self, lang: Language = "en", units: str | None = None) -> "Figure":
        """Return a figure of the curve and its band, with the catches and the maker's curve.

        `units` are those to show, such as "psi, gph, ft".
        """
        return draw("emitter.plots.plot_fit", self, lang, units)


@dataclass(frozen=True, kw_only=True)
class EmitterReport(Result):
    """The tests of one or more emitters, each fitted apart. Several have a `comparison`.

    A fit is found by its name, or by its position.

    References
    ----------
    The manual, docs/emitter.md.

    Examples
    --------
    >>> import dripbench
    >>> fit = dripbench.fit_emitter([100, 400], [4, 8])
    >>> round(EmitterReport(title="Tape", simulated=False, fits=(fit,))[0].exponent, 3)
    0.5
    """

    kind: Literal["emitter"] = "emitter"
    title: str
    simulated: bool
    fits: tuple[EmitterFit, ...]
    comparison: EmitterComparison | None = None

    def __getitem__(self, name: str | int) -> EmitterFit:
        return find_trial(self.fits, name)

    def __contains__(self, fit: object) -> bool:
        return has_trial(self.fits, fit)

    def __iter__(self) -> Iterator[EmitterFit]:
        return iter(self.fits)

    def __len__(self) -> int:
        return len(self.fits)

    def __repr__(self) -> str:
        mark = " (simulated)" if self.simulated else ""
        return f"<EmitterReport {self.title!r}{mark} of {describe_trials(self.fits)}>"

    def _repr_html_(self) -> str:
        title = f"{self.title} (simulated)" if self.simulated else self.title
        return html_grid(title, list(_SUMMARY_HEADINGS), [_summary_row(fit) for fit in self.fits])

    def summary(self) -> "pd.DataFrame":
        """Return one row for each trial: its curve, its main figures, and the checks that it fails."""
        import pandas as pd

        rows = [_summary_row(fit) for fit in self.fits]
        return pd.DataFrame(rows, columns=list(_SUMMARY_HEADINGS)).set_index("trial")

    def flows(self) -> "pd.DataFrame":
        """Return one row for each catch, indexed by the name of its trial."""
        import pandas as pd

        rows = [(fit.name, *reading) for fit in self.fits for reading in fit.readings]
        return pd.DataFrame(rows, columns=["trial", *Reading._fields]).set_index("trial")

    def plot(self, lang: Language = "en", units: str | None = None) -> "Figure":
        """Return a figure of the curves and of the CV at each pressure.

        `units` are those to show, such as "psi, gph, ft".
        """
        return draw("emitter.plots.plot_report", self, lang, units)


def _summary_row(fit: EmitterFit) -> list[object]:
    failures = [check.name for check in fit.checks if check.passed is False]
    return [fit.name, *(getattr(fit, key) for key in _SUMMARY_KEYS), failures]
