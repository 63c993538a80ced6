// Chooses the shift to show, and connects again whenever anything fails.

/** @import {ShiftSummary} from "./types.js" */
import { explain, get, pause, Refusal } from "./api.js";
import { option, patch, typed } from "./dom.js";
import { Screen } from "./screen.js";
import { signIn } from "./session.js";
import { Watch } from "./watch.js";

const listEvery = 5000;
const [firstRetry, lastRetry] = [500, 8000];

const screen = new Screen();
const picker = typed("shifts", HTMLSelectElement);
let attempt = new AbortController();
let retry = firstRetry;

function namedShift() {
  return new URLSearchParams(location.hash.slice(1)).get("shift") ?? "";
}

/** Fills the picker, and returns the shifts, newest first. @param {AbortSignal} signal */
async function listShifts(signal) {
  /** @type {{shifts?: ShiftSummary[]}} */
  const answer = await get("shifts", signal);
  const shifts = answer.shifts ?? [];
  const named = namedShift();
  const options = shifts.map(({ id, status }) => option(id, status === "running" ? id : `${id} (${status})`));
  patch(picker, [...options, named && !shifts.some(({ id }) => id === named) && option(named)]);
  return shifts;
}

/** Returns when a newer shift should take the place of this one. @param {string} id @param {AbortSignal} signal */
async function awaitNewer(id, signal) {
  for (;;) {
    await pause(id ? listEvery : 1000);
    const shifts = await listShifts(signal);
    const newest = shifts.at(0)?.id ?? "";
    screen.noteShifts(shifts);
    retry = firstRetry;
    if (!namedShift() && newest !== id && screen.idle) return;
  }
}

/** @param {AbortSignal} signal */
async function connect(signal) {
  screen.operator = await signIn(() => screen.clear("Sign in to see the shifts."));
  const shifts = await listShifts(signal);
  const newest = shifts.at(0)?.id ?? "";
  const id = namedShift() || (screen.idle ? newest : (screen.watch?.shift.id ?? newest));
  picker.value = id;
  if (!id) {
    screen.clear(screen.operator ? "No shift yet. Choose Set up to upload a map, then open a shift." : "No shift yet.");
    return awaitNewer(id, signal);
  }
  if (id !== screen.watch?.shift.id) screen.clear(`Opening ${id}…`);
  const watch = await Watch.open(id, signal);
  screen.show(watch);
  screen.noteShifts(shifts);
  await Promise.race([awaitNewer(id, signal), watch.follow(signal, () => screen.refresh())]);
}

async function run() {
  for (;;) {
    attempt = new AbortController();
    const { signal } = attempt;
    const left = new Promise((resolve) => signal.addEventListener("abort", resolve));
    try {
      await Promise.race([left, connect(signal)]);
    } catch (error) {
      if (signal.aborted) continue;
      if (error instanceof Refusal && (error.status === 404 || error.status === 400)) screen.clear(explain(error));
      else screen.lose(explain(error));
      await Promise.race([left, pause(retry)]);
      retry = Math.min(2 * retry, lastRetry);
    }
    attempt.abort();
  }
}

picker.addEventListener("change", () => {
  location.hash = `shift=${picker.value}`;
});
addEventListener("hashchange", () => attempt.abort());
run();
