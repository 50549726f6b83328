// @ts-check
// The station's clock, by which every time is told.
// A time is kept with the era in which it was read, so that setting the computer's clock changes neither
// a running timer nor the readings that belong to a catch.
import { start } from "./ui.js";

const REMEMBERED_OFFSETS = 20;

let currentEra = start.era;
let offsets = [start.now - Date.now()];
/** @type {Record<string, number>} How far the clock has moved since each earlier era. */
let stepsSince = start.steps;

/**
 * The station's time in ms. With an `era`, it is what the clock would show if it had not been set since.
 * @param {number} [era]
 */
export function now(era) {
  // A message can be late but never early, so the largest recent offset is the truest.
  const date = Date.now() + Math.max(...offsets);
  return date - (stepsSince[String(era)] ?? 0);
}

/** The present moment, as the fields of an entry. */
export function stamp() {
  return { time_ms: now(), era: currentEra };
}

/**
 * Takes the time from one of the station's messages, and returns whether a new era has begun.
 * @param {{ now: number, era: number, steps?: Record<string, number> }} message
 */
export function setClock(message) {
  const isNewEra = message.era !== currentEra;
  const kept = isNewEra ? [] : offsets.slice(-REMEMBERED_OFFSETS);
  offsets = [...kept, message.now - Date.now()];
  currentEra = message.era;
  stepsSince = message.steps ?? stepsSince;
  return isNewEra;
}
