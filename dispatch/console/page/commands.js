// Giving a shift a command, and saying first what work it would strand.

/** @import {Child} from "./dom.js" */
/** @import {Command} from "./types.js" */
/** @import {Preview} from "./week-types.js" */
/** @import {Watch} from "./watch.js" */
import { send, shiftPath } from "./api.js";
import { el, notify, quiet } from "./dom.js";
import { count, number } from "./format.js";
import { byName } from "./whole-street.js";

const maxNamed = 8;

/** @param {string} shift @param {Command} body */
export function sendCommand(shift, body) {
  return send("POST", `${shiftPath(shift)}/commands`, body);
}

/** @param {Watch} watch @param {Command} body @param {string} done */
export async function command(watch, body, done) {
  await sendCommand(watch.shift.id, body);
  notify(done);
}

/** Tries a command on a copy of a shift. @param {string} shift @param {Command} body @returns {Promise<Preview>} */
export function preview(shift, body) {
  return send("POST", `${shiftPath(shift)}/commands/preview`, body);
}

/** Says what a command would cost. @param {Watch} watch @param {Command} body @returns {Promise<Child[]>} */
export async function consequences(watch, body) {
  const { stranded, cancelled = [], stopped = [] } = await preview(watch.shift.id, body);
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
