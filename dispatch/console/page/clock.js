// A shift's times as a dispatcher reads them: by the clock where it has one, and otherwise from its start.

/** @import {Network} from "./types.js" */
import { cost } from "./format.js";

/** @type {Record<string, number | undefined>} */
const unitSeconds = { s: 1, min: 60, h: 3600 };

const dayFormat = new Intl.DateTimeFormat("en-GB", { weekday: "short", day: "numeric", month: "short" });
const weekdayFormat = new Intl.DateTimeFormat("en-GB", { weekday: "short" });
const minuteFormat = new Intl.DateTimeFormat("en-GB", { timeStyle: "short" });
const secondFormat = new Intl.DateTimeFormat("en-GB", { timeStyle: "medium" });
const sixDays = 6 * 24 * 3600_000;

/** The length of a network's unit of cost, if that is a time. @param {Network} network */
export function secondsPerCost({ cost_unit: unit = "" }) {
  return Object.hasOwn(unitSeconds, unit) ? unitSeconds[unit] : undefined;
}

/** A date in RFC 3339 with this computer's offset, from which a shift's exports take their local times. @param {Date} date */
export function withOffset(date) {
  const ahead = -date.getTimezoneOffset() * 60_000;
  const offset = new Date(Math.abs(ahead)).toISOString().slice(11, 16);
  return new Date(date.getTime() + ahead).toISOString().replace("Z", `${ahead < 0 ? "-" : "+"}${offset}`);
}

/** Such as "Mon 5 Jan 06:00". @param {Date} date */
export function dayAndTime(date) {
  return `${dayFormat.format(date)} ${minuteFormat.format(date)}`;
}

/** The same in another time zone. @param {string} timeZone @param {string} date */
export function dayAndTimeIn(timeZone, date) {
  const { format } = new Intl.DateTimeFormat("en-GB", {
    timeZone,
    weekday: "short",
    day: "numeric",
    month: "short",
    hour: "2-digit",
    minute: "2-digit",
  });
  return format(new Date(date)).replaceAll(",", "");
}

/** It never reads the browser's clock, since a simulated or replayed shift runs faster than that. */
export class Clock {
  /** @param {Network} network @param {string} [startsAt] @param {string} [endsAt] */
  constructor(network, startsAt, endsAt) {
    this.unit = network.cost_unit;
    this.millisecondsPerCost = 1000 * (secondsPerCost(network) ?? 1);
    this.start = startsAt ? new Date(startsAt) : undefined;
    /** When the work stops, in units of cost from the start. */
    this.end = this.start && endsAt ? (Date.parse(endsAt) - this.start.getTime()) / this.millisecondsPerCost : undefined;
  }

  /** A moment of the shift, to the second. @param {number} time */
  exact(time) {
    return this.#text(time, secondFormat);
  }

  /** A moment of the shift, to the minute. @param {number} time */
  rough(time) {
    return this.#text(time, minuteFormat);
  }

  /** A moment on another day than the start's names its day. @param {number} time @param {Intl.DateTimeFormat} format */
  #text(time, format) {
    const elapsed = 1000 * Math.round((time * this.millisecondsPerCost) / 1000);
    const date = new Date((this.start?.getTime() ?? Number.NaN) + elapsed);
    if (Number.isNaN(date.getTime())) return cost(time, this.unit);
    if (date.toDateString() === this.start?.toDateString()) return format.format(date);
    return `${(elapsed < sixDays ? weekdayFormat : dayFormat).format(date)} ${format.format(date)}`;
  }
}
