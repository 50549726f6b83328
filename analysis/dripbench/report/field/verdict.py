"""Which part of each block is at fault, and what to do about it."""

from dripbench.messages.language import Message, _
from dripbench.report.field import unlike
from dripbench.report.field.words import block_name, has_few_blocks, listed
from dripbench.report.words import class_name
from dripbench.results.field import FieldReport, SystemResult
from dripbench.results.field_block import BlockResult
from dripbench.results.findings import BlockFinding, Part

_AT_FAULT: dict[Part, Message] = {
    "emitters": Message("The emitters are at fault."),
    "laterals": Message("The laterals are at fault."),
    "manifold": Message("The manifold is at fault."),
    "supply": Message("The pressure that reaches the block is at fault."),
}
_PROBABLY_AT_FAULT: dict[Part, Message] = {
    "emitters": Message("The emitters are probably at fault."),
    "laterals": Message("The laterals are probably at fault."),
    "manifold": Message("The manifold is probably at fault."),
    "supply": Message("The pressure that reaches the block is probably at fault."),
}
_NO_FAULT = Message("No fault was found, as far as it was checked.")
_NO_FAULT_WITHIN = Message("No fault was found within the block, but its flow is unlike the others'.")

_FOR_CLOGGED = Message(
    "Flush the laterals, check the filter, and clean or replace the clogged emitters. They are named under "
    "each block in the HTML or PDF report."
)
_FOR_WORN = Message(
    "Check the catches that are too high for a slip, and then replace their emitters. They are named under "
    "each block in the HTML or PDF report."
)


def of_a_report(report: FieldReport) -> list[str]:
    if report.system is None:
        block = report.blocks[0]
        return [*_on_the_parts(block), _on_the_du(block)]

    of_unlike_blocks = unlike.verdicts(report.system)
    unlike_names = unlike.names_of(report)

    def no_fault(block: BlockResult) -> list[Message]:
        if block.findings:
            return []
        return [_NO_FAULT_WITHIN if block.name in unlike_names else _NO_FAULT]

    if not has_few_blocks(report):
        faulty = listed(report, _headlines)
        return [*of_unlike_blocks, *faulty, *listed(report, no_fault), _on_the_system(report.system)]

    points = []
    for block in report.blocks:
        evidence = [finding.evidence for finding in block.findings]
        sentences = " ".join(map(str, [*_headlines(block), *no_fault(block), _on_the_du(block), *evidence]))
        points.append(f"{block_name(report, block)}: {sentences}")
    return [*of_unlike_blocks, *points, _on_the_system(report.system)]


def remedies(report: FieldReport) -> list[str]:
    unlike_blocks = () if report.system is None else report.system.unlike_blocks
    by_name = {block.name: unlike.remedies(block) for block in unlike_blocks}
    for_unlike_blocks = listed(report, lambda block: by_name.get(block.name, ()))

    if has_few_blocks(report):
        for_findings = listed(report, lambda block: [finding.remedy for finding in block.findings])
    else:
        for_findings = listed(report, lambda block: map(_shared_remedy, block.findings))
    return [*for_findings, *for_unlike_blocks]


def _shared_remedy(finding: BlockFinding) -> Message:
    """Return a remedy that names no emitters, so that many blocks can share it."""
    if finding.emitters and finding.code == "clogged":
        return _FOR_CLOGGED
    if finding.emitters and finding.code == "worn":
        return _FOR_WORN
    return finding.remedy


def is_certain(block: BlockResult, part: Part) -> bool:
    """Whether any finding is sure that this part is at fault."""
    return any(finding.certain for finding in block.findings if finding.at_fault == part)


def _headline(block: BlockResult, part: Part) -> Message:
    return _AT_FAULT[part] if is_certain(block, part) else _PROBABLY_AT_FAULT[part]


def _headlines(block: BlockResult) -> list[Message]:
    return [_headline(block, part) for part in block.parts_at_fault]


def _on_the_parts(block: BlockResult) -> list[str]:
    """Return a text for each part that is at fault, with the evidence against it."""
    if not block.findings:
        return [str(_NO_FAULT)]

    texts = []
    for part in block.parts_at_fault:
        evidence = [str(finding.evidence) for finding in block.findings if finding.at_fault == part]
        texts.append(" ".join([str(_headline(block, part)), *evidence]))
    return texts


def _on_the_du(block: BlockResult) -> str:
    """Word the DU. A class such as "excellent" would praise a faulty block, so only a sound one gets it."""
    uniformity = block.uniformity
    if block.findings:
        return _("The low quarter of the plants gets {du:.1f} % of the mean flow.", du=uniformity.du_lq)
    return _(
        "Uniformity is {grade}: the low quarter of the plants gets {du:.1f} % of the mean flow.",
        grade=class_name(uniformity.du_class),
        du=uniformity.du_lq,
    )


def _on_the_system(system: SystemResult) -> str:
    figure = _(
        "The DU of the whole system is {du:.1f} %: {within:.1f} % within the blocks, times {between:.1f} % "
        "between them.",
        du=system.du_lq,
        within=system.du_within_blocks,
        between=system.du_between_blocks,
    )
    return " ".join([figure, *unlike.caveats(system)])
