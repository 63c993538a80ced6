// A whole street, or a stretch of it between two cross streets: how it stands, and what can be done to it.

/** @import {Child} from "./dom.js" */
/** @import {Stretch, WholeStreet} from "./week-types.js" */
/** @import {Watch} from "./watch.js" */
/**
 * @typedef {object} Chosen A selected street. Until both cross streets are given, its edges are all of it.
 * @property {WholeStreet} street
 * @property {string} from
 * @property {string} to
 */
import { get, shiftPath } from "./api.js";
import { dayAndTime } from "./clock.js";
import { button, el, option, quiet } from "./dom.js";
import { count, number, words } from "./format.js";
import { unfinished } from "./state.js";

/** @param {Watch} watch @param {string} near An edge of the street. @returns {Promise<Chosen>} */
export async function chooseStreet(watch, near, from = "", to = "") {
  const query = new URLSearchParams({ near, ...(from && to ? { from, to } : {}) });
  /** @type {{streets: WholeStreet[]}} */
  const { streets } = await get(`${shiftPath(watch.shift.id)}/streets?${query}`);
  return { street: streets[0], from, to };
}

/** As a command names it. @param {Chosen} chosen @returns {Stretch} */
export function stretchOf({ street, from, to }) {
  return { name: street.name, near: street.edges[0], ...(from && to ? { from, to } : {}) };
}

/** @param {Stretch} stretch */
export function titleOf({ name, near, from, to }) {
  return (name ?? `Street ${near}`) + (from ? ` from ${from} to ${to}` : "");
}

/** Tells streets of one name apart. @param {WholeStreet} street */
export function whereabouts({ cross_streets: crossing = [] }) {
  return crossing.length > 1 ? `${crossing[0]} to ${crossing.at(-1)}` : crossing.map((name) => `off ${name}`).join();
}

/** Two lists of cross streets. @param {WholeStreet} street @param {string} from @param {string} to @param {(from: string, to: string) => void} change */
export function stretchPickers({ name, cross_streets: crossing = [] }, from, to, change) {
  if (crossing.length < 2) return false;
  /** @param {string} end @param {string} value */
  const picker = (end, value) => {
    const options = crossing.map((cross) => el("option", { value: cross, ...(cross === value ? { selected: "" } : {}) }, cross));
    return el("select", { name: end, "aria-label": `${words(end)} which cross street` }, option("", "…"), ...options);
  };
  const row = el(
    "div",
    { class: "stretch", "data-key": `${name} ${crossing}` },
    "Only from",
    picker("from", from),
    "to",
    picker("to", to),
  );
  row.onchange = () => {
    const [first, second] = row.querySelectorAll("select");
    change(first.value, second.value);
  };
  return row;
}

/** One id for each name, with how many share it. @param {Watch} watch @param {string[]} ids Of edges or tasks. */
export function byName({ streets }, ids) {
  return [...Map.groupBy(ids, (id) => streets.byId.get(id)?.name).values()].map((group) => ({
    id: group[0],
    pieces: group.length,
  }));
}

/** When the last of some closed edges reopens, if that has been set. @param {Watch} watch @param {string[]} edges */
export function reopensAt({ shift }, edges) {
  return shift.closures?.findLast((timed) => timed.edges.some((edge) => edges.includes(edge)))?.until;
}

/** @param {Watch} watch @param {string[]} edges */
export function untilText(watch, edges) {
  const until = watch.current && reopensAt(watch, edges);
  return until ? ` until ${dayAndTime(new Date(until))}` : "";
}

/** @param {Watch} watch @param {string[]} edges */
function tasksOn({ streets, state }, edges) {
  return edges.flatMap((edge) => streets.byId.get(edge)?.tasks ?? []).flatMap((id) => state.tasks.get(id) ?? []);
}

/** @param {Watch} watch @param {string[]} edges */
export function progressOn(watch, edges) {
  const tasks = tasksOn(watch, edges);
  const [done, cancelled] = ["done", "cancelled"].map((status) => tasks.filter((task) => task.status === status).length);
  if (tasks.length === 0) return "No work in this shift";
  return `${number(done)} of ${count(tasks.length, "task")} done${cancelled ? `, ${number(cancelled)} cancelled` : ""}`;
}

/** @param {Watch} watch @param {Chosen} chosen @param {boolean} operate @param {(from: string, to: string) => void} narrow @returns {Child[]} */
export function wholeStreetFacts(watch, { street, from, to }, operate, narrow) {
  const { state, streets } = watch;
  const { edges } = street;
  const [closed, open] = [edges.filter((edge) => state.closed.has(edge)), tasksOn(watch, edges).filter(unfinished)];
  const pinnedTo = new Set(
    open.flatMap((task) => (task.status === "pinned" || task.pinned ? state.nameOf(task.vehicle ?? "") : [])),
  );
  const addable = edges.some((edge) => streets.byId.get(edge)?.edge.required && !open.some(({ id }) => id === edge));
  const closure = closed.length === edges.length ? "Closed" : `${count(closed.length, "piece")} closed`;
  return [
    el("h2", {}, street.name),
    quiet([count(edges.length, "piece"), ...(street.districts ?? []).map((name) => `district ${name}`)].join(", ")),
    stretchPickers(street, from, to, narrow),
    el("p", {}, progressOn(watch, edges), pinnedTo.size > 0 && `, pinned to ${[...pinnedTo].join(", ")}`),
    closed.length > 0 && el("p", { class: "bad" }, closure + untilText(watch, closed)),
    operate &&
      !state.finished &&
      el(
        "div",
        { class: "row" },
        closed.length < edges.length && button("close-street", "", "Close"),
        closed.length > 0 && button("reopen-street", "", "Reopen"),
        closed.length === edges.length && watch.othersRunning && button("close-street-elsewhere", "", "Close in other shifts"),
        state.givesWork &&
          open.length > 0 &&
          (pinnedTo.size > 0 ? button("unpin-street", "", "Unpin") : button("pin-street", "", "Pin")),
        open.length > 0 && button("cancel-street", "", "Cancel work"),
        state.givesWork && addable && button("add-street", "", "Add work"),
      ),
  ];
}

/** The street's pieces in order, each of which can be selected. @param {Watch} watch @param {Chosen} chosen */
export function pieceList({ streets, state }, { street }) {
  const pieces = street.edges.flatMap((edge) => streets.byId.get(edge) ?? []);
  const groups = Map.groupBy(pieces, (piece) => state.look(piece));
  return [...groups].map(([look, group]) =>
    el(
      "div",
      { class: "trip" },
      `${words(look)}:`,
      ...group.map((piece) => button("street", piece.edge.id, `${pieces.indexOf(piece) + 1}`, "link")),
    ),
  );
}
