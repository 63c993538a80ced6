// A service worker that answers with the copy of the page's files when the dispatcher cannot be reached.

/** @typedef {Event & {request: Request, respondWith: (response: Promise<Response>) => void}} FetchEvent */

/** In milliseconds: how long to wait for the dispatcher, and how long to use the copy once it has failed. */
const [patience, copyFor] = [4000, 10_000];
let failedAt = -Infinity;

/** @param {Request} request */
async function answer(request) {
  const copy = await caches.match(request, { ignoreSearch: true, ignoreVary: true });
  if (!copy) return fetch(request);
  if (performance.now() - failedAt < copyFor) return copy;
  const late = new Promise((resolve) => setTimeout(resolve, patience));
  const fresh = await Promise.race([fetch(request).catch(() => undefined), late]);
  if (fresh instanceof Response && fresh.ok) return fresh;
  failedAt = performance.now();
  return copy;
}

addEventListener("fetch", (event) => {
  const fetching = /** @type {FetchEvent} */ (event);
  const { origin, pathname } = new URL(fetching.request.url);
  if (origin === location.origin && /\/driver$|\/console\/.*\.(js|css|svg)$/.test(pathname)) {
    fetching.respondWith(answer(fetching.request));
  }
});
