// The cab's buttons, and the questions that some of them ask.

/** @import {Progress} from "./progress.js" */
/** @import {Press, PressType} from "./types.js" */
/** @typedef {(press: Omit<Press, "at">) => void} Report */
import { byId, el, patch, typed } from "../dom.js";
import { turnText } from "./phrases.js";
import { say } from "./words.js";

/** The longest reason that the dispatcher takes. */
const reasonLength = 500;
/** A vehicle with fewer metres of its step to go is looking at the next one. */
const endOfStep = 25;

/** @param {string} label @param {() => void} act */
function choice(label, act, id = "") {
  const button = el("button", id ? { type: "button", id } : { type: "button" }, label);
  button.onclick = () => {
    typed("dialog", HTMLDialogElement).close();
    act();
  };
  return button;
}

/** @param {string} question @param {HTMLElement[]} choices */
function ask(question, choices) {
  byId("question").textContent = question;
  byId("choices").replaceChildren(
    ...choices,
    choice(say("cancel"), () => {}, "cancel"),
  );
  typed("dialog", HTMLDialogElement).showModal();
}

/** The street that is being served, or else the next to be. @param {Progress | undefined} progress */
function streetToSkip(progress) {
  const manoeuvre = progress?.manoeuvres.find((candidate) => progress.toServe(candidate).length > 0);
  return progress && manoeuvre && { street: manoeuvre.street, edges: progress.toServe(manoeuvre).map(({ edge }) => edge) };
}

/** @param {Progress | undefined} progress @param {Report} report */
function askSkip(progress, report) {
  const { street, edges } = streetToSkip(progress) ?? {};
  /** @param {string} reason */
  const skip = (reason) => report({ type: "skip", edges, reason });
  const other = say("otherReason");
  const input = el("input", { name: "reason", placeholder: other, "aria-label": other, maxlength: `${reasonLength}` });
  const form = el("form", {}, input, el("button", {}, say("skip")));
  form.onsubmit = (event) => {
    event.preventDefault();
    typed("dialog", HTMLDialogElement).close();
    if (input instanceof HTMLInputElement) skip(input.value.trim() || other);
  };
  const reasons = [say("parkedCars"), say("noAccess"), say("unsafe")].map((reason) => choice(reason, () => skip(reason)));
  ask(say("askSkip", { street: street ?? say("thisRoad") }), [...reasons, form]);
}

/** @param {Progress} progress @param {Report} report */
function askBlocked(progress, report) {
  const [current, next] = progress.manoeuvres;
  const { steps } = progress.route;
  const ahead = steps.find(({ n }) => n < (next?.n ?? Infinity) && progress.startOf(n + 1) - progress.along > endOfStep);
  const options = [
    {
      step: ahead ?? (next ? undefined : steps.at(-1)),
      label: say("blockedAhead", { street: current.street ?? say("thisRoad") }),
    },
    { step: steps.find(({ n }) => n === next?.n), label: next && turnText(next) },
  ];
  const choices = options.flatMap(({ step, label }) =>
    step ? choice(label, () => report({ type: "road_blocked", edges: [step.edge] })) : [],
  );
  ask(say("askBlocked"), choices);
}

/** @param {() => Progress | undefined} progress @param {Report} report */
export function listenToButtons(progress, report) {
  let pressedAt = -Infinity;
  byId("buttons").addEventListener("click", ({ target, timeStamp }) => {
    if (!(target instanceof HTMLButtonElement)) return;
    const [type, now] = [/** @type {PressType} */ (target.id), progress()];
    if (type === "skip") askSkip(now, report);
    else if (type === "road_blocked" && now) askBlocked(now, report);
    else if (type === "breakdown") ask(say("askBreakdown"), [choice(say(type), () => report({ type }))]);
    // A finger that bounces on a rough road would begin a break and end it.
    else if (timeStamp - pressedAt > 400) report({ type });
    pressedAt = timeStamp;
  });
}

/** @param {Progress | undefined} progress @param {{onBreak: boolean, brokenDown: boolean}} pauses */
export function showButtons(progress, { onBreak, brokenDown }) {
  const onDuty = progress !== undefined && progress.route.status !== "finished" && !brokenDown;
  const driving = onDuty && !onBreak && progress.route.steps.length > 0;
  /** @type {[PressType, boolean][]} */
  const buttons = [
    ["full", onDuty],
    ["tipped", onDuty],
    ["skip", driving && streetToSkip(progress) !== undefined],
    ["road_blocked", driving],
    [onBreak ? "break_end" : "break_start", onDuty],
    [brokenDown ? "repaired" : "breakdown", onDuty || brokenDown],
  ];
  patch(
    byId("buttons"),
    buttons.map(([id, enabled]) => {
      const style = id === "break_end" || id === "repaired" ? "wanted" : "";
      return el("button", { type: "button", id, class: style, ...(!enabled && { disabled: "" }) }, say(id));
    }),
  );
}
