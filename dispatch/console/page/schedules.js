// The page that lists the weekly schedules.

/** @import {ScheduleDay, StoredSchedule} from "./week-types.js" */
import { get, remove, send } from "./api.js";
import { dayAndTimeIn } from "./clock.js";
import { ask } from "./dialog.js";
import { el, quiet } from "./dom.js";
import { action, showPage, table } from "./pages.js";
import { editSchedule, weekdays } from "./schedule-form.js";

/** @param {ScheduleDay} day */
function workOf({ districts, carry_over: carry, only_carry_over: only }) {
  if (only) return "Missed streets only";
  return districts ? districts.join(", ") + (carry ? ", and missed streets" : "") : "The whole network";
}

/** @param {StoredSchedule} stored @param {string} zone */
function lastOpened({ last }, zone) {
  if (!last) return undefined;
  if (last.problem) return el("p", { class: "bad" }, `${last.shift} could not be opened: ${last.problem}`);
  if (last.no_work) return quiet(`No shift on ${dayAndTimeIn(zone, last.starts_at)}, as nothing had been missed.`);
  return el("p", {}, "Last opened: ", el("a", { href: `#shift=${last.shift}` }, last.shift));
}

/** @param {StoredSchedule} stored @param {() => Promise<void>} reload */
function controls(stored, reload) {
  const { id, schedule } = stored;
  const warning = [quiet("It opens no more shifts. Those that it has opened stay.")];
  return [
    action("edit", "Edit", () => editSchedule(stored).then(reload)),
    action("pause", schedule.paused ? "Resume" : "Pause", () =>
      send("PUT", `schedules/${id}`, { ...schedule, paused: !schedule.paused }).then(reload),
    ),
    action("delete", "Delete", () =>
      ask(`Delete the schedule ${id}?`, warning, "Delete", () => remove(`schedules/${id}`)).then(reload),
    ),
  ];
}

/** @param {StoredSchedule} stored @param {HTMLElement[]} buttons */
function card(stored, buttons) {
  const { network, policy, time_zone: zone, days, paused } = stored.schedule;
  const rows = weekdays.flatMap(([key, name]) =>
    days
      .filter(({ day }) => day === key)
      .map((day) => [
        name,
        `${day.starts} to ${day.ends}`,
        workOf(day),
        day.vehicles?.map((v) => v.name ?? v.id).join(", ") ?? "All",
      ]),
  );
  const next = stored.next.at(0);
  return el(
    "section",
    { class: "card" },
    el("div", { class: "row" }, el("h3", {}, stored.id), quiet(`${network} · policy ${policy} · ${zone}`), ...buttons),
    table(["Day", "Hours", "Work", "Crews"], rows),
    paused && el("p", { class: "warn" }, "Paused: it opens no shifts."),
    lastOpened(stored, zone),
    next &&
      el(
        "p",
        {},
        `Next: ${dayAndTimeIn(zone, next.starts_at)}, opened ${stored.schedule.open_minutes_before ?? 60} minutes before.`,
      ),
  );
}

/** @param {boolean} operator @returns {Promise<void>} */
export async function showSchedules(operator) {
  /** @type {{schedules: StoredSchedule[]}} */
  const { schedules } = await get("schedules");
  const reload = () => showSchedules(operator);
  showPage(
    "Weekly schedules",
    [operator && action("new-schedule", "New schedule", () => editSchedule().then(reload), "primary")],
    el(
      "div",
      { class: "document" },
      schedules.length === 0 &&
        quiet("None yet. A schedule opens each day's shift by itself, with that day's districts and crews."),
      ...schedules.map((stored) => card(stored, operator ? controls(stored, reload) : [])),
    ),
  );
}
