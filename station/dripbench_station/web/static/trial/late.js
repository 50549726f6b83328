// @ts-check
// A finished trial never changes by itself, so readings that reach the station after its end are offered.
import { stamp } from "../core/clock.js";
import { enter } from "../core/outbox.js";
import { _, html } from "../core/ui.js";

export function LateReadings({ trial }) {
  if (!trial.late_readings) return null;
  const finishAgain = () => enter(trial.id, "finish", { kind: "finish", ...stamp() });
  const fields = { name: trial.name, count: trial.late_readings };
  return html`
    <div class="notice known late" role="status">
      <span>${_("{name}: readings that arrived after it was finished, and are not in its results: {count}.", fields)}</span>
      <button onClick=${finishAgain}>${_("Take them in")}</button>
    </div>
  `;
}

/** Warns before a trial is finished while the rig has not delivered the log of some of its catches. */
export function AwaitedReadings({ trial, items }) {
  if (!trial.rig || trial.finished) return null;
  const isTimedCatch = (data) => data.kind === "catch" && data.time_ms;
  const lacking = [...items].filter(([item, data]) => isTimedCatch(data) && trial.conditions[item]?.inlet_kpa === null);
  if (lacking.length === 0) return null;
  const fields = { count: lacking.length };
  return html`
    <p class="hint">${_("Catches with no logged pressure: {count}. If the rig was out of reach, let it catch up before you finish.", fields)}</p>
  `;
}
