// The part of the form for a new shift that sets its hours and its crews' break.

/** @import {Break} from "./types.js" */
import { dayAndTime } from "./clock.js";
import { field, text } from "./dialog.js";
import { el, quiet } from "./dom.js";

const hour = 3600_000;
/** Times of day further apart than this were typed in the wrong order. */
const [longestWindow, latestBreak] = [12 * hour, 16 * hour];

export function hoursFields() {
  const now = new Date();
  const local = new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
  /** @param {string} label @param {string} name */
  const timeField = (label, name) => field(label, el("input", { name, type: "time" }));
  return el(
    "fieldset",
    {},
    el(
      "div",
      { class: "columns" },
      field("Starts", el("input", { name: "starts", type: "datetime-local", required: "", value: local })),
      timeField("Work stops at, if set", "ends"),
    ),
    el(
      "div",
      { class: "columns" },
      field("Break (minutes)", el("input", { name: "break", type: "number", min: "1", max: "1440" })),
      timeField("To begin between", "break-from"),
      timeField("and", "break-until"),
    ),
    quiet(`Times are in this computer's zone, ${Intl.DateTimeFormat().resolvedOptions().timeZone}.`),
  );
}

/** The nearest moment with a time of day, after a date or else no later than it. @param {string} time @param {Date} date @param {1 | -1} direction */
function occurrence(time, date, direction) {
  const [hours, minutes] = time.split(":").map(Number);
  const on = (/** @type {number} */ days) => new Date(date.getFullYear(), date.getMonth(), date.getDate() + days, hours, minutes);
  const later = on(0) > date;
  return later === direction > 0 ? on(0) : on(direction);
}

/** @param {FormData} form @param {Date} start @param {Date | undefined} end @param {number} secondsPerCost @returns {Break | undefined} */
function readBreak(form, start, end, secondsPerCost) {
  const given = [text(form, "break"), text(form, "break-from"), text(form, "break-until")];
  if (!given.some(Boolean)) return undefined;
  if (!given.every(Boolean)) throw new Error("A break needs its length, and both times between which it may begin.");
  const [minutes, from, until] = given;
  const latest = occurrence(until, start, 1);
  const earliest = occurrence(from, latest, -1);
  if (+latest - +earliest > longestWindow) throw new Error(`The break's first time, ${from}, is after its second, ${until}.`);
  if (end ? earliest >= end : +earliest - +start > latestBreak) {
    throw new Error(`The break would not begin before ${dayAndTime(earliest)}, which is outside the shift.`);
  }
  const sinceStart = (/** @type {Date} */ date) => Math.max(0, +date - +start) / 1000 / secondsPerCost;
  return { length: (60 * Number(minutes)) / secondsPerCost, earliest: sinceStart(earliest), latest: sinceStart(latest) };
}

/** An end that is not later in the day than the start is on the next day. @param {FormData} form @param {number} secondsPerCost */
export function readHours(form, secondsPerCost) {
  const start = new Date(text(form, "starts"));
  const end = text(form, "ends") ? occurrence(text(form, "ends"), start, 1) : undefined;
  return { start, end, rest: readBreak(form, start, end, secondsPerCost) };
}
