"""The time of a visit, which no other visit may share."""

import datetime
from typing import NamedTuple

from dripbench.messages.language import Message


class VisitTime(NamedTuple):
    """When a visit was. `order` sorts the visits. One timed in days, or only named, has no hours or date."""

    order: float
    name: str
    hours: float | None = None
    date: datetime.date | None = None


def advice_on_flushing() -> Message:
    return Message(
        "Give a catch that follows a flushing a slightly later time, such as 600.5 h after 600 h, or the "
        "next day."
    )
