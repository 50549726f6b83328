// Entries wait here, in the browser's storage, until the station has them on disk.
// Each has a key of its own, so sending one twice stores it once.
import { call } from "./api.js";
import { live, now } from "./live.js";
import { createStore, memory } from "./store.js";
import { newKey, start } from "./ui.js";

const RETRY_MS = 2000;

/** `waiting` and `refused` are kept. `delivered` bridges the time until the trial is fetched again. */
export const outbox = createStore({ waiting: [], refused: [], delivered: [] });

const read = (shelf) => memory.names(shelf).map((name) => ({ ...memory.get(name), name }));
const refresh = (more = {}) => outbox.set({ ...outbox.get(), waiting: read("outbox:"), refused: read("refused:"), ...more });

export function enter(trial, item, data) {
  const key = newKey();
  const last = Number(memory.names("outbox:").at(-1)?.split(":")[1] ?? 1e9);
  memory.set(`outbox:${last + 1}:${key}`, { trial, key, item, data, saved_ms: now() });
  refresh();
  send();
  return key;
}

export function dismiss(entry) {
  memory.remove(entry.name);
  refresh();
}

let isSending = false;

async function send() {
  if (isSending) return;
  isSending = true;
  for (let entry; (entry = read("outbox:")[0]); ) {
    const { trial, key, item, data, name } = entry;
    let delivered = outbox.get().delivered;
    try {
      await call("PUT", `/api/trials/${trial}/entries/${key}?database=${start.database}`, { item, data });
      delivered = [...delivered, entry];
    } catch (refusal) {
      if (![404, 413, 422].includes(refusal.status)) break;
      memory.set(`refused:${key}`, { ...entry, reason: refusal.message }); // it must not hold up the others
    }
    memory.remove(name);
    refresh({ delivered });
  }
  isSending = false;
}

setInterval(() => !live.get().isOffline && send(), RETRY_MS);
addEventListener("storage", () => refresh());
refresh();
send();
