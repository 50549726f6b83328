// @ts-check
// Calibrates the meter against a bucket, and the transducer against a gauge.
import { call, rigPath, useAction, useResource } from "../core/api.js";
import { stamp } from "../core/clock.js";
import { now, steadySeconds, useRig } from "../core/live.js";
import { useRemembered } from "../core/store.js";
import { _, html, useState } from "../core/ui.js";
import { clock, fixed, moment, plain, units } from "../core/units.js";
import { AXIS, Chart } from "../parts/chart.js";
import { Ask, Choice, Problem, Simulated } from "../parts/controls.js";
import { Strip } from "../parts/gauges.js";

const GAUGE_MS = 5000;

export const sensorName = (sensor) => ({ flow: _("Flow meter"), pressure: _("Pressure") })[sensor];

function Bucket({ rig, onPoint }) {
  const [fill, setFill] = useRemembered(`bucket:${rig.name}`, {});
  const done = (reference) => onPoint({ ...fill, reference }).then(() => setFill({}));
  const [isAsking, setAsking] = useState(false);
  const stop = () => {
    setFill({ end_ms: now(fill.era), ...fill });
    setAsking(true);
  };
  const begin = () => {
    const { time_ms, era } = stamp();
    setFill({ start_ms: time_ms, era });
  };
  return html`
    <p>${_("Send all the water to a hose. Tap as it enters the bucket, and again as it leaves. Ten litres or more is best; repeat at other flows for a curve.")}</p>
    <div class="row">
      ${fill.start_ms
        ? html`
            <button onClick=${() => setFill({})}>${_("Cancel")}</button>
            <button class="primary" onClick=${stop}>
              ${fill.end_ms ? _("Type the volume") : _("The hose is out")} ${clock(Math.round(((fill.end_ms ?? now(fill.era)) - fill.start_ms) / 1000))}
            </button>
          `
        : html`<button class="primary" disabled=${rig.isStale} onClick=${begin}>${_("The hose is in the bucket")}</button>`}
    </div>
    ${isAsking && html`<${Ask} title=${_("Water in the bucket")} quantity=${units.bucket()} onAnswer=${(litres) => done(litres).catch(() => {})} onClose=${() => setAsking(false)} />`}
  `;
}

function Gauge({ rig, onPoint }) {
  const [end, setEnd] = useState(null);
  const done = (reference) => onPoint({ start_ms: end.time_ms - GAUGE_MS, end_ms: end.time_ms, era: end.era, reference }).catch(() => {});
  return html`
    <p>${_("Put a good gauge beside the transducer. Read it at two or more steady pressures that are well apart; the pump off can be one.")}</p>
    ${rig.pressure_kpa > 5 && !steadySeconds() && html`<p class="hint">${_("The pressure is still changing.")}</p>`}
    <div class="row"><button class="primary" disabled=${rig.isStale} onClick=${() => setEnd(stamp())}>${_("Read the gauge now")}</button></div>
    ${end && html`<${Ask} title=${_("Pressure on the gauge")} quantity=${units.pressure()} onAnswer=${done} onClose=${() => setEnd(null)} />`}
  `;
}

function FitPlot({ fit, onRemove }) {
  const same = { from: (value) => value, scale: 1 };
  const [x, y] = fit.sensor === "flow" ? [units.flow(), { ...same, label: _("pulses/L") }] : [{ ...same, label: "V" }, units.pressure()];
  const sorted = [...fit.points].sort((a, b) => a.x - b.x);
  const data = [sorted.map((point) => x.from(point.x)), ...["y", "on_the_line", "by_the_label"].map((key) => sorted.map((point) => y.from(point[key])))];
  const padded = (_plot, low, high) => [low - 0.1 * (high - low) - 0.02 * Math.abs(high), high + 0.1 * (high - low) + 0.02 * Math.abs(high)];
  const options = () => ({
    cursor: { show: false },
    scales: { x: { time: false, range: padded }, y: { range: padded } },
    axes: [x, y].map(({ label }) => ({ ...AXIS, label, values: (_plot, ticks) => ticks.map(plain) })),
    series: [
      {},
      { stroke: "#14202b", paths: () => null, points: { show: true, size: 11, fill: "#14202b" } },
      { stroke: "#0b5c9c", width: 2, points: { show: false } },
      { stroke: "#b24a00", width: 2, dash: [8, 6], points: { show: true, size: 7 } },
    ],
  });
  const shown = (value) => fixed(y.from(value), y.scale < 0.05 ? 2 : 1);
  return html`
    <div class="tall"><${Chart} kind=${x.label + y.label} label=${_("Calibration")} options=${options} data=${data} /></div>
    <p class="note">${_("Dots are your points, the full line is the calibration, and the dashed one is the label's.")}</p>
    <div class="scroll">
      <table>
        <thead><tr><th>${x.label}</th><th>${y.label}</th><th>${_("Line")}</th><th>${_("Label")}</th><td></td></tr></thead>
        <tbody>
          ${fit.points.map(
            (point, index) => html`
              <tr>
                <th>${fixed(x.from(point.x), 3)}</th><td>${shown(point.y)}</td><td>${shown(point.on_the_line)}</td><td>${shown(point.by_the_label)}</td>
                <td>${onRemove && html`<button class="quiet" onClick=${() => onRemove(index)}>${_("Remove")}</button>`}</td>
              </tr>
            `,
          )}
        </tbody>
      </table>
    </div>
  `;
}

function Past({ fits, onReset }) {
  const state = (fit) => (fit.arrived ? ["live", _("in force")] : fit.in_force ? ["busy", _("on its way to the rig")] : ["", _("not in force")]);
  return fits.map(
    (fit) => html`
      <details class="card" key=${fit.id}>
        <summary>${moment(fit.made_ms)} <span class="badge ${state(fit)[0]}">${state(fit)[1]}</span></summary>
        ${fit.numbers ? html`<${FitPlot} fit=${fit} />` : html`<p>${_("Back to the rig's own settings.")}</p>`}
        ${fit.numbers && fit.in_force && html`<div class="row"><button onClick=${onReset}>${_("Go back to the rig's own settings")}</button></div>`}
      </details>
    `,
  );
}

function Calibration({ rig, sensor }) {
  const path = rigPath(rig.name, "calibrations");
  const [draft, setDraft] = useRemembered(`calibration:${rig.name}:${sensor}`, { points: [] });
  const past = useResource(path, [rig.calibration, draft.saved].join()).data ?? [];
  const [error, setError] = useState(null);
  const saving = useAction();
  const preview = async (points) => {
    try {
      const fit = await call("POST", `${path}?preview=true`, { sensor, points });
      setDraft({ points, fit });
      setError(null);
    } catch (refusal) {
      setError(refusal);
      throw refusal;
    }
  };
  const save = (points) =>
    saving.run(async () => {
      await call("POST", path, { sensor, points });
      setDraft({ points: [], saved: now() });
    });
  const remove = (index) => preview(draft.points.filter((_point, at) => at !== index)).catch(() => {});
  return html`
    <section class="card">
      <${sensor === "flow" ? Bucket : Gauge} rig=${rig} onPoint=${(point) => preview([...draft.points, point])} />
      <${Problem} error=${error ?? saving.error} />
      ${draft.points.length > 0 && html`
        <${FitPlot} fit=${draft.fit} onRemove=${remove} />
        <div class="row">
          <button onClick=${() => setDraft({ points: [] })}>${_("Cancel")}</button>
          <button class="primary" disabled=${!draft.fit.numbers} onClick=${() => save(draft.points)}>${_("Use this calibration")}</button>
        </div>
      `}
    </section>
    <${Past} fits=${past.filter((fit) => fit.sensor === sensor)} onReset=${() => save([])} />
  `;
}

export function Calibrate() {
  const rig = useRig();
  const [sensor, setSensor] = useRemembered("sensor", "flow");
  return html`
    <h1>${_("Calibration")}${rig && `: ${rig.name}`} <${Simulated} when=${rig?.simulated} /></h1>
    ${rig
      ? html`
          <${Strip} rig=${rig} />
          <${Choice} label=${_("Sensor")} options=${["flow", "pressure"].map((each) => [each, sensorName(each)])} value=${sensor} onChoose=${setSensor} />
          <${Calibration} key=${rig.name + sensor} rig=${rig} sensor=${sensor} />
        `
      : html`<p class="card">${_("There is no rig to calibrate.")}</p>`}
  `;
}
