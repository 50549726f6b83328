// The three plots, from seconds to weeks. Each step is drawn from its lowest to its highest value.
import { rigPath, useResource } from "../core/api.js";
import { live, now, STALE_MS } from "../core/live.js";
import { useRemembered } from "../core/store.js";
import { _, html, lang, useRef, useState } from "../core/ui.js";
import { plain, units } from "../core/units.js";
import { AXIS, Chart } from "./chart.js";
import { Choice } from "./controls.js";

const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];
const [SHORTEST, LONGEST] = [5000, 366 * DAY];
const REFRESH_MS = 5000;

// A plot spans at least `least`, so that noise does not look like a swing.
const series = () => [
  { title: _("Inlet pressure"), unit: units.pressure(), least: 20, colour: "#0b5c9c" },
  { title: _("Flow"), unit: units.flow(), least: 1, colour: "#14714e" },
  { title: _("Water temperature"), unit: units.temperature(), least: 2, colour: "#b24a00" },
];

function tickTime(seconds, step) {
  const time = { hour: "2-digit", minute: "2-digit", second: step < 60 ? "2-digit" : undefined, hourCycle: "h23" };
  return new Date(seconds * 1000).toLocaleString(lang, step >= 86_400 ? { day: "numeric", month: "short" } : time);
}

function plotOptions({ unit, least, colour }, band, onZoom) {
  const range = (_plot, lowest, highest) => {
    const known = [lowest, highest, ...band.current].filter((value) => value != null);
    const [low, high] = known.length ? [Math.min(...known), Math.max(...known)] : [0, 0];
    const margin = Math.max((least * unit.scale - (high - low)) / 2, (high - low) / 10);
    return [low - margin, high + margin];
  };
  const shadeBand = ({ ctx, bbox, valToPos }) => {
    const [bottom, top] = band.current.map((value) => valToPos(value, "y", true));
    ctx.fillStyle = "#cdeedb";
    if (band.current.length) ctx.fillRect(bbox.left, top, bbox.width, bottom - top);
  };
  const zoom = (plot) => {
    const { left, width } = plot.select;
    if (width > 10) onZoom(...[left, left + width].map((at) => 1000 * plot.posToVal(at, "x")));
    plot.setSelect({ width: 0, height: 0 }, false);
  };
  const line = { stroke: colour, width: 2, points: { show: false } };
  return {
    cursor: { y: false, points: { show: false }, drag: { setScale: false } },
    scales: { y: { range } },
    axes: [
      { ...AXIS, size: 30, space: 80, values: (_plot, ticks, _axis, _space, step) => ticks.map((tick) => tickTime(tick, step)) },
      { ...AXIS, size: 48, values: (_plot, ticks) => ticks.map(plain) },
    ],
    series: [{}, line, line],
    bands: [{ series: [2, 1], fill: `${colour}66` }],
    hooks: { drawClear: [shadeBand], setSelect: [zoom] },
  };
}

// A silence becomes a break in the line, not a stroke across it.
function withBreaks(rows, longest) {
  return rows.flatMap((row, index) => (index && row[0] - rows[index - 1][0] > longest ? [[row[0] - 1], row] : [row]));
}

function Plot({ which, index, rows, range, band, onZoom }) {
  const shownBand = useRef();
  shownBand.current = (band ?? []).map(which.unit.from);
  const data = [rows.map(([time]) => time / 1000), ...[1, 2].map((end) => rows.map((row) => which.unit.from(row[2 * index + end])))];
  return html`
    <figure>
      <figcaption>${which.title}, ${which.unit.label}</figcaption>
      <${Chart} kind=${which.unit.name} label=${which.title} options=${() => plotOptions(which, shownBand, onZoom)} data=${data} range=${range} />
    </figure>
  `;
}

export function History({ rig }) {
  const [span, setSpan] = useRemembered("span", 2 * MINUTE);
  const [fixedEnd, setEnd] = useState(null);
  const end = fixedEnd ?? now();
  const show = (from, to) => {
    setSpan(Math.round(Math.min(Math.max(to - from, SHORTEST), LONGEST)));
    setEnd(to >= now() - 1000 ? null : Math.round(to));
  };
  const zoom = (factor) => {
    const to = fixedEnd ? end + (span * (factor - 1)) / 2 : end;
    show(to - span * factor, to);
  };

  const pace = Math.max(REFRESH_MS, Math.min(span / 500, MINUTE));
  const until = fixedEnd ?? Math.ceil(end / pace) * pace;
  const query = `start_ms=${Math.max(0, Math.floor(until - span - pace))}&end_ms=${Math.ceil(until)}&steps=600`;
  const { data, path } = useResource(rigPath(rig.name, `history?${query}`));
  const stored = data && path.startsWith(rigPath(rig.name, "")) ? data.rows : [];
  const newer = live.get().points.filter(([time]) => !(time <= stored.at(-1)?.[0]));
  const all = [...stored, ...newer.map(([time, ...values]) => [time, ...values.flatMap((value) => [value, value])])];
  const rows = withBreaks(all, Math.max(STALE_MS, 2.5 * (data?.step_ms ?? 0)));

  const spans = [[2 * MINUTE, "2 min"], [HOUR, "1 h"], [DAY, _("Day")], [7 * DAY, _("Week")], [30 * DAY, _("Month")]];
  return html`
    <section class="card history" data-step=${data?.step_ms}>
      <${Choice} label=${_("Time shown")} options=${spans} value=${fixedEnd ? null : span} onChoose=${(to) => show(now() - to, now())} />
      <div class="plots">
        ${series().map(
          (which, index) => html`
            <${Plot} ...${{ which, index, rows }} range=${[(end - span) / 1000, end / 1000]} band=${index ? null : rig.band} onZoom=${show} />
          `,
        )}
      </div>
      <div class="row">
        <button aria-label=${_("Earlier")} onClick=${() => show(end - 1.5 * span, end - span / 2)}>‹</button>
        <button aria-label=${_("Zoom out")} onClick=${() => zoom(3)}>−</button>
        <button aria-label=${_("Zoom in")} onClick=${() => zoom(1 / 3)}>+</button>
        <button aria-label=${_("Later")} disabled=${!fixedEnd} onClick=${() => show(end - span / 2, end + span / 2)}>›</button>
      </div>
    </section>
  `;
}
