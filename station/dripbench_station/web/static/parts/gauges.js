// A rig's live values: large for the monitor, and as one line above a trial.
import { now } from "../core/live.js";
import { _, html } from "../core/ui.js";
import { ago, units } from "../core/units.js";

export const bandText = (band) => `${units.pressure().number(band[0])}–${units.pressure().text(band[1])}`;

export const Freshness = ({ rig, isStale }) =>
  rig.time_uncertain
    ? html`<span class="badge stale">${_("time unknown")}</span>`
    : html`<span class="badge ${isStale ? "stale" : "live"}">${isStale ? ago(now() - rig.time_ms) : _("live")}</span>`;

const sideText = (side) => ({ low: `▼ ${_("low")}`, high: `▲ ${_("high")}`, in: `✓ ${_("in band")}` })[side];

const Value = ({ name, unit, rig }) => html`<span data-key=${name}><b class="value">${unit.number(rig[name])}</b> ${unit.label}</span>`;

/** The band takes the middle third of the scale. */
function Needle({ rig }) {
  const [low, high] = rig.band;
  const place = Math.min(Math.max((100 * (rig.pressure_kpa - 2 * low + high)) / (3 * (high - low)), 1), 99);
  return html`<div class="scale">${rig.side && !rig.isStale && html`<i style="left: ${place}%"></i>`}</div>`;
}

export const Gauges = ({ rig, children }) => html`
  <div class="gauges ${rig.isStale ? "is-stale" : rig.side}">
    <div class="main">
      <h3>${_("Inlet pressure")} ${!rig.isStale && html`<span class="side">${sideText(rig.side)}</span>`}</h3>
      <${Value} name="pressure_kpa" unit=${units.pressure()} rig=${rig} />
      ${rig.band && html`<${Needle} rig=${rig} />`} ${children}
    </div>
    <div><h3>${_("Flow")}</h3><${Value} name="flow_lpm" unit=${units.flow()} rig=${rig} /></div>
    <div><h3>${_("Water")}</h3><${Value} name="temperature_c" unit=${units.temperature()} rig=${rig} /></div>
  </div>
`;

export const Strip = ({ rig }) => html`
  <div class="strip ${rig.isStale ? "is-stale" : rig.side}">
    <${Value} name="pressure_kpa" unit=${units.pressure()} rig=${rig} />
    ${rig.isStale ? html`<${Freshness} rig=${rig} isStale />` : html`<span class="side">${sideText(rig.side)}</span>`}
    <${Value} name="flow_lpm" unit=${units.flow()} rig=${rig} />
  </div>
`;
