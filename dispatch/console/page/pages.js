// Pages that take the shift's place: set-up, schedules, a resident's question and the forecast.

/** @import {Child} from "./dom.js" */
import { explain } from "./api.js";
import { byId, el, notify } from "./dom.js";

/** A button that reports its handler's failure. @param {string} name @param {string} label @param {() => unknown} handle */
export function action(name, label, handle, style = "") {
  const button = el("button", { type: "button", class: style, name }, label);
  button.onclick = async () => {
    try {
      await handle();
    } catch (error) {
      notify(explain(error), "bad");
    }
  };
  return button;
}

/** @param {string} title @param {Child[]} tools @param {HTMLElement} content */
export function showPage(title, tools, content) {
  const heading = el("h2", { tabindex: "-1" }, title);
  byId("page").replaceChildren(el("div", { id: "page-head" }, action("back", "← Back", closePage), heading, ...tools), content);
  byId("page").hidden = false;
  heading.focus();
}

export function closePage() {
  byId("page").hidden = true;
  byId("page").replaceChildren();
}

/** @param {string[]} headings @param {Child[][]} rows */
export function table(headings, rows) {
  return el(
    "div",
    { class: "scroll" },
    el(
      "table",
      {},
      el("thead", {}, el("tr", {}, ...headings.map((heading) => el("th", {}, heading)))),
      el("tbody", {}, ...rows.map((cells) => el("tr", {}, ...cells.map((cell) => el("td", {}, cell))))),
    ),
  );
}
