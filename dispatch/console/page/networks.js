// The stored networks, as several forms need them.

/** @import {Network} from "./types.js" */
import { get } from "./api.js";

/** @param {string} id */
export function networkPath(id) {
  return `networks/${encodeURIComponent(id)}`;
}

export async function networkIds() {
  /** @type {{networks?: string[]}} */
  const { networks } = await get("networks");
  return networks ?? [];
}

/** The edges with work in each district, in order of name. @param {Network} network */
export function districtsOf({ edges }) {
  const districts = Map.groupBy(
    edges.filter((edge) => edge.required && edge.district),
    (edge) => edge.district ?? "",
  );
  return [...districts].sort(([a], [b]) => a.localeCompare(b, "en", { numeric: true }));
}
