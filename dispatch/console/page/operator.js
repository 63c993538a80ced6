// What an operator can do. The dispatcher checks the role again.

/** @import {Command} from "./types.js" */
/** @import {Watch} from "./watch.js" */
import { get, send, shiftPath } from "./api.js";
import { ask, field, text } from "./dialog.js";
import { el, notify, option, quiet } from "./dom.js";
import { number, words } from "./format.js";
import { measures } from "./sizes.js";
import { onDuty } from "./state.js";

/** @param {string} label @param {string} name */
function idField(label, name) {
  const title = "Up to 64 letters, digits, hyphens and underscores";
  return field(label, el("input", { name, required: "", pattern: "[A-Za-z0-9_\\-]{1,64}", title, autocomplete: "off" }));
}

/** @param {string} label @param {string} name @param {string[]} values @param {string} [chosen] */
function choice(label, name, values, chosen) {
  const options = values.map((value) => Object.assign(option(value), { selected: value === chosen }));
  return field(label, el("select", { name, required: "" }, ...options));
}

/** @param {string} label @param {string} name */
function amountField(label, name) {
  return field(label, el("input", { name, type: "number", min: "0", step: "any" }));
}

/** @param {string} [chosen] */
async function policyChoice(chosen) {
  /** @type {{policies?: string[]}} */
  const { policies } = await get("policies");
  return choice("Policy", "policy", policies ?? [], chosen);
}

/** @param {Watch} watch @param {Command & {demand?: number}} body @param {string} done */
async function command(watch, body, done) {
  await send("POST", `${shiftPath(watch.shift.id)}/commands`, body);
  notify(done);
}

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
    /** @type {{id: string, edges: number, tasks: number, notes?: string[]}} */
    const stored = await send("PUT", `networks/${text(form, "network")}?${query}`, /** @type {File} */ (form.get("file")));
    lastUploaded = stored.id;
    notify(
      [`Stored ${stored.id}: ${number(stored.edges)} streets, ${number(stored.tasks)} tasks.`, ...(stored.notes ?? [])].join(" "),
    );
  });
}

/** @param {Watch} [watch] */
export async function openShift(watch) {
  /** @type {{networks?: string[]}} */
  const { networks } = await get("networks");
  if (!networks?.length) throw new Error("Upload a network first.");
  const fields = [
    idField("Shift id", "shift"),
    choice("Network", "network", networks, lastUploaded ?? watch?.shift.network),
    await policyChoice(watch?.shift.policy),
    field("Vehicle ids, if not the network's own fleet", el("input", { name: "vehicles", placeholder: "v1, v2, v3" })),
  ];
  return ask("Open a shift", fields, "Open", async (form) => {
    const vehicles = (text(form, "vehicles").match(/[^\s,]+/g) ?? []).map((id) => ({ id }));
    await send("PUT", shiftPath(text(form, "shift")), { network: text(form, "network"), policy: text(form, "policy"), vehicles });
    location.hash = `shift=${text(form, "shift")}`;
  });
}

/** Actions on a running shift, by the name that their buttons carry. @type {Record<string, (watch: Watch, id: string) => Promise<void>>} */
export const shiftActions = {
  close: (watch, edge) => command(watch, { type: "close_street", edge }, `Closed ${watch.streets.nameOf(edge)}.`),
  reopen: (watch, edge) => command(watch, { type: "reopen_street", edge }, `Reopened ${watch.streets.nameOf(edge)}.`),
  unpin: (watch, task) => command(watch, { type: "unpin_task", task }, `Unpinned ${watch.streets.nameOf(task)}.`),
  pin(watch, task) {
    const fleet = [...watch.live.vehicles.values()].filter(onDuty).map(({ id }) => id);
    return ask(`Pin ${watch.streets.nameOf(task)}`, [choice("Vehicle", "vehicle", fleet)], "Pin", (form) => {
      const vehicle = text(form, "vehicle");
      return command(watch, { type: "pin_task", task, vehicle }, `Pinned to ${vehicle}.`);
    });
  },
  cancel: (watch, task) =>
    ask(
      `Cancel the work on ${watch.streets.nameOf(task)}?`,
      [quiet("Any vehicle that was to serve it is stopped.")],
      "Cancel task",
      () => command(watch, { type: "cancel_task", task }, "Cancelled the task."),
    ),
  "add-task"(watch, task) {
    const demand = amountField("Expected demand, if not the network's", "demand");
    return ask(`Add work on ${watch.streets.nameOf(task)}`, [demand], "Add", (form) => {
      const given = text(form, "demand");
      return command(watch, { type: "add_task", task, demand: given ? Number(given) : undefined }, "Added the task.");
    });
  },
  "add-vehicle"(watch) {
    const fields = [
      idField("Vehicle id", "vehicle"),
      amountField("Capacity, if not the network's", "capacity"),
      ...measures.map(({ name, unit }) => amountField(`${words(name)} (${unit})`, name)),
      quiet("It starts at the depot. A measure left empty fits every street."),
    ];
    return ask("Add a vehicle", fields, "Add", (form) => {
      const given = ["capacity", ...measures.map(({ name }) => name)].filter((name) => text(form, name));
      const joins = { id: text(form, "vehicle"), ...Object.fromEntries(given.map((name) => [name, Number(text(form, name))])) };
      return command(watch, { type: "add_vehicle", joins }, `Added ${joins.id}.`);
    });
  },
  remove: (watch, vehicle) =>
    ask(
      `Take ${vehicle} out of service?`,
      [quiet("Its work returns to the pool. It cannot rejoin this shift.")],
      "Take out",
      () => command(watch, { type: "remove_vehicle", vehicle }, `Took ${vehicle} out.`),
    ),
  async "switch-policy"(watch) {
    const version = field("Version, if not the latest", el("input", { name: "version", type: "number", min: "1" }));
    return ask(
      `Switch the policy of ${watch.shift.id}`,
      [await policyChoice(watch.shift.policy), version],
      "Switch",
      async (form) => {
        const policy = [text(form, "policy"), text(form, "version")].filter(Boolean).join("@");
        await send("PUT", `${shiftPath(watch.shift.id)}/policy`, { policy });
        notify(`Switched to ${policy}.`);
      },
    );
  },
};
