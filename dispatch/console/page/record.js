// A task's record in words: who served it and when, and who skipped it and why.

/** @import {Child} from "./dom.js" */
/** @import {Watch} from "./watch.js" */
import { el, quiet } from "./dom.js";
import { number } from "./format.js";

/** A driver's own words. @param {string} [reason] */
export function quoted(reason) {
  return reason ? el("q", {}, el("bdi", {}, reason)) : undefined;
}

/** @param {Watch} watch @param {string} task @returns {Child[]} */
export function recordFacts({ state, journal, clock, streets }, task) {
  const { services = [], skips = [] } = state.records.get(task) ?? {};
  const bookings = journal.bookings(task, state.entry);
  const served = services.map(({ vehicle, amount = 0, estimated }, i) => {
    const booking = bookings.findLast(({ index }) => index === i);
    const report = booking?.corrected
      ? bookings.findLast(({ corrected, entry }) => !corrected && entry < booking.entry)
      : booking;
    const who = vehicle ? ` by ${state.nameOf(vehicle)}${report ? ` at ${clock.exact(report.time)}` : ""}` : "";
    const text = `Served${who}: ${number(amount)}${estimated ? ", estimated" : ""}`;
    return el("p", {}, text, booking?.corrected && quiet(" (corrected by an operator)"));
  });
  const skipped = skips.map(({ vehicle, time = 0, reason }) =>
    el("p", { class: "warn" }, `Skipped by ${state.nameOf(vehicle)} at ${clock.exact(time)}`, reason && ": ", quoted(reason)),
  );
  if (skips.length + services.length === 0) return [];
  return [el("h3", {}, `Record of ${streets.nameOf(task)}`), ...skipped, ...served];
}
