// The demo's simulated lateral: its valve, an emitter to pull, and what a cup or a gauge would read.
import { call, useResource } from "../core/api.js";
import { _, html, start, useState } from "../core/ui.js";

export const changeScene = async (change) => {
  const { valve, pulled } = { ...(await call("GET", "/page/demo")), ...change };
  return call("PUT", "/page/demo", { valve, pulled });
};

export function DemoControls() {
  const [changes, setChanges] = useState(0);
  const { data: scene } = useResource(start.demo && "/page/demo", changes);
  if (!scene) return null;
  const change = (to) => changeScene(to).then(() => setChanges(changes + 1), () => {});
  return html`
    <section class="card demo">
      <h2>${_("Try it: this lateral is simulated")}</h2>
      <div class="row">
        <button disabled=${scene.valve < 0.56} onClick=${() => change({ valve: scene.valve - 0.05 })}>${_("Close the valve a little")}</button>
        <button disabled=${scene.valve > 1.24} onClick=${() => change({ valve: scene.valve + 0.05 })}>${_("Open the valve a little")}</button>
      </div>
      <div class="row">
        <button onClick=${() => change({ pulled: scene.pulled ? null : scene.hole })}>
          ${scene.pulled ? _("Put the emitter back") : _("Pull an emitter")}
        </button>
      </div>
    </section>
  `;
}

export function DemoReading({ emitter, seconds = 0, show }) {
  const path = `/page/demo/reading?emitter=${emitter}&seconds=${seconds}`;
  const found = useResource(start.demo && emitter && path);
  return found.path === path && html`<p class="hint simulated">${_("The simulation reads {value}", { value: show(found.data) })}</p>`;
}
