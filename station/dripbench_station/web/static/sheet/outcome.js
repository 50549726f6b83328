// @ts-check
// What came of a sheet: its refusal, or its verdict and figures. Whatever is outdated is hidden.
import { _, html } from "../core/ui.js";
import { fixed, units } from "../core/units.js";
import { Figure, Points, Problem } from "../parts/controls.js";

const interval = (ends, decimals) => ends && `${fixed(ends[0], decimals)}–${fixed(ends[1], decimals)}`;

function Brief({ result }) {
  const figures = `${_("Emitters")} ${result.n} · CV ${fixed(result.cv, 3)} · ${_("DU %")} ${fixed(result.du_lq, 1)}`;
  return html`<div class="brief"><h2>${result.verdict}</h2><p class="note">${figures}</p></div>`;
}

/** The refusal or the verdict, which stays at the top of the screen. */
export function Outcome({ result, error, isOutdated }) {
  return html`
    <div class="outcome" aria-live="polite">
      <div class=${isOutdated ? "outdated" : ""}>
        <${Problem} error=${error} />
        ${result && html`<${Brief} result=${result} />`}
      </div>
      ${isOutdated && html`<p class="waiting">${_("Reading the sheet…")}</p>`}
    </div>
  `;
}

export function Figures({ result, isOutdated }) {
  const flow = units.emitterFlow();
  return html`
    <section class="card ${isOutdated ? "outdated" : ""}" id="result">
      <dl class="figures">
        <${Figure} label=${_("Emitters")} value=${result.n} />
        <${Figure} label=${_("Mean")} value=${flow.number(result.mean_lph)} note=${flow.label} />
        <${Figure} label="CV" value=${fixed(result.cv, 3)} note=${interval(result.cv_interval, 3)} />
        <${Figure} label=${_("DU %")} value=${fixed(result.du_lq, 1)} note=${interval(result.du_lq_interval, 1)} />
        <${Figure} label=${_("EU %")} value=${fixed(result.eu_barragan, 1)} />
        <${Figure} label="Christiansen %" value=${fixed(result.cu_christiansen, 1)} />
      </dl>
      <p class="note">
        ${_("DU is the low-quarter distribution uniformity, and EU the emission uniformity by Barragán.")}
        ${" "}${_("Ranges are 95 % intervals.")}
      </p>
    </section>
  `;
}

export function Remarks({ result, isOutdated }) {
  return html`
    <div class="review ${isOutdated ? "outdated" : ""}">
      <${Points} title=${_("Warnings")} points=${result.warnings} />
      <${Points} title=${_("Advice")} points=${result.advice} />
      <${Points} title=${_("How the sheet was read")} points=${result.notes} />
    </div>
  `;
}
