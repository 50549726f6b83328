"""The trial of one lateral, intact and with leaks."""

from dripbench.evaluation.lateral.trial import evaluate
from dripbench.files.campaign import read_lateral_campaign
from dripbench.files.export import lateral_campaign_texts
from dripbench.kinds.declaration import TrialKind
from dripbench.kinds.lateral.procedure import LateralPlan, declare_steps
from dripbench.kinds.lateral.sections import outline
from dripbench.messages.language import Message
from dripbench.model import Campaign, Trial
from dripbench.results import Report

KIND = TrialKind(
    name="lateral",
    label=Message("Lateral"),
    plan=LateralPlan,
    steps=declare_steps,
    campaign=Campaign,
    trial=Trial,
    read=read_lateral_campaign,
    write=lateral_campaign_texts,
    results=Report,
    evaluate=evaluate,
    outline=outline,
)
