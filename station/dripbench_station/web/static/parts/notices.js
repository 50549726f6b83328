// @ts-check
// What must be seen from every screen: alarms, a lost connection, and entries that are not yet safe.
import { call } from "../core/api.js";
import { live } from "../core/live.js";
import { dismiss, outbox } from "../core/outbox.js";
import { beep, isMuted } from "../core/sound.js";
import { isForgetful, useStore } from "../core/store.js";
import { _, html, useEffect } from "../core/ui.js";
import { describeEntry } from "../trial/describe.js";

const SOUND_EVERY_MS = 1500;

export const alarmName = (kind) =>
  ({
    pressure_low: _("Pressure too low"),
    pressure_high: _("Pressure too high"),
    leak: _("Suspected leak"),
    sensor: _("A sensor has failed"),
    silent: _("The rig is silent"),
    twin: _("Two rigs have this name"),
  })[kind] ?? kind;

function Alarm({ alarm, namesRig }) {
  const acknowledge = () => call("PUT", `/api/alarms/${alarm.id}/acknowledgement`).catch(() => {}); // it stays, to be tapped again
  const state = alarm.cleared_ms ? "past" : alarm.acknowledged_ms ? "known" : "new";
  return html`
    <div class="notice alarm ${state}" role="alert" data-kind=${alarm.kind}>
      <span>${namesRig && `${alarm.rig}: `}${alarmName(alarm.kind)}${state === "past" && ` (${_("over now")})`}</span>
      ${!alarm.acknowledged_ms && html`<button onClick=${acknowledge}>${_("Acknowledge")}</button>`}
    </div>
  `;
}

export function Notices() {
  const { alarms, rigs, isOffline, storage_problem, failures = [] } = useStore(live);
  const { waiting, refused } = useStore(outbox);
  const isSounding = !isOffline && alarms.some((alarm) => !alarm.acknowledged_ms && !alarm.cleared_ms);
  useEffect(() => {
    const timer = isSounding && setInterval(beep, SOUND_EVERY_MS, 520, 0.5);
    return () => clearInterval(timer);
  }, [isSounding]);

  const [needsTouch, forgets] = [useStore(isMuted), useStore(isForgetful)];
  const shown = alarms.filter((alarm) => alarm.kind !== "silent" || !alarm.acknowledged_ms); // a rig may be put away
  const kept = waiting.length > 0 && _("Entries kept on this phone: {count}.", { count: waiting.length });
  return html`
    <div class="notices">
      ${isOffline && html`<p class="notice known" id="offline" role="alert">${_("No connection: no live values and no alarms.")} ${kept}</p>`}
      ${storage_problem && html`<p class="notice new" role="alert">${_("Readings are not being stored:")} ${storage_problem} ${kept}</p>`}
      ${!isOffline && failures.map((failure) => html`<p class="notice new" role="alert">${_("A part of the station failed, and was started again:")} ${failure}</p>`)}
      ${forgets && waiting.length > 0 && html`<p class="notice new">${_("This browser cannot keep entries. Do not close or reload the page.")}</p>`}
      ${refused.map(
        (entry) => html`
          <div class="notice new" role="alert">
            <span>${_("Not saved:")} ${describeEntry(entry.data)}. ${entry.reason}</span>
            <button onClick=${() => dismiss(entry)}>${_("Close")}</button>
          </div>
        `,
      )}
      ${!isOffline && shown.map((alarm) => html`<${Alarm} key=${alarm.id} alarm=${alarm} namesRig=${rigs.length > 1} />`)}
      ${isSounding && needsTouch && html`<p class="notice past">${_("Touch the page to hear alarms.")}</p>`}
    </div>
  `;
}
