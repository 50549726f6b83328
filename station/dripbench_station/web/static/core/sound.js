// Beeps. A browser allows them only after a touch.
import { createStore } from "./store.js";

const RATE = 8000;
const LONGEST_TRACK_S = 1800;

const context = new AudioContext();
export const isMuted = createStore(context.state !== "running");
context.onstatechange = () => isMuted.set(context.state !== "running");
for (const event of ["click", "keydown"]) addEventListener(event, () => context.resume(), true);

export function beep(hertz, seconds) {
  navigator.vibrate?.(1000 * seconds);
  if (context.state !== "running") return;
  const tone = new OscillatorNode(context, { type: "square", frequency: hertz });
  tone.connect(new GainNode(context, { gain: 0.3 })).connect(context.destination);
  tone.start();
  tone.stop(context.currentTime + seconds);
}

function wave(beeps) {
  const length = Math.ceil(RATE * (beeps.at(-1).at + 1));
  const samples = new Uint8Array(length).fill(128);
  for (const { at, hertz, seconds } of beeps) {
    for (let index = 0; index < RATE * seconds; index++) {
      samples[Math.round(at * RATE) + index] = 128 + 110 * Math.sin((2 * Math.PI * hertz * index) / RATE);
    }
  }
  const header = ["RIFF", Uint32Array.of(36 + length), "WAVEfmt ", Uint32Array.of(16, 0x10001, RATE, RATE, 0x80001)];
  return new Blob([...header, "data", Uint32Array.of(length), samples], { type: "audio/wav" });
}

/**
 * Three pips and a long beep before each moment, given in seconds from now. Returns how to stop it.
 * It is one sound track, because that plays on when a phone locks its screen, and timers do not.
 */
export function countDownTo(...moments) {
  const beeps = moments
    .flatMap((at) => [3, 2, 1, 0].map((early) => ({ at: at - early, hertz: early ? 880 : 1760, seconds: early ? 0.12 : 0.6 })))
    .filter(({ at }) => at > -0.2)
    .map((each) => ({ ...each, at: Math.max(0, each.at) }))
    .sort((a, b) => a.at - b.at);
  if (!beeps.length) return () => {};

  let timers = [];
  const began = performance.now();
  const byTimers = () => {
    timers = beeps.map(({ at, hertz, seconds }) => setTimeout(beep, began + 1000 * at - performance.now(), hertz, seconds));
  };
  const track = beeps.at(-1).at < LONGEST_TRACK_S ? new Audio(URL.createObjectURL(wave(beeps))) : null;
  if (track) track.play().catch((error) => error.name !== "AbortError" && byTimers());
  else byTimers();
  return () => {
    timers.forEach(clearTimeout);
    track?.pause();
    if (track) URL.revokeObjectURL(track.src);
  };
}
