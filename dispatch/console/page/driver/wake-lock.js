// Keeps the screen on, since a page that is hidden gets no positions.

const retryEvery = 5000;

export class WakeLock {
  /** Whether the phone has refused, as it may when saving power. */
  refused = false;
  wanted = true;
  /** @type {WakeLockSentinel | undefined} */
  #lock;

  constructor() {
    // The lock lapses whenever the page is hidden, and some phones grant it only after a touch.
    for (const event of ["visibilitychange", "click"]) document.addEventListener(event, () => this.#renew());
    setInterval(() => this.#renew(), retryEvery);
    this.#renew();
  }

  async #renew() {
    if (!this.wanted) return this.#lock?.release();
    if (document.hidden || this.#lock?.released === false) return;
    this.#lock = await navigator.wakeLock?.request("screen").catch(() => undefined);
    this.refused = !this.#lock;
  }
}
