// @ts-check
// Sets up a lateral and plans its campaign, or corrects one. The station does the checking.
import { call, useAction, useResource } from "../core/api.js";
import { useRemembered } from "../core/store.js";
import { _, html, inContext, newKey, start, useState } from "../core/ui.js";
import { parse, plain, units } from "../core/units.js";
import { Problem } from "../parts/controls.js";

const DEFAULTS = { slopes: "0", repeats: "4", leak_repeats: "5", duration: "60", tolerance_pct: "3" };

const words = (text) => text.split(/[\s;]+|,(?=\s|$)/).filter(Boolean);
const number = (text) => parse(text) ?? text; // what is no number goes as it is, for the station to refuse
const measured = (kind, unit) => ({
  unit: unit.label,
  read: (text) => `${text} ${unit.name}`,
  write: (si) => plain(si / start.sizes[kind][unit.name]),
});
const counted = { read: number, write: plain };

// Each field's path in the request, its label, and how its text becomes a value.
function sections(values) {
  const count = parse(values["lateral.emitters"]);
  const fifths = count && [1, 2, 3, 4, 5].map((fifth) => Math.max(1, Math.round((fifth * count) / 5))).join(" ");
  const places = { isText: true, read: (text) => text.split(/[\s;,]+/).filter(Boolean).map(number) };
  return [
    [_("Lateral"), [
      ["title", _("Title"), { isText: true, isWide: true, isRequired: true }],
      ["lateral.inner_diameter", _("Inner diameter"), { ...measured("length", units.bore()), isRequired: true }],
      ["lateral.spacing", _("Emitter spacing"), { ...measured("length", units.length()), isRequired: true }],
      ["lateral.emitters", _("Emitters"), { ...counted, isRequired: true, isFixed: true }],
    ]],
    [_("Emitter, as far as you know it"), [
      ["emitter.model", _("Model"), { isText: true, isWide: true }],
      ["emitter.design_flow", _("Design flow"), measured("flow", units.emitterFlow())],
      ["emitter.design_pressure", _("Design pressure"), measured("pressure", units.pressure())],
      ["emitter.exponent", _("Exponent x"), { ...counted, hint: _("0 if regulated, 0.5 if turbulent") }],
      ["emitter.per_plant", _("Emitters per plant"), { ...counted, placeholder: "1" }],
      ["emitter.source", _("Kind"), { options: [["point", _("Drippers")], ["line", _("Tape")]] }],
      ["emitter.barb", _("Barb"), { options: [["", _("not known")], ["small", _("small")], ["large", _("large")]] }],
    ]],
    [_("Trials"), [
      ["slopes", _("Slopes"), { unit: "%", isText: true, isWide: true, read: (text) => words(text).map((slope) => `${slope} %`), hint: _("Uphill is positive. For several: 0; 2; -2") }],
      ["leaks", _("Emitters to pull, one in each leak trial"), { ...places, isWide: true, offer: fifths }],
      ["hole", _("Diameter of the hole"), { ...measured("length", units.bore()), hint: _("Kc needs it") }],
      ["leak_repeats", _("Leak catches, before and after"), counted],
    ]],
    [_("Catches"), [
      ["sample", _("Emitters to measure"), { ...counted, placeholder: _("all"), hint: _("A sample is spread evenly") }],
      ["repeats", _("Catches of each"), counted],
      ["duration", _("Time of a catch"), { unit: "s", read: (text) => `${text} s` }],
      ["taps", _("Pressure taps, at emitters"), { ...places, placeholder: fifths || "" }],
      ["target_pressure", _("Target pressure"), { ...measured("pressure", units.pressure()), placeholder: _("as at the start") }],
      ["tolerance_pct", _("Band, either side"), { ...counted, unit: "%" }],
    ]],
  ];
}

function Field({ field: [path, label, rule], value = "", error, isLocked, onText }) {
  const common = { name: path, value, disabled: isLocked, onInput: ({ target }) => onText(target.value) };
  return html`
    <label class="field ${rule.isWide && "wide"}">
      <span>${label}${rule.unit && `, ${rule.unit}`}</span>
      ${rule.options
        ? html`<select ...${common} value=${value || rule.options[0][0]}>${rule.options.map(([option, text]) => html`<option value=${option}>${text}</option>`)}</select>`
        : html`<input ...${common} inputmode=${rule.isText ? "text" : "decimal"} required=${rule.isRequired} placeholder=${rule.placeholder} aria-invalid=${String(Boolean(error))} />`}
      <span>
        ${rule.hint && html`<span class="note">${rule.hint}</span>`}
        ${rule.offer && !value && html`<button type="button" class="quiet" onClick=${() => onText(rule.offer)}>${_("Every fifth of the length: {places}", { places: rule.offer })}</button>`}
        <${Problem} error=${error} />
      </span>
    </label>
  `;
}

/** With `changes`, the form corrects a campaign: it sends only those fields, and null for an emptied one. */
function Form({ title, values, setValues, changes, onSubmit }) {
  const action = useAction();
  const shown = sections(values).slice(0, changes ? 2 : undefined);
  const fields = shown.flatMap(([, each]) => each);
  const submit = (event) => {
    event.preventDefault();
    const request = { lateral: {}, emitter: {} };
    for (const [path, , { read = String }] of fields) {
      if (changes && !(path in changes)) continue;
      const [table, key] = path.includes(".") ? path.split(".") : [null, path];
      const text = values[path]?.trim();
      const empty = changes ? null : undefined;
      (table ? request[table] : request)[key] = text ? read(text) : empty;
    }
    action.run(() => onSubmit(request));
  };
  const blamed = fields.find(([path]) => `${action.error?.field}.`.startsWith(`${path}.`));
  return html`
    <form onSubmit=${submit}>
      <h1>${title}</h1>
      ${shown.map(
        ([heading, each]) => html`
          <section class="card">
            <h2>${heading}</h2>
            <div class="fields">
              ${each.map(
                (field) => html`
                  <${Field} field=${field} value=${values[field[0]]} error=${field === blamed && action.error} isLocked=${changes && field[2].isFixed}
                    onText=${(text) => setValues({ ...values, [field[0]]: text })} />
                `,
              )}
            </div>
          </section>
        `,
      )}
      <${Problem} error=${action.error && { message: [blamed?.[1], action.error.message].filter(Boolean).join(": ") }} />
      <div class="row"><button class="primary" disabled=${action.isBusy}>${_("Save")}</button></div>
    </form>
  `;
}

/** The form keeps its last values, in the units that they were typed in, for the next campaign. */
export function NewCampaign() {
  const typedIn = [units.bore(), units.emitterFlow(), units.pressure()].map(({ name }) => name);
  const [values, setValues] = useRemembered(`setup:${typedIn}`, DEFAULTS);
  const [key] = useState(newKey);
  const create = async (request) => {
    const { id } = await call("POST", "/api/campaigns", { ...request, key });
    setValues({ ...values, title: "" });
    location.replace(`#/campaigns/${id}`);
  };
  return html`<${Form} title=${_("New campaign")} values=${values} setValues=${setValues} onSubmit=${create} />`;
}

export function EditCampaign({ id }) {
  const { data: original, error } = useResource(`/api/campaigns/${id}`);
  const [edited, setEdited] = useState({});
  if (!original) return html`<${Problem} error=${error} />`;
  if (!original.lateral) return html`<${Problem} error=${{ message: _("Only a campaign on a lateral can be used here.") }} />`;
  const stored = sections({}).flatMap(([, fields]) => fields).map(([path, , { write = String }]) => {
    const value = path.split(".").reduce((table, key) => table?.[key], original);
    return [path, value == null ? "" : write(value)];
  });
  const save = async (request) => {
    await call("PATCH", `/api/campaigns/${id}`, request);
    location.replace(`#/campaigns/${id}`);
  };
  const shown = Object.fromEntries(stored);
  const changes = Object.fromEntries(Object.entries(edited).filter(([path, text]) => text !== shown[path]));
  return html`<${Form} title=${inContext("heading", "Correct")} values=${{ ...shown, ...edited }} setValues=${setEdited} changes=${changes} onSubmit=${save} />`;
}
