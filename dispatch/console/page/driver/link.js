// The link that the driver scanned, and calls to the dispatcher with its token.

/** @typedef {{path: string, token: string}} Link path is the vehicle's, below /v1. */
import { Refusal } from "../api.js";

/** A request that takes longer is on a dead connection. */
const timeout = 15_000;

const given = new URLSearchParams(location.hash.slice(1));
const [shift, vehicle] = ["shift", "vehicle"].map((name) => given.get(name) ?? "");

export const vehicleId = vehicle;
export const watching = given.get("watch") === "true";
/** @type {Link | undefined} */
export const link =
  shift && vehicle
    ? { path: `shifts/${encodeURIComponent(shift)}/vehicles/${encodeURIComponent(vehicle)}`, token: given.get("token") ?? "" }
    : undefined;

/**
 * Throws a Refusal only if the dispatcher itself said no. An answer from a proxy or a hotspot's sign-in page counts
 * as no signal.
 * @template T @param {Link} to @param {string} route @param {object} [body] @returns {Promise<T>}
 */
export async function call({ path, token }, route, body) {
  const response = await fetch(`v1/${path}/${route}`, {
    method: body ? "POST" : "GET",
    body: body && JSON.stringify(body),
    headers: { "Content-Type": "application/json", ...(token && { Authorization: `Bearer ${token}` }) },
    cache: "no-store",
    signal: AbortSignal.timeout(timeout),
  });
  const answer = await response.json();
  if (response.ok) return answer;
  if (response.status >= 500 || response.status === 429 || response.status === 408 || !answer.detail) {
    throw new Error(`The dispatcher answered ${response.status}.`);
  }
  throw new Refusal(response.status, answer.detail);
}
