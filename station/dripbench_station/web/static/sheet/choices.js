// @ts-check
// What the user has said about a sheet: the fields, the chosen groups, and the changes of role.
import { _, html } from "../core/ui.js";
import { roleName } from "./roles.js";

/**
 * @typedef {{ address: string, name: string }} Target A column, a row or a cell, as the API and the user call it.
 * @typedef {{ target: Target, role: string, unit?: string }} Change
 * @typedef {{ file: File | null, fields: Record<string, string>, groups: string[], changes: Change[] }} Choices
 */

/** @type {Choices} */
export const NO_CHOICES = { file: null, fields: {}, groups: [], changes: [] };

// The reader takes a heading before an address, and "C", "Row 3" and "E1" are all likely headings.
// These spellings can only be addresses.
export const columnTarget = (letter) => ({ address: `${letter}:${letter}`, name: _("Column {letter}", { letter }) });
export const rowTarget = (number) => ({ address: String(number), name: _("Row {number}", { number }) });
export const cellTarget = (cell) => ({ address: `${cell}:${cell}`, name: _("Cell {cell}", { cell }) });

/** Only the design flow outlives a sheet. Fields that were filled in before the first sheet are meant for it. */
export function withFile(choices, file) {
  const fields = choices.file ? { design_flow: choices.fields.design_flow } : choices.fields;
  return { ...NO_CHOICES, file, fields };
}

export const withField = (choices, name, text) => ({ ...choices, fields: { ...choices.fields, [name]: text } });

export function withoutChange(choices, target) {
  const changes = choices.changes.filter((change) => change.target.address !== target.address);
  return { ...choices, changes };
}

export function withChange(choices, change) {
  const others = withoutChange(choices, change.target).changes;
  return { ...choices, changes: [...others, change] };
}

/** A group that the refusal asks for narrows the choice, as a date does after a block. Any other replaces it. */
export function withGroupTapped(choices, name, refusal) {
  if (choices.groups.includes(name)) {
    return { ...choices, groups: choices.groups.filter((group) => group !== name) };
  }
  const kept = refusal?.includes(name) ? choices.groups : [];
  return { ...choices, groups: [...kept, name] };
}

const withUnit = (text, unit) => (unit ? `${text} (${unit})` : text);

/** @param {Choices} choices */
export function asQuery({ fields, groups, changes }) {
  const query = new URLSearchParams();
  for (const [name, text] of Object.entries(fields)) {
    if (text?.trim()) query.append(name, text.trim());
  }
  for (const group of groups) query.append("select", group);
  for (const { target, role, unit } of changes) query.append("role", `${target.address}=${withUnit(role, unit)}`);
  return query;
}

export function Groups({ names, chosen, onTap }) {
  const offered = [...new Set([...names, ...chosen])];
  if (offered.length < 2 && chosen.length === 0) return null;
  const title = _("Group to evaluate");
  const button = (name) => html`
    <button key=${name} type="button" aria-pressed=${String(chosen.includes(name))} onClick=${() => onTap(name)}>
      ${name}
    </button>
  `;
  return html`
    <section class="card sheet-groups">
      <h2>${title}</h2>
      <div class="choice" role="group" aria-label=${title}>${offered.map(button)}</div>
    </section>
  `;
}

export function Changes({ changes, onUndo }) {
  if (changes.length === 0) return null;
  const line = ({ target, role, unit }) => html`
    <li key=${target.address} class="spread">
      <span>${target.name}: <b>${withUnit(roleName(role), unit)}</b></span>
      <button type="button" class="quiet" aria-label="${_("Undo")}: ${target.name}" onClick=${() => onUndo(target)}>
        ${_("Undo")}
      </button>
    </li>
  `;
  return html`
    <section class="card sheet-changes">
      <h2>${_("Your changes")}</h2>
      <ul class="list">${changes.map(line)}</ul>
    </section>
  `;
}
