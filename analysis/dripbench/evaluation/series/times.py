"""The time of a trial on a lateral, as its name or its catches give it."""

import datetime
import re

from dripbench.messages.errors import InputError
from dripbench.messages.language import _
from dripbench.model import Trial

_ISO_DATE = re.compile(r"(?<!\d)\d{4}-\d{2}-\d{2}(?!\d)")
# The number is taken with all that may belong to it, such as the "1" of "1 200 h" or the "10:" of a clock.
_HOURS = re.compile(
    r"(?<![\d.,:/])(?P<number>[.,]?\d(?:[\d.,:/]| (?=\d{3}(?!\d)))*)"
    r"[ _-]?(?:h|hrs?|hs|hours?|horas?)(?![^\W_])",
    re.IGNORECASE,
)
_WITH_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}|[1-9]\d{0,2} 0\d{2}")
_WITH_DECIMALS = re.compile(r"\d*[.,]?\d+")


def hours_of(trial: Trial) -> float | None:
    """Return the hours that a trial's name states, such as "200 h" or "after 1,000 hours"."""
    without_dates = _ISO_DATE.sub("|", trial.name)
    numbers = [match["number"] for match in _HOURS.finditer(without_dates)]
    numbers = [number for number in numbers if ":" not in number]
    if not numbers:
        return None

    if len(numbers) == 1:
        if _WITH_THOUSANDS.fullmatch(numbers[0]):
            return float(re.sub(r"\D", "", numbers[0]))
        if _WITH_DECIMALS.fullmatch(numbers[0]):
            return float(numbers[0].replace(",", "."))
    raise InputError(
        _('The hours in the name "{name}" can be read in two ways. Name it like "1200 h".', name=trial.name)
    )


def date_of(trial: Trial) -> datetime.date | None:
    """Return the date that a trial's name states, such as "2026-05-01", or else that of its first catch."""
    stated = _ISO_DATE.search(trial.name)
    if stated:
        try:
            return datetime.date.fromisoformat(stated[0])
        except ValueError:
            problem = _('The name "{name}" holds no real date. Write it like "2026-05-01".', name=trial.name)
            raise InputError(problem) from None

    starts = [catch.started for catch in trial.catches if catch.started is not None]
    return min(starts).date() if starts else None
