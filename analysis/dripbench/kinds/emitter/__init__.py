"""The test of one or more models of emitter at several pressures."""

from dripbench.evaluation.emitter.report import evaluate
from dripbench.files.emitter.sheet import read_trials
from dripbench.kinds.emitter.sections import outline
from dripbench.kinds.from_sheets import sheet_kind
from dripbench.messages.language import Message
from dripbench.model.emitter import EmitterCampaign, EmitterTrial
from dripbench.results.emitter import EmitterReport

KIND = sheet_kind(
    name="emitter",
    label=Message("Emitter test"),
    campaign=EmitterCampaign,
    trial=EmitterTrial,
    read_trials=read_trials,
    results=EmitterReport,
    evaluate=evaluate,
    outline=outline,
)
