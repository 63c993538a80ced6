// The form that opens a shift.

/** @import {Network, ShiftSummary} from "./types.js" */
/** @import {Watch} from "./watch.js" */
import { explain, get, send, shiftPath } from "./api.js";
import { secondsPerCost, withOffset } from "./clock.js";
import { ask, field, text } from "./dialog.js";
import { el, option, quiet } from "./dom.js";
import { checkbox, choice, idField, policyChoice, ticked } from "./fields.js";
import { count } from "./format.js";
import { districtsOf, networkPath } from "./networks.js";
import { closePage } from "./pages.js";
import { hoursFields, readHours } from "./shift-hours.js";

/** @type {string | undefined} */
let lastSetUp;

/** Makes a network the one that the form offers first. @param {string} id */
export function preferNetwork(id) {
  lastSetUp = id;
}

/** @param {Network} network */
function whyNoClock({ cost_unit: unit }) {
  return `This shift will have no clock, because the network's costs are in ${unit || "no stated unit"} and not in time. Upload its map with a driving speed (the option drive-speed), or give a network whose costs are times a cost_unit of s, min or h.`;
}

/** A box to tick for each district that has work. @param {Network} network */
function districtBoxes(network) {
  const boxes = districtsOf(network).map(([name, pieces]) =>
    checkbox("districts", name, el("bdi", {}, name), quiet(count(pieces.length, "piece"))),
  );
  if (boxes.length === 0) return [];
  return [el("legend", {}, "Districts, if not the whole network"), el("div", { class: "boxes scroll" }, ...boxes)];
}

/** A box for each vehicle of the network's fleet, or a field for ids if it has none. @param {Network} network */
function crewFields({ vehicles = [] }) {
  if (vehicles.length === 0) {
    return [
      field("Vehicle ids, if not one for each load of the work", el("input", { name: "vehicles", placeholder: "v1, v2, v3" })),
    ];
  }
  const boxes = vehicles.map(({ id, name }) => ticked(checkbox("crews", id, el("bdi", {}, name ?? id)), true));
  return [el("legend", {}, "Crews"), el("div", { class: "boxes scroll" }, ...boxes)];
}

/** Today's date, with a number after it if a shift has that id. @param {ShiftSummary[]} shifts */
function freeId(shifts) {
  const today = new Date().toLocaleDateString("sv"); // which writes 2026-01-05
  let id = today;
  for (let n = 2; shifts.some((shift) => shift.id === id); n++) id = `${today}-${n}`;
  return id;
}

/** @param {ShiftSummary[]} shifts */
function carryOverField(shifts) {
  const options = shifts.map(({ id, status, tasks_remaining: left }) =>
    option(id, `${id}: ${count(left, "task")} left${status === "running" ? " so far" : ""}`),
  );
  return el(
    "fieldset",
    {},
    field("Carry over what an earlier shift left", el("select", { name: "carry" }, option("", "Nothing"), ...options)),
    quiet("With no district ticked, that is all the shift's work."),
  );
}

/** @param {FormData} form @param {Network} network */
function shiftRequest(form, network) {
  const seconds = secondsPerCost(network);
  const hours = seconds ? readHours(form, seconds) : undefined;
  const crews = text(form, "vehicles").match(/[^\s,]+/g) ?? form.getAll("crews");
  if (network.vehicles?.length && crews.length === 0) throw new Error("Tick at least one crew.");
  return {
    network: text(form, "network"),
    policy: text(form, "policy"),
    vehicles: crews.map((id) => ({ id })),
    break: hours?.rest,
    starts_at: hours && withOffset(hours.start),
    ends_at: hours?.end?.toISOString(),
    // Dividing 99.9 by 100 would give a little more than the limit of 0.999.
    confidence: Math.round(10 * Number(text(form, "confidence"))) / 1000 || undefined,
    districts: form.getAll("districts"),
    carry_over_from: text(form, "carry") || undefined,
  };
}

/** @param {Watch} [watch] */
export async function openShift(watch) {
  /** @type {[{networks?: string[]}, {shifts?: ShiftSummary[]}, HTMLElement]} */
  const [{ networks }, { shifts }, policy] = await Promise.all([
    get("networks"),
    get("shifts"),
    policyChoice(watch?.shift.policy),
  ]);
  if (!networks?.length) throw new Error("Set up a network first.");
  const networkChoice = choice("Network", "network", networks, lastSetUp ?? watch?.shift.network);
  const picker = /** @type {HTMLSelectElement} */ (networkChoice.lastElementChild);
  const [hours, crews, districts, note] = [hoursFields(), el("fieldset", {}), el("fieldset", {}), el("p", { class: "warn" })];

  /** Fits the form to the chosen network, and returns that. */
  const adapt = async () => {
    const id = picker.value;
    /** @type {Network} */
    const network = await get(networkPath(id));
    if (id !== picker.value) return network;
    const timeless = !secondsPerCost(network);
    Object.assign(hours, { hidden: timeless, disabled: timeless });
    note.textContent = timeless ? whyNoClock(network) : "";
    crews.replaceChildren(...crewFields(network));
    districts.replaceChildren(...districtBoxes(network));
    return network;
  };
  let chosen = adapt();
  await chosen;
  picker.addEventListener("change", () => {
    districts.replaceChildren();
    chosen = adapt();
    chosen.catch((error) => note.replaceChildren(explain(error)));
  });

  const unfinished = (shifts ?? []).filter((shift) => shift.tasks_remaining > 0);
  const fields = [
    idField("Shift id", "shift", freeId(shifts ?? [])),
    el("div", { class: "columns" }, networkChoice, policy),
    hours,
    note,
    districts,
    unfinished.length > 0 && carryOverField(unfinished),
    crews,
    field(
      "Confidence of getting home within the shift length (%)",
      el("input", { name: "confidence", type: "number", min: "50", max: "99.9", step: "0.1", placeholder: "On an average day" }),
    ),
  ];
  return ask("Open a shift", fields, "Open", async (form) => {
    const network = await chosen.catch(adapt);
    if (secondsPerCost(network) && !form.has("starts"))
      throw new Error("This network has a clock. Check the start, and open again.");
    await send("PUT", shiftPath(text(form, "shift")), shiftRequest(form, network));
    closePage();
    location.hash = `shift=${text(form, "shift")}`;
  });
}
