"""Asks what the labels of a series tell apart, where they may or may not be its replicates."""

from dripbench.messages.language import _, listing
from dripbench.sheets.options import Options
from dripbench.sheets.roles.model import Axis, Layout
from dripbench.sheets.roles.names import Role

_MOST_HEADINGS_NAMED = 4


def advice_on_headings(layout: Layout, axis: Axis, options: Options) -> str:
    if axis.level is None:
        return _(
            "Several columns have the same heading. If one is mistyped, correct it. Otherwise say {one} or "
            "{other}.",
            one=options.spell("columns_are", "repeats"),
            other=options.spell("columns_are", "emitters"),
        )

    row = layout.position_of_level(axis.level)
    return _(
        "What the columns {names} tell apart is not known, and only laterals count as replicates. For "
        "separate laterals, say {lateral}. For more catches of the same emitters, say {repeat}. Otherwise "
        "say {emitter}, {treatment} or {hours}.",
        names=listing([label for label in axis.distinct if label], _MOST_HEADINGS_NAMED),
        lateral=options.spell_role(row, Role.LATERAL),
        repeat=options.spell_role(row, Role.REPEAT),
        emitter=options.spell_role(row, Role.EMITTER),
        treatment=options.spell_role(row, Role.TREATMENT),
        hours=options.spell_role(row, Role.HOURS),
    )


def advice_on_repetitions(target: str, options: Options) -> str:
    return _(
        "{name} could count the laterals of each treatment, or catches of the same emitters. For separate "
        "laterals, which are the replicates, say {lateral}. For the same emitters, say {repeat}.",
        name=target,
        lateral=options.spell_role(target, Role.LATERAL),
        repeat=options.spell_role(target, Role.REPEAT),
    )


def advice_on_labels(target: str, options: Options) -> str:
    return _(
        "What {name} tells apart is not known, and only laterals count as replicates. For separate laterals, "
        "say {lateral}. For more catches of the same emitters, say {repeat}. Otherwise say {emitter}, "
        "{treatment}, {hours} or {ignore}.",
        name=target,
        lateral=options.spell_role(target, Role.LATERAL),
        repeat=options.spell_role(target, Role.REPEAT),
        emitter=options.spell_role(target, Role.EMITTER),
        treatment=options.spell_role(target, Role.TREATMENT),
        hours=options.spell_role(target, Role.HOURS),
        ignore=options.spell_role(target, Role.IGNORE),
    )
