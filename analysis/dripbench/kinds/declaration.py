"""What a kind of trial declares about itself. The rest of dripbench knows a kind by nothing else."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from dripbench.files.toml import Document, FindFile
from dripbench.messages.language import Message
from dripbench.model.fields import Frozen
from dripbench.model.procedure import Procedure
from dripbench.report.blocks import Outline
from dripbench.results.base import Result

CampaignT = TypeVar("CampaignT", bound=Frozen)
ResultsT = TypeVar("ResultsT", bound=Result)
PlanT = TypeVar("PlanT", bound=Frozen)


@dataclass(frozen=True, kw_only=True)
class TrialKind(Generic[CampaignT, ResultsT, PlanT]):
    """A kind of trial, from its procedure to its report.

    Attributes
    ----------
    name, label
        What a campaign file gives as its `kind`, and what a page calls it.
    plan, steps
        The model of what is to be measured, and the steps that lead a person through such a plan.
        A kind without them is read from sheets, and the station's page does not guide it.
    campaign, trial
        The models of what was measured.
    read, write
        Turn a campaign file into the model, and the model into the text of each file by its name.
        One of those is `campaign.toml`. Neither has to deal with the key `kind`.
    results, evaluate
        The class of the results, and what makes them from a campaign or a single trial. It takes the
        keyword `precision`, which is the points of DU for which sample sizes are advised.
    outline
        Lists the sections of the report, for the terminal and for every file.
    """

    name: str
    label: Message

    plan: type[PlanT] | None = None
    steps: Callable[[PlanT], Procedure] | None = None

    campaign: type[CampaignT]
    trial: type[Frozen]
    read: Callable[[Document, FindFile], CampaignT]
    write: Callable[[CampaignT], dict[str, str]]

    results: type[ResultsT]
    evaluate: Callable[..., ResultsT]
    outline: Callable[[ResultsT], Outline]


AnyTrialKind = TrialKind[Any, Any, Any]
