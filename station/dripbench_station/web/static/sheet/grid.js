// @ts-check
// The sheet as a grid coloured by role, with its legend. A tap on it opens the picker.
import { _, html, useMemo, useState } from "../core/ui.js";
import { columnTarget, rowTarget } from "./choices.js";
import { Picker } from "./picker.js";
import { ROLE_NAMES, roleName } from "./roles.js";
import { findTags } from "./tags.js";

const ARROWS = {
  ArrowUp: { down: -1, across: 0 },
  ArrowDown: { down: 1, across: 0 },
  ArrowLeft: { down: 0, across: -1 },
  ArrowRight: { down: 0, across: 1 },
};

/** The whole grid is one stop for the Tab key, and the arrow keys move inside it. */
function moveFocus(event) {
  const step = ARROWS[event.key];
  if (!step) return;
  event.preventDefault();
  const cell = event.target.closest("th, td");
  const nextRow = event.currentTarget.rows[cell.parentElement.rowIndex + step.down];
  const nextCell = nextRow?.cells[cell.cellIndex + step.across];
  nextCell?.querySelector("button")?.focus();
}

const tag = (role) => role && html`<small>${roleName(role)}</small>`;

function spoken(name, { text = "", role = null, is_questioned = false }) {
  const parts = [name, text, role && roleName(role), is_questioned && _("in question")];
  return parts.filter(Boolean).join(", ");
}

function table({ columns, rows }, { columnRoles, rowRoles }, onTap) {
  function button(spot, label, content) {
    const isFirst = spot.rowIndex === null && spot.columnIndex === 0;
    const tap = (event) => onTap({ ...spot, button: event.currentTarget });
    return html`
      <button type="button" tabindex=${isFirst ? 0 : -1} aria-label=${label} onClick=${tap}>${content}</button>
    `;
  }

  function columnHead(letter, columnIndex) {
    const role = columnRoles[columnIndex];
    const label = spoken(columnTarget(letter).name, { role });
    const spot = { rowIndex: null, columnIndex };
    return html`<th scope="col" data-role=${role}>${button(spot, label, [letter, tag(role)])}</th>`;
  }

  function bodyCell(cell, rowIndex, columnIndex) {
    const roleAtHead = rowRoles[rowIndex] ?? columnRoles[columnIndex];
    const content = html`<span>${cell.text}</span>${cell.role !== roleAtHead && tag(cell.role)}`;
    const label = spoken(`${columns[columnIndex]}${rows[rowIndex].row}`, cell);
    return html`
      <td data-role=${cell.role} class=${cell.is_questioned ? "questioned" : ""}>
        ${button({ rowIndex, columnIndex }, label, content)}
      </td>
    `;
  }

  function bodyRow({ row, cells }, rowIndex) {
    const role = rowRoles[rowIndex];
    const label = spoken(rowTarget(row).name, { role });
    return html`
      <tr key=${row}>
        <th scope="row" data-role=${role}>${button({ rowIndex, columnIndex: null }, label, [row, tag(role)])}</th>
        ${cells.map((cell, columnIndex) => bodyCell(cell, rowIndex, columnIndex))}
      </tr>
    `;
  }

  return html`
    <table class="sheet" role="grid" aria-label=${_("The sheet, by role")} onKeyDown=${moveFocus}>
      <thead><tr><td />${columns.map(columnHead)}</tr></thead>
      <tbody>${rows.map(bodyRow)}</tbody>
    </table>
  `;
}

function legend({ rows }) {
  const cells = rows.flatMap((row) => row.cells);
  const present = new Set(cells.map((cell) => cell.role));
  const roles = Object.keys(ROLE_NAMES).filter((role) => present.has(role));
  const hasQuestions = cells.some((cell) => cell.is_questioned);
  return html`
    <ul class="legend">
      ${roles.map((role) => html`<li data-role=${role}>${roleName(role)}</li>`)}
      ${hasQuestions && html`<li class="questioned">${_("in question")}</li>`}
    </ul>
  `;
}

export function Grid({ explanation, isOutdated, onChange }) {
  const [spot, setSpot] = useState(null);
  // There may be 18,000 cells, so they are drawn again only for a new explanation.
  const tags = useMemo(() => findTags(explanation), [explanation]);
  const drawnTable = useMemo(() => table(explanation, tags, setSpot), [explanation]);
  const drawnLegend = useMemo(() => legend(explanation), [explanation]);
  const close = () => setSpot(null);
  const worksheet = html`<span class="note">${explanation.worksheet}</span>`;
  const cutNote = html`<p class="note">${_("Only the start of the sheet is shown, but all of it is read.")}</p>`;
  const picker = html`
    <${Picker} explanation=${explanation} tags=${tags} spot=${spot} onChange=${onChange} onClose=${close} />
  `;
  return html`
    <section class="card">
      <h2>${_("The sheet, by role")}${explanation.worksheet && worksheet}</h2>
      <p class="note">${_("Tap a column's letter, a row's number or a cell to change its role.")}</p>
      ${drawnLegend}
      <div class="sheet-frame" aria-busy=${String(isOutdated)}>${drawnTable}</div>
      ${explanation.is_cut && cutNote}
      ${spot && picker}
    </section>
  `;
}
