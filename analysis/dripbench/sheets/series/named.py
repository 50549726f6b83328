"""Puts in order the visits that have only names, such as "November", "Flowering" or "T0"."""

from collections.abc import Hashable, Mapping, Sequence
from itertools import pairwise

from dripbench.messages.language import _
from dripbench.sheets.moments import Moment, Scale, are_visit_codes, find_moment
from dripbench.sheets.series.order import sheet_orders
from dripbench.sheets.series.records import Batch
from dripbench.sheets.series.spelling import Spellings
from dripbench.sheets.tidy import Group


def find_named_moments(batches: Sequence[Batch], kind: Hashable) -> Mapping[Group, Moment]:
    """Return the moment of each label of one kind, if those labels are names and no times."""
    labelled = [(batch, label) for batch in batches for label in batch.labels if label.kind == kind]
    labels = dict.fromkeys(label for _batch, label in labelled)
    texts = [label.label for label in labels]
    if are_visit_codes(texts):
        return {label: Moment(label.label, Scale.ORDER, label.label[1:].strip()) for label in labels}

    has_digits = any(character.isdigit() for text in texts for character in text)
    if has_digits or not all(texts) or all(map(find_moment, texts)):
        return {}

    spellings = Spellings()
    names = _in_the_sheets_order(
        batches=[batch for batch, _label in labelled],
        names=[spellings.of(label.label) for _batch, label in labelled],
        groups=[tuple(other for other in batch.labels if other != label) for batch, label in labelled],
    )
    moments = {name: Moment(name, Scale.ORDER, str(rank)) for name, rank in names.items()}
    return {label: moments[spellings.of(label.label)] for label in labels}


def _in_the_sheets_order(
    batches: Sequence[Batch], names: Sequence[str], groups: Sequence[Hashable]
) -> dict[str, int]:
    """Return the rank of each name. The emitter with most visits sets it, and none may contradict it."""
    orders = sheet_orders(batches, names, groups)
    in_order = dict.fromkeys([*max(orders, key=len), *names])
    ranks = {name: rank for rank, name in enumerate(in_order, start=1)}
    if any(ranks[earlier] > ranks[later] for order in orders for earlier, later in pairwise(order)):
        problem = _(
            'The visits have only names, and do not always come in the same order. Number them, as in "Visit '
            '1", or give their dates.'
        )
        raise batches[0].refusal(problem)
    return ranks
