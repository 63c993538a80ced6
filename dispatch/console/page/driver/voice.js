// Speaks the guidance.

/** @import {Guidance} from "./guidance.js" */
import { recall, remember } from "./storage.js";
import { language, say } from "./words.js";

export class Voice {
  available = "speechSynthesis" in window;
  #muted = recall("muted") === true;
  /** Browsers speak only once the user has touched the page. */
  #allowed = false;
  /** What is being announced, and the turns that have been. @type {Set<string>} */
  #current = new Set();
  /** @type {Set<string>} */
  #said = new Set();

  get label() {
    return say(this.#muted ? "soundOff" : this.#allowed ? "soundOn" : "tapForSound");
  }

  /** Notes a touch anywhere on the page. @param {boolean} onSoundButton */
  touched(onSoundButton) {
    if (onSoundButton && (this.#allowed || this.#muted)) {
      this.#muted = !this.#muted;
      remember("muted", this.#muted);
    }
    if (onSoundButton || !this.#allowed) {
      this.#allowed = true;
      this.#current.clear();
      this.#said.clear();
      if (this.available) speechSynthesis.cancel();
      // An iPhone speaks later only if it first did so during a touch.
      this.speak(this.label);
    }
  }

  /** @param {Guidance} guidance */
  follow({ speech, serving, now, distance }) {
    const fresh = speech.filter(({ key }) => !this.#current.has(key) && !this.#said.has(key));
    const stopped = this.#current.has("serving") && !serving && now;
    this.#current = new Set(speech.map(({ key }) => key));
    // A position that wavers must not repeat a turn. A state, such as serving, is said each time that it begins.
    for (const { key } of fresh) if (distance && key !== "serving") this.#said.add(key);
    const text = [stopped && say("stopServing"), ...fresh.map(({ text }) => text)].filter(Boolean).join(". ");
    if (text) this.speak(text);
  }

  /** @param {string} text */
  speak(text) {
    if (!this.available || this.#muted || !this.#allowed) return;
    // A queue of instructions would be spoken after their turns had passed.
    if (speechSynthesis.pending) speechSynthesis.cancel();
    speechSynthesis.speak(Object.assign(new SpeechSynthesisUtterance(text), { lang: language }));
  }
}
