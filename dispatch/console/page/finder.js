// The search box, which picks a whole street by name, or one piece by its id.

/** @import {WholeStreet} from "./week-types.js" */
/** @import {Watch} from "./watch.js" */
import { get, shiftPath } from "./api.js";
import { byId, el, patch, quiet, typed } from "./dom.js";
import { count, words } from "./format.js";
import { whereabouts } from "./whole-street.js";

const listed = 10;
const mostFound = 100;

/** The piece with this id, then the streets of this name. @param {Watch} watch @param {string} query @returns {Promise<WholeStreet[]>} */
async function lookUp({ shift, streets }, query) {
  const parameters = new URLSearchParams({ q: query, limit: String(mostFound) });
  /** @type {{streets: WholeStreet[]}} */
  const answer = await get(`${shiftPath(shift.id)}/streets?${parameters}`).catch(() => ({ streets: [] }));
  // The page's own search has the pieces with no name, and works while the dispatcher is away.
  const pieces = streets.search(query).filter((piece) => answer.streets.length === 0 || piece === streets.byId.get(query));
  return [...pieces.map(({ edge }) => ({ edges: [edge.id] })), ...answer.streets];
}

/** @param {Watch} watch @param {WholeStreet} found @param {boolean} shared Whether another street has its name. */
function describe({ streets, state }, found, shared) {
  const piece = streets.byId.get(found.edges[0]);
  const single = piece && found.edges.length === 1 && `${piece.edge.id} · ${words(state.look(piece))}`;
  const note = (shared && whereabouts(found)) || single || count(found.edges.length, "piece");
  return [el("bdi", {}, found.name ?? piece?.name), quiet(note)];
}

/** @param {() => Watch | undefined} watching @param {(street: WholeStreet) => void} pick */
export function startFinder(watching, pick) {
  const [input, list] = [typed("find", HTMLInputElement), byId("found")];
  /** @type {WholeStreet[]} */
  let found = [];
  let active = 0;
  let open = false;
  let searching = Promise.resolve();

  const show = () => {
    const watch = watching();
    list.hidden = !open;
    input.setAttribute("aria-expanded", String(open));
    input.setAttribute("aria-activedescendant", open && found.length > 0 ? `found-${active}` : "");
    if (!watch) return;
    const first = active - (active % listed);
    const rows = found.slice(first, first + listed).map((street, i) => {
      const shared = found.some((other) => other !== street && other.name && other.name === street.name);
      const attributes = { id: `found-${first + i}`, role: "option", "aria-selected": String(first + i === active) };
      return el("li", { ...attributes, "data-index": String(first + i) }, ...describe(watch, street, shared));
    });
    const more = found.length - first - rows.length;
    const footer = found.length === 0 ? "No such street" : more > 0 && `and ${found.length < mostFound ? more : "many"} more`;
    patch(list, [...rows, footer && el("li", { role: "presentation", class: "quiet" }, footer)]);
  };
  const close = () => {
    open = false;
    show();
  };
  const search = () => {
    const [watch, query] = [watching(), input.value.trim()];
    open = query !== "";
    // One search runs at a time, and those that later typing has overtaken are dropped.
    searching = searching.then(async () => {
      if (query !== input.value.trim()) return;
      found = watch && query ? await lookUp(watch, query) : [];
      active = 0;
      show();
    });
  };

  input.addEventListener("input", search);
  input.addEventListener("focus", search);
  input.addEventListener("blur", close);
  // A press would blur the box, and close the list before the click.
  list.addEventListener("mousedown", (event) => event.preventDefault());
  list.addEventListener("click", ({ target }) => {
    const row = target instanceof Element && target.closest("[data-index]");
    if (row instanceof HTMLElement) pick(found[Number(row.dataset.index)]);
  });
  input.addEventListener("keydown", async (event) => {
    if (event.key === "Escape") close();
    if (!["ArrowDown", "ArrowUp", "Enter"].includes(event.key)) return;
    event.preventDefault();
    await searching;
    if (found.length === 0) return;
    if (event.key === "Enter") return pick(found[active]);
    active = (active + (event.key === "ArrowDown" ? 1 : found.length - 1)) % found.length;
    open = true;
    show();
  });
  document.addEventListener("keydown", (event) => {
    if (event.key !== "/" || event.target === input || typed("dialog", HTMLDialogElement).open || !byId("page").hidden) return;
    event.preventDefault();
    input.focus();
    input.select();
  });
}
