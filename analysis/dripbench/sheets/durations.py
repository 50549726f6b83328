"""Rewrites the many ways to state a short time as plain seconds, so that no part of it is passed over."""

import re

_MINUTE = r"(?:minut\w+|mins?)\b\.?"
_AND = r"(?:and|y|e|con)"
_HALF = r"(?:a half|half|medio|meio|1/2|½)"
_START = r"(?<![\w.,/])"
_NUMBERS_IN_WORDS = {
    1: "one un um",
    2: "two dos dois",
    3: "three tres três",
    4: "four cuatro quatro",
    5: "five cinco",
    10: "ten diez dez",
}
_NUMBER_OF_WORD = {word: number for number, words in _NUMBERS_IN_WORDS.items() for word in words.split()}

_IN_WORDS = re.compile(rf"\b({'|'.join(_NUMBER_OF_WORD)})(?= minut| {_AND} {_HALF} minut)", re.IGNORECASE)
_AND_A_HALF = re.compile(
    rf"{_START}(\d\d?) ?(?:{_MINUTE} {_AND} {_HALF}|(?:{_AND} )?{_HALF} ?{_MINUTE})", re.IGNORECASE
)
_HALF_A_MINUTE = re.compile(rf"{_START}{_HALF} ?(?:a )?{_MINUTE}", re.IGNORECASE)
_FRACTION = re.compile(rf"{_START}(\d)/([1-9]) ?{_MINUTE}", re.IGNORECASE)
_WITH_UNITS = re.compile(rf"{_START}(\d\d?) ?min[a-z]*\.? ?(?:{_AND} )?(\d\d?) ?s[a-z]*\b", re.IGNORECASE)
_MINUTE_PRIME = r"['\u2019\u2032]"
_SECOND_PRIME = r"""(?:''|["\u201d\u2033])"""
_WITH_PRIMES = re.compile(rf"{_START}(?=\d)(?:(\d\d?){_MINUTE_PRIME}(?!') ?)?(?:(\d{{1,3}}){_SECOND_PRIME})?")


def with_plain_durations(text: str) -> str:
    """Return a text with its times in seconds.

    >>> with_plain_durations("in 1 min 30 s"), with_plain_durations("un minuto y medio")
    ('in 90 s ', '90 s ')
    """
    text = _IN_WORDS.sub(lambda found: str(_NUMBER_OF_WORD[found[1].lower()]), text)
    text = _AND_A_HALF.sub(lambda found: f"{60 * int(found[1]) + 30} s ", text)
    text = _HALF_A_MINUTE.sub("30 s ", text)
    text = _FRACTION.sub(lambda found: f"{60 * int(found[1]) / int(found[2]):g} s ", text)
    text = _WITH_UNITS.sub(_as_seconds, text)
    return _WITH_PRIMES.sub(_as_seconds, text)


def _as_seconds(minutes_and_seconds: re.Match[str]) -> str:
    if not minutes_and_seconds[0]:
        return ""
    minutes, seconds = (int(part or 0) for part in minutes_and_seconds.groups())
    return f"{60 * minutes + seconds} s "
