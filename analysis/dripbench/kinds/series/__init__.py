"""The series of visits in which treatments and their laterals are followed over time."""

from dripbench.evaluation.series.report import evaluate
from dripbench.files.series.sheet import read_trials
from dripbench.kinds.from_sheets import sheet_kind
from dripbench.kinds.series.sections import outline
from dripbench.messages.language import Message
from dripbench.model.series import SeriesCampaign, SeriesTrial
from dripbench.results.series import SeriesReport

KIND = sheet_kind(
    name="series",
    label=Message("Series over time"),
    campaign=SeriesCampaign,
    trial=SeriesTrial,
    read_trials=read_trials,
    results=SeriesReport,
    evaluate=evaluate,
    outline=outline,
)
