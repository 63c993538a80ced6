// The time slider of a finished shift. One step is one entry of the journal.

/** @import {Watch} from "./watch.js" */
import { byId, typed } from "./dom.js";
import { number } from "./format.js";

const tick = 100;
/** Playing a long shift takes this many ticks. */
const ticks = 400;

export class Timeline {
  #slider = typed("slider", HTMLInputElement);
  /** @type {Watch | undefined} */
  #watch;
  #player = 0;

  /** @param {() => void} changed */
  constructor(changed) {
    this.changed = changed;
    this.#slider.addEventListener("input", () => {
      this.#stop();
      this.#seek(this.#slider.valueAsNumber);
    });
    byId("play").addEventListener("click", () => (this.#player ? this.#stop() : this.#play()));
  }

  /** @param {Watch} watch */
  show(watch) {
    if (watch !== this.#watch) this.#stop();
    this.#watch = watch;
    const { state, live, clock } = watch;
    const moment = `${clock.exact(state.books.time ?? 0)}, entry ${number(state.entry)} of ${number(live.entry)}`;
    byId("timeline").hidden = !watch.complete;
    byId("moment").textContent = moment;
    Object.assign(this.#slider, { max: live.entry, value: state.entry, ariaValueText: moment });
  }

  /** @param {number} entry */
  #seek(entry) {
    this.#watch?.seek(entry);
    this.changed();
  }

  #play() {
    const watch = this.#watch;
    if (!watch) return;
    if (watch.current) this.#seek(0);
    byId("play").textContent = "Pause";
    this.#player = setInterval(() => {
      this.#seek(watch.state.entry + Math.ceil(watch.live.entry / ticks));
      if (watch.current) this.#stop();
    }, tick);
  }

  #stop() {
    clearInterval(this.#player);
    this.#player = 0;
    byId("play").textContent = "Play";
  }
}
