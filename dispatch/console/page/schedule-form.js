// The form for a weekly schedule.

/** @import {Network, Vehicle} from "./types.js" */
/** @import {ScheduleDay, StoredSchedule} from "./week-types.js" */
import { explain, get, send } from "./api.js";
import { ask, field, text } from "./dialog.js";
import { byId, el, option, quiet } from "./dom.js";
import { checkbox, choice, idField, policyChoice, ticked } from "./fields.js";
import { districtsOf, networkIds, networkPath } from "./networks.js";

export const weekdays = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"].map((name) => [
  name.slice(0, 3).toLowerCase(),
  name,
]);

/** A new schedule's day. A district that is named after the day is its work. @param {Network} network @param {string[]} weekday */
function suggestion(network, [day, name]) {
  const districts = districtsOf(network)
    .map(([district]) => district)
    .filter((district) => [day, name.toLowerCase()].includes(district.toLowerCase()));
  return { day, starts: "06:00", ends: "14:00", carry_over: true, districts };
}

/** The network's fleet, with a day's own entries in place of its vehicles. @param {Network} network @param {ScheduleDay} [saved] */
function crewsOf(network, saved) {
  const fleet = (network.vehicles ?? []).map(({ id, name }) => ({ id, name }));
  /** @type {Map<string, Vehicle>} */
  const byId = new Map([...fleet, ...(saved?.vehicles ?? [])].map((v) => [v.id, v]));
  return [...byId.values()];
}

/** @param {Network} network @param {string[]} weekday @param {ScheduleDay[] | undefined} days */
function dayRow(network, weekday, days) {
  const [key, name] = weekday;
  const saved = days?.find(({ day }) => day === key);
  /** @type {ScheduleDay} */
  const day = saved ?? suggestion(network, weekday);
  // Where districts are named after days, a day without one would otherwise be given the whole network.
  const byDay = weekdays.some((other) => suggestion(network, other).districts.length > 0);
  const works = days ? Boolean(saved) : byDay ? Boolean(day.districts?.length) : key !== "sat" && key !== "sun";
  /** @param {"starts" | "ends"} part */
  const time = (part) =>
    el("input", { name: `${key}-${part}`, type: "time", value: day[part].padStart(5, "0"), "aria-label": `${name} ${part}` });
  const missed = document.createElement("select");
  missed.append(
    option("add", "Add missed streets"),
    option("leave", "Leave missed streets"),
    option("only", "Only missed streets"),
  );
  Object.assign(missed, { name: `${key}-missed`, ariaLabel: `Missed streets on ${name}` });
  missed.value = day.only_carry_over ? "only" : day.carry_over ? "add" : "leave";
  const districts = districtsOf(network).map(([d]) => ticked(checkbox(`${key}-districts`, d, d), day.districts?.includes(d)));
  const crews = crewsOf(network, saved).map((v) =>
    ticked(checkbox(`${key}-crews`, v.id, v.name ?? v.id), day.vehicles?.some(({ id }) => id === v.id) ?? true),
  );
  const cells = [
    ticked(checkbox("days", key, name), works),
    el("div", { class: "inline" }, time("starts"), "to", time("ends")),
    districts.length > 0 ? el("div", { class: "boxes scroll" }, ...districts) : quiet("The whole network"),
    missed,
    crews.length > 0 ? el("div", { class: "boxes scroll" }, ...crews) : quiet("As many as needed"),
  ];
  return el("tr", {}, ...cells.map((cell) => el("td", {}, cell)));
}

/** @param {FormData} form @param {string} day @param {Vehicle[]} crews @param {boolean} listed Whether the day named its crews before. @returns {ScheduleDay} */
function readDay(form, day, crews, listed) {
  const [missed, chosen] = [text(form, `${day}-missed`), crews.filter(({ id }) => form.getAll(`${day}-crews`).includes(id))];
  if (crews.length > 0 && chosen.length === 0)
    throw new Error(`${weekdays.find(([key]) => key === day)?.[1]} has no crew. Tick one, or untick the day.`);
  return {
    day,
    starts: text(form, `${day}-starts`),
    ends: text(form, `${day}-ends`),
    districts: missed === "only" ? [] : form.getAll(`${day}-districts`).map(String),
    // With no list, the day gets the network's fleet as it is on that day.
    vehicles: chosen.length < crews.length || listed ? chosen : [],
    carry_over: missed === "add",
    only_carry_over: missed === "only",
  };
}

/** @param {string} chosen */
function zoneField(chosen) {
  return choice(
    "The depot's time zone",
    "zone",
    [...new Set([chosen, "UTC", ...Intl.supportedValuesOf("timeZone")])].sort(),
    chosen,
  );
}

/** @param {StoredSchedule} [stored] */
export async function editSchedule(stored) {
  const before = stored?.schedule;
  const [ids, policy] = await Promise.all([networkIds(), policyChoice(before?.policy)]);
  if (ids.length === 0) throw new Error("Set up a network first.");
  const networkChoice = choice("Network", "network", ids, before?.network);
  const picker = /** @type {HTMLSelectElement} */ (networkChoice.lastElementChild);
  const rows = el("tbody", {});
  const adapt = async () => {
    /** @type {Network} */
    const network = await get(networkPath(picker.value));
    rows.replaceChildren(...weekdays.map((weekday) => dayRow(network, weekday, before?.days)));
    return network;
  };
  let chosen = adapt();
  await chosen;
  picker.onchange = () => {
    chosen = adapt();
    chosen.catch((error) => byId("refusal").replaceChildren(explain(error)));
  };
  const lead = el("input", {
    name: "lead",
    type: "number",
    min: "0",
    max: "720",
    required: "",
    value: String(before?.open_minutes_before ?? 60),
  });
  const headings = ["Day", "Hours", "Districts", "Missed streets", "Crews"].map((heading) => el("th", {}, heading));
  const fields = [
    el("div", { class: "columns" }, !stored && idField("Schedule id", "schedule"), networkChoice, policy),
    el(
      "div",
      { class: "columns" },
      zoneField(before?.time_zone ?? Intl.DateTimeFormat().resolvedOptions().timeZone),
      field("Open (minutes before the start)", lead),
    ),
    el("div", { class: "scroll" }, el("table", { id: "week" }, el("thead", {}, el("tr", {}, ...headings)), rows)),
    quiet("A day with no district ticked takes the whole network. Missed streets are those that the last shift left undone."),
  ];
  return ask(stored ? `Edit ${stored.id}` : "New schedule", fields, "Save", async (form) => {
    const network = await chosen;
    const days = form.getAll("days").map((key) => {
      const saved = before?.days.find(({ day }) => day === key);
      const outsiders = saved?.vehicles?.some(
        (v) => Object.keys(v).length > 2 || !network.vehicles?.some(({ id }) => id === v.id),
      );
      return readDay(form, String(key), crewsOf(network, saved), outsiders ?? false);
    });
    const id = stored?.id ?? text(form, "schedule");
    /** @type {{schedules: StoredSchedule[]}} */
    const { schedules } = await get("schedules");
    if (!stored && schedules.some((other) => other.id === id))
      throw new Error(`There is a schedule ${id} already. Choose another id.`);
    await send("PUT", `schedules/${id}`, {
      network: picker.value,
      policy: text(form, "policy"),
      time_zone: text(form, "zone"),
      open_minutes_before: Number(text(form, "lead")),
      paused: before?.paused,
      days,
    });
  });
}
