// @ts-check
// A guided trial: the live pressure, the progress, and the step that is due.
import { chosenRig, useRig } from "../core/live.js";
import { _, html, newKey, useEffect, useState } from "../core/ui.js";
import { fixed } from "../core/units.js";
import { Dialog, Problem, Simulated } from "../parts/controls.js";
import { Strip } from "../parts/gauges.js";
import { CatchScreen, openCups } from "./catch.js";
import { describeEntry } from "./describe.js";
import { nextStep, remaining } from "./procedure.js";
import { repeatRound, Review } from "./review.js";
import { useSession } from "./session.js";
import { SCREENS } from "./steps.js";
import { doubtful } from "./summary.js";

/** Keeps the screen on where the browser allows it, which is not over plain HTTP from another computer. */
function useScreenOn() {
  useEffect(() => {
    let lock;
    const hold = async () => {
      if (document.hidden) return;
      try {
        lock = await navigator.wakeLock?.request();
      } catch {
        // The browser has refused, and the trial goes on without the lock.
      }
    };
    hold();
    document.addEventListener("visibilitychange", hold);
    return () => {
      document.removeEventListener("visibilitychange", hold);
      lock?.release();
    };
  }, []);
}

function NoteDialog({ emitter, record, onClose }) {
  const [text, setText] = useState("");
  const save = () => {
    record(newKey(), { kind: "note", text, emitter: emitter || undefined });
    onClose();
  };
  return html`
    <${Dialog} title=${_("Note")} onClose=${onClose}>
      <textarea aria-label=${_("Note")} rows="3" maxlength="900" autofocus value=${text} onInput=${({ target }) => setText(target.value)}></textarea>
      <div class="row"><button class="primary" disabled=${!text.trim()} onClick=${save}>${_("Save")}</button></div>
    <//>
  `;
}

function RepeatOffer({ session }) {
  const { place, move, put } = session;
  const flagged = doubtful(session);
  if (!flagged.length || openCups(place.round, session.items).length) return null;
  const oneOfEach = [...new Map(flagged.map((each) => [each[1].emitter, each])).values()].slice(0, place.cups);
  const keepAll = () => {
    for (const [item, data] of flagged) put(item, { ...data, kept: true });
  };
  return html`
    <div class="notice known offer" role="status">
      <span>${_("Catches out of band: {count}", { count: flagged.length })}</span>
      <button onClick=${keepAll}>${_("Keep")}</button>
      <button onClick=${() => move({ round: repeatRound(oneOfEach) })}>${_("Repeat")}</button>
    </div>
  `;
}

function Progress({ session: { trial, items, place, unsent, isBehind } }) {
  const { done, total } = remaining(trial.procedure, items);
  const { cv, eu_barragan } = trial.result?.uniformity ?? {};
  const last = place.undo.at(-1)?.after;
  return html`
    <progress max=${total} value=${done}></progress>
    <p class="status">
      <span id="done">${done}/${total}</span>
      <span class=${isBehind && "behind"}>CV ${fixed(cv, 3)} · ${_("EU")} ${fixed(eu_barragan, 0)} %</span>
      <span id="saved">${unsent ? _("{count} to send", { count: unsent }) : `✓ ${last?.kind === "catch" ? describeEntry(last) : _("saved")}`}</span>
    </p>
  `;
}

function Measure({ session, rig }) {
  const { trial, items, place } = session;
  const [note, setNote] = useState(null);
  const step = nextStep(trial.procedure, items, place);
  // Cups that are still to be read come before any step.
  const hasOpenCups = openCups(place.round, items).length > 0;
  const Screen = hasOpenCups ? CatchScreen : SCREENS[step.action];
  const tools = (emitter) => html`
    <button onClick=${() => setNote({ emitter })}>${_("Note")}</button>
    <button disabled=${!place.undo.length} onClick=${session.undo}>${_("Undo")}</button>
    ${place.redo.length > 0 && html`<button onClick=${session.redo}>${_("Redo")}</button>`}
  `;
  return html`
    <${Progress} session=${session} /><${RepeatOffer} session=${session} />
    <${Screen} session=${session} step=${step} rig=${rig} tools=${tools} />
    ${note && html`<${NoteDialog} ...${note} record=${session.record} onClose=${() => setNote(null)} />`}
  `;
}

/** A trial of a kind that the page does not guide is shown with its campaign. */
function ToCampaign({ campaign }) {
  useEffect(() => location.replace(`#/campaigns/${campaign}`), [campaign]);
  return null;
}

export function Trial({ id }) {
  const session = useSession(Number(id));
  const { trial, error, items, move } = session;
  const [tab, setTab] = useState(null);
  const watched = useRig();
  const started = items.get("start");
  useScreenOn();
  useEffect(() => {
    if (started?.rig && chosenRig.get() !== started.rig) chosenRig.set(started.rig);
  }, [started?.rig]);
  if (!trial) return html`<${Problem} error=${error} /><a class="button" href="#/campaigns">${_("Campaigns")}</a>`;
  if (!trial.lateral) return html`<${ToCampaign} campaign=${trial.campaign} />`;

  const rig = !started || started.rig === watched?.name ? watched : null;
  // An imported trial has no procedure, and can only be reviewed.
  const isGuided = Boolean(trial.procedure);
  const firstTab = trial.finished ? "review" : "measure";
  const isReviewing = !isGuided || (tab ?? firstTab) === "review";
  const measure = (change) => {
    move(change);
    setTab("measure");
  };
  return html`
    <header>
      <a class="button quiet" href="#/campaigns/${trial.campaign}" aria-label=${_("Back")}>‹</a>
      <b>${trial.name}</b><${Simulated} when=${trial.simulated || (!trial.finished && rig?.simulated)} />
      ${isGuided && html`<button class="quiet" onClick=${() => setTab(isReviewing ? "measure" : "review")}>${isReviewing ? _("Catches") : _("Review")}</button>`}
    </header>
    ${rig && isGuided && html`<${Strip} rig=${rig} />`}
    ${isGuided && html`<div class="measure" hidden=${isReviewing}><${Measure} session=${session} rig=${rig} /></div>`}
    ${isReviewing && html`<${Review} session=${session} onMeasure=${measure} />`}
  `;
}
