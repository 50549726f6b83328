// @ts-check
// The fields for what a sheet leaves open. Refusals name them by these labels: see dripbench.sheets.options.
import { _, html, useEffect, useRef } from "../core/ui.js";

const FIELDS = [
  { name: "design_flow", label: _("Design flow"), example: "4 L/h" },
  { name: "unit", label: _("Unit"), example: "mL" },
  { name: "duration", label: _("Time of a catch"), example: "1 min" },
  { name: "volume", label: _("Volume that was timed"), example: "100 mL" },
  { name: "tare", label: _("Tare"), example: "12 g" },
  { name: "select", label: _("Worksheet or group") },
  { name: "column", label: _("Column to read") },
  { name: "range", label: _("Cells to read"), example: "A3:E18" },
  {
    name: "columns_are",
    label: _("Columns side by side"),
    options: { repeats: _("repeats"), emitters: _("emitters") },
  },
  { name: "decimal", label: _("Decimal mark"), options: { point: "1.5", comma: "1,5" } },
];

function Field({ name, label, example, options, text, onText }) {
  // The text is written only when it changes, so that an answer from the station never erases what is being typed.
  const control = useRef();
  useEffect(() => {
    control.current.value = text;
  }, [text]);
  const onChange = (event) => onText(name, event.target.value);
  const option = ([value, shown]) => html`<option value=${value}>${shown}</option>`;
  const list = () => html`
    <select ref=${control} name=${name} onChange=${onChange}><option />${Object.entries(options).map(option)}</select>
  `;
  const box = () => html`
    <input ref=${control} name=${name} placeholder=${example} autocapitalize="off" onChange=${onChange} />
  `;
  return html`<label class="field"><span>${label}</span>${options ? list() : box()}</label>`;
}

/** The fields open when they are needed, and only the user closes them. */
export function Fields({ texts, areNeeded, onText, onSubmit }) {
  const details = useRef();
  useEffect(() => {
    if (areNeeded) details.current.open = true;
  }, [areNeeded]);
  const submit = (event) => {
    event.preventDefault();
    onSubmit();
  };
  const field = (each) => html`<${Field} ...${each} text=${texts[each.name] ?? ""} onText=${onText} />`;
  return html`
    <details ref=${details} class="card sheet-fields">
      <summary>${_("If the sheet does not say")}</summary>
      <form onSubmit=${submit}>
        <div class="fields">${FIELDS.map(field)}</div>
        <div class="row"><button class="primary">${_("Evaluate")}</button></div>
      </form>
    </details>
  `;
}
