// What is drawn over the streets at every frame: paths, sites, incidents, vehicles and the selection.

/** @import {Camera} from "./camera.js" */
/** @import {Selection} from "./details.js" */
/** @import {Point, VehicleState} from "./types.js" */
/** @import {Watch} from "./watch.js" */
/** @typedef {{symbol: "closed" | "skipped" | "left" | "pinned" | "failure" | "handover", at: Point, strength: number}} Mark */
import { placeOf, positionOf } from "./positions.js";
import { onDuty, unfinished } from "./state.js";
import { drawLabel, drawSymbol, drawVehicle, font, ink, pathStroke, penOf, setStroke, trace } from "./symbols.js";

/** In pixels. */
const markSpacing = 32;
const recentIncidents = 12;
/** More vehicles than this in a square of so many pixels are drawn small and without names, which would hide the map. */
const [crowdSize, crowdCell] = [4, 80];

/** Closures, skipped streets, pins, and the latest route failures and hand-overs, fainter with age. @param {Watch} watch */
export function marksOf({ state, streets, journal }) {
  /** @type {Mark[]} */
  const marks = [];
  /** @param {Mark["symbol"]} symbol @param {string} id */
  const mark = (symbol, id, strength = 1) => {
    const street = streets.byId.get(id);
    if (street) marks.unshift({ symbol, at: street.middle, strength });
  };
  for (const edge of state.closed) mark("closed", edge);
  for (const task of state.tasks.values()) {
    if (task.status === "pinned" || (task.pinned && unfinished(task))) mark("pinned", task.id);
    else if (task.skips && unfinished(task)) mark(task.status === "left" ? "left" : "skipped", task.id);
  }
  const incidents = journal.latest(state.entry, recentIncidents, ({ kind }) => kind === "failure" || kind === "handover");
  for (const [age, { kind, street = "" }] of incidents.entries()) {
    mark(kind === "failure" ? kind : "handover", street, 1 - (0.6 * age) / recentIncidents);
  }
  return marks;
}

/** @param {HTMLCanvasElement} canvas @param {Camera} camera @param {Watch} watch @param {Mark[]} marks @param {Selection} selection */
export function drawFleet(canvas, camera, watch, marks, selection) {
  const { state, streets } = watch;
  const pen = penOf(canvas, camera.width, camera.height);
  /** @param {string[]} ids */
  const strokeStreets = (ids) => {
    pen.beginPath();
    for (const id of ids) {
      const line = streets.byId.get(id)?.line.map((point) => camera.toScreen(point));
      if (line) trace(pen, line);
    }
    pen.stroke();
  };
  if (selection.street || selection.whole) {
    pen.lineCap = "round";
    setStroke(pen, { colour: "#ffffff55", width: 16, dash: [] });
    strokeStreets(selection.whole?.street.edges ?? [selection.street ?? ""]);
    pen.lineCap = "butt";
  }
  for (const { id, path = [] } of state.vehicles.values()) {
    setStroke(pen, pathStroke, id === selection.vehicle ? 2 : 1);
    strokeStreets(path.map((step) => step.edge));
  }
  // A whole street has a mark on each of its short pieces, which would hide it.
  const taken = new Set();
  for (const { symbol, at, strength } of marks) {
    const [x, y] = camera.toScreen(at);
    const cell = `${symbol} ${Math.floor(x / markSpacing)} ${Math.floor(y / markSpacing)}`;
    if (taken.has(cell)) continue;
    taken.add(cell);
    pen.globalAlpha = strength;
    // A hand-over often follows a route failure on the same street.
    drawSymbol(pen, symbol, [symbol === "handover" ? x + 9 : x, y]);
  }
  pen.globalAlpha = 1;
  for (const site of streets.sites) drawSymbol(pen, "site", camera.toScreen(streets.at(site)));
  const [depotX, depotY] = camera.toScreen(streets.at(streets.network.depot));
  drawSymbol(pen, "depot", [depotX, depotY - 15]);
  drawVehicles(pen, camera, watch, selection);
}

/** @param {CanvasRenderingContext2D} pen @param {Camera} camera @param {Watch} watch @param {Selection} selection */
function drawVehicles(pen, camera, watch, selection) {
  const { state } = watch;
  pen.font = `600 ${font}`;
  const shown = [...state.vehicles.values()].filter((vehicle) => onDuty(vehicle) || vehicle.id === selection.vehicle);
  /** Vehicles share a marker if they stand at one junction, or within a few pixels. @param {VehicleState} vehicle */
  const spotOf = (vehicle) =>
    positionOf(watch, vehicle.id)
      ? camera
          .toScreen(placeOf(watch, vehicle))
          .map((v) => Math.round(v / 12))
          .join()
      : vehicle.node;
  const markers = [...Map.groupBy(shown, spotOf).values()].map((group) => {
    const vehicle = group.find(({ id }) => id === selection.vehicle) ?? group[0];
    const others = group.length > 1 ? ` +${group.length - 1}` : "";
    const note = vehicle.silent ? " silent" : vehicle.activity === "on_break" ? " on a break" : "";
    const label = `${state.nameOf(vehicle.id)}${note || (positionOf(watch, vehicle.id)?.off_route ? " off its route" : "")}${others}`;
    return { vehicle, label, at: camera.toScreen(placeOf(watch, vehicle)), selected: vehicle.id === selection.vehicle };
  });
  markers.sort((a, b) => Number(a.selected) - Number(b.selected));
  /** @param {Point} at */
  const cellOf = ([x, y]) => `${Math.floor(x / crowdCell)} ${Math.floor(y / crowdCell)}`;
  const crowds = Map.groupBy(markers, ({ at }) => cellOf(at));
  for (const { vehicle, label, at, selected } of markers) {
    const [x, y] = at;
    if (selected) {
      pen.fillStyle = "#ffffff44";
      pen.beginPath();
      pen.arc(x, y, 15, 0, 2 * Math.PI);
      pen.fill();
    }
    const colour = vehicle.silent ? "#ff8577" : ink;
    const crowded = !selected && !vehicle.silent && (crowds.get(cellOf(at))?.length ?? 0) > crowdSize;
    pen.save();
    pen.translate(x, y);
    if (crowded) pen.scale(0.55, 0.55);
    if (vehicle.activity === "on_break") drawSymbol(pen, "on_break", [0, 0]);
    else drawVehicle(pen, [0, 0], state.load(vehicle), colour);
    if (!crowded) drawLabel(pen, label, [11, 0], colour);
    pen.restore();
  }
}
