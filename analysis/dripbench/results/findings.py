"""What a diagnosis finds wrong with a lateral or a block. Verdicts and advice are made from these."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from typing import Literal, Self, TypeVar

from dripbench.messages.language import Message, Sentences, listing
from dripbench.results.notebook import html_table

Code = Literal["leak", "clogged", "worn", "flow_low", "flow_high", "starved", "pressure", "scatter"]
# The part of a block that is at fault. It is the supply where the whole block's pressure is wrong.
Part = Literal["emitters", "laterals", "manifold", "supply"]
# Whether a diagnosis was given the emitters' exponent, fitted it to the catches, or had to assume it.
ExponentSource = Literal["given", "fitted", "assumed"]


@dataclass(frozen=True)
class Located:
    """The likeliest place of a leak, with its 95 % interval and the emitter there."""

    position_m: float
    low_m: float
    high_m: float
    emitter: int


@dataclass(frozen=True, kw_only=True)
class Finding:
    """One fault. Its `text` is its `evidence`, with what it costs, and then its `remedy`.

    `du_regained` is the points of DU that mending it would bring. A leak may be `located`. The `severity`
    only puts findings in order, and is roughly the percentage of the water that goes amiss.
    """

    code: Code
    emitters: tuple[str, ...]
    text: Message
    water_lost_lph: float | None
    du_regained: float | None
    located: Located | None
    # These three are not compared, and so stay out of the JSON.
    evidence: Message = field(compare=False, repr=False)
    remedy: Message = field(compare=False, repr=False)
    severity: float = field(compare=False, repr=False)

    def __repr__(self) -> str:
        if not self.emitters:
            return f"<Finding {self.code}>"
        return f"<Finding {self.code}: emitters {listing(self.emitters)}>"

    def _repr_html_(self) -> str:
        return html_table({self.code: self.text})

    @classmethod
    def of(
        cls,
        code: Code,
        evidence: Sequence[Message],
        remedy: Sequence[Message],
        *,
        emitters: tuple[str, ...] = (),
        water_lost_lph: float | None = None,
        du_regained: float | None = None,
        located: Located | None = None,
        severity: float | None = None,
    ) -> Self:
        """Make a finding from its sentences. Without a `severity`, it is as grave as the DU that it costs."""
        if severity is None:
            severity = 0 if du_regained is None else du_regained
        return cls(
            code=code,
            emitters=emitters,
            text=Sentences([*evidence, *remedy]),
            water_lost_lph=water_lost_lph,
            du_regained=du_regained,
            located=located,
            evidence=Sentences(evidence),
            remedy=Sentences(remedy),
            severity=severity,
        )


@dataclass(frozen=True, kw_only=True, repr=False)
class BlockFinding(Finding):
    """One fault of a block, with the part that is `at_fault` and the `laterals` concerned.

    Where it is not `certain`, that part is only the likeliest, and the text says what to measure to tell.
    """

    at_fault: Part
    laterals: tuple[str, ...]
    certain: bool

    def __repr__(self) -> str:
        return f"<BlockFinding {self.code}: {self.at_fault}>"

    @classmethod
    def from_finding(
        cls, finding: Finding, at_fault: Part, *, laterals: Iterable[str] = (), certain: bool = True
    ) -> Self:
        """Return the finding with the part that is at fault."""
        shared = {each.name: getattr(finding, each.name) for each in fields(Finding)}
        return cls(**shared, at_fault=at_fault, laterals=tuple(laterals), certain=certain)


FindingT = TypeVar("FindingT", bound=Finding)


def gravest_first(findings: Iterable[FindingT]) -> tuple[FindingT, ...]:
    return tuple(sorted(findings, key=lambda finding: -finding.severity))
