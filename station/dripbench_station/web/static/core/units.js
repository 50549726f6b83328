// Numbers as the user reads and types them. The API has kPa, L/min, L/h, °C, mL, m and mm.
import { live } from "./live.js";
import { lang, start } from "./ui.js";

export const DECIMAL_MARK = (1.5).toLocaleString(navigator.language)[1] === "," ? "," : ".";
const DECIMALS = { bar: 2, "kgf/cm2": 2, "L/min": 2, gpm: 2, oz: 2, in: 3 };

export const fixed = (value, decimals) =>
  value == null ? "–" : value.toFixed(decimals).replace(/^-(?=[0.]*$)/, "").replace(".", DECIMAL_MARK);

export const plain = (value) => (value == null ? "" : String(Number(value.toPrecision(6))).replace(".", DECIMAL_MARK));

/** With a decimal comma or point; null for anything else. */
export function parse(text) {
  const typed = String(text ?? "").trim().replace("−", "-");
  return /^[-+]?(\d+[.,]?\d*|[.,]\d+)$/.test(typed) ? Number(typed.replace(",", ".")) : null;
}

function quantity(name, { decimals, scale = 1, zero = 0, label = name }) {
  const from = (value) => (value == null ? null : value * scale + zero);
  const number = (value) => fixed(from(value), decimals);
  return { name, label, scale, from, number, to: (shown) => (shown - zero) / scale, text: (value) => `${number(value)} ${label}` };
}

function linear(kind, ours, theirs, decimals = DECIMALS[theirs] ?? 1) {
  const scale = start.sizes[kind][ours] / start.sizes[kind][theirs];
  return quantity(theirs, { decimals, scale, label: theirs.replace("cm2", "cm²") });
}

const chosen = () => live.get().preferences;
const hourly = () => (chosen().flow.startsWith("g") ? "gph" : "L/h");

export const units = {
  pressure: () => linear("pressure", "kPa", chosen().pressure),
  flow: () => linear("flow", "L/min", chosen().flow),
  emitterFlow: () => linear("flow", "L/h", hourly(), 2),
  totalFlow: () => linear("flow", "L/h", hourly(), 0),
  volume: () => linear("volume", "mL", chosen().volume),
  bucket: () => linear("volume", "L", chosen().volume === "oz" ? "gal" : "L", 2),
  length: () => linear("length", "m", chosen().length),
  bore: () => linear("length", "mm", chosen().length === "ft" ? "in" : "mm"),
  temperature: () =>
    chosen().temperature === "degF"
      ? quantity("degF", { decimals: 1, scale: 1.8, zero: 32, label: "°F" })
      : quantity("degC", { decimals: 1, label: "°C" }),
};

const relative = new Intl.RelativeTimeFormat(lang, { style: "short" });

export function ago(ms) {
  const steps = [["day", 86_400_000], ["hour", 3_600_000], ["minute", 60_000], ["second", 1000]];
  const [unit, size] = steps.find(([, size]) => ms >= 2 * size) ?? steps.at(-1);
  return relative.format(-Math.max(0, Math.floor(ms / size)), unit);
}

export const moment = (ms) => (ms ? new Date(ms).toLocaleString(lang, { dateStyle: "medium", timeStyle: "medium", hourCycle: "h23" }) : "…");
export const clock = (seconds) => `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
