// @ts-check
// A campaign of a kind that the page does not guide. Its trials were read from sheets, and are only listed.
import { _, html, plural } from "../core/ui.js";
import { Points, Simulated } from "../parts/controls.js";
import { Downloads } from "../parts/downloads.js";
import { Kind } from "../parts/kind.js";

function ListedTrial({ trial }) {
  const count = trial.measurements;
  return html`
    <li class="spread">
      <b>${trial.name}</b>
      <span class="note count">${plural("{count} measurement", "{count} measurements", { count })}</span>
    </li>
  `;
}

/** `notes` say how the sheets were read, and are known only just after the import. */
export function ImportedCampaign({ campaign, notes }) {
  const { id, title, kind, trials, warnings } = campaign;
  const isSimulated = trials.some((trial) => trial.simulated);
  return html`
    <h1>${title}</h1>
    <p><${Kind} name=${kind} /> <${Simulated} when=${isSimulated} /></p>
    <${Downloads} campaign=${id} hasReport=${true} />
    ${warnings.length > 0 && html`<div class="doubts"><${Points} title=${_("Warnings")} points=${warnings} /></div>`}
    <section class="card">
      <h2>${_("Trials")}</h2>
      <ul class="list">${trials.map((trial) => html`<${ListedTrial} key=${trial.id} trial=${trial} />`)}</ul>
    </section>
    <${Points} title=${_("How the sheets were read")} points=${notes} />
  `;
}
