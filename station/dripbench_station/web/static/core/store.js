// State that views follow, and state that outlives a reload.
import { start, useLayoutEffect, useState } from "./ui.js";

export function createStore(value) {
  const listeners = new Set();
  return {
    get: () => value,
    set(next) {
      value = next;
      for (const listener of [...listeners]) listener(value);
    },
    subscribe(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
  };
}

export function useStore(store) {
  const [, refresh] = useState();
  useLayoutEffect(() => store.subscribe(() => refresh({})), [store]);
  return store.get();
}

const PREFIX = `dripbench:${start.database}:`;
const unsaved = new Map();

/** True once the browser has refused to keep something, which then lasts only as long as the page. */
export const isForgetful = createStore(false);

export const memory = {
  get(name) {
    return unsaved.has(name) ? unsaved.get(name) : attempt(() => JSON.parse(localStorage.getItem(PREFIX + name)));
  },
  set(name, value) {
    try {
      localStorage.setItem(PREFIX + name, JSON.stringify(value));
      unsaved.delete(name);
    } catch {
      unsaved.set(name, value);
      isForgetful.set(true);
    }
  },
  remove(name) {
    unsaved.delete(name);
    attempt(() => localStorage.removeItem(PREFIX + name));
  },
  names(beginning) {
    const kept = (attempt(() => Object.keys(localStorage)) ?? []).filter((key) => key.startsWith(PREFIX));
    const all = new Set([...kept.map((key) => key.slice(PREFIX.length)), ...unsaved.keys()]);
    return [...all].filter((name) => name.startsWith(beginning)).sort();
  },
};

function attempt(action) {
  try {
    return action();
  } catch {
    return null;
  }
}

const remembering = new Map();

export function remembered(name, initial) {
  if (!remembering.has(name)) {
    const store = createStore(memory.get(name) ?? initial);
    store.subscribe((value) => memory.set(name, value));
    remembering.set(name, store);
  }
  return remembering.get(name);
}

export function useRemembered(name, initial) {
  const store = remembered(name, initial);
  return [useStore(store), store.set];
}
