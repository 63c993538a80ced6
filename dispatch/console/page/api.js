// Calls to the dispatcher, with the user's token.

const tokenKey = "arcfleet.token";
// A read that takes longer is on a dead connection. It outlasts a long poll.
const readTimeout = 45_000;
// A browser reads a downloaded file some time after the click.
const keepFileFor = 60_000;

/** An answer that says no, as opposed to no answer. */
export class Refusal extends Error {
  /** @param {number} status @param {string} detail */
  constructor(status, detail) {
    super(detail);
    this.status = status;
  }
}

/** Keeps a token for this tab alone; "" forgets it. @param {string} token */
export function keepToken(token) {
  sessionStorage.setItem(tokenKey, token);
}

/** @param {string} path @param {RequestInit} request */
async function exchange(path, request) {
  const token = sessionStorage.getItem(tokenKey);
  const headers = new Headers(token ? { Authorization: `Bearer ${token}` } : {});
  const response = await fetch(`v1/${path}`, { ...request, headers, cache: "no-store" }).catch((cause) => {
    throw new Error("The dispatcher did not answer.", { cause });
  });
  if (response.ok) return response;
  /** @type {{detail?: string}} */
  const problem = await response.json().catch(() => ({}));
  throw new Refusal(response.status, problem.detail ?? `The dispatcher answered ${response.status}.`);
}

/** @template T @param {string} path @param {RequestInit} request @returns {Promise<T>} */
async function call(path, request) {
  const response = await exchange(path, request);
  return response.status === 204 ? /** @type {T} */ (undefined) : response.json();
}

/** Saves an answer as a file. A plain link could not carry the token. @param {string} path @param {string} name */
export async function download(path, name) {
  const href = URL.createObjectURL(await (await exchange(path, {})).blob());
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), keepFileFor);
}

/** @template T @param {string} path @param {AbortSignal} [signal] @returns {Promise<T>} */
export function get(path, signal, patience = readTimeout) {
  const timeout = AbortSignal.timeout(patience);
  return call(path, { signal: signal ? AbortSignal.any([signal, timeout]) : timeout });
}

/** @template T @param {"PUT" | "POST"} method @param {string} path @param {object} body @returns {Promise<T>} */
export function send(method, path, body) {
  return call(path, { method, body: body instanceof Blob ? body : JSON.stringify(body) });
}

/** @param {string} path @returns {Promise<void>} */
export function remove(path) {
  return call(path, { method: "DELETE" });
}

/** @param {string} id */
export function shiftPath(id) {
  return `shifts/${encodeURIComponent(id)}`;
}

/** @param {unknown} error */
export function explain(error) {
  return error instanceof Error ? error.message : String(error);
}

/** @param {number} milliseconds @returns {Promise<void>} */
export function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}
