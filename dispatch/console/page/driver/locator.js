// The phone's position.

/** @import {Fix} from "./types.js" */
import { distanceText } from "./phrases.js";
import { say } from "./words.js";

/** In milliseconds: the least time between fixes, when one is asked for, and when the driver is told of the lack. */
const [leastGap, askAfter, lostAfter] = [900, 8000, 25_000];
/** A fix that may be more metres out than this cannot tell one street from the next. */
const roughFrom = 100;

export class Locator {
  #denied = false;
  #heard = performance.now();
  /** @type {{timestamp: number, accuracy: number} | undefined} */
  #last;
  #watch = 0;
  #timer = 0;

  /** @param {(fix: Fix) => void} found */
  constructor(found) {
    this.found = found;
  }

  /** Starts or stops following the phone. @param {boolean} on */
  set running(on) {
    if (!isSecureContext || on === (this.#timer !== 0)) return;
    navigator.geolocation.clearWatch(this.#watch);
    clearInterval(this.#timer);
    this.#timer = 0;
    if (!on) return;
    this.#heard = performance.now();
    this.#listen();
    // Some phones go quiet while they stand, and a watch that was denied stays dead. A new one mends both.
    this.#timer = setInterval(() => performance.now() - this.#heard > askAfter && this.#listen(), askAfter);
  }

  /** What is wrong, in the driver's words, or "". */
  get trouble() {
    if (!isSecureContext) return say("notSecure");
    if (this.#timer === 0) return "";
    if (this.#denied) return say("positionDenied");
    if (performance.now() - this.#heard > (this.#last ? lostAfter : askAfter)) return say("noPosition");
    const accuracy = this.#last?.accuracy ?? 0;
    return accuracy > roughFrom ? say("roughPosition", { distance: distanceText(accuracy) }) : "";
  }

  #listen() {
    navigator.geolocation.clearWatch(this.#watch);
    this.#watch = navigator.geolocation.watchPosition(
      (position) => this.#take(position),
      (error) => {
        this.#denied = error.code === error.PERMISSION_DENIED;
      },
      { enableHighAccuracy: true, maximumAge: 0 },
    );
  }

  /** @param {GeolocationPosition} position */
  #take(position) {
    const { timestamp, coords } = position;
    this.#denied = false;
    this.#heard = performance.now();
    if (this.#last && Math.abs(timestamp - this.#last.timestamp) < leastGap) return;
    this.#last = { timestamp, accuracy: coords.accuracy };
    /** Phones give null, NaN or -1 for what they do not know. @param {number | null} value */
    const known = (value) => (value !== null && value >= 0 ? value : undefined);
    this.found({
      at: new Date(timestamp).toISOString(),
      lon: coords.longitude,
      lat: coords.latitude,
      speed: known(coords.speed),
      heading: (coords.speed ?? 1) < 1 ? undefined : known(coords.heading),
      accuracy: known(coords.accuracy),
    });
  }
}
