// How the day is expected to go: a line above the map until the first vehicle signs on, and a page with route sheets.

/** @import {Child} from "./dom.js" */
/** @import {ShiftForecast} from "./week-types.js" */
/** @import {Watch} from "./watch.js" */
import { explain, get, shiftPath } from "./api.js";
import { button, el, quiet } from "./dom.js";
import { count, number, words } from "./format.js";
import { action, showPage, table } from "./pages.js";
import { routeSheet } from "./route-sheet.js";
import { byName } from "./whole-street.js";

/** A forecast plays the whole day, which under a planner takes a while. */
const patience = 125_000;

/** @type {{watch: Watch, entry: number, busy: boolean, forecast?: ShiftForecast, failure?: string} | undefined} */
let asked;

/** @param {Watch} watch @param {boolean} routes @returns {Promise<ShiftForecast>} */
function fetchForecast(watch, routes) {
  return get(`${shiftPath(watch.shift.id)}/forecast?routes=${routes}`, undefined, patience);
}

/** @param {Watch} watch */
export function yetToStart({ live }) {
  return (
    live.givesWork &&
    !live.books.resuming &&
    [...live.vehicles.values()].every((v) => !v.cost && (v.activity === "expected" || v.activity === "removed"))
  );
}

/** The forecast of a shift that has yet to start, once it has come. @param {Watch} watch */
export function startingForecast(watch) {
  return asked?.watch === watch && yetToStart(watch) ? asked.forecast : undefined;
}

/** @param {Watch} watch @param {ShiftForecast} forecast @returns {Child[]} */
function summary({ clock }, { finish, left, vehicles }) {
  const tasks = vehicles.reduce((sum, vehicle) => sum + vehicle.tasks, 0);
  const working = vehicles.filter((vehicle) => vehicle.tasks > 0).length;
  return [
    `${count(working, "vehicle")} should do ${count(tasks, "task")}, and be home ${clock.start ? "by" : "after"} ${clock.rough(finish)}. `,
    left.length > 0 && el("strong", { class: "warn" }, `${count(left.length, "task")} would be left. `),
  ];
}

/** The line for a shift that has yet to start. It asks again after each command. @param {Watch} watch @param {() => void} changed @returns {Child[]} */
export function startingLine(watch, changed) {
  if (asked?.watch !== watch || (!asked.busy && asked.entry !== watch.live.entry)) {
    /** @type {NonNullable<typeof asked>} */
    const mine = { watch, entry: watch.live.entry, busy: true };
    asked = mine;
    fetchForecast(watch, false)
      .then(
        (forecast) => ({ forecast }),
        (error) => ({ failure: explain(error) }),
      )
      .then((result) => {
        Object.assign(mine, result, { busy: false });
        changed();
      });
  }
  if (!asked.forecast) return [quiet(asked.failure ? `No forecast: ${asked.failure}` : "Working out the forecast…")];
  return [
    el("strong", {}, "Forecast: "),
    ...summary(watch, asked.forecast),
    button("forecast", "", "Details and route sheets", "link"),
  ];
}

/** @param {Watch} watch @param {ShiftForecast} forecast */
function leftOver(watch, { left }) {
  return [...Map.groupBy(left, ({ reason }) => reason)].map(([reason, group]) => {
    const names = byName(
      watch,
      group.map(({ task }) => task),
    ).map(({ id }) => watch.streets.byId.get(id)?.name);
    const cause = reason === "shift_ended" ? "Not reached in time" : words(reason);
    return el("p", {}, el("span", { class: "warn" }, `${cause} (${count(group.length, "task")}): `), names.sort().join(", "));
  });
}

/** @param {Watch} watch */
export async function showForecastPage(watch) {
  const content = el("div", { class: "document", id: "day-forecast" }, quiet("Playing the day through…"));
  const print = action("print", "Print route sheets", () => window.print(), "primary");
  print.hidden = true;
  showPage(`Forecast of ${watch.shift.id}`, [print], content);
  try {
    const forecast = await fetchForecast(watch, true);
    const rows = forecast.vehicles.map((v) => [
      v.name ?? v.vehicle,
      v.times ? watch.clock.rough(v.finish) : "Stays where it is",
      number(v.tasks),
      number(v.served),
      number(v.refills),
      v.break ? watch.clock.rough(v.break.time) : "–",
    ]);
    content.replaceChildren(
      el(
        "section",
        { class: "card" },
        el("p", { class: "answer" }, ...summary(watch, forecast)),
        table(["Vehicle", "Home", "Tasks", "Amount", "Tips or reloads", "Break"], rows),
        ...leftOver(watch, forecast),
        quiet(
          `This is an average day from ${watch.clock.rough(forecast.from)}, with every vehicle signed on. Real amounts and traffic will change the routes.`,
        ),
      ),
      ...forecast.vehicles.flatMap((vehicle) => routeSheet(watch, vehicle) ?? []),
    );
    print.hidden = false;
  } catch (error) {
    content.replaceChildren(el("p", { class: "bad" }, explain(error)));
  }
}
