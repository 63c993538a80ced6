// Puts the guidance and the warnings on the page.

/** @import {Guidance} from "./guidance.js" */
import { byId, el, patch } from "../dom.js";

/** SVG paths. Each right turn is the mirror image of the left one. @type {Record<string, string | undefined>} */
const arrows = {
  straight: "M24 43V6M13 17L24 6L35 17",
  bear_left: "M31 43V27L13 9M13 23V9H27",
  left: "M37 43V26Q37 18 29 18H7M17 8L7 18L17 28",
  sharp_left: "M37 43V9L10 35M10 21V35H24",
  u_turn: "M38 43V18A11 11 0 0 0 16 18V38M7 29L16 38L25 29",
  roundabout: "M24 45V37A12 12 0 0 1 24 13A12 12 0 0 1 24 37M24 13V3",
  leave_roundabout: "M24 37A12 12 0 0 1 24 13A12 12 0 0 1 24 37M24 13V3",
  refill: "M24 5V28M14 19L24 29L34 19M7 30V42H41V30",
  stop: "M17 11V37M31 11V37",
};

/** @param {Guidance} guidance @param {boolean} keepsLeft Whether traffic keeps left, and so turns round to the right. */
export function showGuidance({ arrow, exit, distance, headline, afterwards, now, serving }, keepsLeft) {
  const path = document.getElementById("arrow-path");
  path?.setAttribute("d", arrows[arrow.replace("right", "left")] ?? arrows.straight ?? "");
  path?.setAttribute("transform", arrow.endsWith("right") || (arrow === "u_turn" && keepsLeft) ? "matrix(-1 0 0 1 48 0)" : "");
  document.getElementById("exit")?.replaceChildren(exit ? String(exit) : "");
  for (const [id, text] of Object.entries({ distance, headline, afterwards, now })) patch(byId(id), [text]);
  byId("now").classList.toggle("serving", Boolean(serving));
}

/** @param {(string | false | undefined)[]} warnings */
export function showWarnings(warnings) {
  patch(
    byId("warnings"),
    warnings.map((text) => text && el("p", {}, text)),
  );
}
