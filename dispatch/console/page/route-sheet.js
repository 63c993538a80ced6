// One vehicle's route on paper, for the day when its phone fails.

/** @import {SheetRoute, VehicleForecast} from "./week-types.js" */
/** @import {Watch} from "./watch.js" */
import { Camera } from "./camera.js";
import { dayAndTime } from "./clock.js";
import { el } from "./dom.js";
import { cost, count, number } from "./format.js";
import { boxOf } from "./streets.js";
import { drawSymbol, penOf, setStroke, trace } from "./symbols.js";

const [width, height] = [700, 340];
/** A printer has more dots than a screen. */
const sharpness = 2;

/** The route over the streets around it, in ink that a plain printer has. @param {Watch} watch @param {SheetRoute} route */
function sketch({ streets }, { steps }) {
  const canvas = Object.assign(document.createElement("canvas"), { role: "img", ariaLabel: "Map of the route" });
  const [pen, camera] = [penOf(canvas, sharpness * width, sharpness * height), Object.assign(new Camera(), { width, height })];
  pen.scale(sharpness, sharpness);
  canvas.removeAttribute("style");
  /** @param {SheetRoute["steps"]} some */
  const linesOf = (some) => some.map(({ edge }) => streets.byId.get(edge)?.line ?? []);
  camera.fit(boxOf(linesOf(steps).flat()));
  const layers = [
    { lines: streets.all.map(({ line }) => line), stroke: { colour: "#ccc", width: 0.7, dash: [] } },
    { lines: linesOf(steps), stroke: { colour: "#444", width: 1, dash: [3, 2] } },
    { lines: linesOf(steps.filter((step) => step.serve)), stroke: { colour: "#000", width: 2.5, dash: [] } },
  ];
  for (const { lines, stroke } of layers) {
    setStroke(pen, stroke);
    pen.beginPath();
    for (const line of lines)
      trace(
        pen,
        line.map((point) => camera.toScreen(point)),
      );
    pen.stroke();
  }
  for (const site of streets.sites) drawSymbol(pen, "site", camera.toScreen(streets.at(site)));
  drawSymbol(pen, "depot", camera.toScreen(streets.at(streets.network.depot)));
  return canvas;
}

/** @param {string} time @param {string} text @param {string} kind */
function line(time, text, kind) {
  return el(
    "li",
    { class: kind },
    el("span", {}, time),
    el("span", {}, text),
    el("span", { "aria-hidden": "true" }, kind === "serve" && "☐"),
  );
}

/** There is none for a vehicle that stays where it is. @param {Watch} watch @param {VehicleForecast} vehicle */
export function routeSheet(watch, { vehicle, name, route, times = [], break: rest, finish, tasks, refills }) {
  if (!route?.steps.length) return undefined;
  const { clock, shift, unit, opening } = watch;
  const lines = route.manoeuvres.map(({ n, text, serve, refill }) =>
    line(clock.rough(times[n - 1]), text, serve ? "serve" : refill ? "stop" : ""),
  );
  if (rest) {
    const length = clock.start
      ? `${number((rest.length * clock.millisecondsPerCost) / 60_000)} minutes`
      : cost(rest.length, unit);
    const place = route.manoeuvres.filter(({ n }) => n < rest.before).length;
    lines.splice(place, 0, line(clock.rough(rest.time), `Break of ${length}`, "stop"));
  }
  const about = [
    shift.id,
    clock.start && dayAndTime(clock.start),
    opening.terms?.districts?.join(", "),
    count(tasks, "task"),
    refills && `${count(refills, "stop")} to tip or reload`,
  ];
  return el(
    "section",
    { class: "sheet" },
    el("h3", {}, name ?? vehicle),
    el("p", {}, about.filter(Boolean).join(" · ")),
    sketch(watch, route),
    el(
      "p",
      {},
      "Work on the streets in bold, and tick each one off. Times are a guide. If you are full early, tip and come back.",
    ),
    el("ol", {}, ...lines, line(clock.rough(finish), "End of the route", "stop")),
  );
}
