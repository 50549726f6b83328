// Keeps the page in step with the station's stream. All wording is in the page's templates.
import { RigCard } from "./rig.js";

const SILENCE_MS = 4000; // the station speaks every second, so this long without a word is a lost connection

const cards = new Map();
let heard = { at: Date.now(), stationTime: Date.now() };

function showLinks(links) {
  const items = links.map((link) => {
    const item = document.querySelector("#link").content.cloneNode(true);
    item.querySelector(".name").textContent = link.name;
    item.querySelector(".live").hidden = !link.up;
    item.querySelector(".down").hidden = link.up;
    item.querySelector(".problem").textContent = link.problem ?? "";
    item.querySelector(".rejected").hidden = !link.rejected;
    item.querySelector(".rejected span").textContent = `${link.rejected} (${link.last_rejection})`;
    return item;
  });
  document.querySelector("#links").hidden = !links.length;
  document.querySelector("#links ul").replaceChildren(...items);
}

// Runs on a timer too, so that values go stale when nothing arrives to say so.
function showFreshness() {
  const silence = Date.now() - heard.at;
  const offline = silence > SILENCE_MS;
  document.querySelector("#offline").hidden = !offline;
  if (offline) document.querySelector("#links").hidden = true;
  for (const card of cards.values()) card.showAge(heard.stationTime + silence, offline);
}

new EventSource(`/page/stream?lang=${document.documentElement.lang}`).onmessage = (event) => {
  const update = JSON.parse(event.data);
  heard = { at: Date.now(), stationTime: update.now };
  for (const rig of update.rigs) {
    if (!cards.has(rig.name)) cards.set(rig.name, new RigCard(rig.name, document.querySelector("#rigs")));
    cards.get(rig.name).update(rig, update);
  }
  document.querySelector("#waiting").hidden = cards.size > 0;
  document.querySelector("#storage").hidden = !update.storage_problem;
  document.querySelector("#storage span").textContent = update.storage_problem ?? "";
  showLinks(update.links);
  showFreshness();
};
setInterval(showFreshness, 500);
