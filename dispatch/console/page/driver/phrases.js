// Manoeuvres, distances and times in the driver's language.

/** @import {Manoeuvre} from "./types.js" */
import { language, say } from "./words.js";

/** As exact as a driver can judge. @param {number} metres @param {"short" | "long"} unitDisplay Long is for speech. */
export function distanceText(metres, unitDisplay = "short") {
  const step = metres < 300 ? 10 : 50;
  const [unit, amount] = metres >= 975 ? ["kilometer", metres / 1000] : ["meter", Math.max(10, step * Math.round(metres / step))];
  const text = amount.toLocaleString(language, { style: "unit", unit, unitDisplay, maximumFractionDigits: 1 });
  return unitDisplay === "short" ? text.replace(" ", "\u00a0") : text;
}

/** @param {string} time */
export function timeText(time) {
  return new Date(time).toLocaleTimeString(language, { timeStyle: "short" });
}

/** @param {Manoeuvre} manoeuvre */
export function turnText({ type, exit, street, same_street }) {
  const turn = exit ? say("exit", { exit }) : say(type);
  if (!street || (type === "roundabout" && !exit)) return turn;
  if (type === "start") return say("follow", { street });
  if (!same_street) return say("turnInto", { turn, street });
  return say(type === "straight" || type === "u_turn" ? "turnIn" : "turnToStay", { turn, street });
}

/** @param {string} instruction @param {Manoeuvre} manoeuvre */
export function withSide(instruction, { side }) {
  return side ? say(`${side}Side`, { instruction }) : instruction;
}

/** What is to be served after a turn, or "". @param {Manoeuvre} manoeuvre @param {"short" | "long"} units */
export function serviceText(manoeuvre, units) {
  const { serve, serve_after = 0, serve_for = 0 } = manoeuvre;
  if (!serve) return "";
  const lengths = { distance: distanceText(serve_after, units), length: distanceText(serve_for, units) };
  return withSide(say(serve_after < 20 ? "serveIt" : "serveItLater", lengths), manoeuvre);
}
