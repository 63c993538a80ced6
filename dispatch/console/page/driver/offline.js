// Keeps a copy of the page's files, so that it opens again with no signal. worker.js serves the copy.

/** @typedef {{createPolicy: (name: string, rules: {createScriptURL: () => string}) => {createScriptURL: (url: string) => string}}} TrustedTypes */

export async function keepPageOffline() {
  if (!("serviceWorker" in navigator)) return;
  const script = "console/driver/worker.js";
  // The page's security policy accepts a script's address only from a named source.
  const { trustedTypes } = /** @type {{trustedTypes?: TrustedTypes}} */ (window);
  const trusted = trustedTypes?.createPolicy("worker", { createScriptURL: () => script }).createScriptURL(script);
  const files = performance
    .getEntriesByType("resource")
    .flatMap(({ name }) => (/\/console\/.*\.(js|css|svg)$/.test(name) ? name : []));
  try {
    await navigator.serviceWorker.register(trusted ?? script, { scope: "driver" });
    // addAll stores every file or none, so the copy is never a mix of two releases.
    await (await caches.open("arcfleet.driver")).addAll([...new Set(["driver", ...files])]);
  } catch {
    // With no signal, the copy of an earlier visit stays.
  }
}
