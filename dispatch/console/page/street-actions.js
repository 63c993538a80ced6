// Closing, pinning and cancelling a whole street. An action that can strand work says so before it is done.

/** @import {Child} from "./dom.js" */
/** @import {Command} from "./types.js" */
/** @import {Preview, Stretch} from "./week-types.js" */
/** @import {Watch} from "./watch.js" */
import { send, shiftPath } from "./api.js";
import { ask, field, text } from "./dialog.js";
import { el, notify, quiet } from "./dom.js";
import { choice } from "./fields.js";
import { count, number } from "./format.js";
import { onDuty } from "./state.js";
import { byName, titleOf } from "./whole-street.js";

const maxNamed = 8;

/** @param {Watch} watch @param {Command} body @param {string} done */
export async function command(watch, body, done) {
  await send("POST", `${shiftPath(watch.shift.id)}/commands`, body);
  notify(done);
}

/** Tries a command on a copy of the shift, and says what it would cost. @param {Watch} watch @param {Command} body @returns {Promise<Child[]>} */
export async function consequences(watch, body) {
  /** @type {Preview} */
  const { stranded, cancelled = [], stopped = [] } = await send("POST", `${shiftPath(watch.shift.id)}/commands/preview`, body);
  const cutOff = stranded.filter(({ reason }) => reason !== "street_closed").map(({ task }) => task);
  const names = byName(watch, cutOff).map(({ id }) => watch.streets.byId.get(id)?.name);
  const where =
    names.slice(0, maxNamed).join(", ") + (names.length > maxNamed ? ` and ${number(names.length - maxNamed)} more` : "");
  const own = stranded.length - cutOff.length;
  return [
    cancelled.length > 0 && el("p", {}, `This cancels ${count(cancelled.length, "task")}.`),
    own > 0 && el("p", {}, `${count(own, "task")} on it cannot be done while it is closed.`),
    cutOff.length > 0 &&
      el(
        "p",
        { class: "warn" },
        el("strong", {}, `This strands ${count(cutOff.length, own ? "more task" : "task")}`),
        `, on ${where}.`,
      ),
    stranded.length === 0 && body.type === "close_street" && el("p", {}, "No work is stranded."),
    stopped.length > 0 &&
      body.type !== "remove_vehicle" &&
      quiet(`New route for ${stopped.map((id) => watch.live.nameOf(id)).join(", ")}.`),
  ];
}

/** @param {Watch} watch @param {{edge: string} | {street: Stretch}} target @param {string} title */
export async function close(watch, target, title) {
  const body = { type: "close_street", ...target };
  const fields = [
    ...(await consequences(watch, body)),
    watch.clock.start && field("Reopens by itself at, if known", el("input", { name: "until", type: "datetime-local" })),
  ];
  return ask(`Close ${title}?`, fields, "Close street", (form) => {
    const until = text(form, "until") ? new Date(text(form, "until")).toISOString() : undefined;
    return command(watch, { ...body, until }, `Closed ${title}.`);
  });
}

/** @param {Watch} watch @param {{task: string} | {street: Stretch}} target @param {string} title */
export function pin(watch, target, title) {
  const fleet = [...watch.live.vehicles.values()].filter(onDuty).map(({ id }) => id);
  const vehicles = choice("Vehicle", "vehicle", fleet, undefined, (id) => watch.live.nameOf(id));
  return ask(`Pin ${title}`, [vehicles], "Pin", (form) => {
    const vehicle = text(form, "vehicle");
    return command(watch, { type: "pin_task", ...target, vehicle }, `Pinned to ${watch.live.nameOf(vehicle)}.`);
  });
}

/** By the name that their buttons carry. @type {Record<string, ((watch: Watch, street: Stretch) => Promise<void>) | undefined>} */
export const streetActions = {
  "close-street": (watch, street) => close(watch, { street }, titleOf(street)),
  "reopen-street": (watch, street) => command(watch, { type: "reopen_street", street }, `Reopened ${titleOf(street)}.`),
  "pin-street": (watch, street) => pin(watch, { street }, titleOf(street)),
  "unpin-street": (watch, street) => command(watch, { type: "unpin_task", street }, `Unpinned ${titleOf(street)}.`),
  async "cancel-street"(watch, street) {
    const body = { type: "cancel_task", street };
    return ask(`Cancel the work on ${titleOf(street)}?`, await consequences(watch, body), "Cancel work", () =>
      command(watch, body, `Cancelled the work on ${titleOf(street)}.`),
    );
  },
  "add-street": (watch, street) =>
    ask(
      `Add work on ${titleOf(street)}?`,
      [quiet("Pieces that are done already are served again, and their record starts afresh.")],
      "Add work",
      () => command(watch, { type: "add_task", street }, `Added work on ${titleOf(street)}.`),
    ),
};
