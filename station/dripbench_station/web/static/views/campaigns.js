// @ts-check
// The list of campaigns, one campaign's trials, and results side by side.
import { call, useAction, useResource } from "../core/api.js";
import { live } from "../core/live.js";
import { useStore } from "../core/store.js";
import { _, html, plural, useState } from "../core/ui.js";
import { fixed, units } from "../core/units.js";
import { Points, Problem, Simulated } from "../parts/controls.js";
import { Downloads } from "../parts/downloads.js";
import { Kind } from "../parts/kind.js";
import { LateReadings } from "../trial/late.js";
import { ImportedCampaign } from "./imported.js";

const importNotes = new Map();

// The table of results has the columns of a lateral.
const isComparable = ({ kind, finished }) => kind === "lateral" && finished > 0;

export function Campaigns() {
  const { data: campaigns, error } = useResource("/api/campaigns", useStore(live).last_entry);
  const [ticked, setTicked] = useState([]);
  const upload = useAction();
  const send = ({ target }) =>
    upload.run(async () => {
      const form = new FormData();
      for (const file of target.files) form.append("files", file);
      target.value = "";
      const { id, notes } = await call("POST", "/api/campaigns/upload", form);
      importNotes.set(id, notes);
      location.hash = `#/campaigns/${id}`;
    });
  const tick = (id) => setTicked(ticked.includes(id) ? ticked.filter((other) => other !== id) : [...ticked, id]);
  const canCompare = campaigns?.filter(isComparable).length > 1;
  return html`
    <h1>${_("Campaigns")}</h1>
    <div class="row">
      <a class="button primary" href="#/new">${_("New campaign")}</a>
      <label class="button">${_("Import")}<input class="unseen" type="file" multiple onChange=${send} /></label>
    </div>
    <div class="row"><a class="button" href="#/sheet">${_("Evaluate a sheet of catches")}</a></div>
    <${Problem} error=${upload.error ?? error} />
    ${campaigns?.length === 0 && html`<p class="card">${_("A campaign holds trials that are reported together. Plan one on a lateral, or import a campaign file of any kind with its sheets.")}</p>`}
    <ul class="list cards">
      ${[...(campaigns ?? [])].reverse().map(
        ({ id, title, kind, trials, finished, simulated }) => html`
          <li key=${id}>
            <a href="#/campaigns/${id}">
              <b>${title}</b>
              <span class="badges"><${Kind} name=${kind} /><${Simulated} when=${simulated} /></span>
              <span class="note">${_("Campaign {id}. Trials finished: {finished} of {trials}.", { id, finished, trials })}</span>
            </a>
            ${canCompare && isComparable({ kind, finished }) && html`<input type="checkbox" aria-label="${_("Compare")}: ${title}" checked=${ticked.includes(id)} onChange=${() => tick(id)} />`}
          </li>
        `,
      )}
    </ul>
    ${canCompare && html`<div class="row"><button disabled=${ticked.length < 2} onClick=${() => (location.hash = `#/compare/${ticked}`)}>${_("Compare those ticked")}</button></div>`}
  `;
}

function ResultRows({ campaign, titled, version }) {
  const { data, error } = useResource(`/api/campaigns/${campaign}/results`, version);
  if (!data) return html`<tbody><tr><td colspan="8">${error?.message ?? "…"}</td></tr></tbody>`;
  if (data.kind) return html`<tbody><tr><td colspan="8">${data.title}: ${_("Only a campaign on a lateral can be used here.")}</td></tr></tbody>`;
  return html`
    <tbody>
      ${titled && html`<tr class="heading"><th colspan="8">${data.title}</th></tr>`}
      ${data.trials.map(
        ({ name, simulated, uniformity, pressure, leak }) => html`
          <tr>
            <th>${name} <${Simulated} when=${simulated} /></th>
            <td>${fixed(uniformity.cv, 3)}</td><td>${fixed(uniformity.du_lq, 1)}</td><td>${fixed(uniformity.eu_barragan, 1)}</td>
            <td>${units.emitterFlow().number(uniformity.mean_lph)}</td>
            <td>${units.pressure().number(pressure.taps.find((tap) => !tap.emitter)?.measured_kpa)}</td>
            <td>${units.totalFlow().number(leak?.flow_lph)}</td><td>${fixed(leak?.kc, 3)}</td>
          </tr>
        `,
      )}
    </tbody>
  `;
}

const Results = ({ campaigns, version }) => html`
  <section class="card">
    <div class="scroll" tabindex="0">
      <table class="results">
        <thead>
          <tr>
            <th>${_("Trial")}</th><th>CV</th><th>${_("DU %")}</th><th>${_("EU %")}</th><th>${_("Mean")} ${units.emitterFlow().label}</th>
            <th>${_("Inlet")} ${units.pressure().label}</th><th>${_("Leak")} ${units.totalFlow().label}</th><th>Kc</th>
          </tr>
        </thead>
        ${campaigns.map((id) => html`<${ResultRows} key=${id} campaign=${id} titled=${campaigns.length > 1} version=${version} />`)}
      </table>
    </div>
    <p class="note">${_("DU is the low-quarter distribution uniformity, and EU the emission uniformity by Barragán.")}</p>
  </section>
`;

export const Comparison = ({ id }) => html`<h1>${_("Compare")}</h1><${Results} campaigns=${id.split(",").map(Number)} />`;

export function Campaign({ id }) {
  const { last_entry } = useStore(live);
  const { data: campaign, error } = useResource(`/api/campaigns/${id}`, last_entry);
  if (!campaign) return html`<${Problem} error=${error} />`;
  if (!campaign.lateral) return html`<${ImportedCampaign} campaign=${campaign} notes=${importNotes.get(Number(id))} />`;

  const { lateral, trials } = campaign;
  const finished = trials.filter((trial) => trial.finished).length;
  const state = (trial) => (trial.finished ? ["live", _("finished")] : trial.started ? ["busy", _("under way")] : ["", _("planned")]);
  const pipe = { count: lateral.emitters, spacing: units.length().text(lateral.spacing), bore: units.bore().text(1000 * lateral.inner_diameter) };
  const description = plural(
    "{count} emitter, at a spacing of {spacing}, on a bore of {bore}.",
    "{count} emitters, {spacing} apart, on a bore of {bore}.",
    pipe,
  );
  return html`
    <h1>${campaign.title}</h1>
    <p class="note">${description} <a href="#/edit/${id}">${_("Correct")}</a></p>
    <${Downloads} campaign=${id} hasReport=${finished > 0} />
    ${trials.map((trial) => html`<${LateReadings} trial=${trial} />`)}
    <${Points} title=${_("How the sheets were read")} points=${importNotes.get(Number(id))} />
    <ul class="list cards">
      ${trials.map(
        (trial) => html`<li><a class="spread" href="#/trials/${trial.id}"><b>${trial.name}</b><span class="badge ${state(trial)[0]}">${state(trial)[1]}</span></a></li>`,
      )}
    </ul>
    ${finished > 0 && html`<${Results} campaigns=${[id]} version=${last_entry} />`}
  `;
}
