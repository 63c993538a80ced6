// What to show and say, from where the vehicle is on its route.

/** @import {Progress} from "./progress.js" */
/** @import {PressType, RouteAhead, Turn} from "./types.js" */
/** @import {Word} from "./words.js" */
/** @typedef {{key: string, text: string}} Speech What has the same key is said only once. */
/**
 * @typedef {{arrow: Turn | "refill" | "stop", exit?: number, distance?: string, headline: string, afterwards?: string,
 *   now?: string, serving?: boolean, speech: Speech[]}} Guidance
 */
import { distanceText, serviceText, timeText, turnText, withSide } from "./phrases.js";
import { say } from "./words.js";

/** In metres: when a turn is first announced, and how near a second must follow to be named with it. */
const [announceFrom, closeBehind] = [300, 50];

/**
 * Whether the vehicle is on a break or broken down, counting presses that have yet to be sent.
 * @param {RouteAhead | undefined} route @param {PressType[]} unsent
 */
export function pauses(route, unsent) {
  /** @param {PressType} begin @param {PressType} end @param {boolean} known */
  const state = (begin, end, known) => (unsent.findLast((type) => type === begin || type === end) ?? (known && begin)) === begin;
  return {
    onBreak: state("break_start", "break_end", route?.activity === "on_break"),
    brokenDown: state("breakdown", "repaired", route?.broke_down ?? false),
  };
}

/** @param {Word} word @returns {Guidance} */
export function notice(word, afterwards = "") {
  return { arrow: "stop", headline: say(word), afterwards, speech: [{ key: word, text: `${say(word)}. ${afterwards}` }] };
}

/** @param {Progress | undefined} progress @param {PressType[]} unsent @param {boolean} online @returns {Guidance} */
export function guide(progress, unsent, online) {
  const { onBreak, brokenDown } = pauses(progress?.route, unsent);
  const until = progress?.route.break?.until;
  if (brokenDown) return notice("brokenDown", say("brokenDownDetail"));
  if (onBreak) return notice("onBreak", until && say("breakUntil", { time: timeText(until) }));
  if (!progress || progress.route.activity === "expected") return notice("starting");
  const { status, activity, steps } = progress.route;
  if (status === "finished") return notice(activity === "removed" ? "removed" : "finished");
  if (status === "driving" && steps.length === 0 && activity === "refilling") return { ...notice("refill"), arrow: "refill" };
  if (steps.length === 0) return notice("standBy", say("standByDetail"));
  if (progress.offRoute) return notice("offRoute", say(online ? "offRouteDetail" : "offRouteOffline"));
  const [turn, service] = [nextTurn(progress, online), serviceNow(progress)];
  return { ...turn, ...service, speech: [...service.speech, ...turn.speech] };
}

/** @param {Progress} progress @param {boolean} online @returns {Guidance} */
function nextTurn(progress, online) {
  const [current, next, afterNext] = progress.manoeuvres;
  const at = next ? progress.startOf(next.n) : progress.length;
  const metres = at - progress.along;
  const distance = distanceText(metres);
  const imminent = metres < Math.max(30, 5 * (progress.fix?.speed ?? 0));
  /** Said once in good time, and again at the place. @param {string} key @param {string} instruction @returns {Speech[]} */
  const announce = (key, instruction, detail = "") => {
    if (imminent) return [{ key: `${key} now`, text: `${instruction}. ${detail}` }];
    const early = say("inDistance", { distance: distanceText(metres, "long"), instruction });
    return metres > 2 * closeBehind && metres < announceFrom ? [{ key, text: early }] : [];
  };
  if (current.refill) {
    const speech = announce(`refill ${next?.n ?? progress.route.steps.at(-1)?.to}`, say("refill"));
    const afterwards = next && say("andThen", { instruction: turnText(next) });
    return { arrow: "refill", distance, headline: say("refill"), afterwards, speech };
  }
  if (!next && !online && metres < 10) return notice("routeEnds", say("routeEndsOffline"));
  if (!next) return { arrow: "straight", distance, headline: turnText({ ...current, type: "start", exit: 0 }), speech: [] };
  const soon = afterNext && progress.startOf(afterNext.n) - at < closeBehind;
  const then = soon ? say("andThen", { instruction: next.refill ? say("refill") : turnText(afterNext) }) : "";
  /** @param {"short" | "long"} units */
  const detail = (units) => [progress.toServe(next).length > 0 && serviceText(next, units), then].filter(Boolean).join(". ");
  const headline = turnText(next);
  const speech = announce(`${next.n} ${headline}`, headline, detail("long"));
  return { arrow: next.type, exit: next.exit, distance, headline, afterwards: detail("short"), speech };
}

/** Where the vehicle is going, while it has nothing to serve. @param {Progress} progress */
function errand(progress) {
  const { steps, activity } = progress.route;
  const next = steps.find(({ n, serve, refill }) => (serve || refill) && n >= (progress.step?.n ?? 0));
  if (!next) return say(activity === "refilling" ? "goingHome" : "notServing");
  return next.serve
    ? say("notServing")
    : say("toRefill", { distance: distanceText(progress.startOf(next.n + 1) - progress.along) });
}

/** @param {Progress} progress @returns {Pick<Guidance, "now" | "serving" | "speech">} */
function serviceNow(progress) {
  const [current] = progress.manoeuvres;
  const steps = progress.toServe(current);
  const street = current.street ?? say("thisRoad");
  if (steps.length === 0) return { now: errand(progress), speech: [] };
  const [start, end] = [steps[0].n, steps[steps.length - 1].n + 1].map((n) => progress.startOf(n) - progress.along);
  if (start > 20) return { now: withSide(say("serveSoon", { street, distance: distanceText(start) }), current), speech: [] };
  /** @param {"short" | "long"} units */
  const text = (units) => withSide(say("serveNow", { street, length: distanceText(end, units) }), current);
  return { now: text("short"), serving: true, speech: [{ key: "serving", text: text("long") }] };
}
