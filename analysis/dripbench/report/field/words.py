"""How the report names blocks and their parts, and lists what concerns them."""

from collections.abc import Callable, Iterable, Sequence

from dripbench.messages.language import Message, _, listing
from dripbench.report.words import who_has_each
from dripbench.results.field import FieldReport
from dripbench.results.field_block import BlockResult
from dripbench.results.findings import Code, Part

# A report of up to this many blocks shows each in full. A longer one sums them up.
_FEW_BLOCKS = 3
_MOST_BLOCKS_NAMED = 20

PARTS: dict[Part, Message] = {
    "emitters": Message("emitters"),
    "laterals": Message("laterals"),
    "manifold": Message("manifold"),
    "supply": Message("supply"),
}
# These are the findings that single out plants.
PLANT_FAULTS: dict[Code, Message] = {
    "clogged": Message("Clogged"),
    "worn": Message("Too high"),
    "starved": Message("Lacks pressure"),
}


def has_few_blocks(report: FieldReport) -> bool:
    """Whether the report has room to show each block by itself."""
    return len(report.blocks) <= _FEW_BLOCKS


def block_name(report: FieldReport, block: BlockResult) -> str:
    """Return a block's name, marked as simulated if the notice at the report's head leaves that in doubt."""
    if block.is_simulated and not all(other.is_simulated for other in report.blocks):
        return _("{name} (simulated)", name=block.name)
    return block.name


def these_blocks(report: FieldReport, names: Sequence[str]) -> str:
    if len(names) == len(report.blocks):
        return _("every block")
    if len(names) > _MOST_BLOCKS_NAMED:
        return _("{count} blocks: {names}", count=len(names), names=listing(names, _MOST_BLOCKS_NAMED))
    return listing(names, _MOST_BLOCKS_NAMED)


def listed(report: FieldReport, texts_of: Callable[[BlockResult], Iterable[object]]) -> list[str]:
    """Return each text of the blocks once. In a report of several, it ends with the blocks concerned."""
    names_by_text = who_has_each((block.name, map(str, texts_of(block))) for block in report.blocks)
    if len(report.blocks) == 1:
        return list(names_by_text)
    return [f"{text} ({these_blocks(report, names)})" for text, names in names_by_text.items()]
