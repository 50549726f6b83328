"""The evaluation of a block, or of the blocks of one system, in the field."""

from dripbench.evaluation.field.report import evaluate
from dripbench.files.field.sheet import read_trials
from dripbench.kinds.field.sections import outline
from dripbench.kinds.from_sheets import sheet_kind
from dripbench.messages.language import Message
from dripbench.model.field import FieldCampaign, FieldTrial
from dripbench.results.field import FieldReport

KIND = sheet_kind(
    name="field",
    label=Message("Block in the field"),
    campaign=FieldCampaign,
    trial=FieldTrial,
    read_trials=read_trials,
    results=FieldReport,
    evaluate=evaluate,
    outline=outline,
)
