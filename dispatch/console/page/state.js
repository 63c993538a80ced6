// A shift at one entry of its journal, built by applying changes as the dispatcher does.

/** @import {Books, Changes, Opening, TaskRecord, TaskState, Terms, VehicleState} from "./types.js" */
/** @import {Street, Streets} from "./streets.js" */
/** @typedef {"none" | "outside" | "done" | "estimated" | "waiting" | "carried" | "skipped" | "left" | "part" | "assigned" | "closed"} Look */

/** @param {TaskState} task */
export function unfinished(task) {
  return task.status === "waiting" || task.status === "pinned" || task.status === "assigned" || task.status === "left";
}

/** @param {VehicleState} vehicle */
export function onDuty(vehicle) {
  return vehicle.activity !== "removed" && vehicle.activity !== "finished";
}

/** @param {VehicleState} vehicle */
export function driving({ activity }) {
  return activity === "serving" || activity === "refilling" || activity === "stopping";
}

/** The street that a vehicle is to serve next. One that sends fixes holds a run of them, and names none. @param {VehicleState} vehicle */
export function nextStreet({ task, path }) {
  return task ?? path?.find(({ serve }) => serve)?.edge;
}

/** The tasks that a shift opens with, chosen as the dispatcher chooses them. @param {Streets} streets @param {Terms} terms */
function openingTasks(streets, terms) {
  const [districts, named] = [new Set(terms.districts), new Set(terms.tasks)];
  const whole = districts.size + named.size === 0 && !terms.carry_over_from;
  /** @type {Map<string, TaskState>} */
  const opening = new Map();
  for (const { edge, tasks } of streets.all) {
    const chosen = edge.required && (whole || districts.has(edge.district ?? ""));
    const demand = (edge.demand ?? 0) / tasks.length;
    for (const id of tasks) {
      if (chosen || named.has(id)) opening.set(id, { id, status: "waiting", priority: edge.priority, demand, remaining: demand });
    }
  }
  for (const { task: id, priority, demand = 0 } of terms.carried_over ?? []) {
    const own = opening.get(id);
    const larger = own && (own.demand ?? 0) >= demand ? own : { id, status: "waiting", priority, demand, remaining: demand };
    opening.set(id, { ...larger, carried_over: true });
  }
  return opening;
}

export class State {
  entry = 0;
  finished = false;
  /** @type {Books} */
  books = {};
  /** @type {Map<string, VehicleState>} */
  vehicles = new Map();
  /** @type {Map<string, TaskRecord>} */
  records = new Map();
  /** @type {Set<string>} */
  closed = new Set();

  /** A newly opened shift. @param {Streets} streets @param {Opening} opening */
  constructor(streets, { vehicles: fleet, terms = {} }) {
    this.streets = streets;
    this.tasks = openingTasks(streets, terms);
    const { depot, capacity } = streets.network;
    for (const joins of fleet) {
      const { id, start = depot, capacity: room = capacity } = joins;
      this.vehicles.set(id, { id, joins, activity: "expected", node: start, remaining_capacity: room });
    }
  }

  /** @param {number} entry @param {Changes} changes */
  apply(entry, changes) {
    for (const vehicle of changes.vehicles ?? []) {
      this.vehicles.set(vehicle.id, { ...vehicle, joins: vehicle.joins ?? this.vehicles.get(vehicle.id)?.joins });
    }
    for (const task of changes.tasks ?? []) this.tasks.set(task.id, task);
    for (const record of changes.records ?? []) this.records.set(record.task, record);
    for (const edge of changes.closed ?? []) this.closed.add(edge);
    for (const edge of changes.reopened ?? []) this.closed.delete(edge);
    this.books = changes.books;
    this.finished = changes.finished ?? false;
    this.entry = entry;
  }

  get givesWork() {
    return !this.finished && !this.books.ending;
  }

  /** What people call a vehicle. @param {string} id */
  nameOf(id) {
    return this.vehicles.get(id)?.joins?.name ?? id;
  }

  /** The share of its capacity that a vehicle has used. @param {VehicleState} vehicle */
  load(vehicle) {
    const capacity = vehicle.joins?.capacity ?? this.streets.network.capacity;
    return Math.max(0, Math.min(1, 1 - vehicle.remaining_capacity / capacity));
  }

  /** @param {Street} street @returns {Look} */
  look(street) {
    if (this.closed.has(street.edge.id)) return "closed";
    const all = street.tasks.flatMap((id) => this.tasks.get(id) ?? []);
    if (all.length === 0) return street.edge.required ? "outside" : "none";
    const [open, done] = [all.filter(unfinished), all.filter((task) => task.status === "done")];
    if (open.length === 0) return done.length === 0 ? "none" : done.some((task) => task.estimated) ? "estimated" : "done";
    if (open.some((task) => task.status === "assigned")) return "assigned";
    if (open.some((task) => task.status === "left")) return "left";
    if (open.some((task) => task.skips)) return "skipped";
    if (done.length > 0 || open.some((task) => task.served)) return "part";
    return open.some((task) => task.carried_over) ? "carried" : "waiting";
  }

  /** Tasks done and left, those left by priority class, and the share of the demand that is behind. */
  progress() {
    let [done, left, behind, ahead] = [0, 0, 0, 0];
    /** @type {Map<number, number>} */
    const classes = new Map();
    for (const task of this.tasks.values()) {
      if (task.status === "done") {
        done++;
        behind += task.demand ?? 0;
      } else if (unfinished(task)) {
        left++;
        ahead += task.remaining ?? 0;
        if (task.priority) classes.set(task.priority, (classes.get(task.priority) ?? 0) + 1);
      }
    }
    return { done, left, classes, share: behind > 0 ? behind / (behind + ahead) : done / (done + left || 1) };
  }
}
