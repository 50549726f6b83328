"""A trial on one lateral, intact or with a leak."""

import math
from collections import Counter, defaultdict
from statistics import fmean
from typing import Self

from pydantic import model_validator

from dripbench.formulas.friction import circle_area
from dripbench.messages.language import _
from dripbench.model.base import NamedTrial, SheetMessages
from dripbench.model.equipment import Emitter, Lateral, beyond_the_lateral
from dripbench.model.fields import FieldError, Flow, Name, Note, Pressure
from dripbench.model.measurements import Calibration, Catch, Leak, Record, Summary, Tap


class Trial(NamedTrial):
    """One run of one lateral, with either its catches or their summary.

    Parameters
    ----------
    name : str
        No other trial of its campaign may have it.
    lateral : Lateral
    emitter : Emitter, optional
    catches : sequence of Catch, optional
        Several catches of one emitter are its repeats.
    summary : Summary, optional
        The statistics of the catches, where these are not at hand.
    taps : sequence of Tap, optional
        The pressures along the lateral, in any order.
    leak : Leak, optional
    meter_flow : str or float, optional
        All the water that entered, such as "320 L/h", or in m³/s.
    baseline : str, optional
        The name of the trial that this one is compared with.
    simulated : bool
        Whether the data come from a model. Every report of them then says so.
    pressure_band : pair of str or float, optional
        The lowest and the highest inlet pressure that were allowed, with their units or in Pa.
    record, calibrations : optional
        The logged inlet pressure and the sensors' calibrations, which a station adds.
    notes : sequence of str, optional
        The evaluator's own notes.
    sheet_notes : optional
        How its sheet was read, which `load_campaign` adds.

    References
    ----------
    The manual, docs/files.md.

    Examples
    --------
    >>> Trial(
    ...     name="bench",
    ...     lateral=Lateral(inner_diameter="13 mm", emitters=2, spacing="5 m"),
    ...     catches=[Catch(emitter=1, flow="4.1 L/h"), Catch(emitter=2, flow="3.9 L/h")],
    ...     taps=[Tap(emitter=0, pressure="100 kPa"), Tap(emitter=2, pressure="99 kPa")],
    ... )
    <Trial 'bench': emitters=2, catches=2, taps=2>
    """

    lateral: Lateral
    emitter: Emitter = Emitter()
    catches: tuple[Catch, ...] = ()
    summary: Summary | None = None
    taps: tuple[Tap, ...] = ()
    leak: Leak | None = None
    meter_flow: Flow | None = None
    baseline: Name | None = None
    simulated: bool = False
    pressure_band: tuple[Pressure, Pressure] | None = None
    record: Record | None = None
    calibrations: tuple[Calibration, ...] = ()
    notes: tuple[Note, ...] = ()
    sheet_notes: SheetMessages = ()

    @property
    def pulled(self) -> int | None:
        """The number of the emitter that the leak replaces."""
        return self.leak.emitter if self.leak else None

    @property
    def emitter_catches(self) -> dict[int, list[float]]:
        """The flows of each caught emitter's repeats, in m³/s. The pulled emitter is left out."""
        pulled = self.pulled
        repeats = defaultdict(list)
        for catch in self.catches:
            if catch.emitter != pulled:
                repeats[catch.emitter].append(catch.flow)
        return dict(sorted(repeats.items()))

    @property
    def emitter_flows(self) -> dict[int, float]:
        """Each caught emitter's flow in m³/s, which is the mean of its repeats."""
        return {emitter: fmean(flows) for emitter, flows in self.emitter_catches.items()}

    @property
    def leak_flow(self) -> float:
        """The leak's flow in m³/s: as stated, else as caught, else the meter's less the emitters'."""
        if self.leak is None:
            return 0
        if self.leak.flow is not None:
            return self.leak.flow

        caught = [catch.flow for catch in self.catches if catch.emitter == self.pulled]
        if caught:
            return fmean(caught)
        if self.meter_flow is None:
            return 0
        return max(0, self.meter_flow - self.emitters_flow)

    @property
    def mean_flow(self) -> float:
        """The mean flow of the caught emitters, in m³/s."""
        if self.summary:
            return self.summary.mean_flow
        return fmean(self.emitter_flows.values())

    @property
    def emitters_flow(self) -> float:
        """The flow of all the emitters together, in m³/s."""
        return self.mean_flow * self._count_emitters_in_place()

    def _count_emitters_in_place(self) -> int:
        """A leak takes the place of one emitter, unless every one of them was measured."""
        count = self.lateral.emitters
        if self.leak is None:
            return count
        caught = self.summary.emitters if self.summary else len(self.emitter_flows)
        if self.pulled is None and caught >= count:
            return count
        return count - 1

    def pressure_at(self, emitter: int | None) -> float | None:
        """Return the pressure of the tap at an emitter, in Pa, or None if there is no tap there."""
        for tap in self.taps:
            if tap.emitter == emitter:
                return tap.pressure
        return None

    def __repr__(self) -> str:
        facts = [f"emitters={self.lateral.emitters}"]
        facts.append("a summary" if self.summary else f"catches={len(self.catches)}")
        facts.append(f"taps={len(self.taps)}")
        if self.leak:
            facts.append("a leak")
        if self.simulated:
            facts.append("simulated")
        return f"<Trial {self.name!r}: {', '.join(facts)}>"

    def __str__(self) -> str:
        return repr(self)

    @model_validator(mode="after")
    def _check_places(self) -> Self:
        taps_at = Counter(tap.emitter for tap in self.taps)
        for emitter, count in taps_at.items():
            if count > 1:
                raise FieldError(_("Emitter {emitter} has two pressures. Keep one.", emitter=emitter), "taps")

        for index, tap in enumerate(self.taps):
            self._check_on_the_lateral(tap.emitter, "taps", index, "emitter")
        for index, catch in enumerate(self.catches):
            self._check_on_the_lateral(catch.emitter, "catches", index, "emitter")
        if self.pulled is not None:
            self._check_on_the_lateral(self.pulled, "leak", "emitter")
        return self

    def _check_on_the_lateral(self, emitter: int, *path: str | int) -> None:
        if emitter > self.lateral.emitters:
            raise FieldError(beyond_the_lateral(emitter, self.lateral), *path)

    @model_validator(mode="after")
    def _check_open_area(self) -> Self:
        open_area = self.emitter.open_area
        if open_area is not None and open_area > circle_area(self.lateral.inner_diameter):
            problem = _("The open area is larger than the pipe's section. Check it and inner_diameter.")
            raise FieldError(problem, "emitter", "open_area")
        return self

    @model_validator(mode="after")
    def _check_band(self) -> Self:
        if self.pressure_band:
            low, high = self.pressure_band
            # Equal ends in two units, such as 230 kPa and 2.3 bar, can differ in their last bit.
            if low > high and not math.isclose(low, high):
                raise FieldError(_("Give the lower pressure first."), "pressure_band")
        return self

    @model_validator(mode="after")
    def _check_flows(self) -> Self:
        if bool(self.catches) == bool(self.summary):
            raise FieldError(_("A trial needs catches or a summary, and only one of them."))

        if self.summary:
            self._check_on_the_lateral(self.summary.emitters, "summary", "emitters")
        else:
            flows = self.emitter_flows.values()
            if len(flows) < 2 or not any(flows):
                raise FieldError(_("Uniformity needs at least two emitters, and some water."), "catches")

        if self.leak and self.meter_flow is None and self.leak_flow == 0:
            raise FieldError(_("Give the leak's flow, catches at the pulled emitter, or meter_flow."), "leak")
        return self
