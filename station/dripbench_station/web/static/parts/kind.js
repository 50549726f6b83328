// @ts-check
// The kind of a campaign's trials.
import { html, start } from "../core/ui.js";

/** A kind that a later release stored has no label here, and is shown by its name. */
export const Kind = ({ name }) => html`<span class="badge kind">${start.kinds[name] ?? name}</span>`;
