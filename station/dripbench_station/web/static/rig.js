// One rig's card: three large values, each over a plot of its last minutes.

const STALE_MS = 6000; // longer than the slowest rig's time between readings
const SHORTEST_PLOT_MS = 60_000;

// In the order of a point's values. A plot spans at least `span`, so that noise does not look like a swing.
const GAUGES = [
  { key: "pressure_kpa", decimals: 1, span: 20, colour: "#0b5c9c" },
  { key: "flow_lpm", decimals: 2, span: 1, colour: "#14714e" },
  { key: "temperature_c", decimals: 1, span: 2, colour: "#c2570c" },
];

const relative = new Intl.RelativeTimeFormat(document.documentElement.lang, { style: "short" });

function ago(ms) {
  const units = [["day", 86_400_000], ["hour", 3_600_000], ["minute", 60_000], ["second", 1000]];
  const [unit, size] = units.find(([, size]) => ms >= 2 * size) ?? units.at(-1);
  return relative.format(-Math.max(0, Math.floor(ms / size)), unit);
}

function clockTime(seconds, step) {
  const options = { hour: "2-digit", minute: "2-digit", second: step < 60 ? "2-digit" : undefined, hourCycle: "h23" };
  return new Date(seconds * 1000).toLocaleTimeString([], options);
}

function makePlot(element, { span, colour }) {
  const range = (_plot, low, high) => {
    const margin = Math.max((span - (high - low)) / 2, (high - low) / 10);
    return low == null ? [0, span] : [low - margin, high + margin];
  };
  const size = () => ({ width: element.clientWidth, height: element.clientHeight });
  const times = (_plot, ticks, _axis, _space, step) => ticks.map((tick) => clockTime(tick, step));
  const options = {
    ...size(),
    legend: { show: false },
    cursor: { show: false },
    scales: { y: { range } },
    axes: [{ size: 30, space: 80, values: times }, { size: 44 }],
    series: [{}, { stroke: colour, width: 2, points: { show: false } }],
  };
  const plot = new uPlot(options, [[], []], element);
  new ResizeObserver(() => plot.setSize(size())).observe(element);
  return plot;
}

// A silence becomes a break in the line, not a stroke across it.
function withBreaks(points) {
  return points.flatMap((point, index) =>
    index && point[0] - points[index - 1][0] > STALE_MS ? [[point[0] - 1, null, null, null], point] : [point],
  );
}

function describeBreak({ cause, start_ms, end_ms, count }) {
  const item = document.querySelector("#break").content.cloneNode(true);
  const moment = (ms) => (ms ? new Date(ms).toLocaleString(document.documentElement.lang) : "…");
  item.querySelector(".when").textContent = `${moment(start_ms)} – ${moment(end_ms)}.`;
  item.querySelector(".count").textContent = count ?? "";
  for (const text of item.querySelectorAll("[data-cause]")) text.hidden = text.dataset.cause !== cause;
  return item;
}

export class RigCard {
  #card = document.querySelector("#rig").content.firstElementChild.cloneNode(true);
  #points = [];
  #plots;
  #latest;

  constructor(name, parent) {
    this.#find("h2").textContent = name;
    parent.append(this.#card);
    this.#plots = GAUGES.map((gauge) => makePlot(this.#find(`[data-key=${gauge.key}] .plot`), gauge));
  }

  #find(selector) {
    return this.#card.querySelector(selector);
  }

  update(rig, { now, history, first }) {
    const latest = (this.#latest = rig.latest);
    for (const { key, decimals } of GAUGES) {
      this.#find(`[data-key=${key}] .value`).textContent = latest[key]?.toFixed(decimals) ?? "–";
    }
    const faults = latest.faults?.split(" ") ?? [];
    for (const alert of this.#card.querySelectorAll("[data-fault]")) {
      alert.hidden = !faults.some((fault) => fault.startsWith(alert.dataset.fault));
    }
    this.#find(".simulated").hidden = !latest.simulated;
    this.#find(".uncertain").hidden = !latest.time_uncertain;
    this.#find(".missing").hidden = !rig.missing;
    this.#find(".missing span").textContent = rig.missing;
    if (rig.breaks) this.#find(".breaks").replaceChildren(...rig.breaks.map(describeBreak));

    this.#points = (first ? [] : this.#points)
      .concat(rig.points)
      .filter(([time]) => time >= now - history)
      .sort((a, b) => a[0] - b[0]);
    this.#draw(now);
  }

  #draw(now) {
    const points = withBreaks(this.#points);
    const times = points.map(([time]) => time / 1000);
    const start = Math.min(points[0]?.[0] ?? now, now - SHORTEST_PLOT_MS);
    this.#plots.forEach((plot, index) => {
      plot.setData([times, points.map((point) => point[index + 1])], false);
      plot.setScale("x", { min: start / 1000, max: now / 1000 });
    });
  }

  showAge(now, offline) {
    const age = now - this.#latest.time_ms;
    this.#card.classList.toggle("is-stale", offline || Math.abs(age) > STALE_MS);
    this.#find(".age").textContent = ago(age);
  }
}
