// Fixes and presses that the dispatcher has yet to take, in order. They are also kept in IndexedDB, so that they
// outlast a reload or a flat battery.

/** @import {Link} from "./link.js" */
/** @import {Fix, Press} from "./types.js" */
/** @typedef {{key: [number, number], link: Link, fix?: Fix, press?: Press}} Report */

const store = "reports";
const mostFixesAtOnce = 300;

/** @template T @param {IDBRequest<T>} request @returns {Promise<T>} */
function result(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

export class Outbox {
  /** @type {Report[]} */
  reports = [];
  /** Whether the browser stores what is added. */
  durable = true;
  /** @type {IDBDatabase | undefined} */
  #database;

  /** Opens with what earlier visits left unsent, for any vehicle. */
  static async open() {
    const outbox = new Outbox();
    try {
      const opening = indexedDB.open("arcfleet.driver");
      opening.onupgradeneeded = () => opening.result.createObjectStore(store, { keyPath: "key" });
      outbox.#database = await result(opening);
      outbox.reports = await result(outbox.#database.transaction(store).objectStore(store).getAll());
    } catch {
      outbox.durable = false;
    }
    return outbox;
  }

  /** @param {Omit<Report, "key">} content */
  add(content) {
    // The key rises even if the clock is set back. Its random part keeps two tabs from overwriting each other.
    const order = Math.max(Date.now(), (this.reports.at(-1)?.key[0] ?? 0) + 1);
    /** @type {Report} */
    const report = { ...content, key: [order, Math.random()] };
    this.reports.push(report);
    this.#write((reports) => reports.put(report));
  }

  /** What to send in one request, of the reports that pass a test: a press, or the fixes before the next. @param {(report: Report) => boolean} test */
  next(test) {
    const head = this.reports.filter(test).slice(0, mostFixesAtOnce);
    const end = head.findIndex(({ press, link }) => press || link.path !== head[0].link.path);
    return end < 0 ? head : head.slice(0, Math.max(1, end));
  }

  /** @param {Report[]} sent */
  remove(sent) {
    const gone = new Set(sent);
    this.reports = this.reports.filter((report) => !gone.has(report));
    this.#write((reports) => {
      for (const { key } of sent) reports.delete(key);
    });
  }

  /** @param {(reports: IDBObjectStore) => void} change */
  #write(change) {
    try {
      const transaction = this.#database?.transaction(store, "readwrite");
      if (!transaction) return;
      transaction.onabort = transaction.oncomplete = ({ type }) => {
        this.durable = type === "complete";
      };
      change(transaction.objectStore(store));
    } catch {
      this.durable = false;
    }
  }
}
