// The page: its notices, the view that the address names, and the bar to the others.
import { createStore, useStore } from "./core/store.js";
import { _, html, render } from "./core/ui.js";
import { Notices } from "./parts/notices.js";
import { Trial } from "./trial/trial.js";
import { Calibrate } from "./views/calibrate.js";
import { Campaign, Campaigns, Comparison } from "./views/campaigns.js";
import { Monitor } from "./views/monitor.js";
import { Settings } from "./views/settings.js";
import { Sheet } from "./views/sheet.js";
import { EditCampaign, NewCampaign } from "./views/setup.js";

const ROUTES = [
  [/^#\/campaigns$/, Campaigns, "campaigns"],
  [/^#\/campaigns\/(\d+)$/, Campaign, "campaigns"],
  [/^#\/sheet$/, Sheet, "campaigns"],
  [/^#\/new$/, NewCampaign, "campaigns"],
  [/^#\/edit\/(\d+)$/, EditCampaign, "campaigns"],
  [/^#\/compare\/([\d,]+)$/, Comparison, "campaigns"],
  [/^#\/trials\/(\d+)$/, Trial, null], // which needs the whole screen
  [/^#\/calibrate$/, Calibrate, "calibrate"],
  [/^#\/settings$/, Settings, "settings"],
  [/^/, Monitor, ""],
];

const TABS = [
  ["", _("Monitor"), "M2 13h4l3-8 5 14 3-6h5"],
  ["campaigns", _("Trials"), "M5 4h14l-2 16H7zM6 10h12"],
  ["calibrate", _("Calibrate"), "M4 18a9 9 0 1 1 16 0zM12 14l4-6"],
  ["settings", _("Settings"), "M3 7h18M3 17h18M8 4v6M16 14v6"],
];

const address = createStore(location.hash);
addEventListener("hashchange", () => (address.set(location.hash), scrollTo(0, 0)));

function App() {
  const hash = useStore(address);
  const [pattern, View, tab] = ROUTES.find(([each]) => each.test(hash));
  return html`
    <${Notices} />
    <main class=${tab === null ? "whole" : ""}><${View} key=${hash} id=${hash.match(pattern)[1]} /></main>
    ${tab !== null && html`
      <nav>
        ${TABS.map(
          ([name, label, icon]) => html`
            <a href="#/${name}" aria-current=${name === tab ? "page" : null}><svg viewBox="0 0 24 24" aria-hidden="true"><path d=${icon} /></svg>${label}</a>
          `,
        )}
      </nav>
    `}
  `;
}

render(html`<${App} />`, document.body);
