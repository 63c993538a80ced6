// Mouse, touch and keys on the map.

/** @import {Point} from "./types.js" */
/**
 * @typedef {object} Steerable
 * @property {Point} centre
 * @property {(dx: number, dy: number) => void} pan
 * @property {(factor: number, about?: Point) => void} zoom
 * @property {() => void} fit
 * @property {(point: Point, within: number) => void} pick
 */

const keyStep = 60;
/** A press that moves fewer pixels is a click. */
const slack = 5;

/** @param {HTMLElement} element @param {Steerable} map */
export function listen(element, map) {
  /** @type {Map<number, Point>} */
  const pointers = new Map();
  let travelled = 0;
  /** @param {MouseEvent} event @returns {Point} */
  const where = (event) => [event.offsetX, event.offsetY];

  element.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    element.setPointerCapture(event.pointerId);
    travelled = pointers.size > 0 ? slack : 0;
    pointers.set(event.pointerId, where(event));
  });
  element.addEventListener("pointermove", (event) => {
    const from = pointers.get(event.pointerId);
    if (!from) return;
    const to = where(event);
    const other = [...pointers.values()].find((point) => point !== from);
    pointers.set(event.pointerId, to);
    /** @param {Point} a @param {Point} b */
    const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
    travelled += apart(from, to);
    if (other) map.zoom(apart(to, other) / (apart(from, other) || 1), other);
    else if (travelled >= slack) map.pan(to[0] - from[0], to[1] - from[1]);
  });
  element.addEventListener("pointerup", (event) => {
    if (pointers.delete(event.pointerId) && travelled < slack) map.pick(where(event), 14);
  });
  element.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
  element.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      map.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), where(event));
    },
    { passive: false },
  );

  /** @type {Record<string, (() => void) | undefined>} */
  const keys = {
    ArrowLeft: () => map.pan(keyStep, 0),
    ArrowRight: () => map.pan(-keyStep, 0),
    ArrowUp: () => map.pan(0, keyStep),
    ArrowDown: () => map.pan(0, -keyStep),
    "+": () => map.zoom(1.5),
    "=": () => map.zoom(1.5),
    "-": () => map.zoom(1 / 1.5),
    0: () => map.fit(),
    Enter: () => map.pick(map.centre, Infinity),
  };
  element.addEventListener("keydown", (event) => {
    const act = keys[event.key];
    if (!act || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    act();
  });
}
