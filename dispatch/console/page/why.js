// "Why this street?": the decision behind the selection.

/** @import {Selection} from "./details.js" */
/** @import {Child} from "./dom.js" */
/** @import {Happening} from "./journal.js" */
/** @import {Candidate, Pass, Why} from "./types.js" */
/** @import {Watch} from "./watch.js" */
import { explain, get, shiftPath } from "./api.js";
import { button, byId, el, patch, quiet } from "./dom.js";
import { count, number } from "./format.js";
import { streetLink } from "./lists.js";

const maxTrip = 60;

/** The terminals that differ between candidates. */
const columns = Object.entries({
  CFH: "Cost from the vehicle to the street",
  CTD: "Cost from its end to refill",
  DEM: "Its estimated remaining demand",
  SC: "Its serve cost",
  CTT1: "Cost from its end to the nearest other task",
  DEM1: "The demand of that task",
  CFR1: "Cost to it from the nearest other vehicle",
  RQ1: "The remaining capacity of that vehicle",
});

/** @type {Record<string, string | undefined>} */
const reasons = {
  rule: "The lowest score wins.",
  plan: "It was next in its planned trip.",
  pinned: "An operator had pinned it.",
  resumed: "It went back to a task that it already held.",
};

/** The last decision asked about. @type {{decision: Happening, answer?: Why, failure?: string} | undefined} */
let asked;

/** @param {Why} why */
function reason({ reason, task, rule, candidates }) {
  if (reason !== "rule") return reasons[reason];
  if (!candidates?.length)
    return `The plan had no street that it could take, so the rule decided in the planner's place: ${rule}`;
  return candidates[0].task === task ? reasons.rule : "It lay on the way to the street with the lowest score.";
}

/** @param {number | null | undefined} value */
function figure(value) {
  return typeof value === "number" ? number(value) : "–";
}

/** @param {Watch} watch @param {Why} why @param {Candidate[]} candidates @returns {Child[]} */
function scores(watch, why, candidates) {
  const shown = columns.filter(([name]) => name in candidates[0].terminals);
  const shared = Object.entries(candidates[0].terminals).filter(([name]) => !columns.some(([column]) => column === name));
  const chosen = candidates.find(({ task }) => task === why.task);
  const rows = candidates.map((candidate) => {
    const { task, reversed, priority, terminals } = candidate;
    return el(
      "tr",
      { class: candidate === chosen ? "chosen" : "" },
      el("td", {}, streetLink(watch, task), quiet(` ${task}${reversed ? " reversed" : ""}`), candidate === chosen && " ✓"),
      // Scores keep their decimals, as those often decide.
      el("td", { class: "number" }, priority?.toLocaleString("en", { maximumSignificantDigits: 8 }) ?? "–"),
      ...shown.map(([name]) => el("td", { class: "number" }, figure(terminals[name]))),
    );
  });
  const heads = shown.map(([name, title]) => el("th", { class: "number" }, el("abbr", { title }, name)));
  const head = el("tr", {}, el("th", {}, "Candidate"), el("th", { class: "number" }, "Score"), ...heads);
  return [
    el("table", {}, el("thead", {}, head), el("tbody", {}, ...rows)),
    quiet(`For every candidate: ${shared.map(([name, value]) => `${name} ${figure(value)}`).join(", ")}`),
    why.rule && quiet(`Rule: ${why.rule}`),
  ];
}

/** @param {Watch} watch @param {Pass[]} passes */
function trip(watch, passes) {
  const stops = passes.slice(0, maxTrip).map(({ task }, i) => el("li", {}, quiet(`${i + 1} `), streetLink(watch, task)));
  return el("ol", { class: "trip" }, ...stops, passes.length > maxTrip && el("li", {}, `and ${passes.length - maxTrip} more`));
}

/** @param {Watch} watch @param {Happening} decision @param {() => void} changed @returns {Child[]} */
function explanation(watch, decision, changed) {
  const { entry, decided = "", street = "", time, serial } = decision;
  if (asked?.decision !== decision) {
    /** @type {NonNullable<typeof asked>} */
    const question = { decision };
    asked = question;
    get(`${shiftPath(watch.shift.id)}/journal/${entry}/why?${new URLSearchParams({ vehicle: decided, task: street })}`)
      .then((/** @type {Why} */ answer) => Object.assign(question, { answer }))
      .catch((error) => Object.assign(question, { failure: explain(error) }))
      .then(changed);
  }
  const { answer, failure } = asked;
  const sent = `${watch.live.nameOf(decided)} was sent to ${watch.streets.nameOf(street)} at ${watch.clock.exact(time)}. `;
  return [
    el("p", {}, sent, answer && reason(answer)),
    failure && el("p", { class: "bad" }, `${failure} `, button("decision", String(serial), "Ask again", "link")),
    answer?.trip && trip(watch, answer.trip),
    ...(answer?.candidates?.length ? scores(watch, answer, answer.candidates) : []),
  ];
}

/** @param {Watch} watch @param {string[]} tasks @returns {Child[]} */
function undecided(watch, tasks) {
  const trips = (watch.current && watch.shift.forecast?.trips) || [];
  for (const { vehicle, owner, later = 0, tasks: passes } of trips) {
    const next = owner ? `${watch.live.nameOf(owner)}, after ${count(later, "refill")}` : "whoever refills first";
    const whose = vehicle ? watch.live.nameOf(vehicle) : next;
    const place = passes.findIndex(({ task }) => tasks.includes(task));
    if (place >= 0) return [el("p", {}, `It is number ${place + 1} in the trip planned for ${whose}.`), trip(watch, passes)];
  }
  if (watch.current && watch.shift.forecast?.left?.some((task) => tasks.includes(task)))
    return [el("p", { class: "warn" }, "The plan has no time for it.")];
  if (watch.journal.changes.length < watch.state.entry) return [quiet("Reading the journal…")];
  const passing = tasks.some(
    (id) => watch.state.tasks.get(id)?.served && !watch.journal.bookings(id, watch.state.entry).at(0)?.corrected,
  );
  return [quiet(passing ? "It was served in passing, by a vehicle on its way to refill." : "No decision so far.")];
}

/** Drops an answer that failed, so that it is asked for again. */
export function forgetFailure() {
  if (asked?.failure) asked = undefined;
}

/** @param {Watch} watch @param {Selection} selection @param {() => void} changed Called when an answer comes. */
export function showWhy(watch, selection, changed) {
  if (!selection.street && !selection.vehicle) return;
  const tasks = watch.streets.byId.get(selection.street ?? "")?.tasks ?? [];
  /** @param {Happening} happening */
  const concerns = ({ decided, street = "" }) => decided && (decided === selection.vehicle || tasks.includes(street));
  const decision = selection.decision ?? watch.journal.latest(watch.state.entry, 1, concerns).at(0);
  const content = decision ? explanation(watch, decision, changed) : undecided(watch, tasks);
  patch(byId("why"), [el("h3", {}, "Why this street?"), ...content]);
}
