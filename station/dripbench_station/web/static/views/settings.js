// Language, units, and the code that lets another phone in.
import { call, useAction, useResource } from "../core/api.js";
import { live } from "../core/live.js";
import { beep } from "../core/sound.js";
import { useStore } from "../core/store.js";
import { _, html, lang, start } from "../core/ui.js";
import { Choice, Problem } from "../parts/controls.js";

const LABELS = { "kgf/cm2": "kgf/cm²", degC: "°C", degF: "°F" };

function speak(language) {
  document.cookie = `lang=${language}; max-age=31536000; path=/; samesite=lax`;
  history.replaceState(null, "", `/${location.hash}`);
  location.reload();
}

export function Settings() {
  const { preferences } = useStore(live);
  const invitations = useResource(start.lan && "/page/invitation").data ?? [];
  const action = useAction();
  const kinds = [
    ["pressure", _("Pressure"), ["kPa", "bar", "psi", "kgf/cm2", "m"]],
    ["flow", _("Flow"), ["L/min", "L/h", "gpm", "gph"]],
    ["temperature", _("Water temperature"), ["degC", "degF"]],
    ["volume", _("Catches"), ["mL", "oz"]],
    ["length", _("Length"), ["m", "ft"]],
  ];
  return html`
    <h1>${_("Settings")}</h1>
    <${Choice} label="Language, idioma" options=${[["en", "English"], ["es", "Español"]]} value=${lang} onChoose=${speak} />
    <section class="card">
      <h2>${_("Units")}</h2>
      <p class="note">${_("They are the same on every phone, and on the rig's display.")}</p>
      ${kinds.map(
        ([kind, label, names]) => html`
          <h3>${label}</h3>
          <${Choice} label=${label} options=${names.map((name) => [name, LABELS[name] ?? name])} value=${preferences[kind]}
            onChoose=${(unit) => action.run(() => call("PATCH", "/api/preferences", { [kind]: unit }))} />
        `,
      )}
      <${Problem} error=${action.error} />
    </section>
    <section class="card">
      <h2>${_("Another phone")}</h2>
      ${!start.lan && html`<p>${_("Start the station with --lan to use it from a phone.")}</p>`}
      ${invitations.map(({ address, code }) => html`<img class="code" src=${code} alt="QR" /><p class="note">${address}</p>`)}
    </section>
    <div class="row">
      <button onClick=${() => setTimeout(beep, 100, 520, 0.5)}>${_("Try the sound")}</button>
      <a class="button" href="/api/docs">API</a>
    </div>
  `;
}
