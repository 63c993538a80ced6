// What an operator can do to a whole street.

/** @import {Stretch} from "./week-types.js" */
/** @import {Watch} from "./watch.js" */
import { close, closeElsewhere, reopen } from "./closures.js";
import { command, consequences } from "./commands.js";
import { ask, text } from "./dialog.js";
import { quiet } from "./dom.js";
import { choice } from "./fields.js";
import { onDuty } from "./state.js";
import { chooseStreet, reopensAt, titleOf } from "./whole-street.js";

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
  "reopen-street": (watch, street) => reopen(watch, { street }, titleOf(street)),
  async "close-street-elsewhere"(watch, street) {
    const { edges } = (await chooseStreet(watch, street.near ?? "", street.from, street.to)).street;
    return closeElsewhere(watch, { street }, titleOf(street), reopensAt(watch, edges));
  },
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
