// @ts-check
// The station gives a role to each cell. This finds the role to write on a whole column or row.
import { LABELS, QUANTITIES } from "./roles.js";

const isFilled = (cell) => Boolean(cell.role);

function commonestRole(cells) {
  const counts = new Map();
  for (const { role } of cells) counts.set(role, (counts.get(role) ?? 0) + 1);
  const byCount = [...counts.keys()].sort((one, other) => counts.get(other) - counts.get(one));
  return byCount[0] ?? null;
}

/** A row that has one role all along, such as a row of means, says nothing about its columns. */
function hasOneRole(row) {
  const filled = row.cells.filter(isFilled);
  return filled.length > 1 && filled.every((cell) => cell.role === filled[0].role);
}

function roleOfColumn(rows, index) {
  const cellsOf = (someRows) => someRows.map((row) => row.cells[index]).filter(isFilled);
  const all = cellsOf(rows);
  if (all.some((cell) => cell.role === "catch")) return "catch";
  const inBody = (cell) => cell.role !== "header" && cell.role !== "title";
  const telling = cellsOf(rows.filter((row) => !hasOneRole(row))).filter(inBody);
  return commonestRole(telling) ?? commonestRole(all.filter(inBody)) ?? commonestRole(all);
}

/** Only an odd row has a role: one in which most cells differ from their columns. */
function roleOfRow(row, columnRoles) {
  const filled = row.cells.filter(isFilled);
  const differing = row.cells.filter((cell, index) => isFilled(cell) && cell.role !== columnRoles[index]);
  return 2 * differing.length > filled.length ? commonestRole(differing) : null;
}

/** Return the role of each column and of each row, or null where there is none. */
export function findTags({ columns, rows }) {
  const columnRoles = columns.map((_letter, index) => roleOfColumn(rows, index));
  const rowRoles = rows.map((row) => roleOfRow(row, columnRoles));
  return { columnRoles, rowRoles };
}

/** Headings that are labels, such as "First" and "Last", have the labels' role. They are known by their place. */
export function holdsHeadings({ rows }, rowIndex) {
  const has = (row, role) => row.cells.some((cell) => cell.role === role);
  const firstOfCatches = rows.findIndex((row) => has(row, "catch"));
  const isJustAbove = rowIndex === firstOfCatches - 1;
  const isMeasured = rows[rowIndex].cells.some((cell) => QUANTITIES.includes(cell.role));
  return has(rows[rowIndex], "header") || (isJustAbove && !isMeasured);
}

/** A caption stands outside the table, as "Valve 2" does above its header. */
export function isCaption({ rows }, { columnRoles }, rowIndex, columnIndex) {
  const { cells } = rows[rowIndex];
  const { role } = cells[columnIndex];
  if (role === "title") return true;
  const isOwnLabel = LABELS.includes(role) && role !== columnRoles[columnIndex];
  const isInTable = cells.some((cell) => cell.role === "header" || QUANTITIES.includes(cell.role));
  const isHeading = QUANTITIES.includes(rows[rowIndex + 1]?.cells[columnIndex].role);
  return isOwnLabel && !isInTable && !isHeading;
}
