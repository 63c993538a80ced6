// The selected street or vehicle, and what an operator can do to it.

/** @import {Child} from "./dom.js" */
/** @import {Happening} from "./journal.js" */
/** @import {Street} from "./streets.js" */
/** @import {VehicleState} from "./types.js" */
/** @import {Watch} from "./watch.js" */
/** @import {Chosen} from "./whole-street.js" */
/** @typedef {{street?: string, whole?: Chosen, vehicle?: string, decision?: Happening}} Selection */
import { button, byId, el, patch, quiet } from "./dom.js";
import { driverLinkButton } from "./driver-link.js";
import { activityText, cost, number, words } from "./format.js";
import { streetLink } from "./lists.js";
import { positionFacts } from "./positions.js";
import { recordFacts } from "./record.js";
import { limitsText, sizeText } from "./sizes.js";
import { nextStreet, onDuty, unfinished } from "./state.js";
import { pieceList, untilText, wholeStreetFacts } from "./whole-street.js";

/** @param {...Child} buttons */
function controls(...buttons) {
  return el("div", { class: "row" }, ...buttons);
}

/** @param {Watch} watch @param {string} id @param {string} side @param {boolean} operate @returns {Child[]} */
function taskFacts(watch, id, side, operate) {
  const { state, shift, clock, current, streets } = watch;
  const inShift = state.tasks.has(id);
  const task = state.tasks.get(id) ?? { id, status: streets.byId.get(id)?.edge.required ? "outside" : "none" };
  const open = unfinished(task);
  const pinned = task.status === "pinned" || task.pinned;
  const unserved = current && shift.unserved?.find((left) => left.task === id);
  const standing = [
    side + words(task.status),
    open && task.vehicle && ` to ${state.nameOf(task.vehicle)}`,
    task.status === "assigned" && pinned && ", pinned",
    task.ended && ` at ${clock.exact(task.ended)}`,
    task.priority && `, class ${task.priority}`,
    task.carried_over && `, carried over from ${watch.opening.terms?.carry_over_from}`,
  ];
  const amounts = [
    `Expected demand ${number(task.demand ?? 0)}`,
    task.served && `, served ${number(task.served)}${task.estimated ? " (estimated)" : ""}`,
    task.served && open && `, about ${number(task.remaining ?? 0)} left`,
  ];
  return [
    el("p", {}, standing.filter(Boolean).join("")),
    inShift && quiet(amounts.filter(Boolean).join("")),
    unserved && task.status !== "left" && el("p", { class: "warn" }, `Unserved: ${words(unserved.reason).toLowerCase()}`),
    operate &&
      controls(
        state.givesWork && !open && button("add-task", id, "Add work"),
        state.givesWork && task.status === "left" && button("retry", id, "Try again"),
        state.givesWork && open && (pinned ? button("unpin", id, "Unpin") : button("pin", id, "Pin to a vehicle")),
        !state.finished && open && button("cancel", id, "Cancel task"),
        inShift && button("correct", id, "Correct record"),
      ),
  ];
}

/** @param {Watch} watch @param {Street} street @param {boolean} operate @returns {Child[]} */
function streetFacts(watch, { edge, name, tasks }, operate) {
  const closed = watch.state.closed.has(edge.id);
  const [limits, accessLimits] = [limitsText(edge), limitsText(edge.except_for_access)];
  const sides = tasks.length > 1 ? ["Near side: ", "Far side: "] : [""];
  return [
    el("h2", {}, name),
    quiet(
      `Street ${edge.id}, ${edge.district ? `district ${edge.district}, ` : ""}${edge.one_way ? "one way, " : ""}${cost(edge.cost, watch.unit)} to drive`,
    ),
    limits && quiet(`Limits: ${limits}`),
    accessLimits && quiet(`Limits except for access: ${accessLimits}`),
    closed && el("p", { class: "bad" }, `Closed to traffic${untilText(watch, [edge.id])}`),
    ...tasks.flatMap((id, i) => taskFacts(watch, id, sides[i], operate)),
    operate &&
      !watch.state.finished &&
      controls(
        closed ? button("reopen", edge.id, "Reopen this piece") : button("close", edge.id, "Close this piece"),
        closed && watch.othersRunning && button("close-elsewhere", edge.id, "Close in other shifts"),
      ),
  ];
}

/** @param {Watch} watch @param {VehicleState} vehicle */
function breakFacts({ clock, unit }, vehicle) {
  const planned = vehicle.joins?.break;
  if (!planned) return undefined;
  const due = `due between ${clock.rough(planned.earliest ?? 0)} and ${clock.rough(planned.latest)}`;
  const length = clock.start
    ? `${number((planned.length * clock.millisecondsPerCost) / 60_000)} min`
    : cost(planned.length, unit);
  return quiet(`Planned break of ${length}: ${vehicle.break ?? due}`);
}

/** @param {Watch} watch @param {VehicleState} vehicle @param {boolean} operate @returns {Child[]} */
function vehicleFacts(watch, vehicle, operate) {
  const capacity = vehicle.joins?.capacity ?? watch.streets.network.capacity;
  const size = sizeText(vehicle.joins);
  const street = nextStreet(vehicle);
  return [
    el("h2", {}, vehicle.joins?.name ?? `Vehicle ${vehicle.id}`),
    el("p", {}, `${activityText(vehicle, watch)} `, street && streetLink(watch, street)),
    vehicle.silent && el("p", { class: "bad" }, "Silent: it should have reported by now"),
    quiet(`Capacity left: ${number(vehicle.remaining_capacity)} of ${number(capacity)}`),
    breakFacts(watch, vehicle),
    vehicle.joins?.name && quiet(`Id: ${vehicle.id}`),
    vehicle.joins?.device && quiet(`Tracker: ${vehicle.joins.device}`),
    size && quiet(`Size: ${size}`),
    positionFacts(watch, vehicle),
    quiet(`Streets in its path: ${vehicle.path?.length ?? 0}`),
    operate &&
      onDuty(vehicle) &&
      !watch.state.finished &&
      controls(driverLinkButton(watch, vehicle.id), button("remove", vehicle.id, "Take out of service")),
    operate && !onDuty(vehicle) && watch.state.givesWork && controls(button("bring-back", vehicle.id, "Bring back")),
  ];
}

/** @param {Watch} watch @param {Street} street */
function streetLinks({ streets }, { edge }) {
  const hasMore = edge.name && streets.all.some((other) => other.edge.name === edge.name && other.edge !== edge);
  return controls(hasMore && button("whole", edge.id, "Select the whole street"), button("history", edge.id, "Was it done?"));
}

/** @param {Watch} watch @param {Selection} selection @param {boolean} operate @param {(from: string, to: string) => void} narrow */
export function showDetails(watch, selection, operate, narrow) {
  const street = watch.streets.byId.get(selection.street ?? "");
  const vehicle = watch.state.vehicles.get(selection.vehicle ?? "");
  const { whole } = selection;
  byId("details").hidden = !street && !vehicle && !whole;
  byId("details").classList.toggle("whole", Boolean(whole));
  if (whole) {
    const history = controls(button("history", whole.street.edges[0], "Was it done?"));
    patch(byId("record"), [history, el("h3", {}, "Its pieces, from one end"), ...pieceList(watch, whole)]);
    return patch(byId("facts"), wholeStreetFacts(watch, whole, operate, narrow));
  }
  patch(byId("record"), street ? [streetLinks(watch, street), ...street.tasks.flatMap((task) => recordFacts(watch, task))] : []);
  patch(byId("facts"), street ? streetFacts(watch, street, operate) : vehicle ? vehicleFacts(watch, vehicle, operate) : []);
}
