// A shift's journal as far as it has been read: its changes, its decisions, and what happened in words.

/** @import {Changes, Command, Entry, VehicleEvent} from "./types.js" */
/** @typedef {"routine" | "failure" | "handover" | "incident" | "operator"} Kind */
/**
 * @typedef {object} Told A street's name follows the text.
 * @property {Kind} kind
 * @property {string} text
 * @property {string} [street] A task or edge id.
 * @property {string} [reason] A driver's words, which follow the street's name.
 * @property {string} [decided] The vehicle that was given the street.
 */
/** @typedef {Told & {entry: number, time: number, serial: number}} Happening */
/** @typedef {{entry: number, time: number, index: number, corrected: boolean}} Booking When a task got the service at an index of its record. */
import { dayAndTime } from "./clock.js";
import { number } from "./format.js";

/** @param {VehicleEvent} event @param {string} vehicle Its name. @param {Changes} changes @returns {Told | undefined} */
function tellEvent({ type, task, edge, completed, reason }, vehicle, changes) {
  switch (type) {
    case "route_failure":
      return { kind: "failure", text: `Route failure: ${vehicle} ran out on`, street: task };
    case "partial_serve":
      return { kind: "routine", text: `${vehicle}, in passing, served ${completed ? "all" : "part"} of`, street: task };
    case "edge_failure":
      return { kind: "incident", text: `${vehicle} met a closure at`, street: edge };
    case "breakdown":
      return { kind: "incident", text: `${vehicle} broke down` };
    case "task_skipped":
      return { kind: "incident", text: `${vehicle} skipped`, street: task, reason };
    case "break_start":
      return { kind: "routine", text: `${vehicle} began a break` };
    case "break_end":
      return { kind: "routine", text: `${vehicle} ended its break` };
    case "refilled":
      return { kind: "routine", text: `${vehicle} tipped or reloaded` };
    default: {
      const remains = changes.tasks?.some(({ id, status }) => id === task && status !== "done" && status !== "cancelled");
      return task ? { kind: "routine", text: `${vehicle} ${remains ? "left work on" : "finished"}`, street: task } : undefined;
    }
  }
}

/** @param {Command} command @param {string} vehicle Its name. @param {string[]} edges Those of its street. @returns {Told | undefined} */
function tellCommand({ type, task, edge, joins, done, force, until }, vehicle, edges = []) {
  if (type === "offer_work") return undefined;
  /** @type {Record<string, string>} */
  const texts = {
    close_street: until ? `Closed until ${dayAndTime(new Date(until))}:` : "Closed",
    reopen_street: "Reopened",
    add_task: "Work added on",
    cancel_task: "Work cancelled on",
    pin_task: `Pinned to ${vehicle}:`,
    unpin_task: "Unpinned",
    add_vehicle: `${joins?.name ?? joins?.id} joined the fleet`,
    remove_vehicle: `${vehicle} was taken out`,
    flag_vehicle: `${vehicle} has gone silent`,
    release_vehicle: `${vehicle} is silent, and its work was released`,
    end_shift: force ? "The shift was told to end at once" : "The shift was told to end",
    set_device: `The tracker of ${vehicle} was changed`,
    resume_shift: "The shift was resumed",
    correct_service: done === false ? "Recorded as still to do:" : "Recorded as served:",
  };
  const pieces = edges.length > 1 ? ` ${number(edges.length)} pieces of` : "";
  const silence = type === "flag_vehicle" || type === "release_vehicle";
  return { kind: silence ? "incident" : "operator", text: (texts[type] ?? type) + pieces, street: task ?? edge ?? edges[0] };
}

/**
 * With a route ahead, these are the tasks added to it. The instruction names the next, which may have been held for a while.
 * @param {Changes} changes @param {string} vehicle @param {string} [task] The instruction's.
 */
function tasksGiven({ vehicles, tasks }, vehicle, task) {
  const ahead = vehicles?.find(({ id }) => id === vehicle)?.ahead;
  return ahead?.filter((held) => tasks?.some(({ id }) => id === held)) ?? (task ? [task] : []);
}

export class Journal {
  /** Those of entry n are at n - 1. @type {Changes[]} */
  changes = [];
  /** @type {Happening[]} */
  happenings = [];
  /** Who last held each task that is not yet done. @type {Map<string, string>} */
  #holders = new Map();
  /** A record says who served a task, and only the journal says when. @type {Map<string, Booking[]>} */
  #bookings = new Map();
  /** @type {Map<string, number>} */
  #serviceCounts = new Map();
  /** @type {Set<string>} */
  #left = new Set();

  /** @param {(vehicle: string) => string} nameOf */
  constructor(nameOf) {
    this.nameOf = nameOf;
  }

  /** @param {Entry} entry */
  add(entry) {
    const { event, command, policy, changes } = entry;
    const { nameOf } = this;
    this.changes.push(changes);
    // A buffered report is earlier than the shift's time.
    const time = event?.time ?? changes.books.time ?? 0;
    this.#book(entry, time);
    /** @param {Told | undefined} told */
    const tell = (told) => {
      if (told) this.happenings.push({ ...told, entry: entry.version, time, serial: this.happenings.length });
    };
    if (event && !(entry.repeated && event.task)) tell(tellEvent(event, nameOf(event.vehicle), changes));
    if (event?.weighed !== undefined)
      tell({ kind: "routine", text: `${nameOf(event.vehicle)}'s load weighed ${number(event.weighed)}` });
    if (changes.books.ending && !this.changes.at(-2)?.books.ending && command?.type !== "end_shift") {
      tell({ kind: "operator", text: "The shift reached its end time" });
    }
    if (command) tell(tellCommand(command, nameOf(command.vehicle ?? ""), entry.edges));
    if (policy) tell({ kind: "operator", text: `Policy switched to ${policy.name}` });
    for (const { id, status } of changes.tasks ?? []) {
      if (status !== "left") this.#left.delete(id);
      else if (!this.#left.has(id)) {
        this.#left.add(id);
        tell({ kind: "incident", text: "Left, after too many skips:", street: id });
      }
      if (status !== "done" && status !== "cancelled") continue;
      const holder = this.#holders.get(id);
      if (event && holder && holder !== event.vehicle) {
        tell({ kind: "handover", text: `Hand-over: ${nameOf(event.vehicle)} finished for ${nameOf(holder)} on`, street: id });
      }
      this.#holders.delete(id);
    }
    // Whoever is given a skipped task next has taken nothing over.
    if (event?.type === "task_skipped") this.#holders.delete(event.task ?? "");
    for (const { vehicle, action, task } of entry.instructions ?? []) {
      if (action === "refill") tell({ kind: "routine", text: `${nameOf(vehicle)} sent to refill or home` });
      if (action === "take_break") tell({ kind: "routine", text: `${nameOf(vehicle)} told to take its break` });
      if (action === "finish") tell({ kind: "routine", text: `${nameOf(vehicle)} ended its shift` });
      if (action !== "serve") continue;
      for (const street of tasksGiven(changes, vehicle, task)) {
        const holder = this.#holders.get(street) ?? vehicle;
        const decision = { street, decided: vehicle };
        if (holder === vehicle) tell({ ...decision, kind: "routine", text: `${nameOf(vehicle)} sent to` });
        else tell({ ...decision, kind: "handover", text: `Hand-over: ${nameOf(holder)} to ${nameOf(vehicle)} on` });
        this.#holders.set(street, vehicle);
      }
    }
    if (changes.finished && !this.changes.at(-2)?.finished) tell({ kind: "operator", text: "The shift ended" });
  }

  /** @param {Entry} entry @param {number} time */
  #book({ version, command, changes }, time) {
    for (const { task, services = [] } of changes.records ?? []) {
      const corrected = command?.type === "correct_service" && command.task === task;
      if (corrected || services.length > (this.#serviceCounts.get(task) ?? 0)) {
        const booking = { entry: version, time, index: services.length - 1, corrected };
        this.#bookings.set(task, [...(this.#bookings.get(task) ?? []), booking]);
      }
      this.#serviceCounts.set(task, services.length);
    }
  }

  /** When a task's services were booked or corrected up to an entry, oldest first. @param {string} task @param {number} entry */
  bookings(task, entry) {
    return (this.#bookings.get(task) ?? []).filter((booking) => booking.entry <= entry);
  }

  /** Happenings up to an entry, newest first. @param {number} entry @param {number} limit @param {(h: Happening) => unknown} wanted */
  latest(entry, limit, wanted) {
    const found = [];
    for (let i = this.happenings.length - 1; i >= 0 && found.length < limit; i--) {
      const happening = this.happenings[i];
      if (happening.entry <= entry && wanted(happening)) found.push(happening);
    }
    return found;
  }
}
