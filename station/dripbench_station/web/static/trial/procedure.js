// The procedure: from a plan and what has been entered, what comes next. It needs no station.

const FAR_FROM_OTHERS = 1.7;
const FAR_FROM_ITSELF = 1.25;

/** The last entry of each item counts. */
export function itemsOf(entries) {
  const items = new Map(entries.map(({ item, data }) => [item, data]));
  return new Map([...items].filter(([, data]) => data.kind !== "removed"));
}

export function catchesByEmitter(items) {
  const caught = new Map();
  for (const [item, data] of items) {
    if (data.kind === "catch") caught.set(data.emitter, [...(caught.get(data.emitter) ?? []), { item, ...data }]);
  }
  return caught;
}

/** How many catches each emitter still needs, and the leak before and after them. */
export function remaining(plan, items) {
  const caught = catchesByEmitter(items);
  const needs = (emitter) => {
    const own = caught.get(emitter) ?? [];
    const isClosed = items.has(`skip:${emitter}`) || own.some(({ volume_ml }) => volume_ml === 0);
    return isClosed ? 0 : Math.max(0, plan.repeats - own.length);
  };
  const leaked = caught.get(plan.leak_emitter)?.length ?? 0;
  const each = plan.leak_emitter ? plan.leak_repeats : 0;
  const before = items.has("skip:leak-before") ? 0 : Math.max(0, each - leaked);
  const after = items.has("skip:leak-after") ? 0 : Math.min(each, Math.max(0, 2 * each - leaked));
  const emitters = new Map(plan.emitters.map((emitter) => [emitter, needs(emitter)]));
  const total = plan.emitters.length * plan.repeats + 2 * each;
  return { emitters, before, after, total, done: total - [...emitters.values()].reduce((sum, count) => sum + count, before + after) };
}

/** This phone has so many `cups`, and works on `from` an emitter, so that several can share a lateral. */
export function nextStep(plan, items, { cups, from }) {
  const [start, leak] = [items.get("start"), items.get("leak")];
  if (!start) return { name: "start" };
  if (plan.leak_emitter) {
    if (!leak && !start.rig) return { name: "before" };
    if (!leak?.time_ms) return { name: "pull" };
    if (!leak.settled_ms) return { name: "settle" };
  }
  if (!start.rig && !items.has("tap:0")) return { name: "tap", emitter: 0 };

  const left = remaining(plan, items);
  const open = plan.emitters.filter((emitter) => left.emitters.get(emitter));
  const ahead = open.filter((emitter) => emitter >= from);
  if (left.before) return { name: "catch", emitters: [plan.leak_emitter], skip: "skip:leak-before" };
  if (open.length) return { name: "catch", emitters: (ahead.length ? ahead : open).slice(0, cups) };
  if (left.after) return { name: "catch", emitters: [plan.leak_emitter], skip: "skip:leak-after" };

  const tap = plan.taps.find((emitter) => !items.has(`tap:${emitter}`));
  if (tap) return { name: "tap", emitter: tap };
  return { name: !start.rig && !items.has("temperature") ? "temperature" : "finish" };
}

const median = (values) => [...values].sort((a, b) => a - b)[Math.floor(values.length / 2)];

/** Null for a likely value. Else what is `usual`, and the value `meant` if a digit or a mark has slipped. */
export function doubt(value, usual, factor = FAR_FROM_OTHERS) {
  const isNear = (other) => other < usual * factor && other > usual / factor;
  if (!usual || isNear(value)) return null;
  return { usual, meant: [0.1, 10, 0.01, 100, 1000].map((shift) => Number((shift * value).toPrecision(8))).find(isNear) };
}

/** Against the emitter's other catches, else the other emitters', else its design flow. Volumes are in mL. */
export function doubtCatch(trial, items, { emitter, item }, volume) {
  const { leak_emitter: leak, duration_s: seconds } = trial.plan;
  const all = [...catchesByEmitter(items).values()].flat().filter((each) => each.item !== item && each.volume_ml);
  const volumes = (keep) => all.filter(keep).map((each) => (each.volume_ml * seconds) / each.duration_s);
  const own = volumes((each) => each.emitter === emitter);
  if (own.length) return doubt(volume, median(own), FAR_FROM_ITSELF);
  const others = volumes((each) => each.emitter !== leak);
  const usual = others.length ? median(others) : trial.emitter.design_flow * 1e6 * seconds;
  if (emitter !== leak) return doubt(volume, usual);
  return volume < usual ? { usual: null, meant: 1000 * volume } : null; // litres, typed as mL
}
