// Evaluates one sheet of catches, with no set-up. A refusal names an option, and each option has its field here.
import { call, useAction } from "../core/api.js";
import { _, html, useState } from "../core/ui.js";
import { fixed, units } from "../core/units.js";
import { Figure, Points, Problem } from "../parts/controls.js";

const OPTIONS = () => [
  ["design_flow", _("Design flow"), "4 L/h"],
  ["unit", _("Unit"), "mL"],
  ["duration", _("Time of a catch"), "1 min"],
  ["volume", _("Volume that was timed"), "100 mL"],
  ["select", _("Worksheet or trial"), ""],
  ["column", _("Column to read"), ""],
  ["columns_are", _("Columns side by side"), [["repeats", _("repeats")], ["emitters", _("emitters")]]],
  ["decimal", _("Decimal mark"), [["point", "1.5"], ["comma", "1,5"]]],
];

function Result({ result }) {
  const range = (ends, decimals) => ends && `${fixed(ends[0], decimals)}–${fixed(ends[1], decimals)}`;
  const flow = units.emitterFlow();
  return html`
    <section class="card" id="result">
      <h2>${result.verdict}</h2>
      <dl class="figures">
        <${Figure} label=${_("Emitters")} value=${result.n} />
        <${Figure} label=${_("Mean")} value=${flow.number(result.mean_lph)} note=${flow.label} />
        <${Figure} label="CV" value=${fixed(result.cv, 3)} note=${range(result.cv_interval, 3)} />
        <${Figure} label=${_("DU %")} value=${fixed(result.du_lq, 1)} note=${range(result.du_lq_interval, 1)} />
        <${Figure} label=${_("EU %")} value=${fixed(result.eu_barragan, 1)} />
        <${Figure} label="Christiansen %" value=${fixed(result.cu_christiansen, 1)} />
      </dl>
      <p class="note">${_("DU is the low-quarter distribution uniformity, and EU the emission uniformity by Barragán.")} ${_("Ranges are 95 % intervals.")}</p>
    </section>
    <${Points} title=${_("Advice")} points=${result.advice} />
    <${Points} title=${_("Warnings")} points=${result.warnings} />
    <${Points} title=${_("How the sheet was read")} points=${result.notes} />
  `;
}

export function Sheet() {
  const [result, setResult] = useState(null);
  const action = useAction();
  const evaluate = (event) => {
    event.preventDefault();
    const fields = new FormData(event.target.closest("form"));
    const body = new FormData();
    body.append("file", fields.get("file"));
    const options = new URLSearchParams([...fields].filter(([name, value]) => name !== "file" && value));
    setResult(null);
    action.run(async () => setResult(await call("POST", `/api/sheets/upload?${options}`, body)));
  };
  return html`
    <form onSubmit=${evaluate}>
      <h1>${_("Evaluate a sheet of catches")}</h1>
      <label class="card">CSV, xlsx, xls, ods<input type="file" name="file" required onChange=${evaluate} /></label>
      <${Problem} error=${action.error} />
      ${result && html`<${Result} result=${result} />`}
      <details class="card" open=${Boolean(action.error) || result?.mean_lph === null}>
        <summary>${_("If the sheet does not say")}</summary>
        <div class="fields">
          ${OPTIONS().map(
            ([name, label, example]) => html`
              <label class="field">
                <span>${label} <span class="note">--${name.replace("_", "-")}</span></span>
                ${Array.isArray(example)
                  ? html`<select name=${name}><option></option>${example.map(([value, text]) => html`<option value=${value}>${text}</option>`)}</select>`
                  : html`<input name=${name} placeholder=${example} />`}
              </label>
            `,
          )}
        </div>
        <div class="row"><button class="primary">${_("Evaluate")}</button></div>
      </details>
    </form>
  `;
}
