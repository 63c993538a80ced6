// The other shifts that run on the same network. Each keeps its own closures, so a closure is given to each.

/** @import {Changes, Command, ShiftSummary} from "./types.js" */
/** @import {Stretch, WholeStreet} from "./week-types.js" */
/** @import {Watch} from "./watch.js" */
/** @typedef {{edge: string} | {street: Stretch}} Target */
/**
 * @typedef {object} OtherShift How a street stands in another shift.
 * @property {ShiftSummary} shift
 * @property {boolean} closed Some of it is closed there.
 * @property {boolean} open Some of it is open there.
 * @property {string} [fault] Why that is not known.
 */
import { explain, get, shiftPath } from "./api.js";
import { sendCommand } from "./commands.js";
import { el } from "./dom.js";

/** @param {Watch} watch @param {ShiftSummary[]} shifts */
export function runningBeside({ shift }, shifts) {
  return shifts.filter(({ id, network, status }) => id !== shift.id && network === shift.network && status !== "finished");
}

/** @param {Watch} watch @param {Target} target @returns {Promise<OtherShift[]>} */
export async function otherShifts(watch, target) {
  /** @type {{shifts?: ShiftSummary[]}} */
  const { shifts } = await get("shifts?limit=1000");
  return Promise.all(
    runningBeside(watch, shifts ?? []).map((shift) =>
      lookUp(watch, target, shift).catch((error) => ({ shift, closed: false, open: false, fault: explain(error) })),
    ),
  );
}

/** @param {Watch} watch @param {Target} target @param {ShiftSummary} shift @returns {Promise<OtherShift>} */
async function lookUp(watch, target, shift) {
  const { near = "", from = "", to = "" } = "edge" in target ? { near: target.edge } : target.street;
  /** @type {[{streets: WholeStreet[]}, {changes: Changes}]} */
  const [{ streets }, { changes }] = await Promise.all([
    get(`${shiftPath(shift.id)}/streets?${new URLSearchParams({ near, from, to })}`),
    get(`${shiftPath(shift.id)}/state`),
  ]);
  // If the map was replaced between the two openings, the same id may be another street.
  if (streets[0].name !== watch.streets.byId.get(near)?.edge.name) throw new Error("It opened with another map.");
  const edges = "edge" in target ? [target.edge] : streets[0].edges;
  const closed = edges.filter((edge) => changes.closed?.includes(edge)).length;
  return { shift, closed: closed > 0, open: closed < edges.length };
}

/** Warns of the shifts in which the street could not be found. @param {OtherShift[]} others */
export function faults(others) {
  return others.map(
    ({ shift, fault }) => fault && el("p", { class: "warn" }, `Check the street in ${shift.id} yourself. ${fault}`),
  );
}

/**
 * Gives a command to each shift that is ticked in the form, and returns their ids. One refusal does not stop the rest.
 * @param {OtherShift[]} others @param {FormData} form @param {(shift: ShiftSummary) => Command | undefined} commandFor
 */
export async function commandTicked(others, form, commandFor) {
  const [done, refusals] = /** @type {string[][]} */ ([[], []]);
  for (const { shift } of others) {
    const body = form.getAll("also").includes(shift.id) && commandFor(shift);
    if (!body) continue;
    await sendCommand(shift.id, body).then(
      () => done.push(shift.id),
      (error) => refusals.push(`Not done in ${shift.id}: ${explain(error)}`),
    );
  }
  if (refusals.length > 0) throw new Error(`${refusals.join(" ")} It is done in the other shifts.`);
  return done;
}
