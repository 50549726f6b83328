"""The roles that a column, a row or a cell can have."""

from enum import StrEnum
from typing import get_args

from dripbench.messages.language import Language, Message, use_language
from dripbench.sheets.vocabulary import plain


class Role(StrEnum):
    """What a column, a row or a cell of a sheet holds, as the option `role` names it."""

    CATCH = "catch"
    TIME = "time"
    TARE = "tare"
    PRESSURE = "pressure"
    TEMPERATURE = "temperature"
    LOGGED = "logged"

    EMITTER = "emitter"
    PLANT = "plant"
    PLACE = "place"
    LATERAL = "lateral"
    REPEAT = "repeat"
    DIRECTION = "direction"

    BLOCK = "block"
    TREATMENT = "treatment"
    HOURS = "hours"
    DATE = "date"
    GROUP = "group"

    HEADER = "header"
    TITLE = "title"
    DERIVED = "derived"
    IGNORE = "ignore"
    UNKNOWN = "unknown"


QUANTITIES = (Role.CATCH, Role.TIME, Role.TARE, Role.PRESSURE, Role.TEMPERATURE)
# Labels of these roles tell the emitters of one lateral apart.
ON_A_LATERAL = (Role.EMITTER, Role.PLANT, Role.PLACE)
IDENTITIES = (*ON_A_LATERAL, Role.LATERAL)
# Catches that differ in a label of these roles belong to separate evaluations.
GROUPS = (Role.BLOCK, Role.TREATMENT, Role.HOURS, Role.DATE, Role.GROUP)
LABELS = (*IDENTITIES, Role.REPEAT, Role.DIRECTION, *GROUPS)
GIVEN_BY_USERS = (*QUANTITIES, *LABELS, Role.HEADER, Role.IGNORE)

NAMES = {
    Role.CATCH: Message("catch"),
    Role.TIME: Message("time"),
    Role.TARE: Message("tare"),
    Role.PRESSURE: Message("pressure"),
    Role.TEMPERATURE: Message("temperature"),
    Role.LOGGED: Message("logged"),
    Role.EMITTER: Message("emitter"),
    Role.PLANT: Message("plant"),
    Role.PLACE: Message("place"),
    Role.LATERAL: Message("lateral"),
    Role.REPEAT: Message("repeat"),
    Role.DIRECTION: Message("direction"),
    Role.BLOCK: Message("block"),
    Role.TREATMENT: Message("treatment"),
    Role.HOURS: Message("hours"),
    Role.DATE: Message("date"),
    Role.GROUP: Message("group"),
    Role.HEADER: Message("header"),
    Role.TITLE: Message("title"),
    Role.DERIVED: Message("derived"),
    Role.IGNORE: Message("ignore"),
    Role.UNKNOWN: Message("not understood"),
}
_SYNONYMS = {
    **dict.fromkeys(("flow", "volume", "weight", "caudal", "volumen", "peso"), Role.CATCH),
    **dict.fromkeys(("skip", "ignorar"), Role.IGNORE),
    "gotero": Role.EMITTER,
}


def find_role(name: str) -> Role | None:
    """Return the role of this name, if a user may give it.

    Any language will do, so that a campaign file opens whichever is in use.
    """
    wanted = plain(name.strip())
    for language in get_args(Language):
        with use_language(language):
            roles = {plain(str(NAMES[role])): role for role in GIVEN_BY_USERS}
        if wanted in roles:
            return roles[wanted]
    return _SYNONYMS.get(wanted)


# These say when a catch was taken.
OF_TIME = (Role.HOURS, Role.DATE)
