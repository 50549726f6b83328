"""What a grower asks: the application rate, the hours to run, and the water that mending would save."""

from collections.abc import Iterator
from statistics import fmean

from dripbench.messages.language import Message, _
from dripbench.report import words
from dripbench.report.field import unlike
from dripbench.report.field.depths import area_unit, depth_unit, volume_unit
from dripbench.report.field.tables import without_empty_columns
from dripbench.report.field.words import block_name, listed
from dripbench.report.tables.table import Row, Table
from dripbench.results.field import FieldReport
from dripbench.results.field_block import BlockResult, Mending
from dripbench.units.display import FLOW_UNIT, Cell

_HOURS_A_DAY = 24
_MINUTES_AN_HOUR = 60
# A smaller saving than this would read as 0.0 %.
_LEAST_SAVING_PCT = 0.05

_NO_SAVING = Message("Mending would not raise the DU, and so would save no water.")


def of_one_block(report: FieldReport) -> list[str]:
    block = report.blocks[0]
    return [
        *_on_the_rate(report, block),
        *_on_the_hours(report, block),
        *_on_impossible_hours(report, block),
        _on_mending(block),
        *_on_missing_options(report),
    ]


def of_several_blocks(report: FieldReport) -> list[str]:
    """Return the sentences that go with the `table`."""
    points = []
    if report.plant_area_m2 is not None:
        points += listed(report, _on_counted_emitters)
    points += listed(report, lambda block: _on_impossible_hours(report, block))
    points += _on_taking_turns(report)

    between_blocks = [] if report.system is None else list(unlike.savings(report.system))
    if any(block.findings for block in report.blocks) or not unlike.names_of(report):
        points.append(_on_mending_all(report))
    return [*points, *between_blocks, *_on_missing_options(report)]


def _on_the_rate(report: FieldReport, block: BlockResult) -> Iterator[str]:
    if block.application_rate_mm_h is None or block.uniformity.mean_lph is None:
        return
    rate = _(
        "The application rate is {rate}/h: each plant gets {emitters:g} × {flow} on {area}.",
        rate=depth_unit().amount(block.application_rate_mm_h, 2),
        emitters=block.emitters_per_plant,
        flow=FLOW_UNIT.amount(block.uniformity.mean_lph, 2),
        area=area_unit().as_given(report.plant_area_m2, 4),
    )
    yield " ".join([rate, *_on_counted_emitters(block)])


def _on_counted_emitters(block: BlockResult) -> Iterator[str]:
    if block.emitters_per_plant_source == "caught":
        yield _(
            "The emitters per plant were taken to be {count:g}, the number caught at each. If a plant has "
            "more, give --emitters-per-plant, or the rate and the hours are wrong.",
            count=block.emitters_per_plant,
        )


def _on_the_hours(report: FieldReport, block: BlockResult) -> Iterator[str]:
    if block.run_time_h is not None and block.run_time_h > _HOURS_A_DAY:
        yield _(
            "It would take {time} to give the low quarter of the plants the {need} that they need each day.",
            time=_hours_and_minutes(block.run_time_h),
            need=depth_unit().as_given(report.need_mm_day, 3),
        )
    elif block.run_time_h is not None:
        yield _(
            "Irrigate for {time} a day. That gives the low quarter of the plants the {need} that they "
            "need, and {depth} on average.",
            time=_hours_and_minutes(block.run_time_h),
            need=depth_unit().as_given(report.need_mm_day, 3),
            depth=depth_unit().amount(block.gross_depth_mm_day, 1),
        )
    elif block.gross_depth_mm_day is not None:
        yield _(
            "Apply {depth} a day on average, so that the low quarter of the plants gets the "
            "{need} that they need.",
            need=depth_unit().as_given(report.need_mm_day, 3),
            depth=depth_unit().amount(block.gross_depth_mm_day, 1),
        )


def _on_impossible_hours(report: FieldReport, block: BlockResult) -> Iterator[str]:
    if report.need_mm_day is not None and block.gross_depth_mm_day is None:
        yield _("The low quarter of the plants gets no water, so no run time meets the need. Mend it first.")
    elif block.run_time_h is not None and block.run_time_h > _HOURS_A_DAY:
        yield _(
            "The need cannot be met: it would take more than 24 hours a day. Check the plant's area and the "
            "emitters per plant. If they are right, mend the faults or add emitters."
        )


def _on_mending(block: BlockResult) -> str:
    mending = block.mending
    if not block.findings:
        return _("No fault was found, so there is no water to save by mending.")
    if mending is None:
        return _("What mending would save cannot be told from these catches.")
    if not _saves_water(mending):
        return " ".join([str(_NO_SAVING), *_on_the_hours_after(mending)])

    if mending.water_saved_pct is None:
        gain = _("Mending would raise the DU to about {du:.0f} %.", du=mending.du_lq)
    else:
        gain = _(
            "Mending would raise the DU to about {du:.0f} %, and save {share:.1f} % of the water.",
            du=mending.du_lq,
            share=mending.water_saved_pct,
        )
    return " ".join([gain, *_on_the_savings(mending), *_on_the_hours_after(mending)])


def _saves_water(mending: Mending) -> bool:
    """A block whose low quarter is dry has no figure for its saving, but has the most to gain."""
    return mending.water_saved_pct is None or mending.water_saved_pct >= _LEAST_SAVING_PCT


def _on_the_savings(mending: Mending) -> Iterator[str]:
    if mending.water_saved_l_per_plant_day is not None:
        yield _(
            "That is {depth} a day, or {volume} for each plant.",
            depth=depth_unit().amount(mending.water_saved_mm_day, 2),
            volume=volume_unit().amount(mending.water_saved_l_per_plant_day, 2),
        )
    elif mending.water_saved_mm_day is not None:
        yield _("That is {depth} a day.", depth=depth_unit().amount(mending.water_saved_mm_day, 2))


def _on_the_hours_after(mending: Mending) -> Iterator[str]:
    if mending.run_time_h is not None:
        yield _(
            "Once mended, the block would need {time} a day.", time=_hours_and_minutes(mending.run_time_h)
        )


def _on_taking_turns(report: FieldReport) -> Iterator[str]:
    hours = [block.run_time_h for block in report.blocks if block.run_time_h is not None]
    if len(hours) < len(report.blocks):
        return

    total = _hours_and_minutes(sum(hours))
    if sum(hours) > _HOURS_A_DAY:
        yield _("In turn, the blocks would take {time} a day, which is more than a day has.", time=total)
    else:
        yield _("In turn, the blocks take {time} a day.", time=total)


def _on_mending_all(report: FieldReport) -> str:
    if not any(block.findings for block in report.blocks):
        return _("No fault was found, so there is no water to save by mending.")

    mendings = [block.mending for block in report.blocks if block.mending is not None]
    if any(mending.water_saved_pct is None for mending in mendings):
        return _("No saving can be given for the system while a block's low quarter gets no water.")
    if not any(_saves_water(mending) for mending in mendings):
        return str(_NO_SAVING)

    return _(
        "Mending every block would save {share:.1f} % of the system's water, if the blocks are of one size.",
        share=_saving_of_the_system(report),
    )


def _saving_of_the_system(report: FieldReport) -> float:
    """Return the blocks' savings in %, each weighted by the water that it takes, which goes as 1 / DU."""
    savings = []
    weights = []
    for block in report.blocks:
        if not block.uniformity.du_lq:
            continue
        saving = None if block.mending is None else block.mending.water_saved_pct
        savings.append(0.0 if saving is None else saving)
        weights.append(1 / block.uniformity.du_lq)
    return fmean(savings, weights)


def _on_missing_options(report: FieldReport) -> Iterator[str]:
    if report.plant_area_m2 is None:
        yield _(
            'For the application rate and the hours, give the land of one plant: --plant-area "6 m2", or '
            "plant_area in a campaign file."
        )
    if report.need_mm_day is None:
        yield _(
            'For the hours and the depth saved, give the crop\'s need: --need "5 mm/day", or need in a '
            "campaign file."
        )


def _hours_and_minutes(hours: float) -> str:
    """Return a time as a controller is set.

    >>> _hours_and_minutes(3.096), _hours_and_minutes(0.5), _hours_and_minutes(1.999)
    ('3 h 6 min', '30 min', '2 h')
    """
    all_minutes = max(1, round(hours * _MINUTES_AN_HOUR))
    whole_hours, minutes = divmod(all_minutes, _MINUTES_AN_HOUR)
    if whole_hours == 0:
        return f"{minutes} min"
    if minutes == 0:
        return f"{whole_hours} h"
    return f"{whole_hours} h {minutes} min"


def table(report: FieldReport) -> Table:
    headings = [
        _("Block"),
        words.heading(_("Mean flow"), FLOW_UNIT),
        _("Application rate") + f" {depth_unit().label}/h",
        _("Hours a day"),
        _("Mended DU") + " %",
        _("Water saved") + " %",
        _("Water saved") + " " + _("{unit}/day", unit=depth_unit().label),
        _("Hours after mending"),
    ]
    rows = [_row(report, block) for block in report.blocks]
    title = _("Irrigation of each block")
    return without_empty_columns(Table(title, headings, rows, _note(report), has_users_names=True))


def _row(report: FieldReport, block: BlockResult) -> Row:
    today: Row = [
        block_name(report, block),
        FLOW_UNIT.cell(block.uniformity.mean_lph, 2),
        depth_unit().cell(block.application_rate_mm_h, 2),
        Cell(block.run_time_h, 2),
    ]
    mending = block.mending
    if mending is None:
        no_value = Cell(None, 0)
        return [*today, no_value, no_value, no_value, no_value]

    return [
        *today,
        Cell(mending.du_lq, 1),
        Cell(mending.water_saved_pct, 1),
        depth_unit().cell(mending.water_saved_mm_day, 2),
        Cell(mending.run_time_h, 2),
    ]


def _note(report: FieldReport) -> str:
    if report.need_mm_day is None or report.plant_area_m2 is None:
        return ""
    return _(
        "The hours are decimal. They give the low quarter of the plants {need} a day, on {area} each.",
        need=depth_unit().as_given(report.need_mm_day, 3),
        area=area_unit().as_given(report.plant_area_m2, 4),
    )
