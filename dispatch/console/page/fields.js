// Fields that several of the operator's dialogs share.

/** @import {Child} from "./dom.js" */
import { get } from "./api.js";
import { field } from "./dialog.js";
import { el, option } from "./dom.js";

/** @param {string} label @param {string} name */
export function idField(label, name, value = "") {
  const title = "Up to 64 letters, digits, hyphens and underscores";
  return field(label, el("input", { name, value, required: "", pattern: "[A-Za-z0-9_\\-]{1,64}", title, autocomplete: "off" }));
}

/** @param {string} label @param {string} name @param {string[]} values @param {string} [chosen] */
export function choice(label, name, values, chosen, textOf = (/** @type {string} */ value) => value) {
  const options = values.map((value) => Object.assign(option(value, textOf(value)), { selected: value === chosen }));
  return field(label, el("select", { name, required: "" }, ...options));
}

/** @param {string} label @param {string} name */
export function amountField(label, name) {
  return field(label, el("input", { name, type: "number", min: "0", step: "any" }));
}

/** @param {string} [chosen] */
export async function policyChoice(chosen = "lookahead") {
  /** @type {{policies?: string[]}} */
  const { policies } = await get("policies");
  return choice("Policy", "policy", policies ?? [], chosen);
}

/** @param {string} name @param {string} value @param {...Child} label */
export function checkbox(name, value, ...label) {
  return el("label", { class: "inline" }, el("input", { type: "checkbox", name, value }), ...label);
}

/** Ticks a checkbox, or not. @param {HTMLElement} label @param {boolean} [on] */
export function ticked(label, on = false) {
  label.querySelector("input")?.toggleAttribute("checked", on);
  return label;
}
