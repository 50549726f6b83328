// @ts-check
// The messages that the station did not believe, and why.
import { useResource } from "../core/api.js";
import { live } from "../core/live.js";
import { useStore } from "../core/store.js";
import { _, html } from "../core/ui.js";
import { moment } from "../core/units.js";

const MOST_SHOWN = 10;

function causeText({ cause, reading }) {
  const texts = {
    seq: _("Its number, {seq}, does not follow on from the others.", reading),
    ms: _("Its time since the rig started, {ms} ms, cannot be right.", reading),
    age: _("Its age, {age} ms, cannot be right. The reading itself was kept.", reading),
    value: _("It has a value that no sensor can give. The rest of the reading was kept."),
    conflict: _("Another reading with other values already has its number, {seq}.", reading),
    retained: _("The broker had kept it, so its time is unknown."),
  };
  return texts[cause] ?? cause;
}

export function Quarantine() {
  const { last_quarantined } = useStore(live);
  const path = last_quarantined ? `/api/quarantine?most=${MOST_SHOWN}` : null;
  const messages = useResource(path, last_quarantined).data ?? [];
  if (!path || messages.length === 0) return null;
  const line = (message) => html`
    <li key=${message.id}>
      <b>${message.rig}</b> ${causeText(message)}
      <span class="note">${moment(message.arrived_ms)}</span>
    </li>
  `;
  return html`
    <section class="card quarantine">
      <h2>${_("Messages in quarantine")}</h2>
      <ul class="list">${messages.map(line)}</ul>
    </section>
  `;
}
