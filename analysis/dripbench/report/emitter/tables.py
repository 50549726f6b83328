"""The tables of an emitter test: its checks, its steps of pressure, and several tests side by side."""

from dripbench.evaluation.emitter.limits import beside_its_limit
from dripbench.formulas import bibliography as works
from dripbench.messages.language import _
from dripbench.report import words
from dripbench.report.emitter.verdict import CHECK_NAMES, name_of, pair_name
from dripbench.report.methods import Method, cite
from dripbench.report.tables.table import Row, Table, p_cell, span
from dripbench.results.emitter import EmitterCheck, EmitterFit, EmitterReport, PressureStep
from dripbench.results.emitter_comparison import EmitterComparison
from dripbench.units.display import FLOW_UNIT, PRESSURE_UNIT, Cell


def checks(fit: EmitterFit) -> Table:
    headings = [_("Measure"), _("Value"), _("Limit"), _("Outcome")]
    rows = [
        _check_row(check, fit) for check in fit.checks if check.value is not None or check.limit is not None
    ]
    note = _("The limits are the usual ones, after ISO 9261. This test is no certification.")
    return Table(_("Against the usual limits"), headings, rows, note)


def _check_row(check: EmitterCheck, fit: EmitterFit) -> Row:
    name = str(CHECK_NAMES[check.name])
    outcome = _outcome(check)
    if check.name == "regulated_range":
        found = _pressure_range(fit.regulated_range_kpa)
        return [
            words.label(name, PRESSURE_UNIT),
            found,
            _pressure_range(fit.rating.regulated_range_kpa),
            outcome,
        ]
    if check.name in ("deviation", "hysteresis"):
        limit = "–" if check.limit is None else f"±{check.limit:g}"
        return [f"{name}, %", beside_its_limit(check.value, check.limit, 1), limit, outcome]
    return [name, beside_its_limit(check.value, check.limit, 3), Cell(check.limit, 2), outcome]


def _outcome(check: EmitterCheck) -> str:
    if check.passed is not None:
        return _("passes") if check.passed else _("fails")
    return _("no limit") if check.limit is None else _("not checked")


def _pressure_range(range_kpa: tuple[float, float] | None) -> str:
    if range_kpa is None:
        return "–"
    lowest, highest = range_kpa
    return words.between(str(PRESSURE_UNIT.cell(lowest, 0)), str(PRESSURE_UNIT.cell(highest, 0)))


def by_pressure(fit: EmitterFit) -> Table:
    has_dry = any(step.dry for step in fit.pressures)
    has_directions = any(None not in (step.rising_lph, step.falling_lph) for step in fit.pressures)

    headings = [words.heading(_("Pressure"), PRESSURE_UNIT), _("Emitters")]
    if has_dry:
        headings.append(_("Dry"))
    headings += [words.heading(_("Mean"), FLOW_UNIT), _("CV")]
    if has_directions:
        headings += [words.heading(_("Rising"), FLOW_UNIT), words.heading(_("Falling"), FLOW_UNIT)]
        headings.append(_("Hysteresis") + " %")

    notes = []
    if has_dry:
        notes.append(_("Emitters that gave no water count as 0."))
    if has_dry and has_directions:
        notes.append(_("An emitter is dry if it gave none in either direction."))
    if not all(step.is_fitted for step in fit.pressures):
        notes.append(_("* The curve leaves out this pressure."))
    rows = [_step_row(step, has_dry=has_dry, has_directions=has_directions) for step in fit.pressures]
    return Table(_("Flow at each pressure"), headings, rows, " ".join(notes))


def _step_row(step: PressureStep, *, has_dry: bool, has_directions: bool) -> Row:
    pressure = PRESSURE_UNIT.cell(step.pressure_kpa, 1)
    row: Row = [pressure if step.is_fitted else f"{pressure} *", Cell(step.n, 0)]
    if has_dry:
        row.append(Cell(step.dry, 0))
    row += [FLOW_UNIT.cell(step.mean_lph, 3), Cell(step.cv, 3)]
    if has_directions:
        row += [FLOW_UNIT.cell(step.rising_lph, 3), FLOW_UNIT.cell(step.falling_lph, 3)]
        row.append(Cell(step.hysteresis_pct, 1))
    return row


def side_by_side(report: EmitterReport) -> Table:
    comparison = report.comparison
    flows = {} if comparison is None else {flow.name: flow.mean_lph for flow in comparison.flows}
    headings = [_("Trial"), "k", "x", _("95 % interval"), _("CV"), words.heading(_("Flow"), FLOW_UNIT)]
    rows: list[Row] = [
        [
            name_of(fit),
            Cell(fit.k_lph_at_1_kpa, 4),
            Cell(fit.exponent, 3),
            span(fit.exponent_interval, 3),
            Cell(fit.manufacturing_cv, 3),
            FLOW_UNIT.cell(flows.get(fit.name), 3),
        ]
        for fit in report.fits
    ]

    note = _("k is for L/h and kPa, and the CV is the manufacturing CV.")
    if comparison is not None and comparison.pressure_kpa is not None:
        pressure = PRESSURE_UNIT.amount(comparison.pressure_kpa, 0)
        note += " " + _("The flows are at {pressure}.", pressure=pressure)
    return Table(_("The curves side by side"), headings, rows, note, has_users_names=True)


def differences(comparison: EmitterComparison) -> Table:
    headings = [_("Trials"), "Δq %", "p", "Δx", "p"]
    rows: list[Row] = [
        [
            pair_name(pair),
            Cell(pair.flow_difference_pct, 1),
            p_cell(pair.flow_p),
            Cell(pair.exponent_difference, 3),
            p_cell(pair.exponent_p),
        ]
        for pair in comparison.differences
    ]
    note = _("The replicate is the emitter. A difference is significant where its p is below 0.05.")
    note = " ".join([note, *map(str, comparison.notes)])
    return Table(_("Differences of flow and of exponent"), headings, rows, note, has_users_names=True)


def formulas_used(report: EmitterReport) -> Table:
    iso = cite(works.ISO_9261_2004)
    methods = [
        Method(_("Emitter's curve"), "ln q = ln k + x ln h"),
        Method(_("Coefficient of variation (CV)"), "s / q_mean", _("classes by Solomon (1979)")),
    ]
    if any(fit.deviation_pct is not None for fit in report.fits):
        methods.append(Method(str(CHECK_NAMES["deviation"]), "100 (q_mean / q_r − 1)", iso))
    if any(fit.hysteresis_pct is not None for fit in report.fits):
        methods.append(Method(_("Hysteresis"), "100 |q↑ − q↓| / ((q↑ + q↓) / 2)"))
    if report.comparison is not None:
        test = _("Welch's t, or the paired t for the same emitters, with Holm's adjustment")
        methods.append(Method(_("Differences of flow and of exponent"), test, cite(works.WELCH_1947)))

    note = _(
        "q_r is the rated flow, and q↑ and q↓ are the mean flows with rising and with falling pressure. "
        "Where the same emitters were caught at each pressure, the curve is the mean of their own lines."
    )
    return Table(_("Formulas used"), [_("Measure"), _("Formula"), _("Author")], methods, note, is_prose=True)


def catches(report: EmitterReport) -> Table:
    """Return every catch, for a workbook."""
    headings = [
        _("Trial"),
        _("Emitter"),
        _("Direction"),
        words.heading(_("Pressure"), PRESSURE_UNIT),
        words.heading(_("Flow"), FLOW_UNIT),
    ]
    directions: dict[str | None, str] = {"rising": _("rising"), "falling": _("falling"), None: ""}

    rows: list[Row] = []
    for fit in report.fits:
        name = _("{name} (simulated)", name=name_of(fit)) if fit.is_simulated else name_of(fit)
        for reading in fit.readings:
            pressure = PRESSURE_UNIT.cell(reading.pressure_kpa, 1)
            flow = FLOW_UNIT.cell(reading.flow_lph, 3)
            rows.append([name, reading.emitter, directions[reading.direction], pressure, flow])
    return Table(_("Catches"), headings, rows)
