"""Evaluates each block of a campaign, and then the system that they make."""

from dripbench.evaluation.field.block import evaluate_block
from dripbench.evaluation.field.system import evaluate_system
from dripbench.evaluation.field.watering import Crop
from dripbench.evaluation.uniformity import USUAL_PRECISION, check_precision
from dripbench.messages.language import _
from dripbench.messages.progress import with_progress
from dripbench.model.field import FieldCampaign, FieldTrial
from dripbench.results.field import FieldReport


def evaluate(subject: FieldCampaign | FieldTrial, *, precision: float = USUAL_PRECISION) -> FieldReport:
    """Return the results of a system, or of a lone block of which nothing more is known.

    `precision` is the points of DU for which sample sizes are advised.
    """
    check_precision(precision)
    if isinstance(subject, FieldTrial):
        campaign = FieldCampaign(title=subject.name, trials=(subject,))
    else:
        campaign = subject

    crop = Crop.of(campaign)
    blocks = []
    for trial in with_progress(campaign.trials, _("Evaluating blocks")):
        blocks.append(evaluate_block(trial, campaign.emitter, crop, precision))

    return FieldReport(
        title=campaign.title,
        simulated=any(block.is_simulated for block in blocks),
        plant_area_m2=crop.plant_area_m2,
        need_mm_day=crop.need_mm_day,
        system=evaluate_system(blocks, campaign.emitter),
        blocks=tuple(blocks),
    )
