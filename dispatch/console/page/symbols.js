// How things look on the map, and its legend. No two differ by colour alone.

/** @import {Look} from "./state.js" */
/** @import {Point} from "./types.js" */
/** @typedef {{colour: string, width: number, dash: number[]}} Stroke */
/** @typedef {CanvasRenderingContext2D} Pen */
import { byId, el } from "./dom.js";
import { words } from "./format.js";

export const ground = "#10151c";
export const ink = "#eef3f8";
export const font = '11px system-ui, "Liberation Sans", sans-serif';

/** In the order of drawing. @type {Map<Look, Stroke>} */
export const looks = new Map([
  ["none", { colour: "#566273", width: 1, dash: [] }],
  ["outside", { colour: "#566273", width: 1.6, dash: [6, 4] }],
  ["estimated", { colour: "#8aa85a", width: 1.6, dash: [7, 2, 2, 2] }],
  ["done", { colour: "#4a9c7c", width: 1.6, dash: [2, 2.5] }],
  ["waiting", { colour: "#6394c4", width: 2.2, dash: [] }],
  ["carried", { colour: "#7fe0ea", width: 3.8, dash: [] }],
  ["skipped", { colour: "#ff9f4a", width: 3, dash: [] }],
  ["left", { colour: "#ff6fb1", width: 3, dash: [] }],
  ["part", { colour: "#d9a0f0", width: 4.5, dash: [6, 3] }],
  ["assigned", { colour: "#f4c15d", width: 5.5, dash: [] }],
  ["closed", { colour: "#ff8577", width: 3, dash: [] }],
]);

/** @type {Stroke} */
export const pathStroke = { colour: "#f3e3bd", width: 1.5, dash: [7, 4] };

/** Sizes a canvas for the screen, clears it, and draws in CSS pixels. @param {HTMLCanvasElement} canvas @param {number} width @param {number} height */
export function penOf(canvas, width, height) {
  const [across, down] = [width, height].map((side) => Math.round(side * devicePixelRatio));
  if (canvas.width !== across || canvas.height !== down) Object.assign(canvas, { width: across, height: down });
  Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  const pen = canvas.getContext("2d");
  if (!pen) throw new Error("This browser cannot draw the map.");
  pen.reset();
  pen.scale(devicePixelRatio, devicePixelRatio);
  return Object.assign(pen, { font, lineJoin: "bevel", textBaseline: "middle" });
}

/** @param {Pen} pen @param {Stroke} stroke @param {number} size One pixel of the stroke, in the pen's units. */
export function setStroke(pen, { colour, width, dash }, size = 1) {
  pen.strokeStyle = colour;
  pen.lineWidth = width * size;
  pen.setLineDash(dash.map((length) => length * size));
}

/** @param {CanvasPath} path @param {Point[]} line */
export function trace(path, line) {
  path.moveTo(...line[0]);
  for (let i = 1; i < line.length; i++) path.lineTo(...line[i]);
}

/** @param {string} label @param {string} colour @param {string} outline An SVG path. */
function symbol(label, colour, outline) {
  return { label, colour, path: new Path2D(outline) };
}

export const symbols = {
  closed: symbol("Closed", "#ff8577", "M-7-4L-4-7L0-3L4-7L7-4L3 0L7 4L4 7L0 3L-4 7L-7 4L-3 0Z"),
  skipped: symbol("Skipped", "#ff9f4a", "M-7-6L0 0L-7 6ZM0-6L7 0L0 6Z"),
  left: symbol(words("left"), "#ff6fb1", "M0-7A7 7 0 0 1 0 7A7 7 0 0 1 0-7ZM-5-1.5V1.5H5V-1.5Z"),
  site: symbol("Refill site", "#6fc7a1", "M-7-7H7V7H-7ZM-3-3V3H3V-3Z"),
  depot: symbol("Depot", ink, "M0-8L8-1H6V7H-6V-1H-8Z"),
  failure: symbol("Route failure", "#ff8577", "M0-8L8 6H-8Z"),
  handover: symbol("Hand-over", "#d9a0f0", "M0-8L7 0L0 8L-7 0Z"),
  pinned: symbol("Pinned", "#f4c15d", "M-1 5V-9H9L6-5L9-1H1V5Z"),
  on_break: symbol(words("on_break"), ink, "M-6-7H-1.5V7H-6ZM1.5-7H6V7H1.5Z"),
};

/** @param {Pen} pen @param {keyof typeof symbols} name @param {Point} at */
export function drawSymbol(pen, name, at) {
  pen.save();
  pen.translate(...at);
  setStroke(pen, { colour: ground, width: 3.5, dash: [] });
  pen.stroke(symbols[name].path);
  pen.fillStyle = symbols[name].colour;
  pen.fill(symbols[name].path);
  pen.restore();
}

/** A disc that fills as the vehicle does. @param {Pen} pen @param {Point} at @param {number} load */
export function drawVehicle(pen, [x, y], load, colour = ink) {
  setStroke(pen, { colour, width: 1.8, dash: [] });
  pen.beginPath();
  pen.arc(x, y, 7, 0, 2 * Math.PI);
  pen.fillStyle = ground;
  pen.fill();
  pen.stroke();
  pen.beginPath();
  pen.moveTo(x, y);
  pen.arc(x, y, 4.8, -Math.PI / 2, (2 * load - 0.5) * Math.PI);
  pen.fillStyle = colour;
  pen.fill();
}

/** Text that stays legible over streets. @param {Pen} pen @param {string} text @param {Point} at */
export function drawLabel(pen, text, at, colour = ink) {
  setStroke(pen, { colour: ground, width: 4, dash: [] });
  pen.strokeText(text, ...at);
  pen.fillStyle = colour;
  pen.fillText(text, ...at);
}

export function showLegend() {
  /** @param {string} label */
  const item = (label) => {
    const canvas = document.createElement("canvas");
    byId("legend").append(el("li", {}, canvas, label));
    return penOf(canvas, 18, 18);
  };
  /** @param {string} label @param {Stroke} stroke */
  const line = (label, stroke) => {
    const pen = item(label);
    setStroke(pen, stroke);
    pen.stroke(new Path2D("M0 9H18"));
  };
  for (const [look, stroke] of looks) if (!(look in symbols)) line(words(look), stroke);
  for (const [name, { label }] of Object.entries(symbols))
    drawSymbol(item(label), /** @type {keyof typeof symbols} */ (name), [9, 9]);
  drawVehicle(item("Load"), [9, 9], 0.65);
  line("Path", pathStroke);
}
