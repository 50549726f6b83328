"""The report's tables, shared by the terminal, the HTML page, the PDF and the workbook."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from dripbench.display import FLOW, LENGTH, PRESSURE, TEMPERATURE, Cell
from dripbench.i18n import _
from dripbench.report import words
from dripbench.results import EmitterFit, Interval, Report, TrialResult, Uniformity


@dataclass(frozen=True)
class Table:
    """The first column names the row. A table of `prose` has sentences, not numbers."""

    title: str
    headings: list[str]
    rows: Sequence[Sequence[str | Cell]]
    note: str = ""
    is_prose: bool = False


def span(interval: Interval | None, decimals: int) -> str:
    return words.between(*(str(Cell(end, decimals)) for end in interval)) if interval else ""


def one_uniformity(result: Uniformity) -> Table:
    """Every measure under its full name, because "CU" means different things in different countries."""
    grade = words.class_name
    flows = {
        _("Mean flow"): result.mean_lph,
        _("Low-quarter flow"): result.low_quarter_lph,
        _("Lowest flow"): result.min_lph,
        _("Highest flow"): result.max_lph,
    }
    emission = result.eu_keller_karmeli_1974
    rows: list[list[str | Cell]] = [[_("Emitters"), Cell(result.n, 0)]]
    rows += [[f"{name}, {FLOW}", FLOW.cell(flow, 3)] for name, flow in flows.items()]
    rows += [
        [
            _("Coefficient of variation (CV)"),
            Cell(result.cv, 4),
            span(result.cv_interval, 3),
            grade(result.cv_class),
        ],
        [_("CV, population form"), Cell(result.cv_population, 4)],
        [
            _("Low-quarter distribution uniformity (DU), %"),
            Cell(result.du_lq, 1),
            span(result.du_lq_interval, 1),
            grade(result.du_class),
        ],
        [_("Christiansen's coefficient of uniformity, %"), Cell(result.cu_christiansen, 1)],
        [_("Statistical uniformity (Us), %"), Cell(result.us, 1)],
        [
            _("Emission uniformity, Keller and Karmeli 1974, %"),
            Cell(emission, 1),
            span(result.eu_keller_karmeli_1974_interval, 1),
        ],
        [_("Emission uniformity, Keller and Karmeli 1975, %"), Cell(result.eu_keller_karmeli_1975, 1), "*"],
        [_("Emission uniformity, Barragán 2005, %"), Cell(result.eu_barragan, 1), "*"],
        [_("Absolute emission uniformity, %"), Cell(result.eu_absolute, 1)],
        [_("Flow variation, %"), Cell(result.flow_variation_pct, 1), "*", grade(result.flow_variation_class)],
    ]
    if result.repeatability_cv is not None:
        rows.append([_("Repeatability: CV among an emitter's own catches"), Cell(result.repeatability_cv, 4)])
    note = (
        words.reference(result)
        + " "
        + _("* It rests on the single lowest flow, for which no honest interval exists.")
    )
    if not result.cv_interval:
        note += " " + _("Intervals need the catches of 8 emitters or more.")
    headings = [_("Measure"), _("Value"), _("95 % interval"), _("Class")]
    return Table(_("Uniformity"), headings, [[*row, "", ""][:4] for row in rows], note)


def trial_uniformity(trial: TrialResult) -> Table:
    table = one_uniformity(trial.uniformity)
    rows = [row for row in table.rows if isinstance(row[1], Cell) and row[1].value is not None]
    return replace(table, rows=rows)


def emitter_fit(fit: EmitterFit) -> Table:
    rows: list[list[str | Cell]] = [
        [_("Flows fitted"), Cell(fit.n, 0), "", ""],
        [_("Exponent x"), Cell(fit.exponent, 3), span(fit.exponent_interval, 3), ""],
        [_("k, in L/h with h in m"), Cell(fit.k_lph_at_1_m, 4), span(fit.k_interval, 4), ""],
        [_("k, in L/h with h in kPa"), Cell(fit.k_lph_at_1_kpa, 4), "", ""],
        [_("R² of the logarithms"), Cell(fit.r2, 3), "", ""],
        [
            _("Manufacturing CV"),
            Cell(fit.manufacturing_cv, 4),
            span(fit.manufacturing_cv_interval, 3),
            words.class_name(fit.cv_class),
        ],
    ]
    note = _(
        "It holds from {low} to {high}.",
        low=PRESSURE.amount(fit.lowest_kpa, 0),
        high=PRESSURE.amount(fit.highest_kpa, 0),
    )
    return Table("q = k · h^x", [_("Measure"), _("Value"), _("95 % interval"), _("Class")], rows, note)


def uniformity(report: Report) -> Table:
    rows: list[list[str | Cell]] = []
    for trial in report.trials:
        result = trial.uniformity
        emission = (result.eu_keller_karmeli_1974, result.eu_keller_karmeli_1975, result.eu_barragan)
        measures = [FLOW.cell(result.mean_lph, 3), Cell(result.cv, 3), Cell(result.du_lq, 1)]
        rows.append(
            [
                words.trial_name(trial),
                *measures,
                words.class_name(result.du_class),
                *(Cell(eu, 1) for eu in emission),
            ]
        )
    headings = [_("Trial"), _("Mean") + f" {FLOW}", "CV", _("DU %"), _("DU class")]
    headings += [_("EU {year} %", year=year) for year in (1974, 1975, 2005)]
    note = _(
        "DU: low-quarter distribution uniformity. EU: emission uniformity, "
        "by Keller and Karmeli (1974, 1975) and by Barragán (2005)."
    )
    return Table(_("Uniformity"), headings, rows, f"{note} {words.reference(report.trials[0].uniformity)}")


def intervals(report: Report) -> Table:
    rows: list[list[str | Cell]] = [
        [
            words.trial_name(trial),
            Cell(result.n, 0),
            span(result.cv_interval, 3),
            span(result.du_lq_interval, 1),
            span(result.eu_keller_karmeli_1974_interval, 1),
            Cell(result.repeatability_cv, 3),
        ]
        for trial in report.trials
        if (result := trial.uniformity).cv_interval
    ]
    headings = [
        _("Trial"),
        _("Emitters"),
        "CV",
        _("DU %"),
        _("EU {year} %", year=1974),
        _("Repeatability CV"),
    ]
    note = _(
        "By the bootstrap, for all the emitters of which these are a sample. The other two EU values rest "
        "on the "
        "single lowest flow, for which no honest interval exists."
    )
    return Table(_("95 % intervals"), headings, rows, note)


def causes(report: Report) -> Table:
    rows: list[list[str | Cell]] = [
        [
            words.trial_name(trial),
            *(Cell(cv, 3) for cv in (trial.uniformity.cv, trial.cv_hydraulic, trial.cv_emitters)),
        ]
        for trial in report.trials
        if trial.cv_hydraulic is not None
    ]
    headings = [_("Trial"), "CV", _("Due to pressure"), _("Due to the emitters")]
    return Table(
        _("Causes of the variation"), headings, rows, _("By Bralts: the two parts add up as squares.")
    )


def fit(report: Report) -> Table:
    rows: list[list[str | Cell]] = []
    for trial in report.trials:
        if taps := (pressure := trial.pressure).taps:
            values = [
                PRESSURE.cell(kpa, 1)
                for kpa in (taps[0].measured_kpa, taps[-1].measured_kpa, taps[-1].predicted_kpa)
            ]
            errors = [
                Cell(pressure.mean_error_pct, 1),
                Cell(pressure.max_error_pct, 1),
                Cell(pressure.r2_stepwise, 3),
            ]
            rows.append([words.trial_name(trial), *values, *errors])
    headings = [
        _("Trial"),
        *(f"{name} {PRESSURE}" for name in (_("First tap"), _("Last tap"), _("Predicted"))),
    ]
    note = _(
        "Predicted pressure starts from the inlet reading alone, and is the test of the theory. "
        "Stepwise pressure restarts from each tap's reading, so it agrees more closely."
    )
    errors_of = [_("Mean error %"), _("Worst error %"), _("Stepwise R²")]
    return Table(_("Pressure, measured against theory"), headings + errors_of, rows, note)


def local_losses(report: Report) -> Table:
    rows: list[list[str | Cell]] = [
        [
            words.trial_name(trial),
            Cell(pressure.fitted_loss_coefficient, 2),
            span(pressure.fitted_loss_coefficient_interval, 2),
        ]
        for trial in report.trials
        if (pressure := trial.pressure).fitted_loss_coefficient is not None
    ]
    note = _(
        "The velocity heads that each emitter must lose for theory to meet the taps. "
        "It takes up any error in the bore or the slope, and below zero it has no meaning."
    )
    return Table(
        _("Local loss coefficient, fitted to the taps"), [_("Trial"), "K", _("95 % interval")], rows, note
    )


def taps(trial: TrialResult) -> Table:
    rows: list[list[str | Cell]] = [
        [
            str(tap.emitter or _("inlet")) + (" *" if tap.estimated else ""),
            LENGTH.cell(tap.position_m, 1),
            *(
                PRESSURE.cell(kpa, 1)
                for kpa in (tap.measured_kpa, tap.cumulative_loss_kpa, tap.stepwise_kpa, tap.predicted_kpa)
            ),
            Cell(tap.error_pct, 1),
        ]
        for tap in trial.pressure.taps
    ]
    pressures = [f"{name} {PRESSURE}" for name in (_("Measured"), _("Loss"), _("Stepwise"), _("Predicted"))]
    note = _(
        "Friction by {law}, with water at {temperature}. The loss includes the slope.",
        law=words.law_name(trial.pressure.friction),
        temperature=TEMPERATURE.amount(trial.pressure.water_temperature_c, 1),
    )
    if any(tap.estimated for tap in trial.pressure.taps):
        note += " " + _("* Estimated, not read: left out of the errors.")
    return Table(
        _("Pressure at the taps"),
        [_("Emitter"), _("Distance") + f" {LENGTH}", *pressures, _("Error %")],
        rows,
        note,
    )


def laws(trial: TrialResult) -> Table:
    rows: list[list[str | Cell]] = [
        [
            words.law_name(law.friction),
            PRESSURE.cell(law.loss_kpa, 1),
            Cell(law.mean_error_pct, 1),
            Cell(law.max_error_pct, 1),
            PRESSURE.cell(law.rmse_kpa, 1),
        ]
        for law in trial.pressure.laws
    ]
    note = _("The loss is friction and barbs over the whole lateral, without the slope.")
    if hand := trial.pressure.hand_method:
        rows.append([_("By hand (Christiansen)"), PRESSURE.cell(hand.loss_kpa, 1), *[Cell(None, 0)] * 3])
        note += " " + _(
            "By hand, J = {gradient:.4f} m/m, Fe = {barb:.2f} m and F = {factor:.3f}.",
            gradient=hand.gradient_m_per_m,
            barb=hand.barb_length_m,
            factor=hand.christiansen_factor,
        )
        if hand.inlet_pressure_kpa is not None:
            needed = PRESSURE.amount(hand.inlet_pressure_kpa, 1)
            note += " " + _("The inlet needs {pressure} to average the design pressure.", pressure=needed)
    headings = [
        _("Method"),
        _("Loss") + f" {PRESSURE}",
        _("Mean error %"),
        _("Worst error %"),
        _("RMS error") + f" {PRESSURE}",
    ]
    return Table(_("Friction laws"), headings, rows, note)


def all_laws(report: Report) -> Table:
    trials = [trial for trial in report.trials if trial.pressure.laws]
    rows: list[list[str | Cell]] = []
    for trial in trials:
        hand = trial.pressure.hand_method
        cells = [
            str(PRESSURE.cell(law.loss_kpa, 1))
            + ("" if law.mean_error_pct is None else f" ({law.mean_error_pct:.1f})")
            for law in trial.pressure.laws
        ]
        rows.append([words.trial_name(trial), *cells, PRESSURE.cell(hand.loss_kpa if hand else None, 1)])
    names = [words.law_name(law.friction) for trial in trials[:1] for law in trial.pressure.laws]
    note = _(
        "Loss in {unit} over the whole lateral, without the slope; in brackets, the mean error at the taps "
        "in %. The hand method assumes equal outlets, so it does not apply to a leak.",
        unit=PRESSURE,
    )
    return Table(_("Friction laws"), [_("Trial"), *names, _("By hand")], rows, note)


def leaks(report: Report) -> Table:
    rows: list[list[str | Cell]] = [
        [
            words.trial_name(trial),
            LENGTH.cell(leak.position_m, 1),
            FLOW.cell(leak.flow_lph, 1),
            LENGTH.cell(leak.velocity_head_m, 2),
            *(PRESSURE.cell(kpa, 1) for kpa in (leak.inlet_before_kpa, leak.theoretical_inlet_kpa)),
            Cell(leak.kc, 3),
            Cell(leak.cd, 2),
        ]
        for trial in report.trials
        if (leak := trial.leak)
    ]
    headings = [_("Trial"), _("Distance") + f" {LENGTH}", _("Flow") + f" {FLOW}", f"V²/2g {LENGTH}"]
    note = _(
        "H1 is the inlet pressure before the leak. H2 = H1 − Kc·V²/2g is the theoretical one with it, which "
        "equals the reading because Kc comes from that reading. Kc describes this pump and valve; "
        "Cd describes the hole."
    )
    return Table(_("Leaks"), [*headings, f"H1 {PRESSURE}", f"H2 {PRESSURE}", "Kc", "Cd"], rows, note)


def located(report: Report) -> Table:
    rows: list[list[str | Cell]] = [
        [
            words.trial_name(trial),
            Cell(found.emitter, 0),
            *(LENGTH.cell(m, 1) for m in (found.position_m, found.low_m, found.high_m)),
        ]
        for trial in report.trials
        if trial.leak and (found := trial.leak.located)
    ]
    headings = [
        _("Trial"),
        _("Emitter"),
        *(f"{name} {LENGTH}" for name in (_("Distance"), _("From"), _("To"))),
    ]
    return Table(
        _("Leaks located from the taps"), headings, rows, _("The likeliest place, and its 95 % interval.")
    )


def changes(report: Report) -> Table:
    rows: list[list[str | Cell]] = [
        [
            words.trial_name(trial),
            Cell(change.eu_barragan_change, 1),
            *(PRESSURE.cell(kpa, 1) for kpa in (change.inlet_change_kpa, change.end_change_kpa)),
            FLOW.cell(change.water_lost_lph, 0),
            *("< 0.001" if p < 0.001 else Cell(p, 3) for p in (change.p_mean, change.p_cv)),
            _("yes") if change.beyond_chance else _("no"),
        ]
        for trial in report.trials
        if (change := trial.comparison)
    ]
    headings = [
        _("Trial"),
        _("EU {year} %", year=2005),
        _("Inlet") + f" {PRESSURE}",
        _("Last tap") + f" {PRESSURE}",
    ]
    headings += [_("Water lost") + f" {FLOW}", _("p of mean"), _("p of CV"), _("Beyond chance")]
    note = _(
        "p is the chance of so large a change in the flows, had nothing changed. Beyond chance is either p "
        "below 0.025."
    )
    return Table(_("Change from the baseline"), headings, rows, note)


def balance(report: Report) -> Table:
    rows: list[list[str | Cell]] = [
        [
            words.trial_name(trial),
            *(
                FLOW.cell(lph, 1)
                for lph in (trial.meter_flow_lph, trial.emitters_flow_lph, trial.meter_less_emitters_lph)
            ),
            FLOW.cell(trial.leak.flow_lph if trial.leak else None, 1),
        ]
        for trial in report.trials
        if trial.meter_flow_lph is not None
    ]
    headings = [
        _("Trial"),
        *(f"{name} {FLOW}" for name in (_("Meter"), _("Emitters"), _("Difference"), _("Leak"))),
    ]
    return Table(_("Water balance"), headings, rows, _("The difference should equal the leak."))


def calibrations(report: Report) -> Table:
    used = words.concerned(report, lambda trial: trial.calibrations)
    names = {"flow": _("Flow meter"), "pressure": _("Pressure")}
    rows = [
        [names[each.sensor], each.formula, each.date or _("from its label"), trials] for each, trials in used
    ]
    return Table(_("Calibrations"), [_("Sensor"), _("Formula"), _("Date"), _("Trials")], rows, is_prose=True)
