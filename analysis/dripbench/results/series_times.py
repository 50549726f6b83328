"""The times of a series, and what its results for one visit share."""

import datetime
from dataclasses import dataclass, field

from dripbench.results.base import Result


@dataclass(frozen=True, kw_only=True)
class Moment:
    """A time in a series: its hours of running where they are known, else its date, else its visit's name."""

    hours: float | None = None
    date: datetime.date | None = None
    visit: str | None = None
    # A visit that has only a name is placed by its order among the others.
    order: int = field(default=0, compare=False, repr=False)

    @property
    def is_timed(self) -> bool:
        return self.hours is not None or self.date is not None

    @property
    def position(self) -> float:
        """Its place on the axis of time, in hours, in days or in visits."""
        if self.hours is not None:
            return self.hours
        if self.date is not None:
            return self.date.toordinal()
        return self.order

    def __str__(self) -> str:
        if self.hours is not None:
            return f"{self.hours:z.10g} h"
        if self.date is not None:
            return self.date.isoformat()
        return str(self.visit)


@dataclass(frozen=True, kw_only=True)
class AtAVisit(Result):
    """A result that belongs to one visit. Its JSON has the parts of `when` as keys of its own."""

    when: Moment = field(compare=False, repr=False)
    visit: str = field(init=False)
    hours: float | None = field(init=False)
    date: datetime.date | None = field(init=False)

    def __post_init__(self) -> None:
        for key in ("visit", "hours", "date"):
            object.__setattr__(self, key, getattr(self.when, key))
