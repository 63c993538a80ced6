// Distances and directions between places that are near each other.

/** @import {Point} from "../types.js" */

const metresInDegree = 111_320;
export const radiansInDegree = Math.PI / 180;

/** The metres east and north from one place to another. @param {Point} from @param {Point} to @returns {Point} */
export function offset(from, to) {
  return [(to[0] - from[0]) * metresInDegree * Math.cos(from[1] * radiansInDegree), (to[1] - from[1]) * metresInDegree];
}

/** The inverse of offset. @param {Point} from @param {Point} metres @returns {Point} */
export function moved(from, [east, north]) {
  return [from[0] + east / (metresInDegree * Math.cos(from[1] * radiansInDegree)), from[1] + north / metresInDegree];
}

/** @param {Point} from @param {Point} to */
export function metresBetween(from, to) {
  return Math.hypot(...offset(from, to));
}

/** Degrees clockwise from north. @param {Point} from @param {Point} to */
export function bearing(from, to) {
  return Math.atan2(...offset(from, to)) / radiansInDegree;
}

/** @param {Point} from @param {Point} to @param {number} share @returns {Point} */
export function between(from, to, share) {
  return [from[0] + (to[0] - from[0]) * share, from[1] + (to[1] - from[1]) * share];
}
