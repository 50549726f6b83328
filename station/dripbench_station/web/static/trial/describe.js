// An entry in a few words.
import { _ } from "../core/ui.js";
import { plain, units } from "../core/units.js";

export const placeName = (emitter) => (emitter ? _("Emitter {emitter}", { emitter }) : _("Inlet"));

export function valueOf(data) {
  if (data.kind === "tap") return units.pressure().text(data.pressure_kpa);
  if (data.kind === "temperature") return units.temperature().text(data.temperature_c);
  if (data.kind !== "catch") return { note: data.text, skip: _("skipped"), removed: _("removed"), finish: _("Finish") }[data.kind] ?? data.kind;
  if (data.volume_ml == null) return units.emitterFlow().text(data.flow_lph);
  return data.volume_ml ? `${plain(units.volume().from(data.volume_ml))} ${units.volume().label}` : _("blocked");
}

export const describeEntry = (data) => (data.emitter == null ? valueOf(data) : `${placeName(data.emitter)}: ${valueOf(data)}`);
