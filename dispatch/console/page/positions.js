// Where the vehicles that send GPS fixes are. The journal holds no fixes, so they are read apart from it.

/** @import {Point, Position, VehicleState} from "./types.js" */
/** @import {Watch} from "./watch.js" */
import { get, pause, shiftPath } from "./api.js";
import { el, quiet } from "./dom.js";
import { number } from "./format.js";

/** Milliseconds between reads, and between those of a shift that has no positions so far. */
const [readEvery, lookEvery] = [1000, 3000];

/** Keeps a shift's positions up to date until the signal. @param {Watch} watch @param {AbortSignal} signal @param {() => void} changed */
export async function followPositions(watch, signal, changed) {
  while (watch.clock.start && !signal.aborted) {
    /** @type {{positions: (Position & {vehicle: string})[]} | undefined} */
    let list = { positions: [] };
    // Positions need NATS and the journal does not, so a failure here leaves the rest of the page working.
    if (!watch.live.finished) list = await get(`${shiftPath(watch.shift.id)}/positions`, signal).catch(() => undefined);
    const had = watch.positions.size;
    watch.positions = new Map(list?.positions.map((position) => [position.vehicle, position]));
    if (had + watch.positions.size > 0) changed();
    await pause(watch.positions.size > 0 ? readEvery : lookEvery);
  }
}

/** @param {Watch} watch @param {string} id */
export function positionOf(watch, id) {
  return watch.current ? watch.positions.get(id) : undefined;
}

/** A vehicle's place on the plane: its last fix, or else its last junction. @param {Watch} watch @param {VehicleState} vehicle @returns {Point} */
export function placeOf(watch, { id, node }) {
  const position = positionOf(watch, id);
  return position ? watch.streets.project([position.lon, position.lat]) : watch.streets.at(node);
}

/** @param {Watch} watch @param {VehicleState} vehicle */
export function positionFacts(watch, { id, node }) {
  const position = positionOf(watch, id);
  if (!position) return quiet(`Last reported from junction ${node}`);
  const { at, edge, offset = 0, off_route: offRoute } = position;
  const where = edge ? `${number(Math.round(offset))} m from ${watch.streets.nameOf(edge)}` : "off the map";
  const text = `Last seen at ${new Date(at).toLocaleTimeString("en-GB")}, ${where}`;
  return offRoute ? el("p", { class: "warn" }, `Off its route. ${text}`) : quiet(text);
}
