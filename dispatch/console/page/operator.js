// What an operator can do to a shift. The dispatcher checks the role again.

/** @import {Watch} from "./watch.js" */
import { remove, send, shiftPath } from "./api.js";
import { close, closeElsewhere, reopen } from "./closures.js";
import { command, consequences } from "./commands.js";
import { ask, field, text } from "./dialog.js";
import { el, notify, option, quiet } from "./dom.js";
import { amountField, checkbox, idField, policyChoice } from "./fields.js";
import { count, words } from "./format.js";
import { measures } from "./sizes.js";
import { unfinished } from "./state.js";
import { pin } from "./street-actions.js";
import { reopensAt } from "./whole-street.js";

/** Actions on a shift, by the name that their buttons carry. @type {Record<string, (watch: Watch, id: string) => Promise<void>>} */
export const shiftActions = {
  close: (watch, edge) => close(watch, { edge }, `this piece of ${watch.streets.nameOf(edge)}`),
  reopen: (watch, edge) => reopen(watch, { edge }, `this piece of ${watch.streets.nameOf(edge)}`),
  "close-elsewhere": (watch, edge) =>
    closeElsewhere(watch, { edge }, `this piece of ${watch.streets.nameOf(edge)}`, reopensAt(watch, [edge])),
  unpin: (watch, task) => command(watch, { type: "unpin_task", task }, `Unpinned ${watch.streets.nameOf(task)}.`),
  pin: (watch, task) => pin(watch, { task }, watch.streets.nameOf(task)),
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
  remove: async (watch, vehicle) =>
    ask(
      `Take ${watch.live.nameOf(vehicle)} out of service?`,
      [
        quiet("Its work returns to the pool. You can bring it back later."),
        ...(await consequences(watch, { type: "remove_vehicle", vehicle })),
      ],
      "Take out",
      () => command(watch, { type: "remove_vehicle", vehicle }, `Took ${watch.live.nameOf(vehicle)} out.`),
    ),
  "bring-back": (watch, id) =>
    command(
      watch,
      { type: "add_vehicle", joins: { ...watch.live.vehicles.get(id)?.joins, id } },
      `Brought ${watch.live.nameOf(id)} back. It gets work when it next reports.`,
    ),
  // Unlike add_task, this keeps what has been served of the task, its class, and a demand that was carried over.
  retry: (watch, task) =>
    command(
      watch,
      { type: "correct_service", task, done: false, served: watch.live.tasks.get(task)?.served },
      `${watch.streets.nameOf(task)} will be offered again.`,
    ),
  correct(watch, task) {
    const state = watch.live.tasks.get(task);
    const outcome = el("select", { name: "outcome" }, option("done", "It was served"), option("undone", "Work remains"));
    const fields = [
      field("What happened", outcome),
      amountField("Amount served, if known", "served"),
      quiet("This replaces the street's record. A street with work remaining is offered again, or can be carried over."),
    ];
    return ask(`Correct the record of ${watch.streets.nameOf(task)}`, fields, "Correct", async (form) => {
      const [done, given] = [text(form, "outcome") === "done", text(form, "served")];
      if (done && !given && state?.status === "done") throw new Error("It is already recorded as served. Give the true amount.");
      await command(
        watch,
        { type: "correct_service", task, done, served: given ? Number(given) : undefined },
        "Corrected the record.",
      );
    });
  },
  end(watch) {
    const left = [...watch.live.tasks.values()].filter(unfinished).length;
    const fields = [
      quiet(`No more work is given out, which leaves ${count(left, "task")}. Loaded vehicles unload, and all are sent home.`),
      checkbox("force", "yes", "End at once, without waiting for them to get home"),
    ];
    return ask(`End ${watch.shift.id}?`, fields, "End shift", (form) =>
      command(
        watch,
        { type: "end_shift", force: form.has("force") },
        form.has("force") ? "Ended the shift." : "Ending the shift.",
      ),
    );
  },
  "end-now": (watch) =>
    ask(
      `End ${watch.shift.id} at once?`,
      [quiet("It finishes wherever its vehicles are. One that reports again is still given the way home.")],
      "End at once",
      () => command(watch, { type: "end_shift", force: true }, "Ended the shift."),
    ),
  resume: (watch) =>
    ask(
      `Resume ${watch.shift.id}?`,
      [quiet("Its unfinished work is given out again. Vehicles that have finished must sign on anew.")],
      "Resume",
      () => command(watch, { type: "resume_shift" }, "Resumed the shift."),
    ),
  delete: ({ shift }) =>
    ask(
      `Delete ${shift.id}?`,
      [quiet("Its journal, and with it the record of who served each street, is removed. This cannot be undone.")],
      "Delete for good",
      async () => {
        await remove(shiftPath(shift.id));
        notify(`Deleted ${shift.id}.`);
        // Setting a hash that is already empty would raise no event, and leave the deleted shift on show.
        history.replaceState(null, "", location.pathname + location.search);
        dispatchEvent(new HashChangeEvent("hashchange"));
      },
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
