// The strip of headline figures.

/** @import {Child} from "./dom.js" */
/** @import {Watch} from "./watch.js" */
import { startingForecast } from "./day-forecast.js";
import { byId, el, patch } from "./dom.js";
import { cost, count, number, percent } from "./format.js";

/** With less of the work done, an extrapolation is noise. */
const leastShare = 0.05;

/** @param {string} key @param {string} title @param {string} note @param {...Child} value */
function figure(key, title, note, ...value) {
  return el(
    "div",
    { "data-key": key },
    el("dt", {}, title),
    el("dd", { class: "figure" }, ...value),
    el("dd", { class: "quiet" }, note),
  );
}

/** @param {Watch} watch @param {number} share */
function finish(watch, share) {
  const { state, shift, unit, clock, current } = watch;
  const time = state.books.time ?? 0;
  if (state.finished) return figure("finish", "Finished at", clock.start ? "" : "from the shift's start", clock.exact(time));
  /** @param {string} note @param {string} value */
  const expected = (note, value) => figure("finish", "Expected finish", note, value);
  /** @param {number} finish */
  const late = (finish) =>
    clock.end && time < clock.end && finish > clock.end ? `; work stops at ${clock.rough(clock.end)}` : "";
  if (state.books.ending) return expected("once the vehicles are home", "–");
  const plan = current && shift.forecast;
  if (plan) return expected(`by the plan, costing ${cost(plan.final_cost, unit)}${late(plan.finish)}`, clock.rough(plan.finish));
  const forecast = startingForecast(watch);
  if (forecast) return expected(`on an average day${late(forecast.finish)}`, clock.rough(forecast.finish));
  if (share < leastShare) return expected("too early to say", "–");
  return expected(`extrapolated from progress${late(time / share)}`, `≈ ${clock.rough(time / share)}`);
}

/** @param {Watch} watch */
export function showFigures(watch) {
  const { state, unit, clock } = watch;
  const { time = 0, serve_cost: serving = 0, deadhead_cost: deadhead = 0, expected_cost: expected = 0 } = state.books;
  const { done, left, classes, share } = state.progress();
  const total = serving + deadhead;
  const over = expected > 0 ? (100 * (total - expected)) / expected : 0;
  const against = `${Math.abs(over).toFixed(1)}% ${over < 0 ? "under" : "over"} expected (${cost(expected, unit)})`;
  const first = Math.min(...classes.keys());
  const urgent = classes.size > 0 ? `, ${number(classes.get(first) ?? 0)} left in class ${first}` : "";
  const bar = el("progress", { value: String(done), max: String(done + left || 1), "aria-label": "Tasks done" });
  const handovers = watch.journal.latest(state.entry, Infinity, ({ kind }) => kind === "handover").length;
  patch(byId("figures"), [
    figure(
      "progress",
      "Progress",
      `${number(done)} of ${number(done + left)} tasks done${urgent}`,
      percent(done, done + left),
      bar,
    ),
    clock.start
      ? figure("time", "Shift time", `${cost(time, unit)} after the start`, clock.exact(time))
      : figure("time", "Shift time", "at the latest report", cost(time, unit)),
    finish(watch, share),
    figure("cost", "Fleet cost", expected > 0 ? against : "nothing driven yet", cost(total, unit)),
    figure("deadhead", "Deadhead", `${cost(deadhead, unit)} not serving`, percent(deadhead, total)),
    figure(
      "failures",
      "Route failures",
      `${count(handovers, "hand-over")}${state.books.skips ? `, ${count(state.books.skips, "skip")}` : ""}`,
      number(state.books.route_failures ?? 0),
    ),
  ]);
}
