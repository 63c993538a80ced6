// Closing and reopening a street, in this shift and in the others that run on its network.

/** @import {OtherShift, Target} from "./other-shifts.js" */
/** @import {ShiftSummary} from "./types.js" */
/** @import {Watch} from "./watch.js" */
import { consequences, preview, sendCommand } from "./commands.js";
import { ask, field, text } from "./dialog.js";
import { el, notify, quiet } from "./dom.js";
import { checkbox, ticked } from "./fields.js";
import { count } from "./format.js";
import { commandTicked, faults, otherShifts } from "./other-shifts.js";

/** @param {string} legend @param {HTMLElement[]} boxes */
function shiftChoice(legend, boxes) {
  return boxes.length > 0 && el("fieldset", { id: "also" }, el("legend", {}, legend), ...boxes.map((box) => ticked(box, true)));
}

/** @param {Target} target @param {OtherShift} other */
async function closeBox(target, { shift }) {
  const stranded = await preview(shift.id, { type: "close_street", ...target }).then(
    (answer) => answer.stranded.length,
    () => 0,
  );
  const remarks = [
    stranded > 0 && `strands ${count(stranded, "task")}`,
    !shift.starts_at && "has no clock, so reopen it yourself",
  ];
  const remark = remarks.filter(Boolean).join("; ");
  return checkbox("also", shift.id, el("span", {}, shift.id, remark && quiet(` (${remark})`)));
}

/** There is none for a shift that starts after the street has reopened. @param {Target} target @param {string | undefined} until */
function closureFor(target, until) {
  return (/** @type {ShiftSummary} */ { starts_at: start }) =>
    start && until && Date.parse(until) <= Date.parse(start)
      ? undefined
      : { type: "close_street", ...target, until: start && until };
}

/** @param {string[]} ids */
function inShifts(ids) {
  return ids.length > 0 ? `, here and in ${ids.join(", ")}.` : ".";
}

/** @param {Watch} watch @param {Target} target @param {string} title */
export async function close(watch, target, title) {
  const body = { type: "close_street", ...target };
  const [effects, all] = await Promise.all([consequences(watch, body), otherShifts(watch, target)]);
  const others = all.filter(({ open }) => open);
  const fields = [
    ...effects,
    shiftChoice("Also close it in", await Promise.all(others.map((other) => closeBox(target, other)))),
    ...faults(all),
    watch.clock.start && field("Reopens by itself at, if known", el("input", { name: "until", type: "datetime-local" })),
    watch.clock.start && quiet("Shifts that open later keep the closure only if you give this time."),
  ];
  return ask(`Close ${title}?`, fields, "Close street", async (form) => {
    const until = text(form, "until") ? new Date(text(form, "until")).toISOString() : undefined;
    await sendCommand(watch.shift.id, { ...body, until });
    notify(`Closed ${title}${inShifts(await commandTicked(others, form, closureFor(target, until)))}`);
  });
}

/** Passes on a closure that this shift has already, such as one that a driver found. @param {Watch} watch @param {Target} target @param {string} title @param {string} [until] */
export async function closeElsewhere(watch, target, title, until) {
  const all = await otherShifts(watch, target);
  const others = all.filter(({ open }) => open);
  if (all.every(({ open, fault }) => !open && !fault)) return notify("It is closed in every shift that is running.");
  const boxes = await Promise.all(others.map((other) => closeBox(target, other)));
  return ask(
    `Close ${title} in other shifts?`,
    [shiftChoice("Close it in", boxes), ...faults(all)],
    "Close street",
    async (form) => {
      const done = await commandTicked(others, form, closureFor(target, until));
      if (done.length > 0) notify(`Closed ${title} in ${done.join(", ")}.`);
    },
  );
}

/** Asks only if another shift has the street closed too. @param {Watch} watch @param {Target} target @param {string} title */
export async function reopen(watch, target, title) {
  const body = { type: "reopen_street", ...target };
  const all = await otherShifts(watch, target);
  const others = all.filter(({ closed }) => closed);
  /** @param {FormData} form */
  const submit = async (form) => {
    await sendCommand(watch.shift.id, body);
    notify(`Reopened ${title}${inShifts(await commandTicked(others, form, () => body))}`);
  };
  if (all.every(({ closed, fault }) => !closed && !fault)) return submit(new FormData());
  const boxes = others.map(({ shift }) => checkbox("also", shift.id, shift.id));
  return ask(`Reopen ${title}?`, [shiftChoice("Also reopen it in", boxes), ...faults(all)], "Reopen street", submit);
}
