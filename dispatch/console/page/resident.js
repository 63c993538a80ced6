// The page that answers a resident: was my street done, and if not, why, and when will it be?

/** @import {StreetHistory, StreetShift, Stretch, WholeStreet} from "./week-types.js" */
import { explain, get } from "./api.js";
import { dayAndTimeIn } from "./clock.js";
import { field } from "./dialog.js";
import { el, quiet } from "./dom.js";
import { choice } from "./fields.js";
import { number, words } from "./format.js";
import { networkIds, networkPath } from "./networks.js";
import { action, showPage, table } from "./pages.js";
import { stretchPickers, whereabouts } from "./whole-street.js";

const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
const timeOfDay = new Intl.DateTimeFormat("en-GB", { timeStyle: "short" });

/** @param {StreetShift} shift */
function shiftRow({
  shift,
  starts_at: starts,
  tasks,
  done,
  first_done: first,
  last_done: last,
  vehicles = [],
  unserved = [],
  cancelled,
  expected,
}) {
  const times = new Set([first, last].flatMap((date) => (date ? timeOfDay.format(new Date(date)) : [])));
  const notes = new Set(unserved.map(({ reason, detail }) => words(reason) + (detail ? `: ${detail}` : "")));
  if (cancelled) notes.add("Cancelled");
  if (expected) notes.add("Still to come");
  return [
    dayAndTimeIn(zone, starts),
    el("a", { href: `#shift=${shift}` }, shift),
    `${number(done)} of ${number(tasks)}`,
    [...times].join(" to "),
    vehicles.join(", "),
    [...notes].join("; "),
  ];
}

/** Shows only the latest request's result, however the answers are ordered. @param {HTMLElement} place */
function latestOnly(place) {
  let serial = 0;
  /** @param {() => Promise<(HTMLElement | false)[]>} make */
  return async (make) => {
    const mine = ++serial;
    const children = await make().catch((error) => [el("p", { class: "bad" }, explain(error))]);
    if (mine === serial) place.replaceChildren(...children.flatMap((child) => child || []));
  };
}

/** @param {string} [network] @param {Stretch} [stretch] A street to begin with. */
export async function askAboutStreet(network, stretch) {
  const ids = await networkIds();
  if (ids.length === 0) throw new Error("There is no network yet.");
  const networkChoice = choice("Network", "network", ids, network);
  const picker = /** @type {HTMLSelectElement} */ (networkChoice.lastElementChild);
  const input = Object.assign(document.createElement("input"), {
    name: "street",
    autocomplete: "off",
    placeholder: "Elm Street",
  });
  const [matches, part, answer] = [el("div", { id: "matches" }), el("div", {}), el("div", { id: "answer", role: "status" })];
  const [showMatches, showAnswer] = [latestOnly(matches), latestOnly(answer)];
  /** @param {Record<string, string>} query @returns {Promise<{streets: WholeStreet[]}>} */
  const search = (query) => get(`${networkPath(picker.value)}/streets?${new URLSearchParams(query)}`);

  /** @param {WholeStreet} street */
  const choose = (street, from = "", to = "") => {
    input.value = street.name ?? "";
    showMatches(async () => []);
    part.replaceChildren(stretchPickers(street, from, to, (a, b) => choose(street, a, b)) || "");
    answer.replaceChildren(quiet("Looking through the shifts…"));
    showAnswer(async () => {
      const query = new URLSearchParams({ near: street.edges[0], time_zone: zone, ...(from && to ? { from, to } : {}) });
      /** @type {StreetHistory} */
      const history = await get(`${networkPath(picker.value)}/streets/history?${query}`);
      return [
        el("p", { class: "answer" }, history.answer),
        history.shifts.length > 0 && table(["Day", "Shift", "Tasks done", "When", "By", "Notes"], history.shifts.map(shiftRow)),
        quiet(`Times are in this computer's zone, ${zone}.`),
      ];
    });
  };
  let searching = Promise.resolve();
  input.oninput = picker.onchange = () => {
    part.replaceChildren();
    showAnswer(async () => []);
    searching = showMatches(async () => {
      if (!input.value.trim()) return [];
      const { streets } = await search({ q: input.value, limit: "10" });
      const rows = streets.map((street) =>
        el(
          "p",
          {},
          action("match", street.name ?? "", () => choose(street), "link"),
          " ",
          quiet(whereabouts(street)),
        ),
      );
      return rows.length > 0 ? rows : [quiet("No such street.")];
    });
  };
  input.onkeydown = ({ key }) => key !== "Enter" || searching.then(() => matches.querySelector("button")?.click());

  const form = el("div", { class: "columns" }, field("Street", input), ids.length > 1 && networkChoice);
  showPage("Was a street done?", [], el("div", { class: "document" }, form, matches, part, answer));
  input.focus();
  if (stretch?.near) choose((await search({ near: stretch.near })).streets[0], stretch.from, stretch.to);
}
