// @ts-check
// The dialog that gives a role, and perhaps a unit, to the column, row or cell that was tapped.
import { _, html, useEffect, useLayoutEffect, useRef, useState } from "../core/ui.js";
import { Choice, Dialog } from "../parts/controls.js";
import { cellTarget, columnTarget, rowTarget } from "./choices.js";
import { GROUPS, IDENTITIES, LABELS, QUANTITIES, roleName, USUAL_UNITS } from "./roles.js";
import { holdsHeadings, isCaption } from "./tags.js";

const LONGEST_TITLE = 60;

const FAMILIES = [
  { title: _("What was measured"), roles: QUANTITIES },
  { title: _("Which catch it is"), roles: IDENTITIES },
  { title: _("Separate evaluations"), roles: GROUPS },
  { title: _("Other"), roles: ["header", "ignore"] },
];

// A part is a column, a row or a cell, with its present role and reason, and the roles that it can be given.
function part(target, role, cells, offered) {
  const reason = cells.find((cell) => cell.role === role && cell.reason)?.reason;
  return { target, role, reason, offered };
}

function columnPart({ columns, rows }, { columnRoles }, index) {
  const role = columnRoles[index];
  const cells = rows.map((row) => row.cells[index]);
  return part(columnTarget(columns[index]), role, cells, [...QUANTITIES, ...LABELS, "ignore"]);
}

function rowPart({ rows }, { rowRoles }, index) {
  const { row, cells } = rows[index];
  const hasCatches = cells.some((cell) => cell.role === "catch");
  const role = rowRoles[index] ?? (hasCatches ? "catch" : null);
  return part(rowTarget(row), role, cells, [...QUANTITIES, ...LABELS, "header", "ignore"]);
}

/** Return the part that was tapped, and the parts that can take a role from there, with the likeliest first. */
function partsAt(explanation, tags, { rowIndex, columnIndex }) {
  const column = columnIndex === null ? null : columnPart(explanation, tags, columnIndex);
  const row = rowIndex === null ? null : rowPart(explanation, tags, rowIndex);
  if (!column || !row) return { tapped: column ?? row, scopes: [column ?? row], cell: null };

  const { row: number, cells } = explanation.rows[rowIndex];
  const cell = cells[columnIndex];
  const target = cellTarget(`${explanation.columns[columnIndex]}${number}`);
  const tapped = part(target, cell.role, [cell], [...LABELS, "ignore"]);
  if (isCaption(explanation, tags, rowIndex, columnIndex)) return { tapped, scopes: [tapped, row], cell };

  // A heading stands for its column, as in the refusals' advice.
  const isInOddRow = tags.rowRoles[rowIndex] !== null && !holdsHeadings(explanation, rowIndex);
  return { tapped, scopes: isInOddRow ? [row, column] : [column, row], cell };
}

function Present({ role, reason }) {
  if (!role) return null;
  return html`<p>${_("Role")}: <b>${roleName(role)}</b>${reason && html`<span class="note">${reason}</span>`}</p>`;
}

function Roles({ scope, onRole }) {
  const button = (role) => html`
    <button type="button" data-role=${role} aria-pressed=${String(role === scope.role)} onClick=${() => onRole(role)}>
      ${roleName(role)}
    </button>
  `;
  return FAMILIES.map(({ title, roles }) => {
    const offered = roles.filter((role) => scope.offered.includes(role));
    if (offered.length === 0) return null;
    return html`<h3>${title}</h3><div class="options" role="group" aria-label=${title}>${offered.map(button)}</div>`;
  });
}

function Units({ scope, role, onUnit }) {
  const firstButton = useRef();
  useEffect(() => firstButton.current.focus(), []);
  const submit = (event) => {
    event.preventDefault();
    onUnit(event.target.elements.other_unit.value.trim());
  };
  const button = (unit) => html`<button type="button" onClick=${() => onUnit(unit)}>${unit}</button>`;
  return html`
    <p>${scope.target.name}: <b>${roleName(role)}</b></p>
    <h3>${_("Unit")}</h3>
    <button ref=${firstButton} type="button" class="primary" onClick=${() => onUnit("")}>
      ${_("As the sheet says")}
    </button>
    <div class="options">${USUAL_UNITS[role].map(button)}</div>
    <form onSubmit=${submit}>
      <label>${_("Another unit")}<input name="other_unit" required autocapitalize="off" /></label>
      <button>${_("Save")}</button>
    </form>
  `;
}

function titleOf(tapped, cell) {
  if (!cell?.text) return tapped.target.name;
  const text = cell.text.length > LONGEST_TITLE ? `${cell.text.slice(0, LONGEST_TITLE)}…` : cell.text;
  return `${tapped.target.name}: ${text}`;
}

export function Picker({ explanation, tags, spot, onChange, onClose }) {
  // The parts are found once, so that an answer which arrives meanwhile does not move the buttons.
  const [{ tapped, scopes, cell }] = useState(() => partsAt(explanation, tags, spot));
  const [scope, setScope] = useState(scopes[0]);
  const [quantity, setQuantity] = useState(null);
  // The focus can go back to the grid only once the dialog has gone.
  useLayoutEffect(() => () => setTimeout(() => spot.button.focus({ preventScroll: true })), []);

  function give(target, role, unit = "") {
    onChange({ target, role, unit });
    onClose();
  }

  function chooseRole(role) {
    if (QUANTITIES.includes(role)) setQuantity(role);
    else give(scope.target, role);
  }

  const scopeOptions = scopes.map((each) => [each, each.target.name]);
  const scopeChoice = html`
    <h3>${_("Give a role to")}</h3>
    <${Choice} label=${_("Give a role to")} options=${scopeOptions} value=${scope} onChoose=${setScope} />
  `;
  const leaveOut = html`
    <button type="button" onClick=${() => give(tapped.target, "ignore")}>${_("Leave out just this cell")}</button>
  `;
  const roleStep = html`
    <${Present} ...${tapped} />
    ${cell?.text && leaveOut}
    ${scopes.length > 1 && scopeChoice}
    <${Roles} scope=${scope} onRole=${chooseRole} />
  `;
  const chooseUnit = (unit) => give(scope.target, quantity, unit);
  const unitStep = html`<${Units} scope=${scope} role=${quantity} onUnit=${chooseUnit} />`;
  return html`
    <${Dialog} title=${titleOf(tapped, cell)} onClose=${onClose}>
      <div class="picker">${quantity ? unitStep : roleStep}</div>
    <//>
  `;
}
