// The streets around the vehicle, fetched as it moves. A phone never needs the whole network.

/** @import {Point} from "../types.js" */
/** @import {Link} from "./link.js" */
/** @import {NearbyStreet} from "./types.js" */
import { call } from "./link.js";
import { metresBetween } from "./plane.js";
import { recall, remember } from "./storage.js";

/** The dispatcher gives the streets within 1,500 m. They are fetched again after this many. */
const refreshAfter = 600;
const retryAfter = 10_000;

export class Nearby {
  streets = /** @type {NearbyStreet[] | null} */ (recall("streets")) ?? [];
  /** @type {Point | undefined} */
  #centre;
  keepsLeft = false;
  #askAfter = 0;

  /** @param {Link} link @param {() => void} changed */
  constructor(link, changed) {
    this.link = link;
    this.changed = changed;
  }

  /** @param {Point} at */
  async follow(at) {
    if (performance.now() < this.#askAfter || (this.#centre && metresBetween(this.#centre, at) < refreshAfter)) return;
    this.#askAfter = performance.now() + retryAfter;
    // The place is rounded to about 100 m, as a proxy may log the address.
    /** @type {{streets: NearbyStreet[], drives_on?: string} | undefined} */
    const answer = await call(this.link, `streets?lon=${at[0].toFixed(3)}&lat=${at[1].toFixed(3)}`).catch(() => undefined);
    if (!answer) return;
    [this.streets, this.#centre, this.keepsLeft] = [answer.streets, at, answer.drives_on === "left"];
    remember("streets", this.streets);
    this.changed();
  }
}
