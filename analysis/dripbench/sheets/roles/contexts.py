"""Gives each table the titles that stand over it, and the facts that hold for it."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence

from dripbench.sheets.roles.model import Context
from dripbench.sheets.tables.table import Table
from dripbench.sheets.titles import Fact, Phrase, TitleTopic, find_facts

# These bound the work on a sheet of very many tables or titles.
_NEIGHBOURS = 30
_MOST_TITLES = 60

_FactsByTopic = dict[TitleTopic, list[Fact]]


def find_contexts(tables: Sequence[Table], phrases: Sequence[Phrase], worksheet: str | None) -> list[Context]:
    """Return the context of each table. Its own titles stand over what the rest of the sheet says."""
    phrase_rows = [phrase.address.row for phrase in phrases]
    of_the_sheet = _facts_by_topic(phrases)
    last_row = max((table.last.row for table in tables), default=0)

    contexts = []
    for index, table in enumerate(tables):
        neighbours = [*tables[max(0, index - _NEIGHBOURS) : index], *tables[index + 1 : index + _NEIGHBOURS]]
        titles = _titles(table, neighbours, phrases, phrase_rows)
        facts = _facts_in_force(_facts_by_topic(titles), of_the_sheet, last_row)
        contexts.append(Context(titles, facts, worksheet))
    return contexts


def _facts_in_force(own: _FactsByTopic, of_the_sheet: _FactsByTopic, last_row: int) -> _FactsByTopic:
    facts = dict(of_the_sheet)
    for topic, stated in own.items():
        # Where a sheet says it under its last table, what is over a table may belong to the one above.
        has_a_footer = any(fact.is_sure and fact.row > last_row for fact in of_the_sheet[topic])
        if topic is TitleTopic.UNIT:
            facts[topic] = _with_other_measures(stated, of_the_sheet[topic])
        elif any(fact.is_sure for fact in stated) and not has_a_footer:
            facts[topic] = stated
    return facts


def _with_other_measures(own: list[Fact], others: list[Fact]) -> list[Fact]:
    """Return a table's own units, and the sheet's units for the things that those do not cover."""
    own_measures = {fact.phrase.heading.measure for fact in own}
    has_own_for_water = any(fact.phrase.heading.names_water for fact in own)

    facts = list(own)
    for fact in others:
        heading = fact.phrase.heading
        is_covered = heading.measure in own_measures or (has_own_for_water and heading.names_water)
        if not is_covered:
            facts.append(fact)
    return facts


def _facts_by_topic(phrases: Sequence[Phrase]) -> _FactsByTopic:
    """Return what some phrases state. A fact that is stated twice is kept once."""
    by_topic: dict[TitleTopic, dict[object, Fact]] = defaultdict(dict)
    for fact in find_facts(phrases):
        by_topic[fact.topic][fact.value, fact.is_sure] = fact
    return {topic: list(stated.values())[:_MOST_TITLES] for topic, stated in by_topic.items()}


def _titles(
    table: Table, neighbours: Sequence[Table], phrases: Sequence[Phrase], phrase_rows: list[int]
) -> list[Phrase]:
    """Return the phrases over a table's body, as far as the table above it and the tables on each side."""
    top = table.first.row if table.is_transposed else table.address(0, 0).row
    bottom = table.last.row
    left = table.first.column
    right = table.last.column

    first_row = 0
    first_column = 0
    end_column = math.inf
    for other in neighbours:
        is_above = other.last.row < top and other.first.column <= right and other.last.column >= left
        is_beside = other.first.row <= bottom and other.last.row >= top
        if is_above:
            first_row = max(first_row, other.last.row + 1)
        if is_beside and other.last.column < left:
            first_column = max(first_column, other.last.column + 1)
        if is_beside and other.first.column > right:
            end_column = min(end_column, other.first.column)

    in_those_rows = phrases[bisect_left(phrase_rows, first_row) : bisect_left(phrase_rows, top)]
    nearest = in_those_rows[-_MOST_TITLES:]
    return [phrase for phrase in nearest if first_column <= phrase.address.column < end_column]
