// Sends the outbox to the dispatcher, one request at a time, and hands on the routes that come back.

/** @import {Link} from "./link.js" */
/** @import {Outbox, Report} from "./outbox.js" */
/** @import {RouteAhead} from "./types.js" */
/** @typedef {{route: (route: RouteAhead) => void, rejected: (reason: string) => void, changed: () => void}} Listener */
import { Refusal } from "../api.js";
import { call } from "./link.js";

/** The statuses that refuse a link, as opposed to one report. */
const linkStatuses = [401, 403, 404];
/** Reports for another shift or vehicle whose link is refused are kept this long, in case it is scanned again. */
const keepRefusedFor = 7 * 24 * 3600 * 1000;

export class Connection {
  online = true;
  /** Why the dispatcher refuses the link. @type {Refusal | undefined} */
  refusal;
  /** The other links that it has refused. @type {Set<string>} */
  #refused = new Set();
  /** Why the last fixes were of no use, and for how many requests on end. @type {{reason?: string, times: number}} */
  #ignored = { times: 0 };
  #wake = () => {};

  /** @param {Link} link @param {Outbox} outbox @param {Listener} listener */
  constructor(link, outbox, listener) {
    this.link = link;
    this.outbox = outbox;
    this.listener = listener;
    addEventListener("online", () => this.hurry());
  }

  /** Why the dispatcher cannot use the phone's fixes, if that is so of more than the odd one. */
  get unusable() {
    return this.#ignored.times > 2 ? this.#ignored.reason : undefined;
  }

  /** Ends the wait before the next request. */
  hurry() {
    this.#wake();
  }

  /** @param {number} interval Milliseconds between requests when nothing is urgent. */
  async run(interval) {
    for (;;) {
      const hurried = new Promise((resolve) => {
        this.#wake = () => resolve(undefined);
      });
      const more = await this.#exchange();
      this.listener.changed();
      if (!more)
        await Promise.race([hurried, new Promise((resolve) => setTimeout(resolve, this.refusal ? 5 * interval : interval))]);
    }
  }

  /** Makes one request, and reports whether another is due at once. */
  async #exchange() {
    const batch = this.outbox.next(({ link }) => !this.#refused.has(link.path));
    const own = batch.length === 0 || batch[0].link.path === this.link.path;
    const backlog = this.outbox.reports.at(-1) !== batch.at(-1) && batch.length > 0;
    try {
      // The link that was scanned last may have a newer token than the report.
      const route = await this.#send(own ? this.link : batch[0].link, batch);
      this.outbox.remove(batch);
      this.online = true;
      if (!own) return true;
      this.refusal = undefined;
      this.listener.route(route);
      if (batch[0]?.fix) this.#ignored = { reason: route.ignored, times: route.ignored ? this.#ignored.times + 1 : 0 };
      else if (batch[0] && route.ignored && route.ignored !== this.#ignored.reason) this.listener.rejected(route.ignored);
      return backlog;
    } catch (error) {
      this.online = error instanceof Refusal;
      return error instanceof Refusal && this.#handleRefusal(error, batch, own);
    }
  }

  /** @param {Link} link @param {Report[]} batch @returns {Promise<RouteAhead>} */
  #send(link, batch) {
    if (batch.length === 0) return call(link, "route");
    if (batch[0].press) return call(link, "presses", [batch[0].press]);
    return call(
      link,
      "positions",
      batch.map(({ fix }) => fix),
    );
  }

  /** @param {Refusal} refusal @param {Report[]} batch @param {boolean} own */
  #handleRefusal(refusal, batch, own) {
    if (batch.length > 0 && !linkStatuses.includes(refusal.status)) {
      // It would be refused again, and hold up all that is behind it.
      this.outbox.remove(batch);
      if (own) this.listener.rejected(refusal.message);
    } else if (own) {
      this.refusal = refusal;
    } else {
      const { path } = batch[0].link;
      this.#refused.add(path);
      this.outbox.remove(
        this.outbox.reports.filter(({ link, key }) => link.path === path && key[0] < Date.now() - keepRefusedFor),
      );
    }
    return !own;
  }
}
