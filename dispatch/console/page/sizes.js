// Vehicles' sizes, and streets' limits on them.

/** @import {Limits, Size} from "./types.js" */

export const measures = /** @type {const} */ ([
  { name: "weight", unit: "t" },
  { name: "height", unit: "m" },
  { name: "width", unit: "m" },
  { name: "length", unit: "m" },
]);

/** Such as "weight 26 t, height 3.6 m". It is empty if no measure is given. @param {Size} [size] */
export function sizeText(size = {}) {
  const given = measures.filter(({ name }) => size[name]);
  return given.map(({ name, unit }) => `${name} ${size[name]?.toLocaleString("en")} ${unit}`).join(", ");
}

/** @param {Limits} [limits] */
export function limitsText(limits = {}) {
  return sizeText(Object.fromEntries(measures.map(({ name }) => [name, limits[`max_${name}`]])));
}
