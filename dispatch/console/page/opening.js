// Uploading a network, and opening a shift on it.

/** @import {Network, ShiftSummary} from "./types.js" */
/** @import {Watch} from "./watch.js" */
import { explain, get, send, shiftPath } from "./api.js";
import { secondsPerCost } from "./clock.js";
import { ask, field, text } from "./dialog.js";
import { el, notify, option, quiet } from "./dom.js";
import { checkbox, choice, idField, policyChoice } from "./fields.js";
import { count, number } from "./format.js";
import { hoursFields, readHours } from "./shift-hours.js";

/** @type {string | undefined} */
let lastUploaded;

export function uploadNetwork() {
  const fields = [
    idField("Network id", "network"),
    field("File", el("input", { name: "file", type: "file", required: "" })),
    field("Import options, one a line", el("textarea", { name: "options", rows: "2", placeholder: "capacity=9000" })),
    quiet("A network with the same id is replaced. Shifts already open keep theirs."),
  ];
  return ask("Upload a network", fields, "Upload", async (form) => {
    const query = new URLSearchParams();
    for (const line of text(form, "options").split("\n")) {
      const [name, ...value] = line.split("=");
      if (line.trim()) query.append(name.trim(), value.join("="));
    }
    /** @type {{id: string, edges: number, tasks: number, notes?: string[], warnings?: string[]}} */
    const stored = await send("PUT", `networks/${text(form, "network")}?${query}`, /** @type {File} */ (form.get("file")));
    lastUploaded = stored.id;
    const { notes = [], warnings = [] } = stored;
    const routine = notes.filter((note) => !warnings.includes(note));
    const parts = [
      `Stored ${stored.id}: ${number(stored.edges)} streets, ${number(stored.tasks)} tasks.`,
      warnings.length > 0 ? `Needs your attention: ${warnings.join("; ")}.` : "",
      routine.length > 0 ? `Routine notes: ${routine.join("; ")}.` : "",
    ];
    notify(parts.join(" ").trim());
  });
}

/** @param {Network} network */
function whyNoClock({ cost_unit: unit }) {
  return `This shift will have no clock, because the network's costs are in ${unit || "no stated unit"} and not in time. Upload its streets with the option drive-speed, or give a network whose costs are times a cost_unit of s, min or h.`;
}

/** A box to tick for each district that has work. @param {Network} network */
function districtBoxes({ edges }) {
  const districts = Map.groupBy(
    edges.filter((edge) => edge.required),
    (edge) => edge.district ?? "",
  );
  districts.delete("");
  if (districts.size === 0) return [];
  const boxes = [...districts]
    .sort(([a], [b]) => a.localeCompare(b, "en", { numeric: true }))
    .map(([name, streets]) => checkbox("districts", name, el("bdi", {}, name), quiet(count(streets.length, "street"))));
  return [el("legend", {}, "Districts, if not the whole network"), el("div", { class: "boxes scroll" }, ...boxes)];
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
  return {
    network: text(form, "network"),
    policy: text(form, "policy"),
    vehicles: (text(form, "vehicles").match(/[^\s,]+/g) ?? []).map((id) => ({ id })),
    break: hours?.rest,
    starts_at: hours?.start.toISOString(),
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
  if (!networks?.length) throw new Error("Upload a network first.");
  const networkChoice = choice("Network", "network", networks, lastUploaded ?? watch?.shift.network);
  const picker = /** @type {HTMLSelectElement} */ (networkChoice.lastElementChild);
  const [hours, districts, note] = [hoursFields(), el("fieldset", {}), el("p", { class: "warn" })];

  /** Fits the form to the chosen network, and returns that. */
  const adapt = async () => {
    const id = picker.value;
    /** @type {Network} */
    const network = await get(`networks/${encodeURIComponent(id)}`);
    if (id !== picker.value) return network;
    const timeless = !secondsPerCost(network);
    Object.assign(hours, { hidden: timeless, disabled: timeless });
    note.textContent = timeless ? whyNoClock(network) : "";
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
    idField("Shift id", "shift"),
    el("div", { class: "columns" }, networkChoice, policy),
    field("Vehicle ids, if not the network's own fleet", el("input", { name: "vehicles", placeholder: "v1, v2, v3" })),
    hours,
    note,
    field(
      "Confidence of getting home within the shift length (%)",
      el("input", { name: "confidence", type: "number", min: "50", max: "99.9", step: "0.1", placeholder: "On an average day" }),
    ),
    districts,
    unfinished.length > 0 && carryOverField(unfinished),
  ];
  return ask("Open a shift", fields, "Open", async (form) => {
    const network = await chosen.catch(adapt);
    if (secondsPerCost(network) && !form.has("starts"))
      throw new Error("This network has a clock. Check the start, and open again.");
    await send("PUT", shiftPath(text(form, "shift")), shiftRequest(form, network));
    location.hash = `shift=${text(form, "shift")}`;
  });
}
