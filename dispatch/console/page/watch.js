// Keeps one shift up to date: a snapshot to start with, then long polls of its journal.

/** @import {Changes, JournalPage, Network, Opening, Position, Shift} from "./types.js" */
import { get, pause, shiftPath } from "./api.js";
import { Clock } from "./clock.js";
import { followDevices } from "./devices.js";
import { Journal } from "./journal.js";
import { followPositions } from "./positions.js";
import { State } from "./state.js";
import { Streets } from "./streets.js";

const pageSize = 1000;
/** Gathers a busy shift's entries into a few answers a second. */
const breath = 150;
const summaryEvery = 1000;

export class Watch {
  journal = new Journal((id) => this.live.nameOf(id));
  /** By vehicle. @type {Map<string, Position>} */
  positions = new Map();
  /** @type {import("./devices.js").UnknownDevice[]} */
  unknownDevices = [];
  /** Whether other shifts are running on its network. */
  othersRunning = false;

  /** @param {string} id @param {AbortSignal} signal */
  static async open(id, signal) {
    const path = shiftPath(id);
    /** @type {[Shift, Network, {entry: number, changes: Changes}, {opening: Opening}]} */
    const [shift, network, snapshot, { opening }] = await Promise.all([
      get(path, signal),
      get(`${path}/network?layout=true`, signal),
      get(`${path}/state`, signal),
      get(`${path}/journal?limit=1`, signal),
    ]);
    const watch = new Watch(shift, new Streets(network), opening);
    watch.live.apply(snapshot.entry, snapshot.changes);
    return watch;
  }

  /** @param {Shift} shift @param {Streets} streets @param {Opening} opening */
  constructor(shift, streets, opening) {
    this.shift = shift;
    this.streets = streets;
    this.unit = streets.network.cost_unit;
    this.opening = opening;
    this.clock = new Clock(streets.network, opening.terms?.starts_at, opening.terms?.ends_at);
    this.live = new State(streets, opening);
    /** What is shown: the live state, or an earlier one. */
    this.state = this.live;
  }

  /** Whether the shift is over and all its journal read. */
  get complete() {
    return this.live.finished && this.journal.changes.length >= this.live.entry;
  }

  /** Whether the latest state is shown, which alone the shift's forecast and unserved work describe. */
  get current() {
    return this.state === this.live;
  }

  /** Shows the shift as it stood at an entry. @param {number} entry */
  seek(entry) {
    if (entry >= this.live.entry) {
      this.state = this.live;
      return;
    }
    if (this.current || entry < this.state.entry) this.state = new State(this.streets, this.opening);
    for (let i = this.state.entry; i < entry; i++) this.state.apply(i + 1, this.journal.changes[i]);
  }

  /**
   * Follows the shift until the signal, and throws at the first failure. The caller then opens it
   * afresh, as a store that failed over may have lost entries that were read here. A finished shift is followed
   * too, since it may be corrected, resumed or deleted.
   * @param {AbortSignal} signal @param {() => void} changed
   */
  async follow(signal, changed) {
    await Promise.all([
      this.#readJournal(signal, changed),
      this.#readSummaries(signal, changed),
      followPositions(this, signal, changed),
      followDevices(this, signal, changed),
    ]);
  }

  /** @param {AbortSignal} signal @param {() => void} changed */
  async #readJournal(signal, changed) {
    for (;;) {
      const after = this.journal.changes.length;
      /** @type {JournalPage} */
      const page = await get(`${shiftPath(this.shift.id)}/journal?after=${after}&limit=${pageSize}&wait=20s`, signal);
      for (const entry of page.entries ?? []) {
        this.journal.add(entry);
        if (entry.version > this.live.entry) this.live.apply(entry.version, entry.changes);
      }
      // A running shift has no slider with which to leave a replay.
      if (!this.live.finished) this.state = this.live;
      changed();
      if (this.journal.changes.length >= this.live.entry) await pause(breath);
    }
  }

  /** @param {AbortSignal} signal @param {() => void} changed */
  async #readSummaries(signal, changed) {
    let read = performance.now();
    for (;;) {
      await pause(summaryEvery);
      signal.throwIfAborted();
      const seen = this.live.entry;
      if (seen === this.shift.entries && performance.now() - read < 10 * summaryEvery) continue;
      /** @type {Shift} */
      const shift = await get(shiftPath(this.shift.id), signal);
      if (shift.entries < seen) throw new Error("The journal has become shorter.");
      this.shift = shift;
      read = performance.now();
      changed();
    }
  }
}
