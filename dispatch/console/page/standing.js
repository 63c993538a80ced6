// What a running shift is waiting for, when its figures alone would look as if it had stalled.

/** @import {Child} from "./dom.js" */
/** @import {VehicleState} from "./types.js" */
/** @import {Watch} from "./watch.js" */
import { button, byId, el, patch } from "./dom.js";
import { number } from "./format.js";
import { streetLink } from "./lists.js";
import { driving, onDuty } from "./state.js";
import { byName } from "./whole-street.js";

const maxNamed = 4;

/** Links to the first few, and a count of the rest. @template T @param {T[]} items @param {(item: T) => HTMLElement} link @returns {Child[]} */
export function listed(items, link) {
  const named = items.slice(0, maxNamed).flatMap((item, i) => [i > 0 && ", ", link(item)]);
  return [...named, items.length > maxNamed && ` and ${number(items.length - maxNamed)} more`];
}

/** @param {VehicleState[]} vehicles */
function vehicleLinks(vehicles) {
  return vehicles.map(({ id, joins }) => button("vehicle", id, joins?.name ?? id, "link"));
}

/** @param {[links: HTMLElement[], until: string][]} causes */
function waitingFor(causes) {
  const clauses = causes.filter(([links]) => links.length > 0);
  if (clauses.length === 0) return [];
  const words = clauses.flatMap(([links, until], i) => [i > 0 && ", or ", "for ", ...listed(links, (link) => link), ` ${until}`]);
  return ["Waiting ", ...words, "."];
}

/** A planner holds vehicles in the street while tasks of a higher class wait for others.
 * @param {Watch} watch @param {HTMLElement[]} inTheStreet @returns {Child[]} */
function waitingForAClass({ state, shift, current }, inTheStreet) {
  if (inTheStreet.length === 0 || !current || !shift.forecast?.clear) return [];
  const cause = state.closed.size > 0 ? ", or a way home is open." : ".";
  return [
    "Standing by in the street: ",
    ...listed(inTheStreet, (link) => link),
    `, until others have begun the tasks of a higher class${cause}`,
  ];
}

/** @param {Watch} watch @returns {Child[]} */
function standing(watch) {
  const { state, streets } = watch;
  if (state.finished) return [];
  const vehicles = [...state.vehicles.values()];
  /** @param {(vehicle: VehicleState) => boolean} wanted */
  const those = (wanted) => vehicleLinks(vehicles.filter(wanted));
  /** @param {VehicleState} vehicle */
  const stranded = ({ activity, node, joins }) => activity === "standing_by" && node !== (joins?.end ?? streets.network.depot);
  const closures = byName(watch, [...state.closed]).map(({ id }) => streetLink(watch, id));
  if (state.books.ending) {
    const away = those((vehicle) => onDuty(vehicle) && vehicle.activity !== "released");
    const causes = waitingFor([
      [away, "to get home"],
      [vehicles.some(stranded) ? closures : [], "to reopen"],
    ]);
    return [el("strong", {}, "The shift is ending. "), "No more work is given out. ", ...causes];
  }
  if (vehicles.some(driving)) return waitingForAClass(watch, those(stranded));
  const causes = waitingFor([
    [closures, "to reopen"],
    [those(({ activity }) => activity === "expected"), "to sign on"],
    [those(({ activity }) => activity === "on_break"), "to come back from a break"],
    [those(({ activity }) => activity === "released"), "to report again"],
    [closures.length > 0 ? [] : those(stranded), "to report from a junction with a way home"],
    [vehicles.some(onDuty) ? [] : those(({ activity }) => activity === "removed"), "to be brought back"],
  ]);
  return [el("strong", {}, state.books.resuming ? "The shift was resumed. " : "No vehicle is working. "), ...causes];
}

/** @param {Watch} watch */
export function showStanding(watch) {
  patch(byId("standing"), standing(watch));
}
