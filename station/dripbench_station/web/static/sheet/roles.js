// @ts-check
// The roles that a part of a sheet can have. They mirror those of dripbench.sheets.roles.names.
import { _ } from "../core/ui.js";

export const ROLE_NAMES = {
  catch: _("catch"),
  time: _("time"),
  tare: _("tare"),
  pressure: _("pressure"),
  temperature: _("temperature"),
  logged: _("logged"),
  emitter: _("emitter"),
  plant: _("plant"),
  place: _("place"),
  lateral: _("lateral"),
  repeat: _("repeat"),
  direction: _("direction"),
  block: _("block"),
  treatment: _("treatment"),
  hours: _("hours"),
  date: _("date"),
  group: _("group"),
  header: _("header"),
  title: _("title"),
  derived: _("derived"),
  ignore: _("ignore"),
  unknown: _("not understood"),
};

export const USUAL_UNITS = {
  catch: ["mL", "L", "g", "L/h", "mL/min", "gph"],
  time: ["s", "min", "mm:ss"],
  tare: ["g", "kg", "oz"],
  pressure: ["bar", "kPa", "psi", "m"],
  temperature: ["°C", "°F"],
};

export const QUANTITIES = Object.keys(USUAL_UNITS);
export const IDENTITIES = ["emitter", "plant", "place", "lateral", "repeat", "direction"];
export const GROUPS = ["block", "treatment", "hours", "date", "group"];
export const LABELS = [...IDENTITIES, ...GROUPS];

export const roleName = (role) => ROLE_NAMES[role] ?? role;
