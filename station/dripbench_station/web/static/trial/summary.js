// @ts-check
// How the trial stands, by the station's own evaluation, and the way to its report.
import { stamp } from "../core/clock.js";
import { outbox } from "../core/outbox.js";
import { _, html, useEffect, useState } from "../core/ui.js";
import { fixed, units } from "../core/units.js";
import { Figure } from "../parts/controls.js";
import { reportPath } from "../parts/downloads.js";
import { AwaitedReadings, LateReadings } from "./late.js";

/** Catches that were out of the band, and have been neither repeated nor kept. */
export function doubtful({ trial, items, entries }) {
  const unseen = new Set(entries.slice(trial.entries.length).map(({ item }) => item));
  return [...items].filter(([item, data]) => trial.conditions[item]?.out_of_band && !data.kept && !unseen.has(item));
}

export function Summary({ session }) {
  const { result, inlet_before_kpa, inlet_after_kpa } = session.trial;
  if (!result) return html`<p class="note">${_("The results start once two emitters are caught.")}</p>`;
  const { uniformity, leak, meter_flow_lph: meter } = result;
  const [total, pressure] = [units.totalFlow(), units.pressure()];
  const caught = result.emitters_flow_lph + (leak?.flow_lph ?? 0);
  // While catches are still coming in, a diagnosis would keep changing its mind.
  const findings = session.trial.finished ? result.findings.map(({ text }) => text) : [];
  return html`
    <dl class="figures ${session.isBehind && "behind"}">
      <${Figure} label="CV" value=${fixed(uniformity.cv, 3)} />
      <${Figure} label=${_("DU %")} value=${fixed(uniformity.du_lq, 1)} />
      <${Figure} label=${_("EU %")} value=${fixed(uniformity.eu_barragan, 1)} />
      <${Figure} label=${_("Mean")} value=${units.emitterFlow().number(uniformity.mean_lph)} note=${units.emitterFlow().label} />
      <${Figure} label=${leak ? _("Cups and leak") : _("Cups")} value=${total.number(caught)} note=${total.label} />
      ${meter !== null && html`<${Figure} label=${_("Meter")} value=${total.number(meter)} note="${meter > caught ? "+" : ""}${fixed(100 * (meter / caught - 1), 1)} %" />`}
      ${leak && html`
        <${Figure} label="H1" value=${pressure.number(inlet_before_kpa)} note=${pressure.label} />
        <${Figure} label="H2" value=${pressure.number(inlet_after_kpa ?? leak.inlet_after_kpa)} note=${pressure.label} />
        <${Figure} label="Kc" value=${fixed(leak.kc, 3)} />
      `}
    </dl>
    <ul class="warnings">${[...findings, ...uniformity.warnings, ...result.warnings].map((warning) => html`<li>${warning}</li>`)}</ul>
  `;
}

export function Finish({ session: { trial, items, put, unsent }, isPrimary }) {
  const [key, setKey] = useState(null);
  const isSaved = outbox.get().delivered.some((entry) => entry.key === key);
  useEffect(() => {
    if (!isSaved) return;
    setKey(null);
    location.assign(reportPath(trial.campaign));
  }, [isSaved]);
  if (trial.finished && !unsent) {
    return html`
      <${LateReadings} trial=${trial} />
      <div class="row"><a class="button primary" href=${reportPath(trial.campaign)}>${_("Report")}</a></div>
    `;
  }
  const isWaiting = key && unsent > 0;
  return html`
    <${AwaitedReadings} trial=${trial} items=${items} />
    <div class="row">
      <button class=${isPrimary && "primary"} disabled=${isWaiting} onClick=${() => setKey(put("finish", { kind: "finish", ...stamp() }))}>
        ${isWaiting ? _("Waiting for the station…") : _("Finish and see the report")}
      </button>
    </div>
  `;
}
