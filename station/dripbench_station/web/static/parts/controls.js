// Small pieces that several views share.
import { DECIMAL_MARK, parse } from "../core/units.js";
import { _, html, useEffect, useLayoutEffect, useRef, useState } from "../core/ui.js";

export const Problem = ({ error }) => error && html`<p class="alert" role="alert">${error.message}</p>`;

export const Simulated = ({ when }) => when && html`<span class="badge simulated">${_("simulated")}</span>`;

export const Choice = ({ label, options, value, onChoose }) => html`
  <div class="choice" role="group" aria-label=${label}>
    ${options.map(
      ([option, text]) => html`<button type="button" aria-pressed=${String(option === value)} onClick=${() => onChoose(option)}>${text}</button>`,
    )}
  </div>
`;

export const Figure = ({ label, value, note }) => html`
  <div class="figure"><dt>${label}</dt><dd>${value}${note && html` <small>${note}</small>`}</dd></div>
`;

export const Points = ({ title, points }) =>
  points?.length > 0 && html`<section class="card"><h2>${title}</h2><ul class="warnings">${points.map((point) => html`<li>${point}</li>`)}</ul></section>`;

export function Dialog({ title, onClose, children }) {
  const element = useRef();
  useLayoutEffect(() => element.current.showModal(), []);
  return html`
    <dialog ref=${element} onClose=${onClose} aria-label=${title}>
      <div class="title"><h2>${title}</h2><button class="quiet" onClick=${onClose}>${_("Close")}</button></div>
      ${children}
    </dialog>
  `;
}

/** A number pad with keys for a wet thumb. A keyboard works too. `onEnter` gets the number, and the text. */
export function Pad({ text, onText, unit, label, action, isLocked, onEnter }) {
  const value = parse(text);
  const type = (next) => onText(/^\d{0,7}([.,]\d{0,4})?$/.test(next) ? next : text);
  const submit = (event) => {
    event.preventDefault();
    if (value !== null && !isLocked) onEnter(value, text);
  };
  const key = (sign, next = text + sign, name = sign) =>
    html`<button type="button" aria-label=${name} onMouseDown=${(event) => event.preventDefault()} onClick=${() => type(next)}>${sign}</button>`;
  const input = useRef();
  useEffect(() => input.current.focus({ preventScroll: true }), [label, isLocked]);
  return html`
    <form class="pad" onSubmit=${submit}>
      <label class="entry">
        <input ref=${input} inputmode="none" autocomplete="off" aria-label=${label} value=${text} onInput=${(event) => type(event.target.value)} />
        <span>${unit}</span>
      </label>
      ${[..."123456789"].map((digit) => key(digit))} ${key(DECIMAL_MARK)} ${key("0")} ${key("⌫", text.slice(0, -1), _("Erase"))}
      <button class="primary" disabled=${value === null || isLocked}>${action}</button>
    </form>
  `;
}

/** Asks for one quantity, and gives it in the API's unit. */
export function Ask({ title, quantity, hint, onAnswer, onClose, children }) {
  const [text, setText] = useState("");
  const answer = (value) => {
    onAnswer(quantity.to(value));
    onClose();
  };
  return html`
    <${Dialog} title=${title} onClose=${onClose}>
      ${hint && html`<p class="note">${hint}</p>`}
      <${Pad} text=${text} onText=${setText} unit=${quantity.label} label=${title} action=${_("Save")} onEnter=${answer} />
      ${children}
    <//>
  `;
}
