"""Puts a table on its page: titles and form fields above, summaries around it, and margins."""

from datetime import date

from support.layouts import derived, words
from support.layouts.cells import BLANK, Cell, beside, blank_rows, ignored_columns, ignored_row
from support.layouts.readings import Fact


def lay_out(author, draft):
    block = draft.block
    if draft.command == "uniformity" and not draft.must_ask:
        block = _with_summary(author, block, draft.flows)
    rows = _lines_above(author) + block + _lines_below(author)
    top, left = author.pick("margins", [(0, 0)] * 6 + [(1, 1), (2, 0), (0, 1), (3, 2)])
    return blank_rows(top) + [[BLANK] * left + row for row in rows]


def _with_summary(author, block, flows):
    place = author.pick("summary", [None] * 6 + ["below", "beside"])
    if place is None:
        return block
    summary = derived.summary(author, flows)
    if place == "below":
        return [*block, [], *(ignored_row(row) for row in summary)]
    lowered = blank_rows(author.pick("summary lowered by", [0, 1, 2])) + summary
    return beside(block, ignored_columns(lowered), gap=1)


def _lines_above(author):
    rows = []
    if author.chance("title", 0.45):
        rows.append([Cell(author.any_word("title"), width=2)])
    facts = [fact for fact in author.facts if not fact.is_below]
    if author.chance("form fields", 0.3):
        facts += _form_fields(author)
    author.random.shuffle(facts)
    fields = [_fact_cells(author, fact) for fact in facts]
    if len(fields) > 2 and author.chance("two fields to a row", 0.3):
        rows += [_joined(fields[first : first + 2]) for first in range(0, len(fields), 2)]
    else:
        rows += fields
    if rows and author.chance("gap under the titles", 0.6):
        rows.append([])
    return rows + [[Cell(caption)] for caption in author.captions]


def _lines_below(author):
    rows = [_fact_cells(author, fact) for fact in author.facts if fact.is_below]
    if author.chance("signature", 0.08):
        rows.append([Cell(f"{author.usual_word('evaluator')}: M. Silva")])
    if rows and author.chance("gap above the footer", 0.7):
        rows.insert(0, [])
    return rows


def _form_fields(author):
    """Return some facts that say nothing about the catches, though several look as if they might."""
    random = author.random
    fields = [
        Fact(author.usual_word("farm"), words.invent_word(random)),
        Fact(author.usual_word("evaluator"), "A. Pereira"),
        Fact(author.usual_word("date"), date(2025, 5, 14)),
        Fact(author.usual_word("spacing"), random.choice([0.3, 0.5, 0.75]), "m"),
        Fact(author.usual_word("length"), random.choice([60, 80, 120]), "m"),
        Fact(author.usual_word("area"), random.choice([1.5, 4, 12]), "ha"),
        Fact(author.usual_word("irrigation time"), random.choice([2, 3, 4]), "h"),
        Fact(author.usual_word("temperature"), random.randint(16, 27), "°C"),
    ]
    return random.sample(fields, random.randint(2, 5))


def _fact_cells(author, fact):
    form = author.pick("form of facts", ["one cell", "one cell", "two cells", "unit in label", "three cells"])
    if isinstance(fact.value, date):
        text = f"{fact.value:%d/%m/%Y}"
    elif fact.unit:
        text = f"{author.spell(fact.value)} {fact.unit}"
    else:
        text = fact.value

    if form == "one cell":
        return [Cell(f"{fact.label}: {text}")]
    if not fact.unit:
        return [Cell(fact.label), Cell(fact.value)]
    if form == "two cells":
        return [Cell(f"{fact.label}:"), Cell(text)]
    if form == "unit in label":
        return [Cell(f"{fact.label} ({fact.unit})"), Cell(fact.value)]
    return [Cell(fact.label), Cell(fact.value), Cell(fact.unit)]


def _joined(fields):
    row = list(fields[0])
    for field in fields[1:]:
        row += [BLANK, *field]
    return row
