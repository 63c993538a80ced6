// What the driver's map draws: streets, their names, the route and the vehicle.

/** @import {View} from "../background.js" */
/** @import {Pen} from "../symbols.js" */
/** @import {Point} from "../types.js" */
/** @import {Progress} from "./progress.js" */
/** @import {NearbyStreet} from "./types.js" */
import { trace } from "../symbols.js";

/** The metres of the route, before and after the next turn, that its arrow covers. */
const arrowReach = 22;

/** One of the page's colours, by day or by night. @param {string} name */
function colour(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}

/** @param {Pen} pen @param {Point[][]} lines @param {...[string, number]} strokes Colours and widths, lowest first. */
function stroke(pen, lines, ...strokes) {
  const path = new Path2D();
  for (const line of lines) if (line.length > 1) trace(path, line);
  for (const [name, lineWidth] of strokes) Object.assign(pen, { strokeStyle: colour(name), lineWidth }).stroke(path);
}

/** Returns the streets that are in view, in pixels. @param {Pen} pen @param {View} view @param {NearbyStreet[]} streets */
export function drawStreets(pen, view, streets) {
  const visible = streets
    .map(({ name, line }) => ({ name, line: line.map(view.toScreen) }))
    .filter(({ line }) =>
      [view.width, view.height].every((side, axis) => line.some((p) => p[axis] > -10) && line.some((p) => p[axis] < side + 10)),
    );
  stroke(
    pen,
    visible.map(({ line }) => line),
    ["kerb", 12],
    ["street", 9],
  );
  return visible;
}

/**
 * Writes each name once, clear of the others and of the vehicle.
 * @param {Pen} pen @param {View} view @param {NearbyStreet[]} visible @param {Point} vehicle
 */
export function drawStreetNames(pen, view, visible, vehicle) {
  const pieces = visible.flatMap(({ name, line }) =>
    line.slice(1).flatMap(([x, y], i) => {
      const [dx, dy] = [x - line[i][0], y - line[i][1]];
      return name ? { name, x: x - dx / 2, y: y - dy / 2, angle: Math.atan(dy / dx), length: Math.hypot(dx, dy) } : [];
    }),
  );
  Object.assign(pen, { font: "600 13px system-ui, sans-serif", textAlign: "center", lineWidth: 4 });
  Object.assign(pen, { fillStyle: colour("text"), strokeStyle: colour("ground") });
  const written = [{ name: "", x: vehicle[0], y: vehicle[1] }];
  for (const piece of pieces.sort((a, b) => b.length - a.length)) {
    const { name, x, y, angle } = piece;
    if (Math.min(x, y, view.width - x, view.height - y) < 40) continue;
    if (written.some((other) => other.name === name || Math.hypot(other.x - x, other.y - y) < 90)) continue;
    written.push(piece);
    pen.save();
    pen.translate(x, y);
    pen.rotate(angle);
    pen.strokeText(name, 0, -16);
    pen.fillText(name, 0, -16);
    pen.restore();
  }
}

/** Streets to serve are wider than those to drive, as well as of another colour. @param {Pen} pen @param {View} view @param {Progress} progress */
export function drawRoute(pen, view, progress) {
  /** @param {number} from @param {number} to */
  const part = (from, to) => progress.slice(Math.max(from, progress.along), Math.min(to, progress.length)).map(view.toScreen);
  const { steps } = progress.route;
  const served = steps.filter(({ serve }) => serve).map(({ n }) => part(progress.startOf(n), progress.startOf(n + 1)));
  stroke(pen, [part(0, Infinity)], ["drive", 7]);
  stroke(pen, served, ["serve", 13]);
  const next = progress.manoeuvres.at(1);
  const arrow = next ? part(progress.startOf(next.n) - arrowReach, progress.startOf(next.n) + arrowReach) : [];
  if (arrow.length < 2) return;
  const [[x0, y0], [x, y]] = arrow.slice(-2);
  /** @param {number} side @returns {Point} */
  const barb = (side) => {
    const angle = Math.atan2(y0 - y, x0 - x) + side * 0.65;
    return [x + 13 * Math.cos(angle), y + 13 * Math.sin(angle)];
  };
  stroke(pen, [arrow, [barb(-1), [x, y], barb(1)]], ["panel", 9], ["text", 5]);
}

/** @param {Pen} pen @param {Point} at */
export function drawVehicle(pen, at) {
  const outline = new Path2D("M0-19L15 16L0 8L-15 16Z");
  pen.save();
  pen.translate(...at);
  Object.assign(pen, { fillStyle: colour("drive"), strokeStyle: colour("panel"), lineWidth: 7 });
  pen.stroke(outline);
  pen.fill(outline);
  pen.restore();
}
