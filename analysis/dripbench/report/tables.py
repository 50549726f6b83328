"""The report's tables as plain text cells, shared by the terminal and the HTML page."""

from dataclasses import dataclass

from dripbench.i18n import _
from dripbench.report import words
from dripbench.results import Report, TrialResult, Uniformity


@dataclass(frozen=True)
class Table:
    """The first column names the row."""

    title: str
    headings: list[str]
    rows: list[list[str]]
    note: str = ""


def number(value: float | None, decimals: int) -> str:
    return "–" if value is None else f"{value:z.{decimals}f}"


def one_uniformity(result: Uniformity) -> Table:
    """Every measure under its full name, because "CU" means different things in different countries."""
    grade = words.class_name
    rows = [
        [_("Emitters"), str(result.n), ""],
        [_("Mean flow, L/h"), number(result.mean_lph, 3), ""],
        [_("Low-quarter flow, L/h"), number(result.low_quarter_lph, 3), ""],
        [_("Lowest flow, L/h"), number(result.min_lph, 3), ""],
        [_("Highest flow, L/h"), number(result.max_lph, 3), ""],
        [_("Coefficient of variation (CV)"), number(result.cv, 4), grade(result.cv_class)],
        [_("CV, population form"), number(result.cv_population, 4), ""],
        [_("Low-quarter distribution uniformity (DU), %"), number(result.du_lq, 1), grade(result.du_class)],
        [_("Christiansen's coefficient of uniformity, %"), number(result.cu_christiansen, 1), ""],
        [_("Statistical uniformity (Us), %"), number(result.us, 1), ""],
        [_("Emission uniformity, Keller and Karmeli 1974, %"), number(result.eu_keller_karmeli_1974, 1), ""],
        [_("Emission uniformity, Keller and Karmeli 1975, %"), number(result.eu_keller_karmeli_1975, 1), ""],
        [_("Emission uniformity, Barragán 2005, %"), number(result.eu_barragan, 1), ""],
        [_("Absolute emission uniformity, %"), number(result.eu_absolute, 1), ""],
        [_("Flow variation, %"), number(result.flow_variation_pct, 1), grade(result.flow_variation_class)],
    ]
    return Table(_("Uniformity"), [_("Measure"), _("Value"), _("Class")], rows, words.reference(result))


def trial_uniformity(trial: TrialResult) -> Table:
    table = one_uniformity(trial.uniformity)
    causes = [
        [_("CV due to pressure (Bralts)"), number(trial.cv_hydraulic, 4), ""],
        [_("CV due to the emitters (Bralts)"), number(trial.cv_emitters, 4), ""],
    ]
    rows = [row for row in table.rows + causes if row[1] != number(None, 0)]
    return Table(table.title, table.headings, rows, table.note)


def uniformity(report: Report) -> Table:
    rows = []
    for trial in report.trials:
        result = trial.uniformity
        emission = (result.eu_keller_karmeli_1974, result.eu_keller_karmeli_1975, result.eu_barragan)
        rows.append(
            [
                words.trial_name(trial),
                number(result.mean_lph, 3),
                number(result.cv, 3),
                number(result.du_lq, 1),
                words.class_name(result.du_class),
                *(number(value, 1) for value in emission),
            ]
        )
    headings = [_("Trial"), _("Mean L/h"), "CV", _("DU %"), _("DU class")]
    headings += [_("EU {year} %", year=year) for year in (1974, 1975, 2005)]
    note = _(
        "DU: low-quarter distribution uniformity. EU: emission uniformity, "
        "by Keller and Karmeli (1974, 1975) and by Barragán (2005)."
    )
    return Table(_("Uniformity"), headings, rows, f"{note} {words.reference(report.trials[0].uniformity)}")


def fit(report: Report) -> Table:
    rows = []
    for trial in report.trials:
        pressure = trial.pressure
        if pressure.taps:
            rows.append(
                [
                    words.trial_name(trial),
                    number(pressure.taps[0].measured_kpa, 1),
                    number(pressure.taps[-1].measured_kpa, 1),
                    number(pressure.taps[-1].predicted_kpa, 1),
                    number(pressure.mean_error_pct, 1),
                    number(pressure.max_error_pct, 1),
                    number(pressure.r2_stepwise, 3),
                ]
            )
    headings = [
        _("Trial"),
        _("First tap kPa"),
        _("Last tap kPa"),
        _("Predicted kPa"),
        _("Mean error %"),
        _("Worst error %"),
        _("Stepwise R²"),
    ]
    note = _(
        "Predicted pressure starts from the inlet reading alone, and is the test of the theory. "
        "Stepwise pressure restarts from each tap's reading, so it agrees more closely."
    )
    return Table(_("Pressure, measured against theory"), headings, rows, note)


def taps(trial: TrialResult) -> Table:
    rows = [
        [
            str(tap.emitter or _("inlet")) + (" *" if tap.estimated else ""),
            *(number(value, 1) for value in (tap.position_m, tap.measured_kpa, tap.cumulative_loss_kpa)),
            *(number(value, 1) for value in (tap.stepwise_kpa, tap.predicted_kpa, tap.error_pct)),
        ]
        for tap in trial.pressure.taps
    ]
    headings = [_("Emitter"), _("Distance m"), _("Measured kPa"), _("Loss kPa")]
    headings += [_("Stepwise kPa"), _("Predicted kPa"), _("Error %")]
    note = _(
        "Friction by {law}, with water at {celsius:.1f} °C. The loss includes the slope.",
        law=words.law_name(trial.pressure.friction),
        celsius=trial.pressure.water_temperature_c,
    )
    if any(tap.estimated for tap in trial.pressure.taps):
        note += " " + _("* Estimated, not read: left out of the errors.")
    return Table(_("Pressure at the taps"), headings, rows, note)


def laws(trial: TrialResult) -> Table:
    rows = [
        [words.law_name(law.friction)]
        + [number(value, 1) for value in (law.loss_kpa, law.mean_error_pct, law.max_error_pct, law.rmse_kpa)]
        for law in trial.pressure.laws
    ]
    note = _("The loss is friction and barbs over the whole lateral, without the slope.")
    if hand := trial.pressure.hand_method:
        rows.append([_("By hand (Christiansen)"), number(hand.loss_kpa, 1), *[number(None, 0)] * 3])
        note += " " + _(
            "By hand, J = {gradient:.4f} m/m, Fe = {barb:.2f} m and F = {factor:.3f}.",
            gradient=hand.gradient_m_per_m,
            barb=hand.barb_length_m,
            factor=hand.christiansen_factor,
        )
        if hand.inlet_pressure_kpa is not None:
            note += " " + _(
                "The inlet needs {kpa:.1f} kPa to average the design pressure.", kpa=hand.inlet_pressure_kpa
            )
    headings = [_("Method"), _("Loss kPa"), _("Mean error %"), _("Worst error %"), _("RMS error kPa")]
    return Table(_("Friction laws"), headings, rows, note)


def all_laws(report: Report) -> Table:
    trials = [trial for trial in report.trials if trial.pressure.laws]
    rows = []
    for trial in trials:
        hand = trial.pressure.hand_method
        cells = [
            number(law.loss_kpa, 1) + ("" if law.mean_error_pct is None else f" ({law.mean_error_pct:.1f})")
            for law in trial.pressure.laws
        ]
        rows.append([words.trial_name(trial), *cells, number(hand.loss_kpa if hand else None, 1)])
    names = [words.law_name(law.friction) for trial in trials[:1] for law in trial.pressure.laws]
    note = _(
        "Loss in kPa over the whole lateral, without the slope; in brackets, the mean error at the taps "
        "in %. The hand method assumes equal outlets, so it does not apply to a leak."
    )
    return Table(_("Friction laws"), [_("Trial"), *names, _("By hand")], rows, note)


def leaks(report: Report) -> Table:
    rows = [
        [
            words.trial_name(trial),
            *(number(value, 1) for value in (leak.position_m, leak.flow_lph)),
            number(leak.velocity_head_m, 2),
            *(number(value, 1) for value in (leak.inlet_before_kpa, leak.theoretical_inlet_kpa)),
            number(leak.kc, 3),
            number(leak.cd, 2),
        ]
        for trial in report.trials
        if (leak := trial.leak)
    ]
    headings = [_("Trial"), _("Distance m"), _("Flow L/h"), "V²/2g m", "H1 kPa", "H2 kPa", "Kc", "Cd"]
    note = _(
        "H1 is the inlet pressure before the leak. H2 = H1 − Kc·V²/2g is the theoretical one with it, which "
        "equals the reading because Kc comes from that reading. Kc describes this pump and valve; "
        "Cd describes the hole."
    )
    return Table(_("Leaks"), headings, rows, note)


def balance(report: Report) -> Table:
    rows = [
        [
            words.trial_name(trial),
            *(
                number(v, 1)
                for v in (trial.meter_flow_lph, trial.emitters_flow_lph, trial.meter_less_emitters_lph)
            ),
            number(trial.leak.flow_lph if trial.leak else None, 1),
        ]
        for trial in report.trials
        if trial.meter_flow_lph is not None
    ]
    headings = [_("Trial"), _("Meter L/h"), _("Emitters L/h"), _("Difference L/h"), _("Leak L/h")]
    return Table(_("Water balance"), headings, rows, _("The difference should equal the leak."))
