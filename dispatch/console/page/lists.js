// The side panel: vehicles, unserved work and events.

/** @import {Selection} from "./details.js" */
/** @import {Kind} from "./journal.js" */
/** @import {Watch} from "./watch.js" */
import { button, byId, el, patch, quiet, typed } from "./dom.js";
import { activityText, cost, number, words } from "./format.js";
import { quoted } from "./record.js";
import { nextStreet, onDuty } from "./state.js";

const maxRows = 100;

/** @type {Record<Kind, [sign: string, tone: string]>} */
const signs = {
  routine: ["·", "quiet"],
  failure: ["▲", "bad"],
  handover: ["◆", "shared"],
  incident: ["!", "bad"],
  operator: ["■", "warn"],
};

/** A street's name, which selects it. @param {Watch} watch @param {string} id */
export function streetLink(watch, id) {
  return button("street", id, watch.streets.nameOf(id), "link");
}

/** @param {Watch} watch @param {Selection} selection */
export function showVehicles(watch, selection) {
  const vehicles = [...watch.state.vehicles.values()];
  byId("fleet-count").textContent = `${vehicles.filter(onDuty).length} of ${vehicles.length} on duty`;
  const rows = vehicles.map((vehicle) => {
    const { id, activity, silent } = vehicle;
    const task = nextStreet(vehicle);
    const load = Math.round(100 * watch.state.load(vehicle));
    const tone = silent || activity === "removed" || activity === "released" ? "bad" : activity === "serving" ? "" : "quiet";
    return el(
      "tr",
      { "data-key": id, class: id === selection.vehicle ? "chosen" : "" },
      el("td", {}, button("vehicle", id, watch.state.nameOf(id), "link")),
      el("td", { class: tone }, silent && activity !== "released" ? "Silent" : activityText(vehicle, watch)),
      el("td", { class: "street" }, task && streetLink(watch, task)),
      el("td", {}, el("progress", { value: String(load), max: "100", "aria-hidden": "true" }), ` ${load}%`),
      el("td", { class: "number" }, cost(vehicle.cost ?? 0, watch.unit)),
    );
  });
  patch(byId("vehicles"), rows);
}

/** @param {Watch} watch */
export function showUnserved(watch) {
  const unserved = (watch.current && watch.shift.unserved) || [];
  byId("left-over").hidden = unserved.length === 0;
  const reasons = [...Map.groupBy(unserved, ({ reason }) => reason).values()];
  // Drivers' reasons come first, or a hundred tasks that the shift's end left would hide them.
  reasons.sort((a, b) => Number(b[0].reason === "skipped") - Number(a[0].reason === "skipped") || a.length - b.length);
  // A street's pieces share a row.
  const rows = reasons.map((group) => [
    ...Map.groupBy(group, ({ task, detail }) => `${watch.streets.nameOf(task)}\n${detail}`).values(),
  ]);
  const shown = rows.flatMap((group) => group.slice(0, maxRows));
  const [all, covered] = [number(unserved.length), shown.flat().length];
  byId("unserved-count").textContent = covered < unserved.length ? `${number(covered)} of ${all} listed` : all;
  patch(
    byId("unserved"),
    shown.map(([{ task, reason, detail }, ...others]) =>
      el(
        "li",
        { "data-key": task },
        el("div", {}, streetLink(watch, task), others.length > 0 && quiet(` ${others.length + 1} pieces`)),
        el("span", { class: "warn" }, words(reason), detail && ": ", quoted(detail)),
      ),
    ),
  );
}

/** @param {Watch} watch */
export function showEvents(watch) {
  const { journal, state, unit, clock } = watch;
  const routine = typed("routine", HTMLInputElement).checked;
  const rows = journal
    .latest(state.entry, maxRows, ({ kind }) => routine || kind !== "routine")
    .map(({ serial, time, kind, text, street, reason, decided }) =>
      el(
        "li",
        { "data-key": String(serial) },
        quiet(clock.start || unit === "s" ? clock.exact(time) : number(time)),
        el("span", { class: signs[kind][1], "aria-hidden": "true" }, signs[kind][0]),
        el(
          "span",
          { class: kind === "routine" ? "quiet" : "" },
          `${text} `,
          street && streetLink(watch, street),
          reason && ": ",
          quoted(reason),
        ),
        decided && button("decision", String(serial), "Why?", "link"),
      ),
    );
  patch(byId("events"), rows.length > 0 ? rows : [el("li", {}, quiet(""), quiet(""), quiet("Nothing to report."))]);
}
