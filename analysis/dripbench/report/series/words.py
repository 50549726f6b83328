"""What the sentences of a series' verdict share."""

from dripbench.messages.language import _
from dripbench.results.series_times import Moment

# With more treatments than this, the verdict counts them and leaves the detail to the tables.
MOST_TREATMENTS_IN_FULL = 6


def at(when: Moment) -> str:
    """Return a visit's time with its preposition, such as "at 400 h"."""
    if when.hours is not None:
        return _("at {hours}", hours=when)
    if when.date is not None:
        return _("on {date}", date=when)
    return _('at the visit "{name}"', name=when)
