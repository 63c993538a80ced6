// Numbers and codes as a dispatcher reads them.

/** @import {VehicleState} from "./types.js" */

const whole = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const small = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });

/** @param {number} value */
export function number(value) {
  const size = Math.abs(value);
  if (size >= 1e10 || (size > 0 && size < 1e-4)) return value.toExponential(2);
  return (size < 100 ? small : whole).format(value);
}

/** Such as "1 task" or "12 tasks". @param {number} value @param {string} noun */
export function count(value, noun) {
  return `${number(value)} ${noun}${value === 1 ? "" : "s"}`;
}

/** Rounds down, so that 100% means all. @param {number} part @param {number} total */
export function percent(part, total) {
  return `${total > 0 ? Math.floor((100 * part) / total) : 0}%`;
}

/** A cost or a time, as h:mm:ss where the unit is seconds. @param {number} value @param {string} [unit] */
export function cost(value, unit) {
  if (unit !== "s") return unit ? `${number(value)} ${unit}` : number(value);
  const seconds = Math.round(value);
  const rest = [Math.floor(seconds / 60) % 60, seconds % 60].map((part) => String(part).padStart(2, "0"));
  return [whole.format(Math.floor(seconds / 3600)), ...rest].join(":");
}

/** @type {Record<string, string>} */
const wording = {
  none: "No work",
  part: "Part served",
  outside: "Not in this shift",
  estimated: "Done, estimated",
  carried: "Carried over",
  left: "Left after skips",
  on_break: "On a break",
  shift_ended: "The shift was ended",
  expected: "Not signed on",
  removed: "Out",
  street_closed: "The street is closed",
  unreachable: "No vehicle has a way to it",
  no_way_back: "No way home from it",
  no_vehicle_left: "No vehicle left on duty for it",
  no_vehicle_fits: "Every vehicle is too large or heavy",
  no_refill_site: "No refill site in reach",
  out_of_time: "Beyond the shift length",
};

/** A status, activity or reason in words. @param {string} code */
export function words(code) {
  return wording[code] ?? code.charAt(0).toUpperCase() + code.slice(1).replaceAll("_", " ");
}

/** @param {VehicleState} vehicle @param {import("./watch.js").Watch} watch */
export function activityText({ activity, broke_down: brokeDown, node, joins }, { state, streets }) {
  if (activity === "released" && state.finished)
    return node === (joins?.end ?? streets.network.depot) ? "Last seen at base" : "Not back";
  return activity === "removed" && brokeDown ? "Broken down" : words(activity);
}
