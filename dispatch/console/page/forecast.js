// What a plan expects beyond its finish: the work that will not fit, and when each class will be clear.

/** @import {Child} from "./dom.js" */
/** @import {Forecast} from "./types.js" */
/** @import {Watch} from "./watch.js" */
import { startingLine, yetToStart } from "./day-forecast.js";
import { byId, el, patch } from "./dom.js";
import { cost, count } from "./format.js";
import { streetLink } from "./lists.js";
import { listed } from "./standing.js";
import { byName } from "./whole-street.js";

/** @param {Watch} watch @param {Forecast} plan @returns {Child[]} */
function shortfall(watch, { left = [], more_vehicles: vehicles, more_time: time }) {
  if (left.length === 0) return [];
  const remedies = [vehicles && count(vehicles, "more vehicle"), time && `${cost(time, watch.unit)} more for each vehicle`];
  const remedy = remedies.filter(Boolean).join(", or ");
  return [
    el("strong", { class: "warn" }, `${count(left.length, "task")} will not fit: `),
    ...listed(byName(watch, left), ({ id }) => streetLink(watch, id)),
    remedy ? `. It would take about ${remedy}. ` : ". ",
  ];
}

/** @param {Watch} watch @param {Forecast} plan */
function classes({ clock }, { clear = [], left = [] }) {
  const times = clear.map(({ priority, time }) => `${priority ? `class ${priority}` : "the rest"} at ${clock.rough(time)}`);
  return times.length > 0 && `${left.length > 0 ? "Planned work done" : "Expected clear"}: ${times.join(", ")}.`;
}

/** @param {Watch} watch @param {() => void} changed */
export function showForecast(watch, changed) {
  if (yetToStart(watch)) return patch(byId("forecast"), startingLine(watch, changed));
  const plan = watch.current && !watch.state.finished && watch.shift.forecast;
  patch(byId("forecast"), plan ? [...shortfall(watch, plan), classes(watch, plan)] : []);
}
