// Day and night colours. They follow the phone's, unless the driver has chosen since the phone last changed.

import { byId } from "../dom.js";
import { recall, remember } from "./storage.js";
import { say } from "./words.js";

/** @param {() => void} changed */
export function startTheme(changed) {
  const phone = matchMedia("(prefers-color-scheme: dark)");
  /** @param {boolean} night */
  const apply = (night) => {
    document.documentElement.classList.toggle("night", night);
    byId("theme").textContent = say(night ? "day" : "night");
    remember("theme", { night, phone: phone.matches });
    changed();
  };
  const chosen = /** @type {{night: boolean, phone: boolean} | null} */ (recall("theme"));
  apply(chosen?.phone === phone.matches ? chosen.night : phone.matches);
  phone.addEventListener("change", () => apply(phone.matches));
  byId("theme").onclick = () => apply(!document.documentElement.classList.contains("night"));
}
